//! Chooses the part of a schedule that fits in a picture, and maps its times to positions.

use crate::format::time_scale::TimeScale;
use crate::model::{Change, Task, TaskSet, Ticks, Time, Verdict, Window};

/// How much a picture can show and stay legible.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Room {
    /// How many releases of the task with the shortest period fit.
    pub releases: u64,
    /// How many copies of the shortest job fit side by side.
    pub columns: u64,
}

impl Room {
    pub const FIGURE: Self = Self { releases: 20, columns: 160 };

    pub fn terminal(width: usize) -> Self {
        let columns = width.saturating_sub(16).max(16) as u64;
        Self { releases: columns / 3, columns }
    }

    /// Returns the longest interval of `set` that fits, which is a multiple of its shortest period.
    pub fn span(self, set: &TaskSet) -> Time {
        let period = shortest(set, |task| task.period);
        let by_work = Time::from(self.columns) * shortest(set, |task| task.wcet) / period;
        by_work.clamp(4, self.releases.max(4).into()) * period
    }

    /// Returns the [`focus`](Self::focus) of a changed run. It is extended backwards to include the
    /// `changes`, as far as the limit on releases allows.
    pub fn focus_with_changes(
        self,
        set: &TaskSet,
        verdict: &Verdict,
        changes: &[Change],
    ) -> Window {
        let Window { from, until } = self.focus(set, verdict);
        let earliest =
            until.saturating_sub(Time::from(self.releases) * shortest(set, |it| it.period));
        // The changes are in the order in which they are due.
        let fitting = changes.partition_point(|change| change.due(set, changes) < earliest);
        let first = changes.get(fitting).map_or(from, |change| change.due(set, changes));
        Window { from: if earliest == 0 { 0 } else { from.min(first) }, until }
    }

    /// Chooses the window to draw. It runs from 0 to the verdict if that fits. Otherwise it is the
    /// interval before the violation, the start of the cycle or, if there is no verdict, the first
    /// jobs.
    pub fn focus(self, set: &TaskSet, verdict: &Verdict) -> Window {
        let span = self.span(set);
        match *verdict {
            Verdict::Undecided { clean_until } => {
                let first_release = shortest(set, |task| task.offset);
                let is_worth_skipping = (span / 2..clean_until).contains(&first_release);
                let from = if is_worth_skipping { first_release } else { 0 };
                // The trace has the same budget as the verdict had, so it cannot get any further.
                Window { from, until: (from + span).min(clean_until.max(1)) }
            }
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

/// Returns the smallest value that any task has for the time that `of` selects.
pub fn shortest(set: &TaskSet, of: fn(&Task) -> Ticks) -> Time {
    set.tasks().iter().map(of).min().unwrap_or(1).into()
}

/// Maps the times in a window to horizontal positions.
#[derive(Clone, Copy)]
pub struct Axis {
    pub window: Window,
    /// Columns or pixels for each tick.
    pub per_tick: f64,
}

impl Axis {
    /// The window's length in ticks, and at least 1.
    pub fn span(window: Window) -> f64 {
        window.until.saturating_sub(window.from).max(1) as f64
    }

    /// Returns the position of `time`. It subtracts the window's start before converting to
    /// floating point, so that a short window at a late time stays exact.
    pub fn position(self, time: Time) -> f64 {
        time.min(self.window.until).saturating_sub(self.window.from) as f64 * self.per_tick
    }

    /// Chooses round times to label the axis with, far enough apart that their numbers do not
    /// overlap. `character` is the width of a digit. The times are multiples of `grid` where
    /// possible.
    pub fn labels(self, scale: TimeScale, grid: Time, character: f64) -> Vec<(Time, String)> {
        let Window { from, until } = self.window;
        let digits = scale.number(until).len().max(scale.number(until.saturating_sub(1)).len());
        let least = ((digits + 2) as f64 * character / self.per_tick).ceil() as Time;
        let base = if grid.saturating_mul(3) <= until.saturating_sub(from) { grid } else { 1 };
        let decades = std::iter::successors(Some(base), |step| step.checked_mul(10));
        let mut steps = decades.flat_map(|decade| [1, 2, 5].map(|it| decade.saturating_mul(it)));
        let step = steps.find(|&step| step >= least).unwrap_or(Time::MAX);
        let first = from.checked_next_multiple_of(step).filter(|&first| first <= until);
        let times = std::iter::successors(first.or(Some(from)), |time| time.checked_add(step));
        times.take_while(|&time| time <= until).map(|time| (time, scale.number(time))).collect()
    }
}
