//! Mutates a set into a neighbour that differs in at most one task, so that a fuzzer can improve an
//! input step by step.

use super::dice::Dice;
use super::family::{Family, Scale};
use super::in_flight::phase;
use super::shape::valid_start;
use super::wide::{TIME_EDGES, near_word_size};
use crate::model::{MAX_K, MAX_TICKS, Sequence, Task, TaskSet, Ticks};

/// A mutation is tried this many times, until it gives a set that is still in the family.
const ATTEMPTS: usize = 12;

/// Gives `set` other rules, or changes, adds or removes one task. The result is `None` if no such
/// set was found within the family.
pub fn neighbour(family: Family, set: &TaskSet, dice: &mut Dice) -> Option<TaskSet> {
    let edits = edits(family);
    let attempt = |_| {
        let mut rules = set.rules();
        let mut tasks = set.tasks().to_vec();
        let chosen = dice.count(0..=tasks.len() - 1);
        match dice.count(0..=15) {
            0 | 1 => rules = dice.pick(&family.rule_sets()),
            2 => drop(tasks.remove(chosen)),
            3 => tasks.insert(dice.count(0..=tasks.len()), tasks[chosen].clone()),
            4..=7 => {
                // Some edits improve a set only together, such as more work for each job and fewer
                // jobs.
                dice.pick(&edits).apply(&mut tasks[chosen], dice);
                dice.pick(&edits).apply(&mut tasks[chosen], dice);
            }
            _ => dice.pick(&edits).apply(&mut tasks[chosen], dice),
        }
        TaskSet::new(rules, tasks).ok()
    };
    (0..ATTEMPTS).filter_map(attempt).find(|changed| changed != set && family.admits(changed))
}

/// Adds a task of `donor` to `set`, or puts it in the place of one of the set's own. The result is
/// `None` if the new set is not in the family.
pub fn crossed(family: Family, set: &TaskSet, donor: &TaskSet, dice: &mut Dice) -> Option<TaskSet> {
    let task = donor.tasks()[dice.count(0..=donor.tasks().len() - 1)].clone();
    let mut tasks = set.tasks().to_vec();
    let place = dice.count(0..=tasks.len());
    match tasks.get_mut(place) {
        Some(own) => *own = task,
        None => tasks.push(task),
    }
    TaskSet::new(set.rules(), tasks).ok().filter(|crossed| crossed != set && family.admits(crossed))
}

/// The edits that suit a family. Those that are listed twice come up twice as often.
fn edits(family: Family) -> Vec<Edit> {
    use Edit::*;
    let mut edits = vec![Period, Work, Work, M, K, KAndM];
    if family.scale != Scale::Deep {
        edits.extend([Deadline, LongJob, OneInitialBit, OneInitialBit, ValidStart]);
    }
    if matches!(family.scale, Scale::Wide | Scale::Mixed | Scale::Edge | Scale::Any) {
        edits.extend([KToEdge, PeriodToEdge]);
    }
    if family.in_flight {
        edits.extend([Offset, Offset]);
    }
    edits
}

#[derive(Clone, Copy)]
pub enum Edit {
    Period,
    /// Changes C, but never makes it exceed D.
    Work,
    /// Makes C exceed D.
    LongJob,
    Deadline,
    M,
    K,
    /// Changes k and m together, so that k − m stays the same.
    KAndM,
    OneInitialBit,
    ValidStart,
    Offset,
    /// Sets k to a size at which a sequence just fits some words, or just does not.
    KToEdge,
    /// Sets the period to a size at which a time just fits some type, or just does not.
    PeriodToEdge,
}

impl Edit {
    /// Applies the edit, and keeps the task within the model's limits.
    pub fn apply(self, task: &mut Task, dice: &mut Dice) {
        match self {
            Self::Period => {
                let choices = [nearby(dice, task.period), task.period * 2, task.period / 2];
                set_period(task, dice.pick(&choices));
            }
            Self::Work => task.wcet = nearby(dice, task.wcet).min(task.deadline.max(task.wcet)),
            Self::LongJob => task.wcet = task.deadline + dice.within(1..=2),
            Self::Deadline => {
                let choices = [nearby(dice, task.deadline), task.wcet, task.period];
                task.deadline = dice.pick(&choices);
            }
            Self::M => task.m = next_to(dice, task.m),
            Self::K => set_k(task, next_to(dice, task.k)),
            Self::KAndM => {
                let k = next_to(dice, task.k);
                task.m = task.m + k - task.k;
                set_k(task, k);
            }
            Self::OneInitialBit => {
                let flipped = dice.count(0..=task.k - 1);
                let bits = task.initial.bits().iter().enumerate();
                task.initial = bits.map(|(job, &met)| met != (job == flipped)).collect();
            }
            Self::ValidStart if dice.one_in(3) => task.initial = Sequence::all_ones(task.k),
            Self::ValidStart => task.initial = valid_start(dice, task.m, task.k),
            Self::Offset => {
                let later = task.offset + task.period;
                let choices = [nearby(dice, task.offset), phase(dice, task), later, 0];
                task.offset = dice.pick(&choices);
            }
            Self::KToEdge => set_k(task, near_word_size(dice, 130)),
            Self::PeriodToEdge => {
                set_period(task, (1 << dice.pick(&TIME_EDGES)) - dice.within(0..=1));
            }
        }
        clamp_to_limits(task);
    }
}

/// Moves each field that is out of range to the nearest value in range.
fn clamp_to_limits(task: &mut Task) {
    task.period = task.period.clamp(1, MAX_TICKS);
    task.wcet = task.wcet.clamp(1, MAX_TICKS);
    task.deadline = task.deadline.clamp(1, task.period);
    task.offset = task.offset.min(MAX_TICKS);
    set_k(task, task.k);
    task.m = task.m.clamp(1, task.k);
}

/// Sets the period. If the deadline was equal to the period, it stays so.
fn set_period(task: &mut Task, period: Ticks) {
    if task.deadline == task.period {
        task.deadline = period;
    }
    task.period = period;
}

/// Drops the oldest outcomes, or adds met deadlines before them.
pub fn set_k(task: &mut Task, k: usize) {
    task.k = k.clamp(1, MAX_K);
    let bits = task.initial.bits();
    let kept = &bits[bits.len().saturating_sub(task.k)..];
    let added = std::iter::repeat_n(true, task.k - kept.len());
    task.initial = added.chain(kept.iter().copied()).collect();
}

/// Draws a time that is mostly one tick more or less. Sometimes it moves by up to a quarter, so
/// that the load changes even if the times are large.
fn nearby(dice: &mut Dice, time: Ticks) -> Ticks {
    let step = if dice.one_in(3) { dice.within(1..=time / 4 + 1) } else { 1 };
    if dice.one_in(2) { time + step } else { time.saturating_sub(step) }
}

/// Draws the number just above or just below `count`, which must be positive.
fn next_to(dice: &mut Dice, count: usize) -> usize {
    dice.pick(&[count - 1, count + 1])
}
