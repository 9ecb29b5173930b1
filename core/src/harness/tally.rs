//! What a run covered, and what it had to leave out.

use std::collections::{BTreeMap, HashSet};
use std::fmt;

use serde::Serialize;
use serde_json::{Value, json};

use crate::format::json::Object;
use crate::model::{Rules, Task, TaskSet, Verdict};
use crate::oracle::{Agreement, Checked, lineup};
use crate::sim::Fast;

/// This many simulators share no code. In an [`Agreement`], the variants of the fast one come after
/// them.
const SIMULATORS: usize = 3;

/// Counts over many task sets. It displays as a few indented lines.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// The sets on which the simulators were compared.
    pub sets: u64,
    /// The sets for which all three simulators gave both the verdict and the trace.
    pub all_three: u64,
    /// The sets for which no two simulators gave a verdict, and no two gave a trace.
    pub uncompared: u64,
    /// How many verdicts each of the three simulators could not reach.
    without_verdict: [u64; SIMULATORS],
    without_trace: [u64; SIMULATORS],
    kinds: [u64; STATISTICS.len()],
    rule_sets: HashSet<Rules>,
    /// The runs on each code path of the fast simulator.
    paths: BTreeMap<String, u64>,
    /// How far each other property was checked, by its name.
    properties: BTreeMap<&'static str, Coverage>,
    pub(super) proofs: Proofs,
}

/// How often a set had a proof by floors.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Proofs {
    pub tried: u64,
    pub found: u64,
    /// The sets that had a proof only once their periods were made longer.
    pub found_with_longer_periods: u64,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
struct Coverage {
    fully: u64,
    partly: u64,
}

/// The kinds of set whose share is reported. Each entry has the JSON key, the heading of the line
/// of text, and the words in that line.
const STATISTICS: [(&str, &str, &str); 10] = [
    ("schedulable", "verdicts", "schedulable"),
    ("violated", "verdicts", "violated"),
    ("undecided", "verdicts", "undecided"),
    ("long_period", "mix", "period above P"),
    ("late_failure", "mix", "first failure after P"),
    ("error_start", "mix", "error start"),
    ("short_deadline", "mix", "D < T"),
    ("job_in_flight", "in flight", "a job at a multiple of P"),
    ("offsets", "in flight", "offsets"),
    ("overrun", "in flight", "overrun"),
];

/// Which of the [`STATISTICS`] a set counts in, in their order.
fn counts_in(set: &TaskSet, agreed: &Agreement) -> [bool; STATISTICS.len()] {
    let exceeds_hyperperiod = |time| set.hyperperiod_time().is_some_and(|length| time > length);
    [
        matches!(agreed.verdict, Verdict::Schedulable { .. }),
        matches!(agreed.verdict, Verdict::Violated { .. }),
        !agreed.verdict.is_decided(),
        matches!(agreed.verdict, Verdict::Schedulable { period, .. } if exceeds_hyperperiod(period)),
        matches!(agreed.verdict, Verdict::Violated { time, .. } if exceeds_hyperperiod(time)),
        set.tasks().iter().any(Task::starts_in_error),
        set.tasks().iter().any(|task| task.deadline < task.period),
        agreed.job_in_flight,
        set.has_offsets(),
        set.rules().overrun,
    ]
}

/// How many of the three simulators gave a result, if those at the positions `over_budget` did not.
pub fn count_within_budget(over_budget: &[usize]) -> usize {
    (0..SIMULATORS).filter(|position| !over_budget.contains(position)).count()
}

impl Tally {
    pub(super) fn count_agreement(&mut self, set: &TaskSet, agreed: &Agreement, variants: &[Fast]) {
        for position in 0..SIMULATORS {
            self.without_verdict[position] += u64::from(agreed.without_verdict.contains(&position));
            self.without_trace[position] += u64::from(agreed.without_trace.contains(&position));
        }
        let verdicts = count_within_budget(&agreed.without_verdict);
        let traces = count_within_budget(&agreed.without_trace);
        self.sets += 1;
        self.all_three += u64::from(verdicts == SIMULATORS && traces == SIMULATORS);
        self.uncompared += u64::from(verdicts < 2 && traces < 2);
        for (count, counts) in self.kinds.iter_mut().zip(counts_in(set, agreed)) {
            *count += u64::from(counts);
        }
        self.rule_sets.insert(set.rules());
        for path in variants.iter().filter_map(Fast::forced_path) {
            *self.paths.entry(path).or_default() += 1;
        }
    }

    pub(super) fn count_property(&mut self, name: &'static str, checked: Checked) {
        let coverage = self.properties.entry(name).or_default();
        match checked {
            Checked::Fully => coverage.fully += 1,
            Checked::Partly => coverage.partly += 1,
        }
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
        self.proofs.tried += other.proofs.tried;
        self.proofs.found += other.proofs.found;
        self.proofs.found_with_longer_periods += other.proofs.found_with_longer_periods;
        for (path, runs) in other.paths {
            *self.paths.entry(path).or_default() += runs;
        }
        for (name, more) in other.properties {
            let coverage = self.properties.entry(name).or_default();
            coverage.fully += more.fully;
            coverage.partly += more.partly;
        }
    }

    /// The counts as JSON.
    pub fn fields(&self) -> Object {
        let by_name = |counts| Value::from_iter(by_simulator(counts));
        Object::new()
            .with("cases", self.sets)
            .with("all_three", self.all_three)
            .with("uncompared", self.uncompared)
            .with("without_verdict", by_name(self.without_verdict))
            .with("without_trace", by_name(self.without_trace))
            .with("mix", Value::from_iter(STATISTICS.iter().map(|it| it.0).zip(self.kinds)))
            .with("rule_sets", self.rule_sets.len())
            .with("fast_paths", json!(self.paths))
            .with("properties", json!(self.properties))
            .with("proofs", json!(self.proofs))
    }

    /// Each line's heading and text.
    fn agreement_lines(&self) -> Vec<(&'static str, String)> {
        let &Self { sets, all_three, uncompared, .. } = self;
        let share = |count: u64| format!("{:.1}%", 100.0 * count as f64 / sets as f64);
        let text = format!(
            "gave the verdict and the trace of {all_three} of {sets} sets ({})",
            share(all_three)
        );
        let mut lines = vec![("all three", text)];
        for (heading, counts) in
            [("no verdict", self.without_verdict), ("no trace", self.without_trace)]
        {
            let over_budget = by_simulator(counts).filter(|(_, count)| *count > 0);
            let over_budget: Vec<_> =
                over_budget.map(|(name, count)| format!("{name} {count}")).collect();
            if !over_budget.is_empty() {
                lines.push((heading, format!("sets over budget: {}", over_budget.join(", "))));
            }
        }
        if uncompared > 0 {
            let text = format!("{uncompared} sets, which no two simulators could afford");
            lines.push(("not compared", text));
        }
        for ((_, line, words), count) in STATISTICS.into_iter().zip(self.kinds) {
            let entry = format!("{words} {}", share(count));
            match lines.last_mut() {
                Some((heading, text)) if *heading == line => *text += &format!(", {entry}"),
                _ => lines.push((line, entry)),
            }
        }
        let text = format!(
            "{} of {} rule sets, {} code paths of the fast simulator",
            self.rule_sets.len(),
            Rules::all_with_overrun().count(),
            self.paths.len()
        );
        lines.push(("covered", text));
        lines
    }
}

fn by_simulator(counts: [u64; SIMULATORS]) -> impl Iterator<Item = (String, u64)> {
    lineup(&[]).into_iter().map(|simulator| simulator.name()).zip(counts)
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = if self.sets > 0 { self.agreement_lines() } else { Vec::new() };
        for (name, Coverage { fully, partly }) in &self.properties {
            lines.push((name, format!("{fully} sets checked in full, {partly} in part")));
        }
        let Proofs { tried, found, found_with_longer_periods } = self.proofs;
        if tried > 0 {
            let more = format!("{found_with_longer_periods} more with longer periods");
            lines.push(("proofs", format!("found for {found} of {tried} sets, and for {more}")));
        }
        lines.iter().try_for_each(|(heading, text)| writeln!(f, "  {heading:13} {text}"))
    }
}
