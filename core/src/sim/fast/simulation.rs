//! Runs a kernel through the schedule, one hyperperiod after another.

use super::checkpoints::Checkpoints;
use super::convergence::Convergence;
use super::kernel::Kernel;
use super::observer::Observer;
use super::path::CodePath;
use super::plan::{HORIZON, Hyperperiod, Plan};
use super::{history, state};
use crate::model::{Sequence, TaskSet, Time, Trace, Verdict};
use crate::sim::simulator::Budget;

/// Progress is reported after this many hyperperiods.
const REPORT_EVERY: u64 = 256;

pub struct Simulation<'a> {
    plan: &'a Plan<'a>,
    kernel: Box<dyn Kernel + 'a>,
    observer: Observer<'a>,
    /// The length of a hyperperiod in plan ticks, or [`HORIZON`] if the hyperperiod is too long to
    /// finish.
    length: Time,
    /// The start of the hyperperiod whose state the kernel holds.
    start: Time,
}

impl<'a> Simulation<'a> {
    /// Begins with the hyperperiod of the first release. The earlier ones must be skipped, because
    /// they have no jobs, and so no budget would limit their number.
    pub fn new(plan: &'a Plan<'a>, path: CodePath, observer: Observer<'a>) -> Self {
        let mut kernel = path.kernel(plan);
        kernel.load(&state::initial(plan, path.words()));
        let length = plan.hyperperiod.map_or(HORIZON, |hyperperiod| hyperperiod.length);
        let start = Time::from(plan.first_offset) / length * length;
        Self { plan, kernel, observer, length, start }
    }

    /// Runs on to `end`, and gives the first violation if the observer looks for one. The
    /// simulation cannot be continued afterwards, unless `end` is the end of a hyperperiod.
    pub fn run_to(&mut self, end: Time) -> Option<Verdict> {
        let mut done = 0;
        while self.start < end {
            if let Some(violation) = self.run_for(self.length.min(end - self.start)) {
                return Some(violation);
            }
            done += 1;
            if done % REPORT_EVERY == 0 {
                self.observer.report_progress(self.observer.until);
            }
        }
        None
    }

    /// Runs through the lead-in, and then through as many whole hyperperiods as the budget allows,
    /// until there is a violation or a state comes again. `state` is a buffer for one state.
    pub fn find_cycle(
        &mut self,
        mut state: Vec<u64>,
        memory_cap: usize,
        mut convergence: Option<Convergence<'a>>,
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
            if convergence.as_mut().is_some_and(|it| it.is_reached(&mut *self.kernel, &state)) {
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

    /// Moves any `state` on by one hyperperiod that has the releases of the next one, and says
    /// whether that was free of violations. The simulation's own state is lost.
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

/// Runs single hyperperiods from any state, for callers that go through the state space themselves.
/// A state has [`words`](Self::words) words for each task in turn, with the oldest job at bit 0.
pub struct Stepper<'a> {
    plan: &'a Plan<'a>,
    simulation: Simulation<'a>,
    words: usize,
}

impl Stepper<'_> {
    /// Calls `work` with a stepper for `set`. Gives `None` if the hyperperiod is too long to
    /// finish, or if jobs may be in flight, since the sequences alone are then not the state.
    pub fn with<R>(set: &TaskSet, work: impl FnOnce(&mut Stepper<'_>) -> R) -> Option<R> {
        let plan = &Plan::new(set);
        if plan.hyperperiod.is_none() || set.may_have_jobs_in_flight() {
            return None;
        }
        let path = CodePath::quickest(plan);
        let unwatched = Budget::jobs(0);
        let simulation = Simulation::new(plan, path, Observer::watching(plan, &unwatched));
        Some(work(&mut Stepper { plan, simulation, words: path.words() }))
    }

    pub fn words(&self) -> usize {
        self.words
    }

    pub fn sequences(&self, state: &[u64]) -> Vec<Sequence> {
        let tasks = self.plan.set.tasks().iter().zip(state.chunks_exact(self.words));
        tasks.map(|(task, bits)| history::unpack(bits, task.k)).collect()
    }

    /// Moves `state` on by one hyperperiod. On a violation it gives `false`, and leaves nothing of
    /// use in `state`.
    pub fn step(&mut self, state: &mut [u64]) -> bool {
        self.simulation.advance(state)
    }
}
