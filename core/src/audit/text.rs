//! A report as text and as a figure.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use super::explain::task_name;
use super::findings::{Contradiction, ContradictionKind, TaskCounts};
use super::report::{ClosestRules, Outcome, Report};
use super::timeline::Timeline;
use crate::format::draw::{LogDetails, Picture, Room};
use crate::format::explain::{LABELS, labelled};
use crate::format::text::{counted, wrapped};
use crate::model::{Task, Time, Verdict};
use crate::schedule::Departure;

/// The text lists this many departures, and as many contradictions.
const LISTED: usize = 5;

impl Report {
    /// The result in one line.
    pub fn headline(&self) -> String {
        let first_departure = self.departures.first().map(|it| it.start);
        match (self.outcome(), self.timeline.focus) {
            (Outcome::Fail, Some(time)) if first_departure == Some(time) => {
                format!("fail: the schedule departs from DBP at {}", self.time(time))
            }
            (Outcome::Fail, time) => {
                let time = self.time(time.unwrap_or_default());
                format!("fail: the log's events contradict its schedule at {time}")
            }
            (Outcome::Pass, _) => {
                format!("pass: the schedule follows DBP up to {}", self.time(self.window.until))
            }
            (Outcome::Undecided, _) if self.decisions > 0 => format!(
                "undecided: {} of {} never ran, and only the latency excuses that",
                self.jobs_excused_from_running,
                counted(self.jobs(), "job")
            ),
            (Outcome::Undecided, _) => "undecided: the log has no decision to judge".into(),
        }
    }

    /// The whole report, with its sentences and its timeline fitted to `width` columns.
    pub fn to_text(&self, width: usize) -> String {
        let section = |label: &str, sentences: Vec<String>| {
            let room = width.saturating_sub(2 + LABELS).max(30);
            let text = wrapped(&sentences.join("\n"), room);
            let lines = labelled(label, text.lines().map(String::from));
            lines.iter().map(|line| format!("  {line}\n")).collect::<String>()
        };
        let departures = self.departures.iter().map(|it| self.departure_in_words(it));
        let contradictions = self.contradictions.iter().map(|it| self.contradiction_in_words(it));
        let mut text = [
            self.headline() + "\n",
            section("rules", vec![self.rule_set.to_string()]),
            section("judged", vec![self.extent_in_words()]),
            section("why", self.reasons.clone()),
            section("pending", self.pending.clone()),
            section("departures", first_few(departures, self.departure_count)),
            section("events", first_few(contradictions, self.contradiction_count)),
            section("closest", Vec::from_iter(self.closest_rules.map(|it| self.advice(it)))),
            section("over wcet", self.jobs_over_wcet_in_words()),
            section("violation", vec![self.violation_in_words()]),
            format!("\n{}", self.task_table()),
        ]
        .concat();
        if self.timeline.focus.is_some() {
            let timeline = self.timeline.cropped(Room::terminal(width).span(&self.case.set));
            text += &format!("\n{}", self.draw(&timeline, |picture| picture.to_text(width)));
        }
        text
    }

    /// The timeline around the first departure or contradiction, as a standalone SVG document.
    /// Without either it shows the violation, or else the start of the log.
    pub fn to_svg(&self) -> String {
        self.draw(&self.timeline, |picture| picture.to_svg())
    }

    fn draw(&self, timeline: &Timeline, render: impl FnOnce(Picture) -> String) -> String {
        let verdict = match self.violation.clone() {
            Some(it) => Verdict::Violated { time: it.time, task: it.task, sequence: it.sequence },
            None => Verdict::Undecided { clean_until: self.window.until },
        };
        let details = LogDetails {
            title: &self.headline(),
            first_failure: timeline.focus.filter(|_| self.outcome() == Outcome::Fail),
            overruns: &timeline.overruns,
        };
        render(Picture::new(&self.case, &verdict, timeline.window, &timeline.trace).of_log(details))
    }

    fn time(&self, time: Time) -> String {
        self.case.labels.time(time)
    }

    fn extent_in_words(&self) -> String {
        let (from, until) = (self.time(self.window.from), self.time(self.window.until));
        let mut words = format!("{} from {from} to {until}", counted(self.decisions, "decision"));
        if self.latency > 0 {
            words += &format!(", with a latency of up to {}", self.time(self.latency));
        }
        words
    }

    fn departure_in_words(&self, departure: &Departure) -> String {
        let (start, end) = (self.time(departure.start), self.time(departure.end));
        let holder =
            departure.task.map(|task| format!(", while {} runs", task_name(&self.case, task)));
        format!("{start} to {end}: {}{}", departure.kind.word(), holder.unwrap_or_default())
    }

    fn contradiction_in_words(&self, contradiction: &Contradiction) -> String {
        let (name, time) =
            (task_name(&self.case, contradiction.task), self.time(contradiction.time));
        let line = contradiction.line.unwrap_or_default();
        match contradiction.kind {
            ContradictionKind::FalseMiss => {
                format!("Line {line} has a miss at {time}, but no job of {name} misses then.")
            }
            ContradictionKind::UnloggedMiss => {
                format!("A job of {name} misses its deadline at {time}, and has no `miss` event.")
            }
            ContradictionKind::FinishWithoutRun => {
                format!("Line {line} has a finish at {time}, but {name} has no job that has run.")
            }
        }
    }

    fn advice(&self, closest: ClosestRules) -> String {
        let flag = |(name, value): (&str, String)| match (name, value.as_str()) {
            ("then_by", "index") => "no --then-by".into(),
            (_, "true" | "false") => format!("--{name}={value}"),
            _ => format!("--{} {value}", name.replace('_', "-")),
        };
        let differences = closest.rule_set().differences_from(self.rule_set);
        let flags = differences.into_iter().map(flag).collect::<Vec<_>>().join(" ");
        let failures = self.departure_count + self.contradiction_count;
        match closest.failures {
            0 => format!("The log follows DBP with {flags}."),
            fewer => format!("The log fails in {fewer} and not {failures} places with {flags}."),
        }
    }

    fn jobs_over_wcet_in_words(&self) -> Vec<String> {
        let tasks = self.tasks.iter().enumerate().filter(|(_, counts)| counts.over_wcet > 0);
        let sentence = |(task, counts): (usize, &TaskCounts)| {
            let (jobs, name) = (counted(counts.over_wcet, "job"), task_name(&self.case, task));
            let wcet = self.time(self.case.set.tasks()[task].wcet.into());
            format!("{jobs} of {name} took more than its wcet of {wcet}.")
        };
        tasks.map(sentence).collect()
    }

    fn violation_in_words(&self) -> String {
        let Some(violation) = &self.violation else { return "none".into() };
        let Task { m, k, .. } = self.case.set.tasks()[violation.task];
        let (name, time) = (task_name(&self.case, violation.task), self.time(violation.time));
        format!("{name} breaks its ({m},{k}) constraint at {time}, with {}.", violation.sequence)
    }

    fn task_table(&self) -> String {
        let header = ["task", "jobs", "met", "missed", "most misses in a row", "least distance"];
        let mut rows = vec![header.map(String::from)];
        for (task, counts) in self.tasks.iter().enumerate() {
            rows.push([
                task_name(&self.case, task),
                counts.jobs.to_string(),
                counts.met.to_string(),
                counts.missed.to_string(),
                counts.longest_miss_run.to_string(),
                counts.least_distance.to_string(),
            ]);
        }
        let widest = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
        let widths: [usize; 6] = std::array::from_fn(widest);
        let mut table = String::new();
        for [name, numbers @ ..] in &rows {
            table += &format!("  {name}{}", " ".repeat(widths[0] - name.width()));
            for (number, width) in numbers.iter().zip(&widths[1..]) {
                table += &format!("  {number:>width$}");
            }
            table.push('\n');
        }
        table
    }
}

fn first_few(lines: impl Iterator<Item = String>, count: u64) -> Vec<String> {
    let rest = count.saturating_sub(LISTED as u64);
    lines.take(LISTED).chain((rest > 0).then(|| format!("and {rest} more"))).collect()
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_text(100))
    }
}
