//! Cuts a long hyperperiod short where it runs into the schedule of the one before it.
//!
//! Sequences forget, so two hyperperiods that start differently often become the same early on. If
//! they have the same trace for as long as the longest period and the longest job, then each task
//! was released with the same sequence and has had the same service since, and an overrunning job
//! began at the same instant. The rest is then the same too: it has no violation, and ends in the
//! state that the earlier one ended in.

use super::kernel::Kernel;
use super::observer::{Detail, Observer};
use super::plan::{Hyperperiod, Plan};
use crate::model::{Time, Trace, Window};
use crate::sim::simulator::Budget;

/// When to look for a confluence.
#[derive(Clone, Copy, Debug)]
pub enum WhenToCompare {
    /// Early in the hyperperiod, and only where that costs little beside the whole of it.
    WhereItPays,
    /// At the end of every hyperperiod. It saves nothing, and lets tiny sets test the argument.
    Always,
}

/// The stretch that is compared ends within this fraction of the hyperperiod.
const EARLY: Time = 64;
/// Recording a job costs tens of times as much as running it, so the stretch is shorter still.
const SHORT: Time = 4096;

pub struct Confluence<'a> {
    plan: &'a Plan<'a>,
    /// The start of a hyperperiod that stands for all: it comes after every task's first job.
    start: Time,
    /// In plan ticks from the start of a hyperperiod.
    stretch: Window,
    previous: Option<Trace>,
}

impl<'a> Confluence<'a> {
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
        // A task's first release in a hyperperiod is not the kernel's to report.
        let from = until.checked_sub(span)?;
        let reported = plan.tasks.iter().all(|task| Time::from(task.phase) < from);
        let stretch = Window { from, until };
        reported.then_some(Self { plan, start: lead_in + length, stretch, previous: None })
    }

    /// Takes the state of each hyperperiod in turn, and says whether it is sure to come out of this
    /// one unchanged and without a violation. It leaves the kernel loaded with that state.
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
