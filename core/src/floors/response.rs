//! The response-time analysis of a job that is released at its task's floor.
//!
//! Times count from the start of the job's busy window.
//!
//! Nothing overflows: C ≤ D ≤ T < 2⁶³, no interval is longer than [`LONGEST_WINDOW`] + 1 periods,
//! and the work of 1,000 tasks in it is below 2⁸⁴.

use super::job::Job;
use crate::model::{Time, longest_period};

/// The analysis fails where a busy window may last for more than this many of the longest period.
const LONGEST_WINDOW: Time = 1000;

/// One analysis fails after this many iterations, so that a floor that is hard to prove leaves
/// steps for the lower ones.
const MAX_ITERATIONS: u32 = 2000;

/// The steps that a search may still take. It holds `None` once they have run out.
pub struct Steps(Option<u64>);

impl Steps {
    pub fn new(steps: u64) -> Self {
        Self(Some(steps))
    }

    pub fn ran_out(&self) -> bool {
        self.0.is_none()
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.0 = self.0?.checked_sub(steps as u64);
        self.0.map(drop)
    }
}

/// Whether `job` is sure to meet its deadline as long as the floors hold. Every task must have C ≤ D.
pub fn meets_deadline(job: Job, steps: &mut Steps) -> bool {
    Analysis { job, steps, iterations_left: MAX_ITERATIONS }.check_every_release().is_some()
}

/// The analysis of one job. Its methods give `None` if the job may miss its deadline, or if they
/// run out of steps before they have shown that it does not.
struct Analysis<'a> {
    job: Job<'a>,
    steps: &'a mut Steps,
    iterations_left: u32,
}

impl Analysis<'_> {
    /// Goes through the releases in the busy window from the last to the first. An earlier release
    /// has no more work ahead of it, so one finishing time serves all whose deadline it meets.
    fn check_every_release(&mut self) -> Option<()> {
        // Most jobs that fail do so here, which saves working out the window.
        self.latest_finish(0)?;
        let deadline = Time::from(self.job.task().deadline);
        let mut unchecked = self.longest_window()?;
        while unchecked > 0 {
            unchecked = self.latest_finish(unchecked - 1)?.saturating_sub(deadline);
        }
        Some(())
    }

    /// The bound L of step 6. The job is released less than this long after its busy window starts.
    fn longest_window(&mut self) -> Option<Time> {
        let limit = LONGEST_WINDOW * Time::from(longest_period(self.job.tasks));
        self.least_fixed_point(limit, |job, length| job.work_at_level(length))
    }

    /// The latest instant at which the job can finish, if it is released at `release`.
    fn latest_finish(&mut self, release: Time) -> Option<Time> {
        let tail = self.job.uninterrupted_tail(release);
        let work = |job: &Job, finish: Time| job.work_to_finish(release, finish - tail);
        self.least_fixed_point(release + Time::from(self.job.task().deadline), work)
    }

    /// Finds the least time from C up to `limit` that is enough for the `work` that falls within
    /// it.
    fn least_fixed_point(
        &mut self,
        limit: Time,
        work: impl Fn(&Job, Time) -> Time,
    ) -> Option<Time> {
        let mut time = Time::from(self.job.task().wcet);
        while time <= limit {
            self.iterations_left = self.iterations_left.checked_sub(1)?;
            self.steps.spend(self.job.tasks.len())?;
            let needed = work(&self.job, time);
            if needed <= time {
                return Some(time);
            }
            time = needed;
        }
        None
    }
}
