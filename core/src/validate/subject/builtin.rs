//! The responders behind `dbp serve`: a built-in simulator, or a scheduler with known mistakes.

use super::interface::Responder;
use crate::model::{
    Ask, Expectation, MAX_TICKS, Op, Rules, Sequence, Slice, TaskSet, Time, Verdict, Window,
};
use crate::schedule::tie_key;
use crate::sim::{Budget, Fast, Simulator};
use crate::validate::declared::{Capabilities, RuleChanges};
use crate::validate::implementation::ReadyJob;
use crate::validate::protocol::{Reply, Request, lone_task};
use crate::validate::scheduler::{Behaviour, Flaw, Flaws, Prediction};

/// A trace of more jobs than this would not fit in a reply.
const MAX_TRACE_JOBS: u64 = 200_000;

pub struct Builtin<'a> {
    pub simulator: &'a dyn Simulator,
    /// This is the budget of each request. The default takes a fraction of a second.
    pub max_jobs: Option<u64>,
}

impl Builtin<'_> {
    /// Returns the responder whose answers count as right.
    pub fn oracle() -> Self {
        Self { simulator: &Fast::DEFAULT, max_jobs: None }
    }

    fn jobs(&self, set: &TaskSet) -> u64 {
        self.max_jobs.unwrap_or_else(|| self.simulator.default_jobs(set) / 200)
    }

    /// Asks the simulator for the distance of the first job of a task with this sequence.
    fn distance(&self, m: usize, sequence: &Sequence) -> Option<usize> {
        let set = lone_task(m, sequence).ok()?;
        let trace = self.simulator.trace(&set, Window::until(0), &Budget::jobs(0))?;
        Some(trace.releases.first()?.distance)
    }

    fn pick(&self, request: &Request) -> Option<usize> {
        let priority = |job: &&ReadyJob| {
            let task = &request.set.tasks()[job.task];
            let key = |key| tie_key(key, task.period, job.release, job.deadline);
            let ties = (key(request.rule_set.rules.tie_break), request.rule_set.then_by.map(key));
            (self.distance(task.m, &job.sequence), ties, job.task)
        };
        request.ready.iter().min_by_key(priority).map(|job| job.task)
    }

    /// The simulators have no second tie key, so `set` has its tasks in an equivalent `order`.
    fn trace(&self, set: &TaskSet, order: &[usize], until: Time) -> Option<Vec<Slice>> {
        let budget = Budget::jobs(self.jobs(set).min(MAX_TRACE_JOBS));
        let slices = self.simulator.trace(set, Window::until(until), &budget)?.slices;
        Some(slices.into_iter().map(|slice| Slice { task: order[slice.task], ..slice }).collect())
    }

    fn verdict(&self, set: &TaskSet, order: &[usize]) -> Option<Expectation> {
        let budget = Budget::jobs(self.jobs(set));
        // The fast simulator only predicts the cost, so that a slow one can skip without trying.
        let outlook = Fast::DEFAULT.verdict(set, &budget);
        if !outlook.is_decided() || self.simulator.jobs_needed(set, &outlook) > budget.max_jobs() {
            return None;
        }
        let mut verdict: Expectation =
            Some(self.simulator.verdict(set, &budget)).filter(Verdict::is_decided)?.into();
        // Of several tasks that are violated at once, a reordered set may name another.
        if !order.is_sorted() {
            (verdict.task, verdict.sequence) = (None, None);
        }
        Some(verdict)
    }
}

impl Responder for Builtin<'_> {
    fn describe(&self) -> Capabilities {
        let all = Capabilities::new(format!("dbp {}", self.simulator.name()), Op::STATELESS);
        all.with_rules(Rules::all_with_overrun()).with_offsets(true).with_max_time(MAX_TICKS)
    }

    fn respond(&mut self, request: &Request) -> Result<Reply, String> {
        let reply = match request.ask {
            Ask::Distance => {
                let task = &request.set.tasks()[0];
                self.distance(task.m, &task.initial).map(|it| Reply::Distance(it.into()))
            }
            Ask::Pick(_) => self.pick(request).map(Reply::Task),
            Ask::Step(_) => return Err("the op step is not offered".into()),
            ask => match (ask, request.rule_set.reordered(&request.set)) {
                (_, None) => Some(Reply::Skip("a second key after rm, with offsets".into())),
                (Ask::Trace(until), Some((set, order))) => {
                    self.trace(&set, &order, until).map(Reply::Slices)
                }
                (_, Some((set, order))) => self.verdict(&set, &order).map(Reply::Verdict),
            },
        };
        let too_long = || format!("beyond the budget of the {} simulator", self.simulator.name());
        Ok(reply.unwrap_or_else(|| Reply::Skip(too_long())))
    }
}

/// This many jobs are enough for the deepest case of the suite.
const MAX_FAULTY_JOBS: u64 = 400_000;

#[derive(Clone, Debug, Default)]
pub struct Faulty {
    pub flaws: Vec<Flaw>,
    /// The scheduler follows these rules, whatever a request says.
    pub rules: RuleChanges,
}

impl Responder for Faulty {
    fn describe(&self) -> Capabilities {
        let all = Capabilities::new("a faulty scheduler", Op::STATELESS);
        all.with_rules(Rules::all_with_overrun()).with_offsets(true)
    }

    fn respond(&mut self, request: &Request) -> Result<Reply, String> {
        let rule_set = self.rules.applied_to(request.rule_set);
        let behaviour = Behaviour { rule_set, flaws: Flaws(self.flaws.clone()) };
        match behaviour.predict(request, None, MAX_FAULTY_JOBS) {
            Prediction::Says(reply) => Ok(reply),
            Prediction::TooLong => Ok(Reply::Skip("too long".into())),
            Prediction::Open => Ok(Reply::Skip("it depends on a tie".into())),
            Prediction::Fails => Err("it fails on such a request".into()),
            Prediction::NeverReturns => loop {
                std::thread::park();
            },
        }
    }
}
