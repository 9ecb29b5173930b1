//! Gives a set offsets or `overrun`, so that jobs cross multiples of P.

use super::dice::Dice;
use crate::model::{MAX_TICKS, Rules, Task, TaskSet, Ticks};

/// Which of the two features that put jobs in flight a set is to have.
#[derive(Clone, Copy, PartialEq)]
pub struct InFlightFeatures {
    pub offsets: bool,
    pub overrun: bool,
}

impl InFlightFeatures {
    pub const NONE: Self = Self { offsets: false, overrun: false };

    /// One set in five gets neither feature, since the fast simulator has code paths that only such
    /// sets take.
    pub fn random(dice: &mut Dice) -> Self {
        match dice.count(1..=10) {
            1..=2 => Self::NONE,
            3..=8 => Self { offsets: true, overrun: false },
            9 => Self { offsets: false, overrun: true },
            _ => Self { offsets: true, overrun: true },
        }
    }

    pub fn applied_to(self, mut set: TaskSet, dice: &mut Dice) -> TaskSet {
        if self.overrun {
            let rules = Rules::overrunning(set.rules().tie_break);
            set = set.with_rules(rules);
        }
        if self.offsets { with_offsets(dice, &set) } else { set }
    }
}

/// Gives at least one task an offset. Most offsets are within the task's period, and some go beyond
/// the period or the hyperperiod.
pub fn with_offsets(dice: &mut Dice, set: &TaskSet) -> TaskSet {
    let hyperperiod = set.hyperperiod_time().and_then(|length| Ticks::try_from(length).ok());
    let surely_offset = dice.count(0..=set.tasks().len() - 1);
    let some_start_late = dice.one_in(4);
    let mut tasks = set.tasks().to_vec();
    for (index, task) in tasks.iter_mut().enumerate() {
        if index != surely_offset && dice.one_in(2) {
            continue;
        }
        task.offset = phase(dice, task);
        if some_start_late && dice.one_in(2) {
            let unit = dice.pick(&[Some(task.period), hyperperiod]).unwrap_or(task.period);
            let delay = unit.saturating_mul(dice.within(1..=2));
            task.offset = task.offset.saturating_add(delay).min(MAX_TICKS);
        }
    }
    TaskSet::new(set.rules(), tasks).expect("offsets stay within the limit")
}

/// Draws an offset from 1 to T. It mostly releases a job so shortly before a multiple of P that the
/// job cannot finish by then, or only just can.
pub fn phase(dice: &mut Dice, task: &Task) -> Ticks {
    let longest_age = if dice.one_in(3) { task.period } else { task.wcet.min(task.deadline) };
    let age = dice.within(1..=longest_age);
    (task.period - age).max(1)
}
