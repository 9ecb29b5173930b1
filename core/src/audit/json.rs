//! A report as JSON.

use serde_json::Value;

use super::findings::{Contradiction, TaskCounts, Violation};
use super::report::Report;
use crate::format::json::{Object, instant};
use crate::schedule::Departure;

impl Report {
    /// The report as one line of JSON, without the line's end. Its times are in ticks.
    pub fn to_json(&self) -> String {
        self.to_object().line()
    }

    pub(crate) fn to_object(&self) -> Object {
        let scale = self.case.labels.scale;
        let contradictions = self.contradictions.iter().map(contradiction);
        let task = |(index, counts)| {
            let named = Object::new().with_some("name", self.case.labels.given_name(index));
            named.and(task_counts(counts))
        };
        Object::new()
            .with("result", <&str>::from(self.outcome()))
            .with("departures", Value::from_iter(self.departures.iter().map(departure)))
            .with("departure_count", self.departure_count)
            .with("contradictions", Value::from_iter(contradictions))
            .with("contradiction_count", self.contradiction_count)
            .with("closest_rules", self.closest_rules.map(|it| Object::from(it.rule_set())))
            .with("violation", self.violation.as_ref().map(violation))
            .with("tasks", Value::from_iter(self.tasks.iter().enumerate().map(task)))
            .with("rules", Object::from(self.rule_set))
            .with("latency", instant(self.latency))
            .with("from", instant(self.window.from))
            .with("until", instant(self.window.until))
            .with("decisions", self.decisions)
            .with("entries", self.entries)
            .with("warnings", self.warnings.clone())
            .with("ticks_per_unit", scale.ticks_per_unit())
            .with_some("unit", scale.unit.map(|unit| unit.symbol()))
    }
}

fn departure(departure: &Departure) -> Object {
    Object::new()
        .with("start", instant(departure.start))
        .with("end", instant(departure.end))
        .with("kind", departure.kind.word())
        .with("task", departure.task)
}

fn contradiction(contradiction: &Contradiction) -> Object {
    Object::new()
        .with("time", instant(contradiction.time))
        .with("kind", <&str>::from(contradiction.kind))
        .with("task", contradiction.task)
        .with("line", contradiction.line)
}

fn violation(violation: &Violation) -> Object {
    Object::new()
        .with("time", instant(violation.time))
        .with("task", violation.task)
        .with("sequence", violation.sequence.to_string())
}

fn task_counts(counts: &TaskCounts) -> Object {
    Object::new()
        .with("jobs", counts.jobs)
        .with("met", counts.met)
        .with("missed", counts.missed)
        .with("longest_miss_run", counts.longest_miss_run)
        .with("least_distance", counts.least_distance)
        .with("over_wcet", counts.over_wcet)
        .with_some("least_gap", counts.least_gap.map(instant))
        .with_some("greatest_gap", counts.greatest_gap.map(instant))
}
