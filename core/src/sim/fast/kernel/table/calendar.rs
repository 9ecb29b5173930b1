//! The releases of a hyperperiod in time order, each with its rank among jobs of equal distance.

use crate::model::{Ticks, Time};
use crate::sim::fast::plan::Plan;

#[derive(Clone, Copy)]
pub struct Release {
    pub time: Ticks,
    pub rank: u32,
    pub task: u16,
}

#[derive(Default)]
pub struct Calendar {
    /// It has the releases before this instant.
    pub until: Ticks,
    releases: Vec<Release>,
    /// For each task, the rank of its last job of the hyperperiod before.
    ranks_in_flight: Vec<u32>,
    /// The task of each rank. Its length is a power of two.
    tasks: Vec<u16>,
}

impl Calendar {
    pub fn new(plan: &Plan, until: Ticks) -> Self {
        // A job is named by its task's next release, which is not negative for a job in flight.
        let mut jobs = Vec::new();
        for (task, spec) in plan.tasks.iter().enumerate() {
            let mut next_release = spec.phase;
            while next_release < until + spec.period {
                let tie = plan.tie_key_before(spec, Time::from(next_release));
                jobs.push((tie, task as u16, next_release));
                next_release += spec.period;
            }
        }
        jobs.sort_by_key(|&(tie, ..)| tie);

        let mut calendar = Self {
            until,
            releases: Vec::with_capacity(jobs.len()),
            ranks_in_flight: vec![0; plan.tasks.len()],
            tasks: vec![0; jobs.len().next_power_of_two()],
        };
        for (rank, (_, task, next_release)) in (0..).zip(jobs) {
            calendar.tasks[rank as usize] = task;
            match next_release.checked_sub(plan.tasks[usize::from(task)].period) {
                Some(time) => calendar.releases.push(Release { time, rank, task }),
                None => calendar.ranks_in_flight[usize::from(task)] = rank,
            }
        }
        calendar.releases.sort_by_key(|release| release.time);
        calendar
    }

    pub fn releases_before(&self, time: Ticks) -> &[Release] {
        &self.releases[..self.releases.partition_point(|release| release.time < time)]
    }

    pub fn rank_in_flight(&self, task: usize) -> u32 {
        self.ranks_in_flight[task]
    }

    /// A number that is less for a more urgent job.
    #[inline(always)]
    pub fn priority(&self, distance: u32, rank: u32) -> usize {
        distance as usize * self.tasks.len() + rank as usize
    }

    /// The task of the job with this priority.
    #[inline(always)]
    pub fn task(&self, priority: usize) -> usize {
        self.tasks[priority & (self.tasks.len() - 1)].into()
    }
}
