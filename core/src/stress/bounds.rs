//! Which varied runs a search has to consider.

use crate::model::{Change, MAX_TICKS, Task, TaskSet, Ticks, Time};

/// How far jobs may vary, and which runs the random search tries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// A job's work is at least this percentage of C, rounded up. The default is 50.
    pub min_work: u32,
    /// A job's delay is at most this percentage of T, rounded down. The default is 0.
    pub max_delay: u32,
    /// The random search's result depends on this seed, and not on the machine.
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { min_work: 50, max_delay: 0, seed: 0 }
    }
}

impl Options {
    /// The options with these two percentages and the default seed.
    pub fn new(min_work: u32, max_delay: u32) -> Self {
        Self { min_work, max_delay, ..Self::default() }
    }

    /// The same options with another seed.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}

/// All the runs of a set in which each job's work and delay stay within its task's bounds.
#[derive(Clone, Debug)]
pub struct VariedRuns {
    set: TaskSet,
    bounds: Vec<JobBounds>,
    /// Every delay is a multiple of this. It is 1 unless the ticks have been divided.
    pub(super) delay_step: Ticks,
    pub(super) seed: u64,
}

/// How far the jobs of one task may vary, in ticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct JobBounds {
    /// The least work of a job. It is at least 1.
    pub least_work: Ticks,
    /// The most work of a job.
    pub wcet: Ticks,
    /// A job is released at most this much later than a period after the one before.
    pub longest_delay: Ticks,
}

/// A best-case execution time is longer than its task's wcet.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("task {task} has a bcet of {bcet} ticks, which is above its wcet of {wcet}")]
pub struct BcetAboveWcet {
    task: usize,
    bcet: Ticks,
    wcet: Ticks,
}

impl VariedRuns {
    /// The runs of `set` that the percentages in `options` allow.
    pub fn new(set: &TaskSet, options: Options) -> Self {
        let bounds = set.tasks().iter().map(|task| JobBounds::new(task, options)).collect();
        Self { set: set.clone(), bounds, delay_step: 1, seed: options.seed }
    }

    /// Makes a task's best-case execution time its least work, in place of the percentage. `bcet`
    /// is given each task's index. A job always takes a tick, even if its best-case time is 0.
    pub fn with_bcets(
        mut self,
        mut bcet: impl FnMut(usize) -> Option<Ticks>,
    ) -> Result<Self, BcetAboveWcet> {
        for (task, bounds) in self.bounds.iter_mut().enumerate() {
            let Some(bcet) = bcet(task) else { continue };
            if bcet > bounds.wcet {
                return Err(BcetAboveWcet { task, bcet, wcet: bounds.wcet });
            }
            bounds.least_work = bcet.max(1);
        }
        Ok(self)
    }

    /// The set whose runs these are.
    pub fn set(&self) -> &TaskSet {
        &self.set
    }

    /// The bounds of each task, in index order.
    pub fn bounds(&self) -> &[JobBounds] {
        &self.bounds
    }

    pub(crate) fn has_short_jobs(&self) -> bool {
        self.bounds.iter().any(|bounds| bounds.least_work < bounds.wcet)
    }

    pub(crate) fn has_delays(&self) -> bool {
        self.bounds.iter().any(|bounds| bounds.longest_delay > 0)
    }

    /// Whether there is any run but the one that the exact test decides.
    pub(crate) fn can_vary(&self) -> bool {
        self.has_short_jobs() || self.has_delays()
    }

    pub(crate) fn allows(&self, change: &Change) -> bool {
        let JobBounds { least_work, wcet, longest_delay } = self.bounds[change.task];
        change.work.is_none_or(|work| (least_work..=wcet).contains(&work))
            && change.delay <= longest_delay
            && change.delay.is_multiple_of(self.delay_step)
    }

    /// The same runs with every tick divided into `parts`. A job may then end on any part, but
    /// releases stay on the old ticks. It is `None` if a time would pass the model's limit.
    pub(crate) fn with_finer_ticks(&self, parts: Ticks) -> Option<Self> {
        let set = self.set.scaled(parts)?;
        let scale = |bounds: &JobBounds| {
            Some(JobBounds {
                least_work: bounds.least_work * parts,
                wcet: bounds.wcet * parts,
                longest_delay: bounds.longest_delay.checked_mul(parts)?,
            })
        };
        let bounds = self.bounds.iter().map(scale).collect::<Option<_>>()?;
        Some(Self { set, bounds, delay_step: self.delay_step * parts, seed: self.seed })
    }
}

impl JobBounds {
    fn new(task: &Task, options: Options) -> Self {
        let work = (Time::from(task.wcet) * Time::from(options.min_work)).div_ceil(100);
        let delay = Time::from(task.period) * Time::from(options.max_delay) / 100;
        Self {
            least_work: work.clamp(1, task.wcet.into()) as Ticks,
            wcet: task.wcet,
            longest_delay: delay.min(MAX_TICKS.into()) as Ticks,
        }
    }
}
