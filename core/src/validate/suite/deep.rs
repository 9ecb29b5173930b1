//! Finds deep sets, which fail or repeat only after many hyperperiods, within the declared limits.

use std::collections::BTreeMap;

use super::trial::Trial;
use crate::corpus;
use crate::generate::mutate::neighbour;
use crate::generate::{Dice, EdgeCase, Family, Scale};
use crate::model::{Expectation, Op, Rules, TaskSet, TieBreak, Time, VerdictKind};
use crate::sim::{Budget, Fast, Simulator};
use crate::validate::declared::{Capabilities, Limits, RuleSet};

/// If the corpus has no set of this many hyperperiods within the limits, we search for one.
const DEEP_ENOUGH: Time = 1000;
/// The search tries this many sets for each verdict, divided among the declared rule sets.
const SEARCH_STEPS: usize = 12_000;
const SEARCH_JOBS: u64 = 30_000;
/// The hill climb restarts after this many steps without progress.
const RESTART_AFTER: usize = 250;

/// Returns the deepest set of each order of magnitude, for each verdict, with and without offsets.
pub fn deep_trials(rule_set: RuleSet, declared: &Capabilities, seed: u64) -> Vec<Trial> {
    // A case is deep only under its own rules, so for open ties we use the paper's tie break.
    let tie_break = if rule_set.any_tie { TieBreak::Edf } else { rule_set.rules.tie_break };
    let rules = Rules { tie_break, ..rule_set.rules };
    let mut found = from_corpus(rules, &declared.limits);

    // Only a verdict runs that long, and with open ties a deep set's verdict is not requested.
    if declared.offers(Op::Verdict) && !rule_set.any_tie {
        for kind in [VerdictKind::Violated, VerdictKind::Schedulable] {
            if !found.iter().any(|it| it.kind == kind && it.hyperperiods >= DEEP_ENOUGH) {
                let steps = SEARCH_STEPS / declared.rule_sets.len();
                let mut dice = Dice::from_seed(seed, kind as u64);
                found.extend(search(kind, rules, &declared.limits, steps, &mut dice));
            }
        }
    }

    found.sort_by_key(|it| it.hyperperiods);
    let class = |it: &Deep| (it.kind as u8, it.set.has_offsets(), it.hyperperiods.max(1).ilog(5));
    let deepest: BTreeMap<_, _> = found.into_iter().map(|it| (class(&it), it.set)).collect();
    deepest.into_values().map(|set| Trial::new(set, rule_set, Trial::DEEP)).collect()
}

/// Returns the set of the corpus that fails latest among those with short sequences.
pub fn latest_failure_with_short_sequences(rule_set: RuleSet, limits: &Limits) -> Option<Trial> {
    let short = Limits { max_k: limits.max_k.min(8), ..*limits };
    let mut found = from_corpus(rule_set.rules, &short);
    found.retain(|deep| deep.kind == VerdictKind::Violated);
    let deepest = found.into_iter().max_by_key(|deep| deep.hyperperiods)?;
    Some(Trial::new(deepest.set, rule_set, Trial::DEEP))
}

/// Returns the set with the latest failure, or the longest cycle, among 200 medium sets.
pub fn deepest_of_some(rules: Rules, limits: &Limits, dice: &mut Dice) -> Option<TaskSet> {
    let kind = dice.pick(&[VerdictKind::Violated, VerdictKind::Schedulable]);
    let candidates = (0..200).filter_map(|_| EdgeCase::Medium.generate(dice, rules, limits));
    candidates.max_by_key(|set| Deep::of(set, kind, limits, 3000).map(|it| it.hyperperiods))
}

#[derive(Clone)]
struct Deep {
    set: TaskSet,
    kind: VerdictKind,
    hyperperiods: Time,
}

impl Deep {
    /// Returns `None` if the set or its verdict lies outside the limits.
    fn new(set: TaskSet, verdict: &Expectation, limits: &Limits) -> Option<Self> {
        if !limits.admit(&set) || verdict.horizon() > limits.last_instant(&set) {
            return None;
        }
        let hyperperiods = verdict.depth(&set)?;
        Some(Self { set, kind: verdict.verdict?, hyperperiods })
    }

    /// Returns `None` unless `set` reaches a verdict of this kind within `jobs` jobs.
    fn of(set: &TaskSet, kind: VerdictKind, limits: &Limits, jobs: u64) -> Option<Self> {
        let verdict = Fast::DEFAULT.verdict(set, &Budget::jobs(jobs));
        Self::new(set.clone(), &verdict.into(), limits).filter(|it| it.kind == kind)
    }
}

fn from_corpus(rules: Rules, limits: &Limits) -> Vec<Deep> {
    let known = corpus::all_cases().iter().filter(|it| it.is_deep()).map(|it| &it.case);
    let fitting = known.filter(|case| case.set.rules() == rules);
    fitting.filter_map(|case| Deep::new(case.set.clone(), case.expect.as_ref()?, limits)).collect()
}

/// Hill-climbs from random sets, one task at a time, to the deepest with this kind of verdict.
fn search(
    kind: VerdictKind,
    rules: Rules,
    limits: &Limits,
    steps: usize,
    dice: &mut Dice,
) -> Option<Deep> {
    const FAMILY: Family = Family { scale: Scale::Deep, in_flight: false };
    let depth = |deep: &Option<Deep>| deep.as_ref().map_or(0, |it| it.hyperperiods);
    let mut best = None;
    let mut current: Option<Deep> = None;
    let mut stalled = 0;
    for _ in 0..steps {
        let nearby = current.as_ref().and_then(|deep| neighbour(FAMILY, &deep.set, dice));
        let set = nearby.unwrap_or_else(|| FAMILY.generate(dice));
        let next = Deep::of(&limits.fitted(set.tasks(), rules)?, kind, limits, SEARCH_JOBS);
        stalled = if depth(&next) > depth(&current) { 0 } else { stalled + 1 };
        if depth(&next) > depth(&best) {
            best.clone_from(&next);
        }
        if stalled % RESTART_AFTER == RESTART_AFTER - 1 {
            current = None;
        } else if depth(&next) >= depth(&current) {
            current = next;
        }
    }
    best
}
