//! Turns what a kernel reports into the first violation or a trace.
//!
//! Kernels count in plan ticks from the start of the hyperperiod. They report out of order, and
//! what they report past [`Observer::until`] may be wrong, so the observer sorts and filters it.
//! Verdicts and traces come from the same kernel code, so a test of a trace also tests the code
//! behind the verdict.

use super::history::{self, History, MAX_WORDS};
use super::plan::Plan;
use crate::model::{Outcome, Release, Sequence, Slice, Time, Trace, Verdict, Window};
use crate::sim::simulator::Budget;

/// A job's outcome, and its task's history after it.
pub struct JobOutcome<'a> {
    pub task: usize,
    pub time: Time,
    pub met: bool,
    pub distance: u32,
    pub bits: &'a [u64],
}

/// A job holds the processor from `start` to `end`.
pub struct JobSlice {
    pub task: usize,
    pub start: Time,
    pub end: Time,
    /// Whether this job has run before.
    pub resumed: bool,
}

/// How much of a trace is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// The whole trace is wanted.
    Jobs,
    /// Only the slices are wanted, and those outcomes that are violations.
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
    /// An observer that looks for the first violation.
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

    /// An observer that records `window`, even past a violation.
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

    /// A kernel calls this now and then in a long hyperperiod, to report its progress.
    #[cold]
    pub fn report_progress(&self, now: Time) {
        self.budget.report(self.plan.jobs_before(self.start + now));
    }

    /// Records a slice. A kernel must report its slices in time order.
    #[cold]
    pub fn ran(&mut self, job: JobSlice) {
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
    pub fn job_ended(&mut self, job: JobOutcome<'_>) {
        let JobOutcome { task, met, distance, bits, .. } = job;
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
