//! The schedule as a picture: a lane for each task, and the paper's d\[W\] at each release.

mod axis;
mod svg;
pub(crate) mod terminal;

use super::Case;
use crate::model::{Release, TaskSet, Time, Trace, Verdict, Window};

/// A stretch of a case's schedule, ready to draw.
#[derive(Clone, Copy, Debug)]
pub struct Picture<'a> {
    case: &'a Case,
    verdict: &'a Verdict,
    window: Window,
    trace: &'a Trace,
}

impl<'a> Picture<'a> {
    /// `trace` must be that of the case's set in `window`.
    pub fn new(case: &'a Case, verdict: &'a Verdict, window: Window, trace: &'a Trace) -> Self {
        Self { case, verdict, window, trace }
    }

    /// The part of the window in which the schedule repeats.
    fn repeating(&self) -> Option<Window> {
        let Verdict::Schedulable { transient, .. } = *self.verdict else { return None };
        let from = transient.max(self.window.from);
        (from < self.window.until).then_some(Window { from, ..self.window })
    }

    fn releases_of(&self, task: usize) -> impl Iterator<Item = &'a Release> + Clone {
        self.trace.releases.iter().filter(move |release| release.task == task)
    }
}

/// How much a picture can show and stay legible.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Room {
    /// Of the task with the shortest period.
    pub releases: u64,
    /// How many of the shortest job fit side by side.
    pub columns: u64,
}

impl Room {
    pub const FIGURE: Self = Self { releases: 20, columns: 160 };

    pub fn terminal(width: usize) -> Self {
        let columns = width.saturating_sub(16).max(16) as u64;
        Self { releases: columns / 3, columns }
    }

    /// The longest stretch of `set` that fits: a multiple of its shortest period.
    pub fn span(self, set: &TaskSet) -> Time {
        let period = shortest(set, |task| task.period);
        let by_work = Time::from(self.columns) * shortest(set, |task| task.wcet) / period;
        by_work.clamp(4, self.releases.max(4).into()) * period
    }

    /// The part of the schedule that matters: all that the verdict rests on if that fits, and else
    /// the stretch before the violation, or the start of the cycle.
    pub fn focus(self, set: &TaskSet, verdict: &Verdict) -> Window {
        let span = self.span(set);
        match *verdict {
            Verdict::Undecided { .. } => Window::until(span),
            _ if verdict.horizon() <= span => Window::until(verdict.horizon()),
            Verdict::Schedulable { transient, period } => {
                Window { from: transient, until: transient + period.min(span) }
            }
            Verdict::Violated { time, task, .. } => {
                let task = &set.tasks()[task];
                let broken_window = Time::from(task.period) * task.k as Time;
                Window { from: time - broken_window.clamp(span / 2, span), until: time }
            }
        }
    }
}

fn shortest(set: &TaskSet, of: fn(&crate::model::Task) -> u64) -> Time {
    set.tasks().iter().map(of).fold(u64::MAX, u64::min).into()
}

/// The paper's mark at a release: the distance, and the sequence in brackets.
fn full_label(release: &Release) -> String {
    format!("{}[{}]", release.distance, release.sequence)
}

/// The most characters in a [`full_label`] of a task with this k.
fn label_length(k: usize) -> usize {
    k.ilog10() as usize + 1 + k + 2
}
