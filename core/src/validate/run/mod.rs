//! The three kinds of run, from hello to the report.

mod asker;
mod options;
mod patience;

use std::ops::Range;

use asker::{Answers, Asker};
pub use options::Options;

use crate::format::Case;
use crate::model::{Op, TaskSet};
use crate::shard::Shard;
use crate::sim::{Naive, Simulator};
use crate::validate::declared::{Flags, RuleChanges};
use crate::validate::explain::{
    self, Diagnosis, Failure, Finding, Groups, Log, Repeat, Shown, Shrinker,
};
use crate::validate::judge::{Exchange, Session, confirms};
use crate::validate::report::{Coverage, Report};
use crate::validate::subject::{Fault, Subject};
use crate::validate::suite::{OPENING, Probe, Suite, Trial, replayed};

/// What a run goes through.
#[derive(Clone, Copy)]
pub enum Plan<'a> {
    Suite,
    /// A fuzzer's set, as it fits what is declared.
    One(&'a TaskSet),
    /// Saved cases, under their own rules.
    Replay(&'a [Case]),
}

/// `progress` is called for each set that is done.
pub fn run(
    subject: &mut dyn Subject,
    flags: &Flags,
    options: &Options,
    plan: Plan,
    progress: &dyn Fn(),
) -> Report {
    run_with(&Naive, subject, flags, options, plan, progress)
}

/// As [`run`], with `checker` as the simulator that confirms the right answer of each finding.
pub fn run_with(
    checker: &dyn Simulator,
    subject: &mut dyn Subject,
    flags: &Flags,
    options: &Options,
    plan: Plan,
    progress: &dyn Fn(),
) -> Report {
    let mut report = Report::new(subject.host(), options.seed);
    let declared = match subject.start(options.timeout) {
        Ok(own) => flags.applied_to(own),
        Err(fault) => {
            report.findings.push(Finding::new(Shown::AtHello(fault)));
            return report;
        }
    };
    let session = Session::new(subject, declared.clone(), options.timeout);
    let mut run = Run::new(session, *options, progress);
    let mut findings = match plan {
        Plan::Suite if options.fail_fast => run.until_first_failure(),
        Plan::Suite => run.whole_suite(),
        Plan::One(set) => run.one(set),
        Plan::Replay(cases) => run.replay(cases, flags.rules),
    };
    let Run { asker: Asker { session, .. }, coverage, closest, fault_at_exit, .. } = run;
    report.stopped = session.is_gone.then(|| "it did not start again".into());
    findings.extend(session.failed_start.map(|fault| Finding::new(Shown::AtRestart(fault))));

    let is_unconfirmed = |it: &mut Finding| {
        it.exchange().is_some_and(|it| it.reply().is_some() && !confirms(checker, it))
    };
    report.harness_faults =
        findings.extract_if(.., is_unconfirmed).filter_map(|it| it.case()).collect();
    report.harness_faults.extend(coverage.disputed.clone());
    // After a fault on a request, one on the way out is most likely the same.
    if let Some(fault) = fault_at_exit
        && !findings.iter().any(|it| it.fault().is_some_and(|it| it.kind == fault.kind))
    {
        findings.push(Finding::new(Shown::AtExit(fault)));
    }
    findings.sort_by_key(Finding::rank);

    let mut changed = declared.rule_sets.iter().map(|&it| (it, closest.applied_to(it)));
    report.closest_rules = changed.find(|(old, new)| old != new).map(|(_, new)| new);
    report.tried_under = session.declared.rule_sets;
    report.flags = explain::flags_to_offer(&findings, &declared);
    if findings.iter().any(Finding::is_about_rules) {
        report.flags.rules = closest;
    }
    Report { findings, coverage, declared: Some(declared), ..report }
}

struct Run<'a> {
    asker: Asker<'a>,
    options: Options,
    progress: &'a dyn Fn(),
    coverage: Coverage,
    log: Log,
    shrinker: Shrinker,
    /// What turns the declared rules into those that it follows.
    closest: RuleChanges,
    fault_at_exit: Option<Fault>,
}

impl<'a> Run<'a> {
    fn new(session: Session<'a>, options: Options, progress: &'a dyn Fn()) -> Self {
        Self {
            shrinker: Shrinker::new(session.host(), options.patience.mul_f64(1.5)),
            asker: Asker::new(session, options.patience),
            options,
            progress,
            coverage: Coverage::default(),
            log: Log::default(),
            closest: RuleChanges::default(),
            fault_at_exit: None,
        }
    }

    /// After the opening, the run goes on under the rules that the implementation follows.
    fn whole_suite(&mut self) -> Vec<Finding> {
        let count = self.options.shard.count(self.options.cases);
        let mut suite = self.suite();
        self.ask_sets(&suite, 0..count.min(OPENING));
        let mut findings = Vec::from_iter(self.adopt_closest_rules());
        if !findings.is_empty() {
            suite = self.suite();
        }
        self.ask_sets(&suite, OPENING..count);
        self.coverage.not_kept = self.log.dropped;
        let session = &mut self.asker.session;
        self.fault_at_exit = session.finish().err();
        let Some((first_failure, _)) = self.log.wrong.first() else { return findings };
        findings.extend(Groups::new(session, &self.log).findings(session, &mut self.shrinker));
        // However its failures were sorted, a run that had one must not pass.
        if findings.is_empty() {
            let failure = Failure::new(first_failure.clone());
            findings.push(Finding::of(explain::Counterexample::confirmed(session, &failure)));
        }
        findings
    }

    fn until_first_failure(&mut self) -> Vec<Finding> {
        let suite = self.suite();
        for nth in 0..self.options.shard.count(self.options.cases) {
            if self.log.wrong.is_empty() {
                self.ask_sets(&suite, nth..nth + 1);
            }
        }
        self.conclude(self.log.failed().take(1).cloned().collect(), true)
    }

    fn one(&mut self, set: &TaskSet) -> Vec<Finding> {
        let answers = self.asker.ask_trial(Trial::fitted(set, &self.asker.session.declared));
        let failure = self.count(answers).into_iter().find(Exchange::has_failed);
        self.conclude(Vec::from_iter(failure), true)
    }

    /// Gives the first failure of each case, as it is.
    fn replay(&mut self, cases: &[Case], given: RuleChanges) -> Vec<Finding> {
        let shard = self.options.shard;
        let mut failures = Vec::new();
        for number in (0..shard.count(cases.len() as u64)).map(|nth| shard.case(nth)) {
            let answers = self.asker.ask(replayed(
                &cases[number as usize],
                given,
                &self.asker.session.declared,
            ));
            let exchanges = self.count(answers);
            if exchanges.iter().all(Exchange::is_skipped) {
                self.coverage.uncompared_cases.push(number + 1);
            }
            failures.extend(exchanges.into_iter().find(Exchange::has_failed));
            if self.options.fail_fast && !failures.is_empty() {
                break;
            }
        }
        self.conclude(failures, false)
    }

    /// A finding for each failure, under the declared rules. One reply proves no name, so the
    /// opening of the suite is run for evidence, and is not counted.
    fn conclude(&mut self, failures: Vec<Exchange>, shrunk: bool) -> Vec<Finding> {
        self.fault_at_exit = self.asker.session.finish().err();
        if failures.is_empty() {
            return Vec::new();
        }
        let (coverage, declared) =
            (std::mem::take(&mut self.coverage), self.asker.session.declared.clone());
        self.options =
            Options { cases: 2 * OPENING, shard: Shard::WHOLE, systems: false, ..self.options };
        (self.log, self.progress) = (Log::default(), &|| {});
        self.asker.forget_distances();
        self.ask_sets(&self.suite(), 0..OPENING);
        self.adopt_closest_rules();
        let session = &mut self.asker.session;
        let groups = Groups::new(session, &self.log);
        (self.coverage, session.declared) = (coverage, declared);
        let finding = |failure| {
            let shrinker = shrunk.then_some(&mut self.shrinker);
            groups.finding_for(session, shrinker, &Failure::new(failure), self.closest)
        };
        failures.into_iter().map(finding).collect()
    }

    fn suite(&self) -> Suite {
        let (Options { seed, cases, systems, .. }, session) = (self.options, &self.asker.session);
        Suite::new(&session.declared, session.host(), seed, cases, systems)
    }

    /// Goes through these sets of the shard.
    fn ask_sets(&mut self, suite: &Suite, sets: Range<u64>) {
        for nth in sets {
            if self.asker.session.is_over() {
                break;
            }
            let answers = self.asker.ask_trial(suite.get(self.options.shard.case(nth)));
            for exchange in self.count(answers) {
                self.log.add(exchange);
            }
        }
    }

    /// Counts one set with its answers.
    fn count(&mut self, Answers { exchanges, not_asked, times }: Answers) -> Vec<Exchange> {
        self.coverage.cases += 1;
        not_asked.into_iter().for_each(|why| self.coverage.count_not_asked(why));
        exchanges.iter().for_each(|exchange| self.coverage.count(exchange));
        for (op, time) in times {
            *self.coverage.time_by_op.entry(op).or_default() += time;
        }
        (self.progress)();
        exchanges
    }

    /// If the replies so far follow other rules than the declared ones, and a fresh instance does
    /// too, this gives that finding and judges the replies again under those rules.
    fn adopt_closest_rules(&mut self) -> Option<Finding> {
        let session = &mut self.asker.session;
        self.log.wrong.first()?;
        let closest = explain::closest_rules(&self.log).needed_for(&session.declared.rule_sets);
        if closest == RuleChanges::default() {
            return None;
        }
        let fits =
            |it: &Exchange| explain::is_right_under(closest.applied_to(it.request.rule_set), it);
        let fitting: Vec<_> =
            self.log.failed().filter(|it| fits(it)).cloned().map(Failure::new).collect();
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
        Some(Finding { diagnosis, failed: fitting.len(), ..Finding::of(example) })
    }

    /// A reply that is still wrong may be so only because its request named the old rules, so that
    /// request is sent again.
    fn judge_again(&mut self) {
        let session = &mut self.asker.session;
        let old = std::mem::take(&mut self.log);
        self.log.dropped = old.dropped;
        for exchange in old.all() {
            let request = &exchange.request;
            let rule_set = self.closest.applied_to(request.rule_set);
            let probe = Probe::new(
                request.ask,
                &request.set,
                rule_set,
                &session.declared,
                exchange.max_jobs,
            );
            let again = match (probe, exchange.reply()) {
                _ if request.op() == Op::Distance => Some(exchange.clone()),
                (Ok(probe), Some(reply)) if probe.request.ready == request.ready => {
                    let again = Exchange::judge(probe.clone(), Ok(reply.clone()));
                    if again.has_failed() { session.ask(probe) } else { Some(again) }
                }
                (Ok(probe), _) if exchange.has_failed() && !exchange.timed_out() => {
                    session.ask(probe)
                }
                (Ok(probe), None) => Some(Exchange { probe, ..exchange.clone() }),
                _ => None,
            };
            again.into_iter().for_each(|again| self.log.add(again));
        }
        self.asker.has_wrong_verdict = self.log.failed().any(|it| it.request.op() == Op::Verdict);
    }
}
