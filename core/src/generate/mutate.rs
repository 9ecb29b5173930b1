//! From one set to a neighbour, so that a fuzzer can climb: at most one task differs.

use super::dice::Dice;
use super::edit::Edit;
use super::family::{Family, Scale};
use crate::model::TaskSet;

/// How often to try for a changed set that is still in the family.
const ATTEMPTS: usize = 12;

/// `set` with other rules, or with one task changed, added or removed; `None` if none was found
/// within the family.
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
                // Some steps are uphill only together, such as more work for fewer jobs.
                dice.pick(&edits).apply(&mut tasks[chosen], dice);
                dice.pick(&edits).apply(&mut tasks[chosen], dice);
            }
            _ => dice.pick(&edits).apply(&mut tasks[chosen], dice),
        }
        TaskSet::new(rules, tasks).ok()
    };
    (0..ATTEMPTS).filter_map(attempt).find(|changed| changed != set && family.admits(changed))
}

/// `set` with a task of `donor` added, or put in the place of one of its own; `None` if that leaves
/// the family.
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
