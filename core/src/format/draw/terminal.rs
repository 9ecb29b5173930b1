//! Draws a picture with characters, for a terminal.

use unicode_width::UnicodeWidthStr;

use super::picture::{ChangedJob, Picture, full_label, label_length, lane_labels};
use super::room::{Axis, shortest};
use crate::format::case::Case;
use crate::model::{Outcome, Release, Slice, Time, Window};

const LONGEST_NAME: usize = 14;

/// Rows of characters over a common time axis, each with a name in front.
pub struct Canvas<'a> {
    case: &'a Case,
    axis: Axis,
    /// Each task's label. All are narrower than the gutter.
    labels: Vec<String>,
    /// The number of columns in front of each row, which hold its label.
    gutter: usize,
    /// The number of columns after the gutter.
    room: usize,
    lines: Vec<String>,
}

/// How much detail fits at each release of a task.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    Nothing,
    Arrows,
    Distances,
    Sequences,
}

impl Picture<'_> {
    /// Draws the picture as text of at most `width` columns. A width below 32 counts as 32.
    pub fn to_text(&self, width: usize) -> String {
        let mut canvas = Canvas::new(self.case, self.window, width);
        canvas.ruler();
        let mut least_detail = Detail::Sequences;
        let overruns = self.overruns();
        let (mut any_changed, mut any_delayed) = (false, false);
        for task in 0..self.case.set.tasks().len() {
            match self.late_start(task) {
                Some(note) => canvas.note(&note),
                None => {
                    least_detail = least_detail.min(canvas.releases(task, self.releases_of(task)));
                }
            }
            canvas.lane_with_overruns(task, &self.trace.slices, &overruns, &self.trace.outcomes);
            let changed = self.changed_jobs(task);
            if !changed.is_empty() {
                canvas.changes(&changed);
                any_changed = true;
                any_delayed |= changed.iter().any(|job| job.due < job.release);
            }
        }
        if let Some(repeating) = self.repeating() {
            let mut row = canvas.blank();
            row[canvas.column(repeating.from)..canvas.column(repeating.until)].fill('═');
            canvas.push("cycle", &row);
        }
        if let Some(time) = self.first_failure() {
            canvas.pointer(time);
        }
        let coarse = canvas.axis.per_tick < 1.0;
        let legend = [
            Some("█ runs"),
            coarse.then_some("▒ runs in part"),
            (!overruns.is_empty()).then_some("▓ runs past its deadline"),
            any_changed.then_some("* changed job"),
            any_delayed.then_some("~ its delay"),
            self.first_failure().map(|_| "^ first wrong here"),
            Some("x miss"),
            Some("! violation"),
            match least_detail {
                Detail::Sequences => Some("↓ release: distance[sequence]"),
                Detail::Distances => Some("↓ release, with its distance"),
                Detail::Arrows | Detail::Nothing => Some("↓ release, where it fits"),
            },
        ];
        canvas.legend(legend.into_iter().flatten());
        canvas.finish()
    }
}

impl<'a> Canvas<'a> {
    pub fn new(case: &'a Case, window: Window, width: usize) -> Self {
        let tasks = case.set.tasks();
        let width = width.clamp(32, 4000);
        let labels = lane_labels(case, LONGEST_NAME.min(width / 4));
        // The gutter must also fit the label "cycle".
        let gutter = labels.iter().map(|label| label.width()).fold(5, usize::max) + 1;
        let room = width - gutter;
        // Each release needs room for its arrow, its label and a space.
        let marks = || tasks.iter().map(|task| (label_length(task.k) + 2, task.period));
        let wanted = marks().map(|(mark, period)| mark as f64 / period as f64).fold(0.0, f64::max);
        // The last release's label stands past the end of the axis.
        let longest_label = marks().map(|(mark, _)| mark - 1).max().unwrap_or(0);
        let fitting = |margin: usize| room.saturating_sub(margin) as f64 / Axis::span(window);
        let with_labels = fitting(longest_label);
        let most = if with_labels >= wanted { with_labels } else { fitting(5) };
        // With a whole number of columns for each tick, jobs of equal length look equally long.
        let per_tick = if most >= 1.0 { most.floor().min(wanted.ceil().max(3.0)) } else { most };
        Self { case, axis: Axis { window, per_tick }, labels, gutter, room, lines: Vec::new() }
    }

    pub fn ruler(&mut self) {
        let scale = self.case.labels.scale;
        let mut row = self.blank();
        let grid = shortest(&self.case.set, |task| task.period);
        for (time, number) in self.axis.labels(scale, grid, 1.0) {
            write(&mut row, self.column(time), &number);
        }
        self.push(scale.unit.map_or("time", |unit| unit.symbol()), &row);
    }

    /// Adds the row above a task's lane, with as much detail about each release as fits.
    pub fn releases<'r>(
        &mut self,
        task: usize,
        releases: impl Iterator<Item = &'r Release>,
    ) -> Detail {
        let spec = &self.case.set.tasks()[task];
        let gap = (spec.period as f64 * self.axis.per_tick).min(self.room as f64) as usize;
        let detail = match gap {
            gap if gap > label_length(spec.k) => Detail::Sequences,
            gap if gap > label_length(spec.k) - spec.k - 2 => Detail::Distances,
            2.. => Detail::Arrows,
            _ => return Detail::Nothing,
        };
        let mut row = self.blank();
        for release in releases {
            let forms = [
                (Detail::Sequences, format!("↓{}", full_label(release))),
                (Detail::Distances, format!("↓{}", release.distance)),
                (Detail::Arrows, "↓".into()),
            ];
            let column = self.column(release.time);
            // The most detailed form that fits before the end of the row is used.
            for (_, form) in forms.iter().filter(|(needs, _)| *needs <= detail) {
                if write(&mut row, column, form) {
                    break;
                }
            }
        }
        self.push("", &row);
        detail
    }

    pub fn lane(&mut self, task: usize, slices: &[Slice], outcomes: &[Outcome]) {
        self.lane_with_overruns(task, slices, &[], outcomes);
    }

    fn lane_with_overruns(
        &mut self,
        task: usize,
        slices: &[Slice],
        overruns: &[Slice],
        outcomes: &[Outcome],
    ) {
        let cell = |(busy, late): (f64, f64)| match busy {
            0.0 => '·',
            ..0.5 => '▒',
            _ if 2.0 * late > busy => '▓',
            _ => '█',
        };
        let end = self.axis.position(self.axis.window.until).ceil() as usize;
        let shares =
            self.busy_fractions(task, slices).into_iter().zip(self.busy_fractions(task, overruns));
        let mut row: Vec<_> = shares.take(end.max(1)).map(cell).collect();
        for outcome in outcomes.iter().filter(|it| it.task == task && (it.violation || !it.met)) {
            // The mark goes in the job's last column, so that it is not taken for the next job's.
            let column = (self.axis.position(outcome.time).ceil() as usize).saturating_sub(1);
            if let Some(cell) = row.get_mut(column).filter(|cell| **cell != '!') {
                *cell = if outcome.violation { '!' } else { 'x' };
            }
        }
        self.push(&self.labels[task].clone(), &row);
    }

    /// Adds a row under a lane that marks its changed jobs.
    pub fn changes(&mut self, jobs: &[ChangedJob]) {
        let mut row = self.blank();
        for job in jobs {
            row[self.column(job.due)..self.column(job.release)].fill('~');
        }
        for job in jobs {
            write(&mut row, self.column(job.release), "*");
        }
        self.push("", &row);
    }

    /// Returns the fraction of each column that the slices of `task` cover.
    fn busy_fractions(&self, task: usize, slices: &[Slice]) -> Vec<f64> {
        let mut shares = vec![0.0; self.room];
        for slice in slices.iter().filter(|slice| slice.task == task) {
            let start = self.axis.position(slice.start);
            let end = self.axis.position(slice.end);
            let columns = shares.iter_mut().enumerate().take(end.ceil() as usize);
            for (column, share) in columns.skip(start as usize) {
                *share += end.min(column as f64 + 1.0) - start.max(column as f64);
            }
        }
        shares
    }

    /// Adds a row with `text` instead of a task's releases. The row is empty if the text does not
    /// fit.
    fn note(&mut self, text: &str) {
        let mut row = self.blank();
        write(&mut row, 0, text);
        self.push("", &row);
    }

    /// Adds a row that points at the tick that starts at `time`.
    pub fn pointer(&mut self, time: Time) {
        let mut row = self.blank();
        write(&mut row, self.column(time), "^");
        self.push("", &row);
    }

    pub fn heading(&mut self, text: &str) {
        self.lines.push(text.into());
    }

    pub fn finish(self) -> String {
        self.lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }

    fn legend(&mut self, items: impl Iterator<Item = &'static str>) {
        self.lines.extend([String::new(), String::new()]);
        for item in items {
            match self.lines.last_mut() {
                Some(line) if line.width() + item.width() <= self.gutter + self.room => {
                    line.push_str(&format!("{item}   "));
                }
                _ => self.lines.push(format!("{item}   ")),
            }
        }
    }

    fn column(&self, time: Time) -> usize {
        self.axis.position(time) as usize
    }

    fn blank(&self) -> Vec<char> {
        vec![' '; self.room]
    }

    fn push(&mut self, name: &str, row: &[char]) {
        let mut line = String::from(name) + &" ".repeat(self.gutter.saturating_sub(name.width()));
        line.extend(row);
        self.lines.push(line);
    }
}

/// Writes `text` at `column` if all of it fits in the row.
fn write(row: &mut [char], column: usize, text: &str) -> bool {
    let Some(cells) = row.get_mut(column..column + text.chars().count()) else { return false };
    for (cell, c) in cells.iter_mut().zip(text.chars()) {
        *cell = c;
    }
    true
}
