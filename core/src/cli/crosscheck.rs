//! `dbp crosscheck`

use std::path::PathBuf;

use clap::Args;
use serde_json::Value;

use super::input::InputFlags;
use super::output::{Output, Status};
use super::progress::Progress;
use crate::corpus;
use crate::format::decimal::parse_whole;
use crate::format::json::Object;
use crate::format::text::counted;
use crate::generate::Enumeration;
use crate::harness::Thoroughness;
use crate::harness::crosscheck::{Failure, Results, Source};
use crate::shard::Shard;

const DEFAULT_CASES: u64 = 50_000;
/// Only this many failures are shown. The others are counted.
const FAILURES_SHOWN: usize = 10;

/// Check the three simulators against each other and against known invariants
///
/// It checks the sets in the PATHs. Without a PATH it checks the built-in corpus and generated
/// sets.
#[derive(Args)]
pub struct Crosscheck {
    /// Task-set files, or folders of them; - is standard input
    #[arg(value_name = "PATH", conflicts_with = "exhaustive")]
    paths: Vec<PathBuf>,
    /// The seed of the generated sets
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many sets to generate [default: 50000, or none with PATHs or --exhaustive]
    #[arg(long, value_name = "N", value_parser = parse_whole::<u64>)]
    cases: Option<u64>,
    /// Run only part I of N, to spread the work over a CI matrix
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Check every set within the bounds below, from every initial sequence and under every
    /// combination of rules
    #[arg(long)]
    exhaustive: bool,
    /// The most tasks in an enumerated set
    #[arg(long, value_name = "N", default_value_t = 2, requires = "exhaustive", value_parser = clap::value_parser!(u16).range(1..=60))]
    max_tasks: u16,
    /// The longest period in an enumerated set
    #[arg(long, value_name = "T", default_value_t = 3, requires = "exhaustive", value_parser = clap::value_parser!(u16).range(1..=1000))]
    max_period: u16,
    /// The largest k in an enumerated set
    #[arg(long, value_name = "K", default_value_t = 2, requires = "exhaustive", value_parser = clap::value_parser!(u16).range(1..=60))]
    max_k: u16,
    /// The largest offset in an enumerated set
    #[arg(long, value_name = "O", default_value_t = 1, requires = "exhaustive", value_parser = clap::value_parser!(u16).range(0..=1000))]
    max_offset: u16,
    #[command(flatten)]
    input: InputFlags,
}

impl Crosscheck {
    pub fn run(self, out: &mut Output) -> Result<Status, String> {
        if self.paths.is_empty() && self.input.any_given() {
            return Err(
                "--mk and the rule flags need a PATH; generated sets cover all rules".into()
            );
        }
        let (loaded, input_status) = self.input.load(&self.paths);
        let mut chosen: Vec<_> = loaded.into_iter().map(|it| (it.origin(), it.case)).collect();
        let mut stages = Vec::new();
        let enumeration = self.exhaustive.then(|| self.enumeration()).transpose()?;
        if let Some((all, bounds)) = &enumeration {
            stages.push((Source::Enumerated(all), "exhaustive", bounds.clone()));
        } else if self.paths.is_empty() {
            let known = corpus::all_cases().iter();
            chosen.extend(known.map(|it| (it.origin.clone(), it.case.clone())));
            let source = Source::Chosen(&chosen, Thoroughness::Replay);
            stages.push((source, "corpus", "from the built-in corpus".into()));
        } else {
            let source = Source::Chosen(&chosen, Thoroughness::Thorough);
            stages.push((source, "files", "from the given files".into()));
        }
        let by_default = (self.paths.is_empty() && !self.exhaustive).then_some(DEFAULT_CASES);
        if let Some(count) = self.cases.or(by_default) {
            let source = Source::Generated { seed: self.seed, count };
            stages.push((source, "generated", format!("generated from seed {}", self.seed)));
        }

        let shard = self.shard.unwrap_or(Shard::WHOLE);
        let total =
            stages.iter().map(|stage| shard.count(stage.0.len())).fold(0, u64::saturating_add);
        let progress = Progress::new(total, "sets");
        let mut results = Results::default();
        let mut stage_lines = String::new();
        let mut stage_counts = Object::new();
        for (source, key, what) in stages {
            let before = results.tally.sets;
            source.run(shard, &mut results, |sets| progress.add(sets));
            let sets = results.tally.sets - before;
            stage_lines += &format!("  sets          {sets} {what}\n");
            stage_counts = stage_counts.with(key, sets);
        }
        let failed = results.failures.len();
        let mut failures = std::mem::take(&mut results.failures).into_iter();
        // One bug usually fails many sets, so only the first is shrunk.
        let first = failures.next().map(Failure::shrunk);
        let failures: Vec<_> = first.into_iter().chain(failures).take(FAILURES_SHOWN).collect();
        drop(progress);

        let undecided = results.tally.sets == results.tally.uncompared
            || (!self.paths.is_empty() && results.tally.uncompared > 0)
            || !results.undecided.is_empty();
        let clean = format!("no disagreement in {}", counted(results.tally.sets, "set"));
        let (status, word, summary) = match input_status {
            Status::BadInput => (input_status, "error", "some input could not be read"),
            _ if failed > 0 => (Status::Fail, "fail", &*counted(failed, "disagreement")),
            _ if undecided => (Status::Undecided, "undecided", "not everything could be compared"),
            _ => (Status::Pass, "pass", &*clean),
        };
        if out.json {
            let json = Object::new()
                .with("result", word)
                .with("seed", self.seed)
                .and(results.tally.fields())
                .and(stage_counts)
                .with_some("bounds", enumeration.as_ref().map(|it| it.1.as_str()))
                .with_some("shard", self.shard.map(|shard| shard.to_string()))
                .with("expect_confirmed", results.confirmed)
                .with("expect_unconfirmed", Value::from_iter(results.unconfirmed))
                .with("expect_undecided", Value::from_iter(results.undecided))
                .with("failed", failed)
                .with("failures", Value::from_iter(failures.iter().map(failure_json)));
            out.print(&(json.line() + "\n"));
        } else {
            let failures: String = failures.iter().map(failure_text).collect();
            let part = self.shard.map(|shard| format!(" (shard {shard})")).unwrap_or_default();
            out.print(&format!("{failures}{word}: {summary}{part}\n{stage_lines}"));
            out.print(&(results.tally.to_string() + &expect_lines(&results)));
        }
        Ok(status)
    }

    /// Returns the sets within the bounds that the flags give, and a description of those bounds.
    fn enumeration(&self) -> Result<(Enumeration, String), String> {
        let Self { max_tasks, max_period, max_k, max_offset, .. } = *self;
        let (tasks, k) = (max_tasks.into(), max_k.into());
        let all = Enumeration::with_offsets(tasks, max_period.into(), k, max_offset.into());
        let all = all.ok_or("there are too many sets within these bounds to count; lower one")?;
        let bounds = format!(
            "within tasks ≤ {max_tasks}, D ≤ T ≤ {max_period}, C ≤ D+1, m ≤ k ≤ {max_k}, \
             offset ≤ {max_offset}, from every start"
        );
        Ok((all, bounds))
    }
}

fn expect_lines(results: &Results) -> String {
    let mut lines = String::new();
    if results.confirmed > 0 {
        lines +=
            &format!("  expect        {} confirmed by two simulators or more\n", results.confirmed);
    }
    if let Some(first) = results.unconfirmed.first() {
        let count = counted(results.unconfirmed.len(), "set");
        lines += &format!(
            "  expect        holds for {count} in which no two simulators reach a verdict, such \
             as {first}\n"
        );
    }
    for origin in &results.undecided {
        lines += &format!("  undecided     the `expect` of {origin} is beyond the budget\n");
    }
    lines
}

fn failure_text(failure: &Failure) -> String {
    let Failure { origin, case, disagreement, .. } = failure;
    format!("{origin}: {} fails: {disagreement}\n\n{}\n", failure.property_name(), case.to_yaml())
}

fn failure_json(failure: &Failure) -> Object {
    Object::new()
        .with("origin", failure.origin.as_str())
        .with("property", failure.property_name())
        .with("detail", failure.disagreement.detail.as_str())
        .with("yaml", failure.case.to_yaml())
}
