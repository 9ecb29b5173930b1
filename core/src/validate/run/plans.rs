//! The kinds of run: the whole suite, one set, and saved cases.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::asker::Asker;
use super::copies::ask_in_order;
use super::options::Options;
use super::tally::{Progress, Tally};
use crate::format::Case;
use crate::model::{Op, TaskSet};
use crate::shard::Shard;
use crate::validate::declared::{Capabilities, RuleChanges};
use crate::validate::explain::{
    self, Cause, Counterexample, Diagnosis, Failure, Finding, Followed, Groups, Log, Repeat,
    Shrinker,
};
use crate::validate::judge::{Exchange, Session};
use crate::validate::known::{Known, Ledger, Record, SuiteName};
use crate::validate::subject::{Fault, Host};
use crate::validate::suite::{NotAsked, OPENING, Suite, Trial};

/// Once something has failed, asking stops at this share of a time limit. The rest is for shrinking.
const SHARE_FOR_ASKING: f64 = 0.8;

pub struct Run<'a> {
    pub asker: Asker<'a>,
    pub tally: Tally<'a>,
    /// The other rules that the run has found, beyond the known ones.
    pub other_rules: RuleChanges,
    pub fault_at_exit: Option<Fault>,
    pub ran_out_of_time: bool,
    /// What is declared, before any other rules are taken on.
    declared: Capabilities,
    /// Even plain schedules are wrong.
    is_broken: bool,
    known: &'a Known,
    options: Options,
    began: Instant,
    shrinker: Shrinker,
}

impl<'a> Run<'a> {
    pub fn new(
        mut session: Session<'a>,
        known: &'a Known,
        options: Options,
        began: Instant,
        progress: &'a dyn Fn(Progress),
    ) -> Self {
        let declared = session.declared.clone();
        session.declared = known.followed(&declared);
        let shrinker = Shrinker::new(session.host(), options.patience.mul_f64(1.5));
        let asker = Asker::new(session, known, options.patience);
        Self {
            tally: Tally::new(known, progress, asker.has_wrong_verdict.clone()),
            asker,
            other_rules: RuleChanges::default(),
            fault_at_exit: None,
            ran_out_of_time: false,
            declared,
            is_broken: false,
            known,
            options,
            began,
            shrinker,
        }
    }

    /// Sends the recorded suites, and then the run's own unless that is a part of them.
    pub fn whole_suite(&mut self) -> Vec<Finding> {
        let own = SuiteName { seed: self.options.seed, cases: self.options.cases };
        let recorded =
            self.known.record.as_ref().map_or(Vec::new(), |record| record.suites.clone());
        let has_own = !recorded.iter().any(|it| it.seed == own.seed && it.cases >= own.cases);
        let mut findings = Vec::new();
        self.open_ledger();

        let mut is_whole = !recorded.is_empty();
        for &name in &recorded {
            is_whole &= self.ask_suite(name, &mut findings);
        }
        let mut record = Record::default();
        if let Some(ledger) = self.tally.ledger.as_mut().filter(|_| !recorded.is_empty()) {
            ledger.end_recorded_suite(is_whole);
            if has_own {
                record = std::mem::take(&mut ledger.record);
                self.asker.session.time_lost = Duration::ZERO;
            }
        }
        if has_own {
            is_whole = self.ask_suite(own, &mut findings);
        }
        if let Some(ledger) = &mut self.tally.ledger {
            ledger.record.suites =
                if has_own && (is_whole || recorded.is_empty()) { vec![own] } else { recorded };
            if !is_whole {
                ledger.record.fill_from(&record);
                ledger.keep_old_record();
            }
        }
        self.tally.settle();

        if self.options.fail_fast {
            let first = self.tally.log.failures().next();
            return self.conclude(Vec::from_iter(first), true);
        }
        self.finish();
        let (session, log) = (&mut self.asker.session, &self.tally.log);
        let Some(first) = log.failures().next() else { return findings };
        let novelty = |failure: &Failure| self.known.novelty(failure);
        let mut grouped = Groups::new(session, log, self.is_broken, &novelty)
            .findings(session, &mut self.shrinker);
        // However its failures were sorted, a run that had a new one must not pass.
        if grouped.is_empty() {
            grouped.push(Finding::of(Counterexample::confirmed(session, &first)));
        }
        findings.extend(grouped);
        findings
    }

    /// Sends as much of a suite as the options allow, and says whether that was all of it. If its
    /// opening leads to other rules, their finding is added, and it begins again under those.
    fn ask_suite(&mut self, name: SuiteName, findings: &mut Vec<Finding>) -> bool {
        let count = self.options.shard.count(name.cases.min(self.options.cases));
        let cases_before = self.tally.coverage.cases;
        let planned =
            if findings.is_empty() || cases_before > 0 { count } else { count.min(OPENING) };
        (self.tally.progress)(Progress::Planned(planned));
        let suite = self.begin_suite(name);
        self.ask_sets(&suite, 0..count.min(OPENING));
        let may_look = findings.is_empty() && cases_before == 0 && !self.options.fail_fast;
        if may_look && let Some(finding) = self.take_on_other_rules() {
            findings.push(finding);
            self.tally = self.new_tally(self.tally.progress);
            self.open_ledger();
            self.asker.session.running = false;
            return self.ask_suite(name, findings);
        }
        // The search for rules has made other calls, which a run with known findings does not make.
        if !self.tally.coverage.failed_ops.is_empty() && count > OPENING {
            self.asker.session.running = false;
        }
        self.ask_sets(&suite, OPENING..count);
        self.ask_reserve(&suite);
        self.tally.coverage.cases - cases_before == name.cases && !self.asker.session.is_over()
    }

    /// The sets of the reserve come on top of those that the run counts.
    fn ask_reserve(&mut self, suite: &Suite) {
        let has_wrong_choices = self.tally.coverage.failed_ops.iter().any(|&op| op != Op::Verdict);
        if !has_wrong_choices || (self.options.fail_fast && !self.tally.log.wrong.is_empty()) {
            return;
        }
        let (reserve, shard) = (suite.reserve(), self.options.shard);
        for nth in 0..shard.count(reserve.len() as u64) {
            let answers = self.asker.ask_trial(Some(reserve[shard.case(nth) as usize].clone()));
            self.tally.add_from_suite(answers);
        }
    }

    /// Tests a fuzzer's set.
    pub fn one(&mut self, set: &TaskSet) -> Vec<Finding> {
        let declared = &self.asker.session.declared;
        let mut probes = match Trial::fitted(set, declared) {
            Some(trial) => trial.probes(declared),
            None => vec![Err(NotAsked::Limits)],
        };
        // A library runs inside its fuzzer, which would not survive the crash.
        if self.asker.session.host() == Host::Library {
            for probe in &mut probes {
                if probe.as_ref().is_ok_and(|probe| self.known.would_crash(probe)) {
                    *probe = Err(NotAsked::Troublesome);
                }
            }
        }
        // A fuzzer's set has no earlier ones from which to learn this.
        self.asker.has_wrong_verdict.store(self.known.may_spoil_verdicts(), Relaxed);
        let answers = self.asker.ask(probes);
        self.tally.add(answers);
        self.tally.count_set();
        let first = self.tally.log.failures().next();
        if self.options.only_detects {
            let unconfirmed = |failure| Finding::of(Counterexample::new(failure, Repeat::NotTried));
            return first.map(unconfirmed).into_iter().collect();
        }
        self.conclude(Vec::from_iter(first), true)
    }

    /// Gives the first new failure of each case, as it is.
    pub fn replay(&mut self, cases: &[Case], given: RuleChanges) -> Vec<Finding> {
        self.open_ledger();
        let shard = self.options.shard;
        let count = shard.count(cases.len() as u64);
        (self.tally.progress)(Progress::Planned(count));
        for number in (0..count).map(|nth| shard.case(nth)) {
            if self.options.fail_fast && !self.tally.log.wrong.is_empty() {
                break;
            }
            let probes = self.known.probes_of(&cases[number as usize], given, &self.declared);
            let mut answers = self.asker.ask(probes);
            self.ran_out_of_time = self.asker.session.is_over();
            if answers.replies.iter().all(|judged| judged.exchange.is_skipped()) {
                self.tally.coverage.uncompared_cases.push(number + 1);
            }
            answers.keep_first_new_failure();
            self.tally.add(answers);
            self.tally.count_set();
        }
        if let Some(ledger) = &mut self.tally.ledger {
            ledger.record.suites =
                self.known.record.iter().flat_map(|it| it.suites.clone()).collect();
            ledger.keep_old_record();
        }
        self.tally.settle();
        let mut failures: Vec<Failure> = Vec::new();
        for failure in self.tally.log.failures() {
            if failures.iter().all(|earlier| earlier.requests != failure.requests) {
                failures.push(failure);
            }
        }
        self.conclude(failures, false)
    }

    /// Starts the ledger with the replies to the saved cases, if the run needs one.
    fn open_ledger(&mut self) {
        if self.options.known.is_none() && self.options.save.is_none() {
            return;
        }
        self.tally.ledger = Some(Ledger::new(self.known));
        for exchange in self.known.replies_to_cases() {
            let standing = exchange.has_failed().then(|| self.asker.judge(exchange));
            self.tally.enter(exchange.clone(), standing);
        }
        // Saving adds the cases that are kept. A mended one must leave no trace in the record.
        if let Some(ledger) = &mut self.tally.ledger {
            ledger.record = Record::default();
        }
    }

    /// Makes a finding of each failure, under the rules of its request. One reply proves no name
    /// and no rule, so the opening of the suite is sent for evidence.
    fn conclude(&mut self, failures: Vec<Failure>, are_shrunk: bool) -> Vec<Finding> {
        self.finish();
        if failures.is_empty() {
            return Vec::new();
        }
        let declared = self.asker.session.declared.clone();
        let mut other_rules = RuleChanges::default();
        if failures.iter().any(|failure| may_show_rules(&failure.exchange)) {
            let followed = explain::followed_rules(&mut self.asker.session);
            (other_rules, self.is_broken) = (followed.changes, followed.is_broken);
        }
        self.asker.session.declared = other_rules.applied_to_all(&declared);
        let evidence = self.opening_for_evidence();
        let session = &mut self.asker.session;
        let novelty = |failure: &Failure| self.known.novelty(failure);
        let groups = Groups::new(session, &evidence, self.is_broken, &novelty);
        session.declared = declared;
        self.other_rules = other_rules;
        let mut findings = Vec::new();
        for failure in failures {
            let shrinker = are_shrunk.then_some(&mut self.shrinker);
            findings.push(groups.finding_for(session, shrinker, &failure, other_rules));
        }
        findings
    }

    /// Returns the replies to the opening of a short suite. They are no part of the report.
    fn opening_for_evidence(&mut self) -> Log {
        let (options, ran_out_of_time) = (self.options, self.ran_out_of_time);
        let quiet = self.new_tally(&|_| {});
        let tally = std::mem::replace(&mut self.tally, quiet);
        self.options = Options { shard: Shard::WHOLE, systems: false, fail_fast: false, ..options };
        let suite = self.begin_suite(SuiteName { seed: options.seed, cases: 2 * OPENING });
        self.ask_sets(&suite, 0..OPENING);
        (self.options, self.ran_out_of_time) = (options, ran_out_of_time);
        std::mem::replace(&mut self.tally, tally).log
    }

    fn new_tally(&self, progress: &'a dyn Fn(Progress)) -> Tally<'a> {
        Tally::new(self.known, progress, self.asker.has_wrong_verdict.clone())
    }

    fn begin_suite(&mut self, SuiteName { seed, cases }: SuiteName) -> Suite {
        self.asker.begin_suite();
        self.tally.begin_suite();
        let session = &self.asker.session;
        Suite::new(&session.declared, session.host(), seed, cases, self.options.systems)
    }

    /// Goes through these sets of the shard.
    fn ask_sets(&mut self, suite: &Suite, sets: Range<u64>) {
        let Options { fail_fast, time_limit, .. } = self.options;
        let has_time =
            || time_limit.is_none_or(|it| self.began.elapsed() < it.mul_f64(SHARE_FOR_ASKING));
        let goes_on = |log: &Log| log.wrong.is_empty() || (!fail_fast && has_time());
        let planned = self.tally.coverage.cases + sets.end.saturating_sub(sets.start);
        if goes_on(&self.tally.log) {
            let fault = ask_in_order(&mut self.asker, &self.options, suite, sets, |answers| {
                self.tally.add_from_suite(answers);
                self.tally.count_set();
                goes_on(&self.tally.log)
            });
            self.fault_at_exit = self.fault_at_exit.take().or(fault);
        }
        let has_failed_fast = fail_fast && !self.tally.log.wrong.is_empty();
        self.ran_out_of_time |= self.tally.coverage.cases < planned && !has_failed_fast;
    }

    fn finish(&mut self) {
        self.fault_at_exit = self.fault_at_exit.take().or(self.asker.session.finish().err());
    }

    /// If the new failures may come from other rules, and plain sets and a fresh instance confirm
    /// such rules, this gives their finding and has the session use them.
    fn take_on_other_rules(&mut self) -> Option<Finding> {
        if !self.tally.log.failed().any(may_show_rules) {
            return None;
        }
        let session = &mut self.asker.session;
        let Followed { changes, evidence, is_broken } = explain::followed_rules(session);
        self.is_broken = is_broken;
        if evidence.is_empty() {
            return None;
        }
        let fits = |exchange: &Exchange| explain::is_right_under(changes, exchange);
        let in_opening = self.tally.log.failed().filter(|exchange| fits(exchange)).cloned();
        let fitting: Vec<_> = in_opening.chain(evidence).map(Failure::new).collect();
        let clearest =
            fitting.iter().min_by_key(|it| (!it.op().gives_schedule(), it.plainness()))?;
        let shows = &mut |_: &mut Session, smaller: &Failure| fits(&smaller.exchange);
        let example = self.shrinker.counterexample(session, clearest, shows);
        if example.repeat == Repeat::No {
            return None;
        }
        let diagnosis = Diagnosis::of_rules(changes, &session.declared.rule_sets);
        self.other_rules = changes;
        session.declared = changes.applied_to_all(&session.declared);
        let cause = Some(Cause::Rules(changes));
        Some(Finding { diagnosis, failed: fitting.len(), cause, ..Finding::of(example) })
    }
}

fn may_show_rules(failed: &Exchange) -> bool {
    failed.reply().is_some() && failed.request.op() != Op::Distance
}
