//! The kinds of run: the whole suite, the suite up to its first failure, one set, and saved cases.

use std::ops::Range;
use std::path::PathBuf;
use std::time::Instant;

use super::asker::Asker;
use super::copies::ask_in_order;
use super::known::SavedCase;
use super::options::Options;
use super::tally::{Progress, Tally};
use crate::format::Case;
use crate::model::{Op, TaskSet};
use crate::shard::Shard;
use crate::validate::declared::RuleChanges;
use crate::validate::explain::{
    self, Blame, Cause, Counterexample, Diagnosis, Failure, Finding, Groups, KnownFailure, Log,
    Repeat, Shrinker,
};
use crate::validate::judge::{Exchange, Session};
use crate::validate::protocol::Request;
use crate::validate::subject::{Fault, Host};
use crate::validate::suite::{NotAsked, OPENING, Probe, Suite, Trial, replayed};

/// Once something has failed, asking stops at this share of a time limit. The rest is for shrinking.
const SHARE_FOR_ASKING: f64 = 0.8;

pub struct Run<'a> {
    pub asker: Asker<'a>,
    pub tally: Tally<'a>,
    /// What turns the declared rules into those that the implementation follows.
    pub closest: RuleChanges,
    pub fault_at_exit: Option<Fault>,
    /// The files of known findings whose case now passes.
    pub mended: Vec<PathBuf>,
    pub ran_out_of_time: bool,
    options: Options,
    began: Instant,
    saved: &'a [SavedCase],
    shrinker: Shrinker,
}

impl<'a> Run<'a> {
    pub fn new(
        mut session: Session<'a>,
        options: Options,
        saved: &'a [SavedCase],
        progress: &'a dyn Fn(Progress),
    ) -> Self {
        let began = Instant::now();
        session.ends_at = options.time_limit.and_then(|limit| began.checked_add(limit));
        let shrinker = Shrinker::new(session.host(), options.patience.mul_f64(1.5));
        let asker = Asker::new(session, options.patience);
        Self {
            tally: Tally::new(progress, asker.has_wrong_verdict.clone()),
            asker,
            closest: RuleChanges::default(),
            fault_at_exit: None,
            mended: Vec::new(),
            ran_out_of_time: false,
            options,
            began,
            saved,
            shrinker,
        }
    }

    /// After the opening, the run goes on under the rules that the implementation follows.
    pub fn whole_suite(&mut self) -> Vec<Finding> {
        let count = self.options.shard.count(self.options.cases);
        let mut suite = self.suite();
        self.ask_sets(&suite, 0..count.min(OPENING));
        let mut findings = Vec::from_iter(self.adopt_closest_rules());
        if !findings.is_empty() {
            suite = self.suite();
        }
        let known = self.ask_saved_cases();
        self.ask_sets(&suite, OPENING..count);
        self.tally.coverage.not_kept = self.tally.log.dropped;
        self.finish();
        let (session, log) = (&mut self.asker.session, &self.tally.log);
        let Some(first_failure) = log.failed().next() else { return findings };
        let of_rules = findings.len();
        findings.extend(Groups::new(session, log).findings(session, &mut self.shrinker, &known));
        // However its failures were sorted, a run that had one must not pass without a word.
        if findings.len() == of_rules {
            findings.push(Finding::of(Counterexample::confirmed(
                session,
                &Failure::new(first_failure.clone()),
            )));
        }
        findings
    }

    pub fn until_first_failure(&mut self) -> Vec<Finding> {
        let mut known = self.known_findings();
        self.adopt_known_rules(known.iter().filter_map(|it| it.cause.as_ref()));
        let (suite, shard) = (self.suite(), self.options.shard);
        let mut failure = None;
        for nth in 0..shard.count(self.options.cases) {
            self.ran_out_of_time = self.asker.session.is_over();
            if failure.is_some() || self.ran_out_of_time {
                break;
            }
            let answers = self.asker.ask_trial(suite.get(shard.case(nth)));
            let exchanges = self.tally.count(answers);
            failure = self.first_new_failure(exchanges, &mut known);
        }
        [self.conclude(Vec::from_iter(failure), true), known].concat()
    }

    pub fn one(&mut self, set: &TaskSet, causes: &[Cause]) -> Vec<Finding> {
        self.adopt_known_rules(causes.iter());
        let declared = &self.asker.session.declared;
        let mut probes = Trial::fitted(set, declared)
            .map_or(vec![Err(NotAsked::Limits)], |it| it.probes(declared));
        // A library runs inside its fuzzer, which would not survive the crash.
        let is_fatal =
            |probe: &Probe| causes.iter().any(|it| it.would_crash(&probe.request, probe.horizon()));
        for probe in probes.iter_mut().filter(|_| self.asker.session.host() == Host::Library) {
            if probe.as_ref().is_ok_and(is_fatal) {
                *probe = Err(NotAsked::Troublesome);
            }
        }
        let answers = self.asker.ask(probes);
        let mut failed = self.tally.count(answers).into_iter().filter(Exchange::has_failed);
        let failure = failed.find(|it| self.known_cause(it, causes).is_none());
        if self.options.only_detects {
            return Vec::from_iter(
                failure
                    .map(|it| Finding::of(Counterexample::new(Failure::new(it), Repeat::NotTried))),
            );
        }
        self.conclude(Vec::from_iter(failure), true)
    }

    /// Gives the first failure of each case, as it is.
    pub fn replay(&mut self, cases: &[Case], given: RuleChanges) -> Vec<Finding> {
        let mut known = self.known_findings();
        let shard = self.options.shard;
        let mut failures = Vec::new();
        for number in (0..shard.count(cases.len() as u64)).map(|nth| shard.case(nth)) {
            let answers = self.asker.ask(replayed(
                &cases[number as usize],
                given,
                &self.asker.session.declared,
            ));
            let exchanges = self.tally.count(answers);
            self.ran_out_of_time = self.asker.session.is_over();
            if exchanges.iter().all(Exchange::is_skipped) {
                self.tally.coverage.uncompared_cases.push(number + 1);
            }
            failures.extend(self.first_new_failure(exchanges, &mut known));
            if self.options.fail_fast && !failures.is_empty() {
                break;
            }
        }
        [self.conclude(failures, false), known].concat()
    }

    /// The known findings that a short run still has. They start with a count of 0.
    pub fn known_findings(&mut self) -> Vec<Finding> {
        if self.saved.is_empty() {
            return Vec::new();
        }
        let findings = self.uncounted(|run| {
            run.shrinker = Shrinker::new(run.asker.session.host(), std::time::Duration::ZERO);
            run.whole_suite()
        });
        self.shrinker =
            Shrinker::new(self.asker.session.host(), self.options.patience.mul_f64(1.5));
        self.closest = RuleChanges::default();
        findings
            .into_iter()
            .filter(|it| it.is_known)
            .map(|it| Finding { failed: 0, ..it })
            .collect()
    }

    fn adopt_known_rules<'c>(&mut self, causes: impl Iterator<Item = &'c Cause>) {
        for cause in causes {
            if let Cause::Rules(rules) = cause {
                self.asker.session.declared = rules.applied_to_all(&self.asker.session.declared);
            }
        }
    }

    /// Returns the first failure that no known finding covers, and counts the covered ones before it.
    fn first_new_failure(
        &mut self,
        exchanges: Vec<Exchange>,
        known: &mut [Finding],
    ) -> Option<Exchange> {
        let causes: Vec<_> = known.iter().filter_map(|it| it.cause.clone()).collect();
        exchanges.into_iter().filter(Exchange::has_failed).find(|exchange| {
            let cause = self.known_cause(exchange, &causes);
            let finding = known.iter_mut().find(|it| cause.is_some() && it.cause.as_ref() == cause);
            finding.map(|it| it.failed += 1).is_none()
        })
    }

    /// The one of these causes from which the failure follows, directly or through a simpler op.
    fn known_cause<'c>(&mut self, exchange: &Exchange, causes: &'c [Cause]) -> Option<&'c Cause> {
        causes.first()?;
        let failure = Failure::new(exchange.clone());
        let cause =
            causes.iter().find(|it| it.covers(&failure)).or_else(|| {
                match Blame::of_any_op().root(&mut self.asker.session, failure) {
                    Some(root) => causes.iter().find(|it| it.covers(&root)),
                    None => causes.iter().find(|it| it.may_spoil_verdicts()),
                }
            });
        self.tally.coverage.known_failures += u64::from(cause.is_some());
        cause
    }

    /// A finding for each failure, under the declared rules. One reply proves no name, so the
    /// opening of the suite is run for evidence.
    fn conclude(&mut self, failures: Vec<Exchange>, shrunk: bool) -> Vec<Finding> {
        self.finish();
        if failures.is_empty() {
            return Vec::new();
        }
        let declared = self.asker.session.declared.clone();
        self.uncounted(|run| {
            run.ask_sets(&run.suite(), 0..OPENING);
            run.adopt_closest_rules();
            let session = &mut run.asker.session;
            let groups = Groups::new(session, &run.tally.log);
            session.declared = declared;
            let finding = |failure| {
                let shrinker = shrunk.then_some(&mut run.shrinker);
                groups.finding_for(session, shrinker, &Failure::new(failure), run.closest)
            };
            failures.into_iter().map(finding).collect()
        })
    }

    /// Does `work` on a short suite, whose requests are no part of the report.
    fn uncounted<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (options, declared) = (self.options, self.asker.session.declared.clone());
        let tally = std::mem::replace(
            &mut self.tally,
            Tally::new(&|_| {}, self.asker.has_wrong_verdict.clone()),
        );
        self.options =
            Options { cases: 2 * OPENING, shard: Shard::WHOLE, systems: false, ..options };
        self.asker.forget_distances();
        let result = work(self);
        self.asker.forget_distances();
        (self.options, self.tally, self.asker.session.declared) = (options, tally, declared);
        result
    }

    fn suite(&self) -> Suite {
        let (Options { seed, cases, systems, .. }, session) = (self.options, &self.asker.session);
        Suite::new(&session.declared, session.host(), seed, cases, systems)
    }

    /// Goes through these sets of the shard.
    fn ask_sets(&mut self, suite: &Suite, sets: Range<u64>) {
        let time_for_asking = self.options.time_limit.map(|limit| limit.mul_f64(SHARE_FOR_ASKING));
        let goes_on = |log: &Log| {
            log.wrong.is_empty() || time_for_asking.is_none_or(|it| self.began.elapsed() < it)
        };
        let planned = self.tally.coverage.cases + sets.end.saturating_sub(sets.start);
        if goes_on(&self.tally.log) {
            let fault = ask_in_order(&mut self.asker, &self.options, suite, sets, |answers| {
                self.tally.add(answers);
                goes_on(&self.tally.log)
            });
            self.fault_at_exit = self.fault_at_exit.take().or(fault);
        }
        self.ran_out_of_time |= self.tally.coverage.cases < planned;
    }

    fn finish(&mut self) {
        self.fault_at_exit = self.fault_at_exit.take().or(self.asker.session.finish().err());
    }

    /// The reply to a saved case, if it can be asked under the rules in force. It is asked even past
    /// the time limit, or a slow run would report a known finding as new.
    fn ask_saved(&mut self, saved: &SavedCase) -> Option<Exchange> {
        let session = &mut self.asker.session;
        let probe = replayed(&saved.case, RuleChanges::default(), &session.declared).pop()?.ok()?;
        let ends_at = session.ends_at.take();
        let exchange = session.ask(probe);
        session.ends_at = ends_at;
        exchange
    }

    /// Logs the saved cases that still fail, and gives them. The others are mended.
    fn ask_saved_cases(&mut self) -> Vec<KnownFailure> {
        let mut known = Vec::new();
        for saved in self.saved {
            let Some(exchange) = self.ask_saved(saved).filter(|it| !it.is_skipped()) else {
                continue;
            };
            if !exchange.has_failed() {
                self.mended.push(saved.path.clone());
                continue;
            }
            known.push(KnownFailure {
                failure: Failure::new(exchange.clone()),
                cause: saved.cause.clone(),
            });
            self.tally.log.add(exchange);
        }
        self.mended.dedup();
        known
    }

    /// If the replies so far follow other rules than the declared ones, and a fresh instance does
    /// too, this gives that finding and judges the replies again under those rules.
    fn adopt_closest_rules(&mut self) -> Option<Finding> {
        self.tally.log.wrong.first()?;
        let closest = explain::closest_rules(&self.tally.log)
            .needed_for(&self.asker.session.declared.rule_sets);
        if closest == RuleChanges::default() {
            return None;
        }
        let fits =
            |it: &Exchange| explain::is_right_under(closest.applied_to(it.request.rule_set), it);
        let cause = Cause::Rules(closest);
        let is_known = self.saved.iter().any(|saved| match &saved.cause {
            Some(saved) => *saved == cause,
            None => self.ask_saved(saved).is_some_and(|it| it.has_failed() && fits(&it)),
        });
        let session = &mut self.asker.session;
        let fitting: Vec<_> =
            self.tally.log.failed().filter(|it| fits(it)).cloned().map(Failure::new).collect();
        let clearest =
            fitting.iter().min_by_key(|it| (!it.op().gives_schedule(), it.plainness()))?;
        let example =
            self.shrinker.counterexample(session, clearest, &mut |_, it| fits(&it.exchange));
        if example.repeat == Repeat::No {
            return None;
        }
        let diagnosis = Diagnosis::of_rules(closest, &session.declared);
        self.closest = closest;
        session.declared = closest.applied_to_all(&session.declared);
        self.judge_again();
        Some(Finding {
            diagnosis,
            failed: fitting.len(),
            cause: Some(cause),
            is_known,
            ..Finding::of(example)
        })
    }

    /// A reply that is still wrong may be so only because its request named the old rules, so that
    /// request is sent again.
    fn judge_again(&mut self) {
        let session = &mut self.asker.session;
        let mut log = Log::default();
        log.dropped = self.tally.log.dropped;
        for exchange in self.tally.log.all() {
            let request = &exchange.request;
            let wanted =
                Request { rule_set: self.closest.applied_to(request.rule_set), ..request.clone() };
            let probe = Probe::like(&wanted, &session.declared, exchange.max_jobs);
            let again = match (probe, exchange.reply()) {
                _ if request.op() == Op::Distance => Some(exchange.clone()),
                (Ok(probe), Some(reply)) if probe.request.ready == request.ready => {
                    let again = Exchange::judge(probe.clone(), Ok(reply.clone()));
                    again.has_failed().then(|| session.ask(probe)).flatten().or(Some(again))
                }
                (Ok(probe), _) if exchange.has_failed() && !exchange.timed_out() => {
                    session.ask(probe)
                }
                (Ok(probe), None) => Some(Exchange { probe, ..exchange.clone() }),
                _ => None,
            };
            again.into_iter().for_each(|again| log.add(again));
        }
        self.tally.replace_log(log);
    }
}
