//! Draws a picture as an SVG figure. The figure uses no script, style sheet or marker, so that
//! every converter to PDF shows it in the same way. It is legible in grey as well as in colour.

use unicode_width::UnicodeWidthStr;

use super::picture::{ChangedJob, Picture, full_label, label_length, lane_labels};
use super::room::{Axis, shortest};
use crate::format::explain::varied_headline;
use crate::format::text::printable;
use crate::model::{Slice, Time, Verdict};

/// The width of a character of the labels' 10-pixel monospace font.
const CHARACTER_WIDTH: f64 = 6.1;
const LABEL_ROW: f64 = 12.0;
const MAX_LABEL_ROWS: f64 = 4.0;
const LONGEST_NAME: usize = 32;
const BAR_HEIGHT: f64 = 14.0;
const TOP: f64 = 34.0;
const RUNNING_COLOUR: &str = "#6d9dc5";
const OVERRUN_COLOUR: &str = "#fbd9b5";
const CHANGE_COLOUR: &str = "#6a1b9a";
const ERROR_COLOUR: &str = "#c1121f";
const CYCLE_COLOUR: &str = "#eaf2e3";

struct Figure<'a> {
    picture: &'a Picture<'a>,
    axis: Axis,
    left: f64,
    names: Vec<String>,
    overruns: Vec<Slice>,
    elements: Vec<String>,
}

impl Picture<'_> {
    /// Draws the picture as a standalone SVG document.
    pub fn to_svg(&self) -> String {
        let tasks = self.case.set.tasks();
        let label_width = |k| (label_length(k) + 1) as f64 * CHARACTER_WIDTH;
        let span = Axis::span(self.window);
        let wanted = tasks.iter().map(|task| label_width(task.k) * span / task.period as f64);
        let plot = wanted.fold(560.0, f64::max).min(1000.0);
        let names = lane_labels(self.case, LONGEST_NAME);
        let left = 20.0 + 7.5 * names.iter().map(|name| name.width()).fold(5, usize::max) as f64;
        let axis = Axis { window: self.window, per_tick: plot / span };
        let overruns = self.overruns();
        let mut figure =
            Figure { picture: self, axis, left, names, overruns, elements: Vec::new() };

        let mut bottom = TOP;
        let mut margin = 40.0f64;
        for (task, spec) in tasks.iter().enumerate() {
            // Labels that would overlap are spread over several rows.
            let gap = (spec.period as f64 * axis.per_tick).min(plot);
            let rows = Some((label_width(spec.k) / gap).ceil()).filter(|&it| it <= MAX_LABEL_ROWS);
            let rows = rows.filter(|_| label_width(spec.k) <= plot / 2.0);
            margin = margin.max(rows.map_or(0.0, |_| label_width(spec.k) + 8.0));
            bottom = figure.lane(task, bottom, gap, rows);
        }
        let lanes = std::mem::take(&mut figure.elements);
        figure.backdrop(bottom + 8.0);
        figure.elements.extend(lanes);
        if let Some(time) = self.first_failure() {
            figure.pointer(figure.x(time), TOP - 6.0, bottom + 8.0);
        }
        let legend_end = figure.legend(bottom + 48.0);

        let title = match self.log {
            Some(log) => log.title.into(),
            None => varied_headline(self.case, self.verdict, self.changes),
        };
        let width = (left + plot + margin).max(left + 7.0 * title.width() as f64);
        let width = width.max(legend_end).ceil();
        let height = (bottom + 62.0).ceil();
        let title = escaped(&title);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"Helvetica, Arial, sans-serif\" \
             font-size=\"11\" role=\"img\">\n<title>{title}</title>\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n\
             <text x=\"{left:.1}\" y=\"20\" font-size=\"13\">{title}</text>\n{}\n</svg>\n",
            figure.elements.join("\n")
        )
    }
}

impl Figure<'_> {
    fn x(&self, time: Time) -> f64 {
        self.left + self.axis.position(time)
    }

    /// Draws a task's lane from `top` down, and returns the position of its bottom. The releases
    /// are `gap` pixels apart. Their full labels take `rows` rows, and without `rows` only the
    /// distances are shown.
    fn lane(&mut self, task: usize, top: f64, gap: f64, rows: Option<f64>) -> f64 {
        let picture = self.picture;
        let bar = top + LABEL_ROW * rows.unwrap_or(1.0) + 10.0;
        let base = bar + BAR_HEIGHT;
        let right = self.x(picture.window.until);
        let name = self.names[task].clone();
        self.text((self.left - 10.0, base - 3.0), "text-anchor=\"end\" font-size=\"13\"", &name);
        self.path(format!("M{:.1} {base:.1}H{right:.1}", self.left), "stroke=\"#888\"");
        for slice in picture.trace.slices.iter().filter(|slice| slice.task == task) {
            self.job(self.x(slice.start), self.x(slice.end), bar, RUNNING_COLOUR);
        }
        let overruns: Vec<_> = self.overruns.iter().filter(|it| it.task == task).copied().collect();
        for slice in overruns {
            self.job(self.x(slice.start), self.x(slice.end), bar, OVERRUN_COLOUR);
        }
        if let Some(note) = picture.late_start(task) {
            self.text((self.left + 4.0, base - 4.0), "fill=\"#555\"", &note);
        }
        for (turn, release) in picture.releases_of(task).enumerate().filter(|_| gap >= 5.0) {
            let row = rows.map_or(0.0, |rows| turn as f64 % rows);
            let x = self.x(release.time);
            let baseline = top + LABEL_ROW * (row + 1.0);
            // A taller arrow would cross the labels of the rows below its own.
            self.arrow(x, bar - 8.0, bar);
            let label = match rows {
                Some(_) => full_label(release),
                None => release.distance.to_string(),
            };
            let error = format!(" font-weight=\"bold\" fill=\"{ERROR_COLOUR}\"");
            let style = if release.distance == 0 { error.as_str() } else { "" };
            if rows.is_some() || gap >= (label.len() + 1) as f64 * CHARACTER_WIDTH {
                let font = format!("font-family=\"monospace\" font-size=\"10\"{style}");
                self.text((x - CHARACTER_WIDTH / 2.0, baseline), &font, &label);
            }
        }
        for outcome in picture.trace.outcomes.iter().filter(|outcome| outcome.task == task) {
            let at = (self.x(outcome.time), bar + BAR_HEIGHT / 2.0);
            if outcome.violation {
                self.ring(at);
            }
            if !outcome.met {
                self.cross(at);
            }
        }
        let changed = picture.changed_jobs(task);
        self.changes(&changed, base + 6.0);
        base + if changed.is_empty() { 2.0 } else { 14.0 }
    }

    /// Marks the changed jobs under a lane. Each gets a line for its delay, a diamond at its
    /// release, and a description if that fits.
    fn changes(&mut self, jobs: &[ChangedJob], y: f64) {
        let labels = &self.picture.case.labels;
        let time = |ticks: u64| labels.time(ticks.into());
        let end = self.x(self.picture.window.until) + 40.0;
        for (index, job) in jobs.iter().enumerate() {
            let x = self.x(job.release);
            self.diamond(self.x(job.due), (x, y));
            let late = (job.change.delay > 0).then(|| format!("{} late", time(job.change.delay)));
            let short = job.change.work.map(|work| format!("takes {}", time(work)));
            let words = late.into_iter().chain(short).collect::<Vec<_>>().join(", ");
            let next = jobs.get(index + 1).map_or(end, |next| self.x(next.due));
            if x + 10.0 + 5.5 * words.len() as f64 <= next {
                self.text(
                    (x + 7.0, y + 4.0),
                    &format!("font-size=\"10\" fill=\"{CHANGE_COLOUR}\""),
                    &words,
                );
            }
        }
    }

    /// Draws what lies behind the lanes: the shaded cycle, the grid, and the axis at `bottom`.
    fn backdrop(&mut self, bottom: f64) {
        let Picture { case, window, verdict, .. } = *self.picture;
        let right = self.x(window.until);
        if let Some(repeating) = self.picture.repeating() {
            self.shade(self.x(repeating.from), right, TOP, bottom - TOP);
        }
        let grid = shortest(&case.set, |task| task.period);
        for (time, number) in self.axis.labels(case.labels.scale, grid, 8.0) {
            let x = self.x(time);
            self.path(format!("M{x:.1} {TOP}V{bottom:.1}"), "stroke=\"#ccc\" stroke-width=\"0.5\"");
            self.path(format!("M{x:.1} {bottom:.1}v4"), "stroke=\"black\"");
            self.text((x, bottom + 16.0), "text-anchor=\"middle\"", &number);
        }
        self.path(format!("M{:.1} {bottom:.1}H{right:.1}", self.left), "stroke=\"black\"");
        let unit = case.labels.scale.unit.map_or("time", |unit| unit.symbol());
        self.text((self.left - 10.0, bottom + 3.0), "text-anchor=\"end\" fill=\"#555\"", unit);
        if let Verdict::Violated { time, .. } = *verdict
            && window.contains(time)
        {
            let dashed = format!("stroke=\"{ERROR_COLOUR}\" stroke-dasharray=\"3 3\"");
            self.path(format!("M{:.1} {TOP}V{bottom:.1}", self.x(time)), &dashed);
        }
    }

    /// Draws the legend at height `y`, and returns the position of its right end.
    fn legend(&mut self, y: f64) -> f64 {
        let left = self.left;
        let middle = y - 4.0;
        self.job(left, left + 16.0, y - 11.0, RUNNING_COLOUR);
        self.arrow(left + 70.0, y - 9.0, y);
        self.cross((left + 262.0, middle));
        self.ring((left + 324.0, middle));
        let mut words =
            vec![(22.0, "runs"), (78.0, "release: distance[k-sequence]"), (272.0, "miss")];
        words.push((337.0, "violation"));
        let mut next = 404.0;
        if self.picture.repeating().is_some() {
            self.shade(left + next, left + next + 16.0, y - 11.0, BAR_HEIGHT);
            words.push((next + 22.0, "repeating part"));
            next += 112.0;
        }
        if !self.overruns.is_empty() {
            self.job(left + next, left + next + 16.0, y - 11.0, OVERRUN_COLOUR);
            words.push((next + 22.0, "past its deadline"));
            next += 124.0;
        }
        if !self.picture.changes.is_empty() {
            self.diamond(left + next, (left + next + 12.0, middle));
            words.push((next + 22.0, "changed job, after any delay"));
            next += 184.0;
        }
        if self.picture.first_failure().is_some() {
            self.pointer(left + next + 8.0, y - 11.0, y + 3.0);
            words.push((next + 22.0, "first wrong here"));
            next += 124.0;
        }
        for (offset, word) in words {
            self.text((left + offset, y), "fill=\"#555\"", word);
        }
        left + next
    }

    fn job(&mut self, from: f64, to: f64, top: f64, fill: &str) {
        let style = format!("fill=\"{fill}\" stroke=\"#1d3557\" stroke-width=\"0.6\"");
        self.rectangle((from, top), ((to - from).max(0.4), BAR_HEIGHT), &style);
    }

    fn shade(&mut self, from: f64, to: f64, top: f64, height: f64) {
        self.rectangle((from, top), (to - from, height), &format!("fill=\"{CYCLE_COLOUR}\""));
    }

    fn arrow(&mut self, x: f64, top: f64, tip: f64) {
        let style = "stroke=\"black\" stroke-width=\"0.8\" fill=\"none\"";
        self.path(format!("M{x:.1} {top:.1}V{tip:.1}m-2 -3.5l2 3.5l2 -3.5"), style);
    }

    /// Draws a vertical line, with a wedge at its `top` that points down.
    fn pointer(&mut self, x: f64, top: f64, bottom: f64) {
        let style =
            format!("fill=\"{ERROR_COLOUR}\" stroke=\"{ERROR_COLOUR}\" stroke-width=\"1.2\"");
        self.path(format!("M{x:.1} {bottom:.1}V{top:.1}m-4 0h8l-4 6z"), &style);
    }

    fn cross(&mut self, (x, y): (f64, f64)) {
        let style = format!("stroke=\"{ERROR_COLOUR}\" stroke-width=\"1.6\"");
        self.path(format!("M{x:.1} {y:.1}m-3.5 -3.5l7 7m0 -7l-7 7"), &style);
    }

    /// Draws a diamond, and a horizontal line that leads to it from the position `from`.
    fn diamond(&mut self, from: f64, (x, y): (f64, f64)) {
        let style =
            format!("fill=\"{CHANGE_COLOUR}\" stroke=\"{CHANGE_COLOUR}\" stroke-width=\"1.6\"");
        self.path(format!("M{from:.1} {y:.1}H{x:.1}m-3 0l3 -3l3 3l-3 3z"), &style);
    }

    fn ring(&mut self, (x, y): (f64, f64)) {
        let style = format!("fill=\"white\" stroke=\"{ERROR_COLOUR}\" stroke-width=\"1.6\"");
        self.elements.push(format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"7.5\" {style}/>"));
    }

    fn rectangle(&mut self, (x, y): (f64, f64), (width, height): (f64, f64), style: &str) {
        self.elements.push(format!(
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" {style}/>"
        ));
    }

    fn path(&mut self, data: String, style: &str) {
        self.elements.push(format!("<path d=\"{data}\" {style}/>"));
    }

    fn text(&mut self, (x, y): (f64, f64), style: &str, text: &str) {
        let text = escaped(text);
        self.elements.push(format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{text}</text>"));
    }
}

/// Escapes text for the content of an element. Quotes can stay, since no attribute holds a user's
/// text.
fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
