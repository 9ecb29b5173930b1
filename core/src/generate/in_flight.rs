//! Gives a set offsets or `overrun`, so that jobs cross multiples of P.

use super::dice::Dice;
use crate::model::{MAX_TICKS, Rules, Task, TaskSet, Ticks};

/// What a set is to get.
#[derive(Clone, Copy, PartialEq)]
pub struct Flight {
    pub offsets: bool,
    pub overrun: bool,
}

impl Flight {
    pub const NONE: Self = Self { offsets: false, overrun: false };

    /// One in five has neither, since the fast simulator has code paths for such sets alone.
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

/// Gives at least one task an offset: mostly within its period, and now and then beyond it or P.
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

/// An offset from 1 to T. It mostly releases a job so shortly before a multiple of P that the job
/// cannot be done by then, or can just be.
pub fn phase(dice: &mut Dice, task: &Task) -> Ticks {
    let longest_age = if dice.one_in(3) { task.period } else { task.wcet.min(task.deadline) };
    let age = dice.within(1..=longest_age);
    (task.period - age).max(1)
}
