//! Every property on many sets, on all cores.

use super::{Depth, Property, Tally};
use crate::format::Case;
use crate::generate::{Enumeration, Small, Wide};
use crate::model::{Rules, TaskSet};
use crate::oracle::Disagreement;
use crate::parallel::in_order;
use crate::shard::Shard;

/// One generated set in this many is wide.
const WIDE_EVERY: u64 = 200;

/// The sets of one stage of a run.
pub enum Source<'a> {
    /// Cases with their origins. All of them are checked, whatever fails.
    Chosen(&'a [(String, Case)], Depth),
    /// This and the next end at the first failure, as one fault would fail thousands of them.
    Generated { seed: u64, count: u64 },
    /// Each under all 16 rule sets.
    Enumerated(&'a Enumeration),
}

#[derive(Default)]
pub struct Results {
    pub tally: Tally,
    pub failures: Vec<Failure>,
    /// How many cases had their `expect` confirmed.
    pub expected: u64,
    /// The origins of the cases whose `expect` is beyond the budget.
    pub unconfirmed: Vec<String>,
}

pub struct Failure {
    pub origin: String,
    pub case: Case,
    /// `None` where the simulators agree, and the case's `expect` does not.
    pub property: Option<(Property, Depth)>,
    pub disagreement: Disagreement,
}

impl Source<'_> {
    pub fn len(&self) -> u64 {
        match self {
            Self::Chosen(cases, _) => cases.len() as u64,
            Self::Generated { count, .. } => *count,
            Self::Enumerated(all) => 16 * all.len(),
        }
    }

    /// Checks the sets that are `shard`'s, and tells `progress` of each batch.
    pub fn run(&self, shard: Shard, results: &mut Results, mut progress: impl FnMut(u64)) {
        let (count, chosen) = (shard.count(self.len()), matches!(self, Self::Chosen(..)));
        let batch = if chosen { 1 } else { 250 };
        let work = |number: u64| {
            let mut part = Results::default();
            for nth in (number * batch..count).take(batch as usize) {
                if let Err(failure) = self.check(shard.case(nth), &mut part) {
                    part.failures.push(*failure);
                    break;
                }
            }
            part
        };
        in_order(count.div_ceil(batch), work, |part| {
            let goes_on = chosen || part.failures.is_empty();
            progress(part.tally.sets);
            results.tally.merge(part.tally);
            results.failures.extend(part.failures);
            results.expected += part.expected;
            results.unconfirmed.extend(part.unconfirmed);
            goes_on
        });
    }

    fn check(&self, number: u64, results: &mut Results) -> Result<(), Box<Failure>> {
        const SMALL: &[Property] = &[Property::Agree, Property::PeriodBound, Property::Metamorphic];
        let (case, properties, depth): (Case, _, _) = match *self {
            Self::Chosen(cases, depth) => (cases[number as usize].1.clone(), SMALL, depth),
            Self::Generated { seed, .. } if number % WIDE_EVERY == WIDE_EVERY - 1 => {
                (Wide::from_seed(seed, number).0.into(), &[Property::Wide], Depth::Sampled)
            }
            Self::Generated { seed, .. } => {
                (Small::from_seed(seed, number).0.into(), SMALL, Depth::Sampled)
            }
            Self::Enumerated(all) => {
                (under_every_rule_set(all, number).into(), SMALL, Depth::Sampled)
            }
        };
        let failure = |property, disagreement| {
            Box::new(Failure {
                origin: self.origin(number),
                case: case.clone(),
                property,
                disagreement,
            })
        };
        for &property in properties {
            let checked = property.check(&case.set, depth, &mut results.tally);
            let verdict = checked.map_err(|it| failure(Some((property, depth)), it))?;
            let (Some(expect), Some(verdict)) = (&case.expect, verdict) else { continue };
            if expect.matches(&verdict) {
                results.expected += 1;
            } else if verdict.is_decided() {
                let detail =
                    format!("it expects {{{expect}}}, and the simulators give {{{verdict}}}");
                return Err(failure(None, Disagreement::new(detail)));
            } else {
                results.unconfirmed.push(self.origin(number));
            }
        }
        Ok(())
    }

    fn origin(&self, number: u64) -> String {
        match self {
            Self::Chosen(cases, _) => cases[number as usize].0.clone(),
            Self::Generated { seed, .. } => format!("set {number} of seed {seed}"),
            Self::Enumerated(_) => format!("enumerated set {number}"),
        }
    }
}

fn under_every_rule_set(all: &Enumeration, number: u64) -> TaskSet {
    all.get(number / 16, Rules::all().nth(number as usize % 16).unwrap_or_default())
}

impl Failure {
    /// With the simplest set that fails the same property.
    pub fn shrunk(self) -> Self {
        match self.property.and_then(|(property, depth)| property.shrink(&self.case.set, depth)) {
            Some((set, disagreement)) => Self { case: set.into(), disagreement, ..self },
            None => self,
        }
    }

    pub fn property_name(&self) -> &'static str {
        self.property.map_or("expect", |(property, _)| property.name())
    }
}
