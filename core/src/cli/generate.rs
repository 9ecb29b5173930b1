//! `dbp generate`

use clap::Args;

use super::flags::RuleFlags;
use super::output::{self, Output, Status};
use crate::format::Case;
use crate::format::decimal::parse_whole;
use crate::generate::{Dice, Family, Scale};
use crate::model::{TaskSet, Verdict};
use crate::parallel::in_order;
use crate::sim::{Budget, Fast, Simulator};

/// The budget for a small set, which is far more than one usually needs.
const MAX_JOBS: u64 = 100_000_000;
/// The budget for any other set. Most sets that have no verdict by then would need far longer, so
/// they get no `expect`.
const MAX_JOBS_OF_LARGE: u64 = 200_000;

/// Print random task sets with their expected verdicts, as JSON Lines
#[derive(Args)]
pub struct Generate {
    /// The random seed. The same seed gives the same sets
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many sets to print
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = parse_whole::<u64>)]
    cases: u64,
    /// The kind of set to generate
    #[arg(long, value_name = "NAME", default_value = "small")]
    family: Scale,
    /// Give most sets release offsets
    #[arg(long)]
    offsets: bool,
    /// Give most sets release offsets, and some sets the rule `overrun`
    #[arg(long)]
    in_flight: bool,
    #[command(flatten)]
    rules: RuleFlags,
}

impl Generate {
    pub fn run(self, out: &mut Output) -> Status {
        let overrides = self.rules.overrides();
        if let Err(contradiction) = overrides.check() {
            return output::error(contradiction);
        }
        let is_small = self.family == Scale::Small;
        let budget = Budget::jobs(if is_small { MAX_JOBS } else { MAX_JOBS_OF_LARGE });
        let line = |number: u64| {
            let set = self.generated(number);
            let rules = overrides.applied_to(set.rules());
            let set = set.with_rules(rules);
            let verdict = Some(Fast::DEFAULT.verdict(&set, &budget));
            let expect = verdict.filter(Verdict::is_decided).map(Into::into);
            let name = Some(format!("seed-{}-set-{number}", self.seed));
            Case { name, expect, ..set.into() }.to_json() + "\n"
        };
        in_order(self.cases, line, |line| out.print(&line));
        Status::Pass
    }

    fn generated(&self, number: u64) -> TaskSet {
        let family = Family { scale: self.family, in_flight: self.offsets || self.in_flight };
        let set = family.generate(&mut Dice::from_seed(self.seed, number));
        let mut rules = set.rules();
        rules.overrun &= self.in_flight;
        set.with_rules(rules)
    }
}
