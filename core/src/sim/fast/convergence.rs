//! Skips the rest of a long hyperperiod once its schedule has converged with that of the one
//! before.
//!
//! Old outcomes leave the window, so two hyperperiods that start differently often become the same
//! early on. Suppose that they have the same trace for as long as the longest period and the
//! longest job. Then each task was released with the same sequence and has had the same service
//! since, and any overrunning job began at the same instant. So the rest is the same too. It has no
//! violation, and ends in the state that the earlier hyperperiod ended in.

use super::kernel::Kernel;
use super::observer::{Detail, Observer};
use super::plan::{Hyperperiod, Plan};
use crate::model::{Time, Trace, Window};
use crate::sim::simulator::Budget;

/// When two hyperperiods are compared.
#[derive(Clone, Copy, Debug)]
pub enum WhenToCompare {
    /// They are compared early on, and only if that costs little beside running a whole
    /// hyperperiod.
    WhereItPays,
    /// They are compared at the end of every hyperperiod. That saves no time, but it lets tiny sets
    /// test the argument.
    Always,
}

/// The stretch that is compared ends within this fraction of the hyperperiod.
const EARLY: Time = 64;
/// The stretch is at most this fraction of the hyperperiod long, because recording a job costs tens
/// of times as much as running it.
const SHORT: Time = 4096;

pub struct Convergence<'a> {
    plan: &'a Plan<'a>,
    /// The start of a hyperperiod that can stand for all of them, because it comes after every
    /// task's first job.
    start: Time,
    /// The stretch that is compared, in plan ticks from the start of a hyperperiod.
    stretch: Window,
    previous: Option<Trace>,
}

impl<'a> Convergence<'a> {
    pub fn new(plan: &'a Plan<'a>, hyperperiod: Hyperperiod, when: WhenToCompare) -> Option<Self> {
        let Hyperperiod { length, lead_in, .. } = hyperperiod;
        let span = Time::from(plan.longest_time);
        let until = match when {
            WhenToCompare::WhereItPays => {
                // The second condition keeps the two traces small.
                let pays = span <= length / SHORT
                    && plan.jobs_before(lead_in + span) - plan.jobs_before(lead_in) <= SHORT as u64;
                pays.then_some(length / EARLY)?
            }
            WhenToCompare::Always => length,
        };
        // A kernel does not report a task's first release in a hyperperiod, so the stretch must
        // begin after those.
        let from = until.checked_sub(span)?;
        let reported = plan.tasks.iter().all(|task| Time::from(task.phase) < from);
        let stretch = Window { from, until };
        reported.then_some(Self { plan, start: lead_in + length, stretch, previous: None })
    }

    /// This must be given the state of each hyperperiod in turn. It says whether the hyperperiod is
    /// sure to end in that same state, without a violation. It leaves the kernel loaded with that
    /// state.
    pub fn is_reached(&mut self, kernel: &mut dyn Kernel, state: &[u64]) -> bool {
        let Window { from, until } = self.stretch;
        let mut run = |observer: &mut Observer| {
            observer.begin(self.start, until);
            kernel.run(observer);
            kernel.load(state);
        };
        let unwatched = Budget::jobs(0);
        let absolute = |time: Time| (self.start + time) * self.plan.tick;
        let window = Window { from: absolute(from), until: absolute(until) };
        let mut recorder = Observer::recording(self.plan, &unwatched, window, Detail::Jobs);
        run(&mut recorder);
        let earlier = self.previous.replace(recorder.into_trace());
        if earlier != self.previous {
            return false;
        }
        let mut watcher = Observer::watching(self.plan, &unwatched);
        run(&mut watcher);
        watcher.violation().is_none()
    }
}
