//! One of the three simulators as an [`Implementation`]: what `dbp serve` serves.

use super::machine::tie_key;
use super::{Answer, Capabilities, Implementation, Op, ReadyJob, Skip};
use crate::model::{
    Expectation, MAX_TICKS, Rules, Sequence, Slice, Task, TaskSet, Time, Verdict, Window,
};
use crate::sim::{Budget, Fast, Simulator};

/// A trace of more jobs than this would not fit in a reply.
const MAX_TRACE_JOBS: u64 = 200_000;

pub struct Builtin<'a> {
    pub simulator: &'a dyn Simulator,
    /// For each request. Without it, a share of the default that takes a fraction of a second.
    pub max_jobs: Option<u64>,
}

impl Builtin<'_> {
    /// The source of the right answers.
    pub const ORACLE: Builtin<'static> = Builtin { simulator: &Fast::DEFAULT, max_jobs: None };

    fn jobs(&self, set: &TaskSet) -> u64 {
        self.max_jobs.unwrap_or_else(|| self.simulator.default_jobs(set) / 200)
    }

    fn out_of_budget(&self) -> Skip {
        Skip(format!("beyond the budget of the {} simulator", self.simulator.name()))
    }

    /// The distance that the simulator gives the first job of a task with this sequence.
    pub fn distance_of(&self, m: usize, sequence: &Sequence) -> Option<usize> {
        let set = lone_task(m, sequence)?;
        let trace = self.simulator.trace(&set, Window::until(0), &Budget::jobs(0))?;
        Some(trace.releases.first()?.distance)
    }
}

/// The set that stands for a question about one sequence.
pub fn lone_task(m: usize, sequence: &Sequence) -> Option<TaskSet> {
    let task = Task::new(1, 1, m, sequence.bits().len()).with_initial(sequence.clone());
    TaskSet::new(Rules::default(), vec![task]).ok()
}

impl Implementation for Builtin<'_> {
    fn capabilities(&self) -> Capabilities {
        let all = Capabilities::new(format!("dbp {}", self.simulator.name()), Op::ALL);
        all.with_rules(Rules::all()).with_max_time(MAX_TICKS)
    }

    fn distance(&mut self, m: usize, sequence: &Sequence) -> Answer<usize> {
        self.distance_of(m, sequence).ok_or_else(|| Skip("outside the model".into()))
    }

    fn pick(&mut self, set: &TaskSet, _time: Time, ready: &[ReadyJob]) -> Answer<usize> {
        let priority = |job: &&ReadyJob| {
            let task = &set.tasks()[job.task];
            let tie = tie_key(set.rules().tie_break, task, job.release, job.deadline);
            (self.distance_of(task.m, &job.sequence), tie, job.task)
        };
        let first = ready.iter().min_by_key(priority);
        first.map(|job| job.task).ok_or_else(|| Skip("no job is ready".into()))
    }

    fn trace(&mut self, set: &TaskSet, until: Time) -> Answer<Vec<Slice>> {
        let budget = Budget::jobs(self.jobs(set).min(MAX_TRACE_JOBS));
        let trace = self.simulator.trace(set, Window::until(until), &budget);
        trace.map(|trace| trace.slices).ok_or_else(|| self.out_of_budget())
    }

    fn verdict(&mut self, set: &TaskSet) -> Answer<Expectation> {
        let budget = Budget::jobs(self.jobs(set));
        // A slow simulator skips at once what it could not finish. The answer is still its own.
        let outlook = Fast::DEFAULT.verdict(set, &budget);
        if !outlook.is_decided() || self.simulator.jobs_needed(set, &outlook) > budget.max_jobs() {
            return Err(self.out_of_budget());
        }
        match self.simulator.verdict(set, &budget) {
            Verdict::Undecided { .. } => Err(self.out_of_budget()),
            decided => Ok(decided.into()),
        }
    }
}
