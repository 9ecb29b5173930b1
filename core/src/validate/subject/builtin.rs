//! What `dbp serve` serves: one of the three simulators, or a scheduler with known mistakes.

use super::interface::Responder;
use crate::model::{
    Ask, Expectation, MAX_TICKS, Op, Rules, Sequence, Slice, TaskSet, Time, Verdict, Window,
};
use crate::sim::{Budget, Fast, Simulator};
use crate::validate::declared::{Capabilities, GivenRules};
use crate::validate::implementation::{Answer, Implementation, ReadyJob, Skip};
use crate::validate::protocol::{Reply, Request, lone_task};
use crate::validate::scheduler::{Behaviour, Flaw, Flaws, Prediction, tie_key};

/// A trace of more jobs than this would not fit in a reply.
const MAX_TRACE_JOBS: u64 = 200_000;

pub struct Builtin<'a> {
    pub simulator: &'a dyn Simulator,
    /// For each request. Without it, a share of the default that takes a fraction of a second.
    pub max_jobs: Option<u64>,
}

impl Builtin<'_> {
    /// The source of the right answers.
    pub fn oracle() -> Self {
        Self { simulator: &Fast::DEFAULT, max_jobs: None }
    }

    fn jobs(&self, set: &TaskSet) -> u64 {
        self.max_jobs.unwrap_or_else(|| self.simulator.default_jobs(set) / 200)
    }

    fn out_of_budget(&self) -> Skip {
        Skip(format!("beyond the budget of the {} simulator", self.simulator.name()))
    }

    /// The distance that the simulator gives the first job of a task with this sequence.
    fn distance_of(&self, m: usize, sequence: &Sequence) -> Option<usize> {
        let set = lone_task(m, sequence).ok()?;
        let trace = self.simulator.trace(&set, Window::until(0), &Budget::jobs(0))?;
        Some(trace.releases.first()?.distance)
    }
}

impl Implementation for Builtin<'_> {
    fn capabilities(&self) -> Capabilities {
        let all = Capabilities::new(format!("dbp {}", self.simulator.name()), Op::ALL);
        all.with_rules(Rules::all_with_overrun()).with_offsets(true).with_max_time(MAX_TICKS)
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

/// Enough for the deepest case of the suite.
const MAX_FAULTY_JOBS: u64 = 400_000;

#[derive(Clone, Debug, Default)]
pub struct Faulty {
    pub flaws: Vec<Flaw>,
    /// Rules that it follows whatever it is asked.
    pub rules: GivenRules,
}

impl Responder for Faulty {
    fn describe(&self) -> Capabilities {
        let all = Capabilities::new("a faulty scheduler", Op::ALL);
        all.with_rules(Rules::all_with_overrun()).with_offsets(true)
    }

    fn respond(&mut self, request: &Request) -> Result<Reply, String> {
        let too_long = || Ok(Reply::Skip("too long".into()));
        if matches!(request.ask, Ask::Trace(until) if request.set.jobs_before(until) > MAX_FAULTY_JOBS)
        {
            return too_long();
        }
        let rule_set = self.rules.applied_to(request.rule_set());
        let behaviour = Behaviour { rule_set, flaws: Flaws(self.flaws.clone()) };
        match behaviour.predict(request, None, MAX_FAULTY_JOBS) {
            Prediction::Says(reply) => Ok(reply),
            Prediction::Runs { slices, .. } => Ok(Reply::Slices(slices)),
            Prediction::TooLong => too_long(),
            Prediction::Open => Ok(Reply::Skip("it depends on a tie".into())),
            Prediction::Fails => Err("it fails on such a request".into()),
            Prediction::NeverReturns => loop {
                std::thread::park();
            },
        }
    }
}
