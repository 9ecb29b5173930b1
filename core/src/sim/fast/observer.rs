//! Turns what a kernel reports into the first violation or a trace.
//!
//! Kernels count in plan ticks from the start of the hyperperiod. They report out of order, and
//! may report nonsense past [`Observer::until`]; both are sorted out here. Verdicts and traces
//! come from the same kernel code, so that a checked trace vouches for the verdict's path too.

use super::history::{self, History, MAX_WORDS};
use super::plan::Plan;
use crate::model::{Outcome, Release, Sequence, Slice, Time, Trace, Verdict, Window};
use crate::sim::Budget;

/// A job's outcome, and its task's history after it.
pub struct Settled<'a> {
    pub task: usize,
    pub time: Time,
    pub met: bool,
    pub distance: u32,
    pub bits: &'a [u64],
}

pub struct Observer<'a> {
    /// The kernel must report every violation up to this instant, and may then stop.
    pub until: Time,
    /// From this instant on, the kernel must report every job.
    pub record_from: Time,
    plan: &'a Plan<'a>,
    budget: &'a Budget,
    /// When the current hyperperiod began, in plan ticks.
    start: Time,
    violation: Option<(Time, usize, Sequence)>,
    window: Option<Window>,
    trace: Trace,
}

impl<'a> Observer<'a> {
    /// Looks for the first violation.
    pub fn watching(plan: &'a Plan<'a>, budget: &'a Budget) -> Self {
        let (violation, window, trace) = Default::default();
        Self { until: 0, record_from: Time::MAX, plan, budget, start: 0, violation, window, trace }
    }

    /// Records `window`, whatever is violated.
    pub fn recording(plan: &'a Plan<'a>, budget: &'a Budget, window: Window) -> Self {
        let mut observer = Self { window: Some(window), ..Self::watching(plan, budget) };
        let jobs =
            plan.set.jobs_before(window.until.saturating_sub(window.from)).min(4096) as usize;
        let Trace { slices, releases, outcomes } = &mut observer.trace;
        slices.reserve(jobs);
        releases.reserve(jobs + plan.tasks.len());
        outcomes.reserve(jobs);
        for (task, bits) in plan.pack(MAX_WORDS).chunks_exact(MAX_WORDS).enumerate() {
            let initial = History::<MAX_WORDS>::new(bits, plan.tasks[task].constraint);
            observer.released(task, 0, initial.distance, bits);
        }
        observer
    }

    /// Gets ready for the first `length` plan ticks of the hyperperiod that begins at `start`.
    #[inline]
    pub fn begin(&mut self, start: Time, length: Time) {
        (self.start, self.until, self.violation) = (start, length, None);
        if let Some(window) = self.window {
            // A release is known from the outcome of the job a period before it, and a kernel may
            // run a whole job past the instant at which it last looked.
            let margin = 2 * Time::from(self.plan.longest_period);
            self.record_from = (window.from / self.plan.tick).saturating_sub(start + margin);
        }
    }

    /// Called now and then in a long hyperperiod.
    #[cold]
    pub fn reached(&self, now: Time) {
        self.budget.report(self.plan.set.jobs_before(self.absolute(now)));
    }

    /// A job of `task` holds the processor from `start` to `end`. These come in time order.
    #[cold]
    pub fn ran(&mut self, task: usize, start: Time, end: Time) {
        let Some(window) = self.window else { return };
        let start = self.absolute(start).max(window.from);
        let end = self.absolute(end).min(window.until);
        let period = Time::from(self.plan.set.tasks()[task].period);
        match self.trace.slices.last_mut() {
            _ if start >= end => {}
            Some(last) if (last.task, last.end) == (task, start) && start % period != 0 => {
                last.end = end;
            }
            _ => self.trace.slices.push(Slice { start, end, task }),
        }
    }

    #[cold]
    pub fn settled(&mut self, job: Settled<'_>) {
        let Settled { task, met, distance, bits, .. } = job;
        let (time, violation) = (self.absolute(job.time), distance == 0);
        let spec = &self.plan.set.tasks()[task];
        if let Some(window) = self.window {
            if window.contains(time) {
                self.trace.outcomes.push(Outcome { time, task, met, violation });
            }
            self.released(task, time.next_multiple_of(spec.period.into()), distance, bits);
        } else if violation
            && job.time <= self.until
            && self.violation.as_ref().is_none_or(|first| (time, task) < (first.0, first.1))
        {
            self.violation = Some((time, task, history::unpack(bits, spec.k)));
            self.until = job.time;
        }
    }

    /// The first violation since [`begin`](Self::begin).
    #[inline]
    pub fn violation(&mut self) -> Option<Verdict> {
        let (time, task, sequence) = self.violation.take()?;
        Some(Verdict::Violated { time, task, sequence })
    }

    pub fn into_trace(mut self) -> Trace {
        self.trace.releases.sort_unstable_by_key(|release| (release.time, release.task));
        self.trace.outcomes.sort_unstable_by_key(|outcome| (outcome.time, outcome.task));
        self.trace
    }

    fn released(&mut self, task: usize, time: Time, distance: u32, bits: &[u64]) {
        if self.window.is_some_and(|window| window.contains(time)) {
            let sequence = history::unpack(bits, self.plan.set.tasks()[task].k);
            self.trace.releases.push(Release { time, task, distance: distance as usize, sequence });
        }
    }

    fn absolute(&self, time: Time) -> Time {
        (self.start + time) * self.plan.tick
    }
}
