//! The three kinds of run, from hello to the report.

use super::asker::Asker;
use super::options::Options;
use crate::format::Case;
use crate::validate::declared::{Capabilities, Flags, GivenRules};
use crate::validate::explain::{self, Finding, Shown, Symptom, all_findings, finding_of};
use crate::validate::judge::{Exchange, Interview};
use crate::validate::report::Report;
use crate::validate::subject::{Host, Subject};
use crate::validate::suite::{NotAsked, Probe, Suite, Trial, deep_trials, replayed};

/// What a run goes through.
#[derive(Clone, Copy)]
pub enum Plan<'a> {
    Suite,
    /// The trial that a fuzzer's input makes within what is declared.
    One(&'a dyn Fn(&Capabilities) -> Option<Trial>),
    /// Saved cases, under their own rules.
    Replay(&'a [Case]),
}

/// `progress` hears of each set that is done.
pub fn run(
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
            report.findings.push(Finding::new(Shown::AtHello(fault), Symptom::NoAnswer));
            return report;
        }
    };
    let asker = Asker::new(Interview::new(subject, &declared, options.timeout), options);
    let mut run = Run { asker, declared: &declared, host: report.host, options, progress };
    let failures = match plan {
        Plan::Suite => run.suite(),
        Plan::One(trial) => run.one(trial(&declared)),
        Plan::Replay(cases) => run.replay(cases, flags.rules),
    };
    let on_the_way_out = run.asker.interview.finish();
    report.coverage = run.asker.coverage.clone();
    report.stopped = run.asker.dead_end();

    report.findings = match plan {
        _ if failures.is_empty() => Vec::new(),
        Plan::Suite if !options.fail_fast => run.every_cause(&failures[0]),
        Plan::Suite | Plan::One(_) => run.each_failure(&failures, true),
        Plan::Replay(_) => run.each_failure(&failures, false),
    };
    // After a fault on a request, one on the way out is most likely the same.
    if let Err(fault) = on_the_way_out
        && !report.findings.iter().any(|it| it.fault().is_some_and(|it| it.kind == fault.kind))
    {
        report.findings.push(Finding::new(Shown::AtExit(fault), Symptom::NoAnswer));
    }
    report.findings.sort_by_key(Finding::rank);
    let theory = &run.asker.theory;
    report.closest_rules = theory.misfits(&declared).first().map(|&(_, closest)| closest);
    report.flags = explain::flags(&report.findings, theory, &declared);
    report.declared = Some(declared.clone());
    report
}

struct Run<'a> {
    asker: Asker<'a>,
    declared: &'a Capabilities,
    host: Host,
    options: &'a Options,
    progress: &'a dyn Fn(),
}

impl Run<'_> {
    /// Gives the first failure, if there is one. The others are in the evidence.
    fn suite(&mut self) -> Vec<Exchange> {
        let Options { seed, cases, shard, fail_fast, .. } = *self.options;
        let suite = Suite::new(self.declared, self.host, seed, cases);
        let mut first = None;
        for nth in 0..shard.count(cases) {
            if self.asker.dead_end().is_some() {
                break;
            }
            let failure = self.put_trial(suite.get(shard.case(nth)));
            (self.progress)();
            if first.is_none() && failure.is_some() {
                first = failure;
                if fail_fast {
                    break;
                }
                // The rest is asked with an eye on what the implementation really does.
                self.asker.survey();
            }
        }
        for (declared, closest) in self.asker.theory.misfits(self.declared) {
            if !self.declared.rule_sets.contains(&closest) {
                for trial in deep_trials(closest, self.declared, seed) {
                    for probe in trial.under(declared).probes(self.declared) {
                        self.asker.put(probe);
                    }
                }
            }
        }
        Vec::from_iter(first)
    }

    fn one(&mut self, trial: Option<Trial>) -> Vec<Exchange> {
        Vec::from_iter(self.put_trial(trial))
    }

    /// Gives the first failure of each case.
    fn replay(&mut self, cases: &[Case], given: GivenRules) -> Vec<Exchange> {
        let shard = self.options.shard;
        let mut failures = Vec::new();
        for nth in 0..shard.count(cases.len() as u64) {
            let number = shard.case(nth);
            let compared = self.asker.coverage.compared();
            let failure = self.put_all(replayed(&cases[number as usize], given, self.declared));
            if failure.is_none() && self.asker.coverage.compared() == compared {
                self.asker.coverage.uncompared_cases.push(number + 1);
            }
            failures.extend(failure);
            (self.progress)();
            if self.options.fail_fast && !failures.is_empty() {
                break;
            }
        }
        failures
    }

    fn put_trial(&mut self, trial: Option<Trial>) -> Option<Exchange> {
        let mut probes = trial.map_or(vec![Err(NotAsked::Limits)], |it| it.probes(self.declared));
        probes.retain(|probe| !self.asker.is_repeat(probe));
        self.put_all(probes)
    }

    /// Puts the probes of one set, and gives the first that fails.
    fn put_all(&mut self, probes: Vec<Result<Probe, NotAsked>>) -> Option<Exchange> {
        self.asker.coverage.cases += 1;
        let mut first = None;
        for probe in probes {
            let failure = self.asker.put(probe);
            if first.is_none() {
                first = failure.cloned();
            }
        }
        first
    }

    fn every_cause(&mut self, first_failure: &Exchange) -> Vec<Finding> {
        let asker = &mut self.asker;
        asker.refit();
        let mut findings = all_findings(&mut asker.interview, &asker.evidence, &asker.theory);
        // Whatever the theory makes of it, a run with a failure must not pass.
        if findings.is_empty() {
            findings.push(finding_of(
                &mut asker.interview,
                first_failure,
                &asker.evidence,
                &asker.theory,
                true,
            ));
        }
        findings
    }

    fn each_failure(&mut self, failures: &[Exchange], shrunk: bool) -> Vec<Finding> {
        let asker = &mut self.asker;
        asker.survey();
        let finding =
            |it| finding_of(&mut asker.interview, it, &asker.evidence, &asker.theory, shrunk);
        failures.iter().map(finding).collect()
    }
}
