//! Takes a kernel through the schedule, hyperperiod by hyperperiod.
//! The stepper takes one hyperperiod at a time, for callers that walk the state space themselves.

use super::checkpoints::Checkpoints;
use super::confluence::Confluence;
use super::kernel::Kernel;
use super::observer::Observer;
use super::path::Path;
use super::plan::{HORIZON, Hyperperiod, Plan};
use super::{history, state};
use crate::model::{Sequence, TaskSet, Time, Trace, Verdict};
use crate::sim::simulator::Budget;

/// Progress is reported after this many hyperperiods.
const REPORT_EVERY: u64 = 256;

pub struct Walk<'a> {
    plan: &'a Plan<'a>,
    kernel: Box<dyn Kernel + 'a>,
    observer: Observer<'a>,
    /// Of a hyperperiod, in plan ticks; the whole time axis if there is none.
    length: Time,
    /// The start of the hyperperiod whose state the kernel holds.
    start: Time,
}

impl<'a> Walk<'a> {
    /// Begins with the hyperperiod of the first release. Nothing happens in those before it, and
    /// as they have no jobs, no budget would limit their number.
    pub fn new(plan: &'a Plan<'a>, path: Path, observer: Observer<'a>) -> Self {
        let mut kernel = path.kernel(plan);
        kernel.load(&state::initial(plan, path.words()));
        let length = plan.hyperperiod.map_or(HORIZON, |hyperperiod| hyperperiod.length);
        let start = Time::from(plan.first_offset) / length * length;
        Self { plan, kernel, observer, length, start }
    }

    /// Goes on to `end`, and gives the first violation if the observer looks for one. The walk
    /// cannot be continued unless `end` is the end of a hyperperiod.
    pub fn run_to(&mut self, end: Time) -> Option<Verdict> {
        let mut done = 0;
        while self.start < end {
            if let Some(violation) = self.run_for(self.length.min(end - self.start)) {
                return Some(violation);
            }
            done += 1;
            if done % REPORT_EVERY == 0 {
                self.observer.reached(self.observer.until);
            }
        }
        None
    }

    /// Goes through the lead-in, and then through as many whole hyperperiods as the budget allows,
    /// until there is a violation or a state comes again. `state` is room for one state.
    pub fn find_cycle(
        &mut self,
        mut state: Vec<u64>,
        memory_cap: usize,
        mut confluence: Option<Confluence<'a>>,
        budget: &Budget,
    ) -> Option<Verdict> {
        let Hyperperiod { length, jobs, lead_in } = self.plan.hyperperiod?;
        let lead_in_jobs = self.plan.jobs_before(lead_in);
        let affordable = budget.max_jobs().checked_sub(lead_in_jobs)? / jobs;
        if let Some(violation) = self.run_to(lead_in) {
            return Some(violation);
        }
        self.kernel.save(&mut state);
        let mut seen = Checkpoints::new(&state, memory_cap);
        for done in 1..=affordable {
            if confluence.as_mut().is_some_and(|it| it.is_reached(&mut *self.kernel, &state)) {
                self.start += length;
            } else if let Some(violation) = self.run_for(length) {
                return Some(violation);
            }
            self.kernel.save(&mut state);
            if let Some(earlier) = seen.visit(done, &state) {
                let cycle = done - earlier;
                let transient = seen.cycle_start(earlier, cycle, |state| {
                    self.advance(state);
                });
                return Some(Verdict::Schedulable {
                    transient: (lead_in + Time::from(transient) * length) * self.plan.tick,
                    period: Time::from(cycle) * length * self.plan.tick,
                });
            }
            if done % REPORT_EVERY == 0 {
                budget.report(lead_in_jobs + done * jobs);
            }
        }
        None
    }

    /// Moves any `state` on by one hyperperiod like the next, and gives whether that is free of
    /// violations. The walk's own state is lost.
    pub fn advance(&mut self, state: &mut [u64]) -> bool {
        self.kernel.load(state);
        self.observer.begin(self.start, self.length);
        self.kernel.run(&mut self.observer);
        self.kernel.save(state);
        self.observer.violation().is_none()
    }

    pub fn into_trace(self) -> Trace {
        self.observer.into_trace()
    }

    /// Runs the first `length` plan ticks of the next hyperperiod.
    #[inline]
    fn run_for(&mut self, length: Time) -> Option<Verdict> {
        self.observer.begin(self.start, length);
        self.kernel.run(&mut self.observer);
        self.start += self.length;
        self.observer.violation()
    }
}

/// A state is [`words`](Self::words) words for each task in turn, with the oldest job at bit 0.
pub struct Stepper<'a> {
    plan: &'a Plan<'a>,
    walk: Walk<'a>,
    words: usize,
}

impl Stepper<'_> {
    /// Calls `work` with a stepper for `set`. `None` if the hyperperiod is too long to finish, or
    /// if jobs may be in flight, so that sequences alone are not the state.
    pub fn with<R>(set: &TaskSet, work: impl FnOnce(&mut Stepper<'_>) -> R) -> Option<R> {
        let plan = &Plan::new(set);
        if plan.hyperperiod.is_none() || set.may_have_jobs_in_flight() {
            return None;
        }
        let path = Path::quickest(plan);
        let unwatched = Budget::jobs(0);
        let walk = Walk::new(plan, path, Observer::watching(plan, &unwatched));
        Some(work(&mut Stepper { plan, walk, words: path.words() }))
    }

    pub fn words(&self) -> usize {
        self.words
    }

    pub fn sequences(&self, state: &[u64]) -> Vec<Sequence> {
        let tasks = self.plan.set.tasks().iter().zip(state.chunks_exact(self.words));
        tasks.map(|(task, bits)| history::unpack(bits, task.k)).collect()
    }

    /// Moves `state` on by one hyperperiod. On a violation it gives `false`, and `state` is void.
    pub fn step(&mut self, state: &mut [u64]) -> bool {
        self.walk.advance(state)
    }
}
