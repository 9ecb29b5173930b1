//! Chooses the jobs that finish early or are released late in a `step` run.

use crate::generate::Dice;
use crate::model::{Change, TaskSet, Time};
use crate::validate::declared::Limits;

/// Returns sorted random changes to some jobs before `until`, as far as `limits` allow them.
pub fn random_changes(set: &TaskSet, until: Time, limits: &Limits, dice: &mut Dice) -> Vec<Change> {
    let count = match dice.count(0..=3) {
        0 => 0,
        1 => 1,
        2 => dice.within(2..=4),
        _ => (set.jobs_before(until) / 3).min(200),
    };
    let mut changes = Vec::new();
    for _ in 0..count {
        let index = dice.count(0..=set.tasks().len() - 1);
        let task = &set.tasks()[index];
        let last_job = until.saturating_sub(task.offset.into()) / Time::from(task.period);
        let mut change = Change::none(index, dice.within(0..=last_job.min(u32::MAX.into()) as u64));
        if limits.late_releases && dice.one_in(2) {
            change.delay = dice.within(1..=task.period);
        } else if limits.short_jobs && task.wcet > 1 {
            change.work = Some(dice.within(1..=task.wcet - 1));
        }
        changes.extend(Some(change).filter(|it| !it.is_none()));
    }
    changes.sort_by_key(|change| (change.task, change.job));
    changes.dedup_by_key(|change| (change.task, change.job));
    changes
}
