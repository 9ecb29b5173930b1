//! Goes through the trials until one fails.

use std::collections::HashSet;

use super::implementation::RuleSet;
use super::investigate::investigate;
use super::probe::{Judgement, Probe, Withheld};
use super::protocol::{Problem, Request};
use super::report::{Failure, Report};
use super::subject::Subject;
use super::suite::{Selection, Suite, Trial};
use super::{Capabilities, Op, Options};
use crate::format::{Ask, Case};

type Probes = Vec<Result<Probe, Withheld>>;

/// `progress` hears of each trial that is done.
pub fn run(
    subject: &mut dyn Subject,
    options: &Options,
    selection: Selection,
    progress: &dyn Fn(),
) -> Report {
    let mut report = Report::new(options.seed);
    let declared = match subject.start(options.timeout) {
        Ok(declared) => declared,
        Err(fault) => return report.failed(Failure::AtHello(fault)),
    };
    report.declared = Some(declared.clone());
    let of_trial = |trial: Option<&Trial>| match trial {
        Some(trial) => all_probes(trial, &declared),
        None => vec![Err(Withheld::Limits)],
    };
    let (total, probes_of): (u64, Box<dyn Fn(u64) -> Probes>) = match selection {
        Selection::Suite => {
            let suite = Suite::new(&declared, options);
            (options.cases, Box::new(move |number| of_trial(suite.get(number).as_ref())))
        }
        Selection::Trials(trials) => {
            (trials.len() as u64, Box::new(|number| of_trial(trials.get(number as usize))))
        }
        Selection::Replay(cases) => {
            (cases.len() as u64, Box::new(|number| replayed(&cases[number as usize], &declared)))
        }
    };

    let mut asked_distances = HashSet::new();
    for nth in 0..options.shard.count(total) {
        report.cases += 1;
        for probe in probes_of(options.shard.case(nth)) {
            let probe = match probe {
                Ok(probe) => probe,
                Err(why) => {
                    *report.withheld.entry(why).or_default() += 1;
                    continue;
                }
            };
            // Short sequences come up thousands of times.
            if let Request::Distance { m, sequence } = &probe.request
                && sequence.bits().len() <= 8
                && !asked_distances.insert((*m, sequence.clone()))
            {
                continue;
            }
            let judgement = probe.judge(subject.ask(&probe.request, options.timeout));
            report.count(probe.request.op(), &judgement);
            if let Judgement::Wrong { .. } | Judgement::Fault(_) = judgement {
                let finding = investigate(subject, &declared, options.timeout, probe, judgement);
                return report.failed(Failure::Found(Box::new(finding)));
            }
        }
        progress();
    }
    match subject.finish() {
        Ok(()) => report,
        Err(fault) => report.failed(Failure::AtExit(fault)),
    }
}

fn all_probes(trial: &Trial, declared: &Capabilities) -> Probes {
    declared.ops.iter().flat_map(|&op| trial.probes(op, declared)).collect()
}

/// The question that a saved case puts; every declared op for a case that has none.
fn replayed(case: &Case, declared: &Capabilities) -> Probes {
    let own = RuleSet { rules: case.set.rules(), any_tie: false };
    let open = RuleSet::any_tie(own.rules);
    let wants_open = case.question.is_some_and(|question| question.any_tie);
    let rule_set = [own, open].into_iter().skip(wants_open.into());
    let rule_set = { rule_set }.find(|it| declared.rule_sets.contains(it));
    let ask = case.question.map(|question| question.ask);
    // A distance is the same under all rules.
    let rule_set = rule_set.or((ask == Some(Ask::Distance)).then_some(own));
    let offered = |op: Op| declared.ops.contains(&op);
    let Some(rule_set) = rule_set.filter(|_| ask.is_none_or(|ask| offered(ask.op()))) else {
        return vec![Err(Withheld::Undeclared)];
    };
    let trial = Trial::new(Problem::new(case.set.clone(), rule_set), Trial::DEEP);
    match ask {
        Some(ask) => vec![Probe::new(&trial.problem, ask, declared, Trial::DEEP)],
        None => all_probes(&trial, declared),
    }
}
