//! Turns what a kernel reports into the first violation or a trace.
//!
//! Kernels count in plan ticks from the start of the hyperperiod. They report out of order, and
//! may report nonsense past [`Observer::until`]; both are sorted out here. Verdicts and traces
//! come from the same kernel code, so that a checked trace vouches for the verdict's path too.

use super::history::{self, History, MAX_WORDS};
use super::plan::Plan;
use crate::model::{Outcome, Release, Sequence, Slice, Time, Trace, Verdict, Window};
use crate::sim::simulator::Budget;

/// A job's outcome, and its task's history after it.
pub struct Settled<'a> {
    pub task: usize,
    pub time: Time,
    pub met: bool,
    pub distance: u32,
    pub bits: &'a [u64],
}

/// A job holds the processor from `start` to `end`.
pub struct Ran {
    pub task: usize,
    pub start: Time,
    pub end: Time,
    /// Whether this job has run before.
    pub resumed: bool,
}

/// How much of a trace is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// All of it.
    Jobs,
    /// The slices, and those outcomes that are violations.
    Slices,
}

pub struct Observer<'a> {
    /// When the current hyperperiod began, in plan ticks.
    pub start: Time,
    /// The kernel must report every violation up to this instant, and may then stop.
    pub until: Time,
    /// From this instant on, the kernel must report every job.
    pub record_from: Time,
    plan: &'a Plan<'a>,
    budget: &'a Budget,
    violation: Option<(Time, usize, Sequence)>,
    window: Option<Window>,
    detail: Detail,
    trace: Trace,
}

impl<'a> Observer<'a> {
    /// Looks for the first violation.
    pub fn watching(plan: &'a Plan<'a>, budget: &'a Budget) -> Self {
        Self {
            start: 0,
            until: 0,
            record_from: Time::MAX,
            plan,
            budget,
            violation: None,
            window: None,
            detail: Detail::Slices,
            trace: Trace::default(),
        }
    }

    /// Records `window`, whatever is violated.
    pub fn recording(
        plan: &'a Plan<'a>,
        budget: &'a Budget,
        window: Window,
        detail: Detail,
    ) -> Self {
        let mut observer = Self { window: Some(window), detail, ..Self::watching(plan, budget) };
        let earlier = plan.set.jobs_before(window.from);
        let jobs = plan.set.jobs_before(window.until).saturating_sub(earlier).min(4096) as usize;
        let Trace { slices, releases, outcomes } = &mut observer.trace;
        slices.reserve(jobs);
        if detail == Detail::Slices {
            return observer;
        }
        releases.reserve(jobs + plan.tasks.len());
        outcomes.reserve(jobs);
        for (task, spec) in plan.set.tasks().iter().enumerate() {
            let mut bits = [0; MAX_WORDS];
            history::pack(&spec.initial, &mut bits);
            let initial = History::<MAX_WORDS>::new(&bits, spec.into());
            observer.released(task, spec.offset.into(), initial.distance, &bits);
        }
        observer
    }

    /// Gets ready for the first `length` plan ticks of the hyperperiod that begins at `start`.
    #[inline]
    pub fn begin(&mut self, start: Time, length: Time) {
        self.start = start;
        self.until = length;
        self.violation = None;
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
        self.budget.report(self.plan.jobs_before(self.start + now));
    }

    /// These come in time order.
    #[cold]
    pub fn ran(&mut self, job: Ran) {
        let Some(window) = self.window else { return };
        let start = self.absolute(job.start).max(window.from);
        let end = self.absolute(job.end).min(window.until);
        if start >= end {
            return;
        }
        match self.trace.slices.last_mut() {
            Some(last) if job.resumed && last.task == job.task => last.end = end,
            _ => self.trace.slices.push(Slice { start, end, task: job.task }),
        }
    }

    #[cold]
    pub fn settled(&mut self, job: Settled<'_>) {
        let Settled { task, met, distance, bits, .. } = job;
        let violation = distance == 0;
        if !violation && self.detail == Detail::Slices {
            return;
        }
        let time = self.absolute(job.time);
        let spec = &self.plan.set.tasks()[task];
        if let Some(window) = self.window {
            if window.contains(time) {
                self.trace.outcomes.push(Outcome { time, task, met, violation });
            }
            let offset = Time::from(spec.offset);
            let next_release = offset + (time - offset).next_multiple_of(spec.period.into());
            self.released(task, next_release, distance, bits);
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
        if self.detail == Detail::Jobs && self.window.is_some_and(|it| it.contains(time)) {
            let sequence = history::unpack(bits, self.plan.set.tasks()[task].k);
            self.trace.releases.push(Release { time, task, distance: distance as usize, sequence });
        }
    }

    fn absolute(&self, time: Time) -> Time {
        (self.start + time) * self.plan.tick
    }
}
