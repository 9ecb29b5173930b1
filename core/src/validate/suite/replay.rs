//! The questions that a saved case, or any task-set file, puts.

use super::probe::{NotAsked, Probe};
use super::trial::Trial;
use crate::format::Case;
use crate::model::Ask;
use crate::validate::declared::{Capabilities, GivenRules, RuleSet, Ties};

/// A saved case's own question, or every declared op for a case that has none. The `given` rules
/// replace the case's own.
pub fn replayed(
    case: &Case,
    given: GivenRules,
    declared: &Capabilities,
) -> Vec<Result<Probe, NotAsked>> {
    let mut own = RuleSet::from(case.set.rules());
    if case.question.is_some_and(|question| question.any_tie) {
        own = own.with_ties(Ties::Any);
    }
    let rule_set = declared_like(given.applied_to(own), declared);
    let probe = match (case.question.map(|question| question.ask), rule_set) {
        (Some(ask), _) if !declared.offers(ask.op()) => Err(NotAsked::Undeclared),
        (Some(Ask::Distance), _) => {
            let task = &case.set.tasks()[0];
            Probe::of_distance(task.m, &task.initial, declared)
        }
        (_, None) => Err(NotAsked::Undeclared),
        (Some(ask), Some(rule_set)) => Probe::new(ask, &case.set, rule_set, declared, Trial::DEEP),
        (None, Some(_)) if !declared.limits.admit(&case.set) => Err(NotAsked::Limits),
        (None, Some(rule_set)) => {
            return Trial::new(case.set.clone(), rule_set, Trial::DEEP).probes(declared);
        }
    };
    vec![probe]
}

/// `wanted` if it is declared. Else, where either side leaves ties open, any order of ties will do.
fn declared_like(wanted: RuleSet, declared: &Capabilities) -> Option<RuleSet> {
    if declared.rule_sets.contains(&wanted) {
        return Some(wanted);
    }
    let fits = |it: &RuleSet| it.runs_jobs_like(wanted) && (it.any_tie || wanted.any_tie);
    declared.rule_sets.iter().copied().find(fits)
}
