//! What both drawings show.

use crate::format::case::Case;
use crate::model::{Release, Slice, Time, Trace, Verdict, Window};

/// A stretch of a case's schedule, ready to draw.
#[derive(Clone, Copy, Debug)]
pub struct Picture<'a> {
    pub(super) case: &'a Case,
    pub(super) verdict: &'a Verdict,
    pub(super) window: Window,
    pub(super) trace: &'a Trace,
}

impl<'a> Picture<'a> {
    /// `trace` must be that of the case's set in `window`.
    pub fn new(case: &'a Case, verdict: &'a Verdict, window: Window, trace: &'a Trace) -> Self {
        Self { case, verdict, window, trace }
    }

    /// The part of the window in which the schedule repeats.
    pub(super) fn repeating(&self) -> Option<Window> {
        let Verdict::Schedulable { transient, .. } = *self.verdict else { return None };
        let from = transient.max(self.window.from);
        (from < self.window.until).then_some(Window { from, ..self.window })
    }

    pub(super) fn releases_of(&self, task: usize) -> impl Iterator<Item = &'a Release> + Clone {
        self.trace.releases.iter().filter(move |release| release.task == task)
    }

    /// What to say over the lane of a task whose first release is still to come.
    pub(super) fn late_start(&self, task: usize) -> Option<String> {
        let offset = Time::from(self.case.set.tasks()[task].offset);
        (offset > self.window.until).then(|| format!("starts at {}", self.case.labels.time(offset)))
    }

    /// The parts of the slices in which a job runs on past its deadline.
    pub(super) fn overruns(&self) -> Vec<Slice> {
        if !self.case.set.rules().overrun {
            return Vec::new();
        }
        let late_part = |slice: &Slice| {
            let start = self.deadline_of(slice).max(slice.start);
            (start < slice.end).then_some(Slice { start, ..*slice })
        };
        self.trace.slices.iter().filter_map(late_part).collect()
    }

    /// The deadline of the job in `slice`, under rules that run every job in one piece. For a job
    /// that fills the whole window it may be that of a later job.
    fn deadline_of(&self, slice: &Slice) -> Time {
        let task = &self.case.set.tasks()[slice.task];
        let is_whole_at_end = slice.end < self.window.until;
        let began =
            if is_whole_at_end { slice.end.saturating_sub(task.wcet.into()) } else { slice.start };
        let age = began.saturating_sub(task.offset.into()) % Time::from(task.period);
        began - age + Time::from(task.deadline)
    }
}

/// The paper's mark at a release: the distance, and the sequence in brackets.
pub fn full_label(release: &Release) -> String {
    format!("{}[{}]", release.distance, release.sequence)
}

/// The most characters in a [`full_label`] of a task with this k.
pub fn label_length(k: usize) -> usize {
    k.ilog10() as usize + 1 + k + 2
}
