//! What a run covered, and what it had to leave out.

use std::collections::{BTreeMap, HashSet};
use std::fmt;

use crate::format::json::Object;
use crate::model::{Rules, Task, TaskSet, Time, Verdict};
use crate::oracle::{Agreement, Checked, lineup};
use crate::sim::Fast;

/// The simulators that share no code. In an agreement, variants of the fast one come after them.
const SIMULATORS: usize = 3;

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
#[derive(Clone, Copy, Debug, Default)]
pub struct Proofs {
    pub tried: u64,
    pub found: u64,
    /// Of the others, those that had one with longer periods.
    pub found_with_longer_periods: u64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Coverage {
    fully: u64,
    partly: u64,
}

/// A share of the sets that is reported.
struct Statistic {
    json_key: &'static str,
    /// The line of text that it is shown in.
    line: &'static str,
    words: &'static str,
    test: fn(&TaskSet, &Agreement) -> bool,
}

const STATISTICS: [Statistic; 10] = [
    Statistic {
        json_key: "schedulable",
        line: "verdicts",
        words: "schedulable",
        test: |_, agreed| matches!(agreed.verdict, Verdict::Schedulable { .. }),
    },
    Statistic {
        json_key: "violated",
        line: "verdicts",
        words: "violated",
        test: |_, agreed| matches!(agreed.verdict, Verdict::Violated { .. }),
    },
    Statistic {
        json_key: "undecided",
        line: "verdicts",
        words: "undecided",
        test: |_, agreed| !agreed.verdict.is_decided(),
    },
    Statistic {
        json_key: "long_period",
        line: "mix",
        words: "period above P",
        test: |set, agreed| match agreed.verdict {
            Verdict::Schedulable { period, .. } => exceeds_hyperperiod(period, set),
            _ => false,
        },
    },
    Statistic {
        json_key: "late_failure",
        line: "mix",
        words: "first failure after P",
        test: |set, agreed| match agreed.verdict {
            Verdict::Violated { time, .. } => exceeds_hyperperiod(time, set),
            _ => false,
        },
    },
    Statistic {
        json_key: "error_start",
        line: "mix",
        words: "error start",
        test: |set, _| set.tasks().iter().any(Task::starts_in_error),
    },
    Statistic {
        json_key: "short_deadline",
        line: "mix",
        words: "D < T",
        test: |set, _| set.tasks().iter().any(|task| task.deadline < task.period),
    },
    Statistic {
        json_key: "job_in_flight",
        line: "in flight",
        words: "a job at a multiple of P",
        test: |_, agreed| agreed.job_in_flight,
    },
    Statistic {
        json_key: "offsets",
        line: "in flight",
        words: "offsets",
        test: |set, _| set.has_offsets(),
    },
    Statistic {
        json_key: "overrun",
        line: "in flight",
        words: "overrun",
        test: |set, _| set.rules().overrun,
    },
];

fn exceeds_hyperperiod(time: Time, set: &TaskSet) -> bool {
    set.hyperperiod_time().is_some_and(|hyperperiod| time > hyperperiod)
}

/// How many of the three simulators are not among the positions `sat_out`.
pub fn took_part(sat_out: &[usize]) -> usize {
    (0..SIMULATORS).filter(|position| !sat_out.contains(position)).count()
}

impl Tally {
    pub(super) fn count_agreement(&mut self, set: &TaskSet, agreed: &Agreement, variants: &[Fast]) {
        for position in 0..SIMULATORS {
            self.without_verdict[position] += u64::from(agreed.without_verdict.contains(&position));
            self.without_trace[position] += u64::from(agreed.without_trace.contains(&position));
        }
        let verdicts = took_part(&agreed.without_verdict);
        let traces = took_part(&agreed.without_trace);
        self.sets += 1;
        self.all_three += u64::from(verdicts == SIMULATORS && traces == SIMULATORS);
        self.uncompared += u64::from(verdicts < 2 && traces < 2);
        for (count, kind) in self.kinds.iter_mut().zip(&STATISTICS) {
            *count += u64::from((kind.test)(set, agreed));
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

    /// The counts as a JSON object.
    pub fn to_json(&self) -> serde_json::Value {
        serde_json::to_value(self.fields()).expect("every key is a string")
    }

    pub(crate) fn fields(&self) -> Object {
        let mut mix = Object::new();
        for (kind, count) in STATISTICS.iter().zip(self.kinds) {
            mix = mix.with(kind.json_key, count);
        }
        let mut properties = Object::new();
        for (name, &Coverage { fully, partly }) in &self.properties {
            properties =
                properties.with(name, Object::new().with("fully", fully).with("partly", partly));
        }
        let proofs = Object::new()
            .with("tried", self.proofs.tried)
            .with("found", self.proofs.found)
            .with("found_with_longer_periods", self.proofs.found_with_longer_periods);
        let by_name = |counts| serde_json::Value::from_iter(by_simulator(counts));
        Object::new()
            .with("cases", self.sets)
            .with("all_three", self.all_three)
            .with("uncompared", self.uncompared)
            .with("without_verdict", by_name(self.without_verdict))
            .with("without_trace", by_name(self.without_trace))
            .with("mix", mix)
            .with("rule_sets", self.rule_sets.len())
            .with("fast_paths", serde_json::Value::from_iter(self.paths.clone()))
            .with("properties", properties)
            .with("proofs", proofs)
    }

    /// Each line's heading and text.
    fn agreement_lines(&self) -> Vec<(&'static str, String)> {
        let &Self { sets, all_three, uncompared, .. } = self;
        let share = |count: u64| format!("{:.1}%", 100.0 * count as f64 / sets as f64);
        let text =
            format!("{all_three} of {sets} sets ({}), in verdict and trace", share(all_three));
        let mut lines = vec![("all three", text)];
        for (heading, counts) in
            [("no verdict", self.without_verdict), ("no trace", self.without_trace)]
        {
            let sat_out = by_simulator(counts).filter(|(_, count)| *count > 0);
            let sat_out: Vec<_> = sat_out.map(|(name, count)| format!("{name} {count}")).collect();
            if !sat_out.is_empty() {
                lines.push((heading, format!("sat out, over budget: {}", sat_out.join(", "))));
            }
        }
        if uncompared > 0 {
            let text = format!("{uncompared}: no two simulators could afford them");
            lines.push(("not compared", text));
        }
        for (kind, count) in STATISTICS.iter().zip(self.kinds) {
            let entry = format!("{} {}", kind.words, share(count));
            match lines.last_mut() {
                Some((heading, text)) if *heading == kind.line => *text += &format!(", {entry}"),
                _ => lines.push((kind.line, entry)),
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
            lines.push((name, format!("{fully} in full, {partly} in part")));
        }
        let Proofs { tried, found, found_with_longer_periods } = self.proofs;
        if tried > 0 {
            let more = format!("{found_with_longer_periods} more with longer periods");
            lines.push(("proofs", format!("found for {found} of {tried} sets, and for {more}")));
        }
        lines.iter().try_for_each(|(heading, text)| writeln!(f, "  {heading:13} {text}"))
    }
}
