//! What a run covered, and what it had to leave out.

use std::collections::{BTreeMap, HashSet};
use std::fmt;

use super::Property;
use crate::format::json::Object;
use crate::model::{Rules, Task, TaskSet, Time, Verdict};
use crate::oracle::{Agreement, lineup};
use crate::sim::Fast;

/// Counts over many task sets. It displays as a few indented lines.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// The sets on which the simulators were compared.
    pub sets: u64,
    /// Those for which all three gave both the verdict and the trace.
    pub all_three: u64,
    /// Those for which no two gave either.
    pub uncompared: u64,
    /// The verdicts that each of the three could not reach.
    without_verdict: [u64; 3],
    without_trace: [u64; 3],
    kinds: [u64; KINDS.len()],
    rule_sets: HashSet<Rules>,
    /// The runs on each code path of the fast simulator.
    paths: BTreeMap<String, u64>,
    /// The sets on which each other property was checked in full, and in part.
    properties: BTreeMap<Property, [u64; 2]>,
}

/// A kind of set: its JSON key, its name in text, and its test on a set, its verdict and P.
type Kind = (&'static str, &'static str, fn(&TaskSet, &Verdict, Time) -> bool);

const KINDS: [Kind; 7] = [
    ("schedulable", "schedulable", |_, it, _| matches!(it, Verdict::Schedulable { .. })),
    ("violated", "violated", |_, it, _| matches!(it, Verdict::Violated { .. })),
    ("undecided", "undecided", |_, it, _| !it.is_decided()),
    (
        "long_period",
        "period above P",
        |_, it, p| matches!(*it, Verdict::Schedulable { period, .. } if period > p),
    ),
    (
        "late_failure",
        "first failure after P",
        |_, it, p| matches!(*it, Verdict::Violated { time, .. } if time > p),
    ),
    ("error_start", "error start", |set, _, _| set.tasks().iter().any(Task::starts_in_error)),
    ("short_deadline", "D < T", |set, _, _| set.tasks().iter().any(|it| it.deadline < it.period)),
];

impl Tally {
    pub(super) fn count_agreement(
        &mut self,
        set: &TaskSet,
        agreement: &Agreement,
        variants: &[Fast],
    ) {
        let mut sat_out = [0; 2];
        let lists = [&agreement.without_verdict, &agreement.without_trace];
        for (part, counts) in
            [&mut self.without_verdict, &mut self.without_trace].into_iter().enumerate()
        {
            for &simulator in lists[part].iter().filter(|&&position| position < 3) {
                counts[simulator] += 1;
                sat_out[part] += 1;
            }
        }
        self.sets += 1;
        self.all_three += u64::from(sat_out == [0; 2]);
        self.uncompared += u64::from(sat_out.iter().all(|&count| count >= 2));
        let hyperperiod = set.hyperperiod_time().unwrap_or(Time::MAX);
        for (count, (_, _, is)) in self.kinds.iter_mut().zip(KINDS) {
            *count += u64::from(is(set, &agreement.verdict, hyperperiod));
        }
        self.rule_sets.insert(set.rules());
        for path in variants.iter().filter_map(Fast::forced_path) {
            *self.paths.entry(path).or_default() += 1;
        }
    }

    pub(super) fn count_property(&mut self, property: Property, fully: bool) {
        self.properties.entry(property).or_default()[usize::from(!fully)] += 1;
    }

    /// Adds the counts of `other`.
    pub fn merge(&mut self, other: Self) {
        fn add(sums: &mut [u64], more: &[u64]) {
            sums.iter_mut().zip(more).for_each(|(sum, count)| *sum += count);
        }
        self.sets += other.sets;
        self.all_three += other.all_three;
        self.uncompared += other.uncompared;
        add(&mut self.without_verdict, &other.without_verdict);
        add(&mut self.without_trace, &other.without_trace);
        add(&mut self.kinds, &other.kinds);
        self.rule_sets.extend(other.rule_sets);
        for (path, runs) in other.paths {
            *self.paths.entry(path).or_default() += runs;
        }
        for (property, counts) in other.properties {
            add(self.properties.entry(property).or_default(), &counts);
        }
    }

    /// The counts as a JSON object.
    pub fn to_json(&self) -> serde_json::Value {
        serde_json::to_value(self.fields()).expect("every key is a string")
    }

    pub(crate) fn fields(&self) -> Object {
        let by_simulator = |counts: [u64; 3]| {
            let names = lineup(&[]).into_iter().map(|simulator| simulator.name());
            serde_json::Value::from_iter(names.zip(counts))
        };
        let kinds = KINDS.iter().zip(self.kinds);
        let properties = self.properties.iter().fold(Object::new(), |json, (property, counts)| {
            json.with(
                property.name(),
                Object::new().with("fully", counts[0]).with("partly", counts[1]),
            )
        });
        Object::new()
            .with("cases", self.sets)
            .with("all_three", self.all_three)
            .with("uncompared", self.uncompared)
            .with("without_verdict", by_simulator(self.without_verdict))
            .with("without_trace", by_simulator(self.without_trace))
            .with("mix", kinds.fold(Object::new(), |json, (kind, count)| json.with(kind.0, count)))
            .with("rule_sets", self.rule_sets.len())
            .with("fast_paths", serde_json::Value::from_iter(self.paths.clone()))
            .with("properties", properties)
    }

    fn write_agreement(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let share = |count: u64| format!("{:.1}%", 100.0 * count as f64 / self.sets as f64);
        let (all_three, sets) = (self.all_three, self.sets);
        writeln!(
            f,
            "  all three     {all_three} of {sets} sets ({}), in verdict and trace",
            share(all_three)
        )?;
        for (what, counts) in
            [("no verdict", self.without_verdict), ("no trace", self.without_trace)]
        {
            let counts = lineup(&[]).into_iter().zip(counts).filter(|(_, count)| *count > 0);
            let counts: Vec<_> =
                counts.map(|(it, count)| format!("{} {count}", it.name())).collect();
            if !counts.is_empty() {
                writeln!(f, "  {what:13} sat out, over budget: {}", counts.join(", "))?;
            }
        }
        if self.uncompared > 0 {
            writeln!(
                f,
                "  not compared  {}: no two simulators could afford them",
                self.uncompared
            )?;
        }
        let kinds =
            KINDS.iter().zip(self.kinds).map(|(it, count)| format!("{} {}", it.1, share(count)));
        let kinds: Vec<_> = kinds.collect();
        writeln!(f, "  verdicts      {}", kinds[..3].join(", "))?;
        writeln!(f, "  mix           {}", kinds[3..].join(", "))?;
        let (rule_sets, paths) = (self.rule_sets.len(), self.paths.len());
        writeln!(
            f,
            "  covered       {rule_sets} of 16 rule sets, {paths} code paths of the fast simulator"
        )
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.sets > 0 {
            self.write_agreement(f)?;
        }
        self.properties.iter().try_for_each(|(property, [fully, partly])| {
            writeln!(f, "  {:13} {fully} in full, {partly} in part", property.name())
        })
    }
}
