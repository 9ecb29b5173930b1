//! The contents of a picture, which the terminal's drawing and the SVG figure share.

use std::collections::HashSet;

use crate::format::case::Case;
use crate::format::text::shortened;
use crate::model::{Change, Release, Slice, Time, Trace, Verdict, Window};

/// An interval of a case's schedule, ready to draw.
#[derive(Clone, Copy, Debug)]
pub struct Picture<'a> {
    pub(super) case: &'a Case,
    pub(super) verdict: &'a Verdict,
    pub(super) window: Window,
    pub(super) trace: &'a Trace,
    pub(super) changes: &'a [Change],
    pub(super) log: Option<LogDetails<'a>>,
}

/// What the picture of a logged schedule needs, since the case and the verdict do not imply it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LogDetails<'a> {
    pub title: &'a str,
    /// The instant at which the log first goes wrong.
    pub first_failure: Option<Time>,
    /// The parts of the slices in which a job runs on past its deadline.
    pub overruns: &'a [Slice],
}

/// A changed job. It would be released at `due`, and its delay moves that to `release`.
pub struct ChangedJob {
    pub change: Change,
    pub due: Time,
    pub release: Time,
}

impl<'a> Picture<'a> {
    /// Creates the picture of `window`. `trace` must be the trace of the case's set in that window.
    pub fn new(case: &'a Case, verdict: &'a Verdict, window: Window, trace: &'a Trace) -> Self {
        Self { case, verdict, window, trace, changes: &[], log: None }
    }

    /// Marks the jobs that `changes` shortens or delays. The trace must be the one that
    /// [`Witness::trace`](crate::stress::Witness::trace) gives.
    pub fn with_changes(self, changes: &'a [Change]) -> Self {
        Self { changes, ..self }
    }

    pub(crate) fn of_log(self, details: LogDetails<'a>) -> Self {
        Self { log: Some(details), ..self }
    }

    pub(super) fn first_failure(&self) -> Option<Time> {
        self.log?.first_failure.filter(|&time| self.window.contains(time))
    }

    /// The changed jobs of `task` whose delay or release falls in the window.
    pub(super) fn changed_jobs(&self, task: usize) -> Vec<ChangedJob> {
        let changes: Vec<_> = self.changes.iter().filter(|it| it.task == task).copied().collect();
        let release = |change: &Change| change.release(&self.case.set, &changes);
        let dated = |&change: &Change| ChangedJob {
            change,
            due: change.due(&self.case.set, &changes),
            release: release(&change),
        };
        let first = changes.partition_point(|change| release(change) < self.window.from);
        changes[first..].iter().map(dated).take_while(|job| job.due <= self.window.until).collect()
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

    /// Returns a note for the lane of a task whose first release comes after the window.
    pub(super) fn late_start(&self, task: usize) -> Option<String> {
        let offset = Time::from(self.case.set.tasks()[task].offset);
        (offset > self.window.until && self.releases_of(task).next().is_none())
            .then(|| format!("starts at {}", self.case.labels.time(offset)))
    }

    /// The parts of the slices in which a job runs on past its deadline.
    pub(super) fn overruns(&self) -> Vec<Slice> {
        if let Some(log) = self.log {
            return log.overruns.to_vec();
        } else if !self.case.set.rules().overrun {
            return Vec::new();
        }
        let late_part = |slice: &Slice| {
            let start = self.deadline_of(slice).max(slice.start);
            (start < slice.end).then_some(Slice { start, ..*slice })
        };
        self.trace.slices.iter().filter_map(late_part).collect()
    }

    /// Returns the deadline of the job in `slice`. The rules must run every job in one piece. If
    /// the job fills the whole window, its start is unknown, and the result may be a later job's
    /// deadline.
    fn deadline_of(&self, slice: &Slice) -> Time {
        let task = &self.case.set.tasks()[slice.task];
        if !self.changes.is_empty() {
            // The trace of a changed run has whole slices, so this job is the last one that was
            // released by the start of the slice.
            let delayed = self.changes.iter().filter(|it| it.task == slice.task && it.delay > 0);
            let mut first_release = Time::from(task.offset);
            for change in delayed {
                let moved = first_release + Time::from(change.delay);
                if moved + Time::from(change.job) * Time::from(task.period) > slice.start {
                    break;
                }
                first_release = moved;
            }
            let age = (slice.start - first_release) % Time::from(task.period);
            return slice.start - age + Time::from(task.deadline);
        }
        let is_whole_at_end = slice.end < self.window.until;
        let began =
            if is_whole_at_end { slice.end.saturating_sub(task.wcet.into()) } else { slice.start };
        let age = began.saturating_sub(task.offset.into()) % Time::from(task.period);
        began - age + Time::from(task.deadline)
    }
}

/// Formats a release as the paper does, with the distance and then the sequence in brackets.
pub fn full_label(release: &Release) -> String {
    format!("{}[{}]", release.distance, release.sequence)
}

/// The most characters in a [`full_label`] of a task with this k.
pub fn label_length(k: usize) -> usize {
    k.ilog10() as usize + 1 + k + 2
}

/// Returns a label for each task, at most `width` columns wide. No two labels are the same.
pub fn lane_labels(case: &Case, width: usize) -> Vec<String> {
    let tasks = 0..case.set.tasks().len();
    let labels: Vec<_> =
        tasks.clone().map(|task| shortened(&case.labels.task(task), width)).collect();
    let different: HashSet<_> = labels.iter().map(|label| label.trim()).collect();
    if different.len() == labels.len() {
        return labels;
    }
    let numbered = |task: usize| {
        let number = format!(" #{}", task + 1);
        shortened(&case.labels.name_alone(task), width - number.len()) + &number
    };
    tasks.map(numbered).collect()
}
