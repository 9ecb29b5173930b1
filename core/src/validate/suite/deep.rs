//! Sets that fail late or repeat slowly, within the declared limits.

use std::collections::BTreeMap;

use super::trial::Trial;
use crate::corpus;
use crate::generate::Dice;
use crate::model::{Expectation, Op, Rules, Task, TaskSet, TieBreak, Time, VerdictKind};
use crate::sim::{Budget, Fast, Simulator};
use crate::validate::declared::{Capabilities, Limits, RuleSet};

/// Where the corpus has nothing this deep within the limits, a search makes up for it.
const DEEP_ENOUGH: Time = 1000;
/// The sets that such a search tries for one verdict, shared among the declared rule sets.
const SEARCH_STEPS: usize = 12_000;
const SEARCH_JOBS: u64 = 30_000;
/// A climb starts afresh after this many steps without progress.
const PATIENCE: usize = 250;

/// For each verdict, with offsets and without, the deepest set of each order of magnitude.
pub fn deep_trials(rule_set: RuleSet, declared: &Capabilities, seed: u64) -> Vec<Trial> {
    // A deep case is deep only under its own rules, so with open ties the paper's order stands in.
    let tie_break = if rule_set.any_tie { TieBreak::Edf } else { rule_set.rules.tie_break };
    let rules = Rules { tie_break, ..rule_set.rules };
    let mut found = from_corpus(rules, &declared.limits);

    // Only a verdict goes that far, and with open ties none is asked of a deep set.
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

#[derive(Clone)]
struct Deep {
    set: TaskSet,
    kind: VerdictKind,
    hyperperiods: Time,
}

impl Deep {
    /// `None` if the verdict lies outside the limits.
    fn new(set: TaskSet, verdict: &Expectation, limits: &Limits) -> Option<Self> {
        if !limits.admit(&set) || verdict.horizon() > limits.last_instant(&set) {
            return None;
        }
        let hyperperiods = verdict.horizon() / set.hyperperiod_time()?;
        Some(Self { set, kind: verdict.verdict?, hyperperiods })
    }
}

fn from_corpus(rules: Rules, limits: &Limits) -> Vec<Deep> {
    let mut found = Vec::new();
    for known in corpus::all_cases() {
        if known.is_deep()
            && known.case.set.rules() == rules
            && let Some(verdict) = &known.case.expect
        {
            found.extend(Deep::new(known.case.set.clone(), verdict, limits));
        }
    }
    found
}

/// Climbs from random sets, a task at a time, to the deepest with a verdict of this kind.
fn search(
    kind: VerdictKind,
    rules: Rules,
    limits: &Limits,
    steps: usize,
    dice: &mut Dice,
) -> Option<Deep> {
    let depth = |deep: &Option<Deep>| deep.as_ref().map_or(0, |it| it.hyperperiods);
    let mut best = None;
    let mut current: Option<Deep> = None;
    let mut stalled = 0;
    for _ in 0..steps {
        let tasks = match &current {
            Some(deep) => with_one_task_changed(deep.set.tasks(), limits, dice),
            None => (0..dice.count(2..=8)).map(|_| random_task(limits, dice)).collect(),
        };
        let set = limits.fitted(&tasks, rules)?;
        let verdict = Fast::DEFAULT.verdict(&set, &Budget::jobs(SEARCH_JOBS));
        let next = Deep::new(set, &verdict.into(), limits).filter(|it| it.kind == kind);
        stalled = if depth(&next) > depth(&current) { 0 } else { stalled + 1 };
        if depth(&next) > depth(&best) {
            best.clone_from(&next);
        }
        if stalled % PATIENCE == PATIENCE - 1 {
            current = None;
        } else if depth(&next) >= depth(&current) {
            current = next;
        }
    }
    best
}

/// Equal and nearly equal periods make the long runs.
fn random_task(limits: &Limits, dice: &mut Dice) -> Task {
    let period = dice.pick(&[3, 3, 3, 6]);
    let most_k = limits.max_k.clamp(1, 16);
    let k = dice.count(most_k.div_ceil(2)..=most_k);
    Task::new(period, dice.within(1..=3), dice.count(1..=k.div_ceil(2)), k)
}

fn with_one_task_changed(tasks: &[Task], limits: &Limits, dice: &mut Dice) -> Vec<Task> {
    let mut tasks = tasks.to_vec();
    let index = dice.count(0..=tasks.len() - 1);
    let other = random_task(limits, dice);
    let Task { period, wcet, m, k, .. } = tasks[index];
    tasks[index] = match dice.count(0..=3) {
        0 => Task::new(period, other.wcet, m, k),
        1 => Task::new(period, wcet, other.m.min(k), k),
        2 => Task::new(period, wcet, m.min(other.k), other.k),
        _ => other,
    };
    tasks
}
