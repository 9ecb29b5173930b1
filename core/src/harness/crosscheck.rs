//! Checks the properties of the simulators on many sets, using all cores.

use super::property::Property;
use super::selection::Thoroughness;
use super::tally::{Tally, count_within_budget};
use crate::format::Case;
use crate::generate::{Dice, Enumeration, Family, Scale};
use crate::model::{Expectation, Rules, TaskSet};
use crate::oracle::{Agreement, Disagreement};
use crate::parallel::in_order;
use crate::shard::Shard;

const SMALL: &[Property] =
    &[Property::Agree, Property::PeriodBound, Property::Metamorphic, Property::Floors];
const WIDE: &[Property] = &[Property::Wide, Property::Floors];
const SYSTEM: &[Property] = &[Property::System, Property::Floors];

/// The sets of one stage of a run.
pub enum Source<'a> {
    /// These cases come from files, each with its origin. All of them are checked, even if some
    /// fail.
    Chosen(&'a [(String, Case)], Thoroughness),
    /// These sets are generated from a seed. The stage ends at the first failure, since one bug
    /// would fail thousands of them.
    Generated { seed: u64, count: u64 },
    /// Each set of the enumeration is checked under every rule set. This stage also ends at the
    /// first failure.
    Enumerated(&'a Enumeration),
}

#[derive(Default)]
pub struct Results {
    pub tally: Tally,
    pub failures: Vec<Failure>,
    /// How many cases had their `expect` confirmed, by at least two simulators.
    pub confirmed: u64,
    /// The origins of the cases whose `expect` holds, but with fewer than two verdicts behind it.
    pub unconfirmed: Vec<String>,
    /// The origins of the cases whose `expect` is beyond the budget.
    pub undecided: Vec<String>,
}

pub struct Failure {
    pub origin: String,
    pub case: Case,
    /// The property that fails. It is `None` if the simulators agree with each other, but not with
    /// the case's `expect`.
    pub property: Option<(Property, Thoroughness)>,
    pub disagreement: Disagreement,
}

impl Source<'_> {
    pub fn len(&self) -> u64 {
        match self {
            Self::Chosen(cases, _) => cases.len() as u64,
            Self::Generated { count, .. } => *count,
            Self::Enumerated(all) => rule_set_count() * all.len(),
        }
    }

    /// Checks the sets in `shard`, and calls `progress` with each batch's size.
    pub fn run(&self, shard: Shard, results: &mut Results, mut progress: impl FnMut(u64)) {
        let count = shard.count(self.len());
        let chosen = matches!(self, Self::Chosen(..));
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
            results.confirmed += part.confirmed;
            results.undecided.extend(part.undecided);
            results.unconfirmed.extend(part.unconfirmed);
            goes_on
        });
    }

    fn check(&self, number: u64, results: &mut Results) -> Result<(), Box<Failure>> {
        let (case, properties, thoroughness): (Case, _, _) = match *self {
            Self::Chosen(cases, thoroughness) => {
                (cases[number as usize].1.clone(), SMALL, thoroughness)
            }
            Self::Generated { seed, .. } => {
                // The large families come up seldom, because each of their sets costs a hundred
                // times as much.
                let (scale, properties) = match number {
                    _ if number % 1000 == 50 => (Scale::System, SYSTEM),
                    _ if number % 200 == 99 => (Scale::Edge, WIDE),
                    _ if number % 200 == 199 => (Scale::Wide, WIDE),
                    _ => (Scale::Small, SMALL),
                };
                let family = Family { scale, in_flight: true };
                let set = family.generate(&mut Dice::from_seed(seed, number));
                (set.into(), properties, Thoroughness::Sampled)
            }
            Self::Enumerated(all) => {
                (under_every_rule_set(all, number).into(), SMALL, Thoroughness::Sampled)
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
            let checked = property.check(&case.set, thoroughness, &mut results.tally);
            let agreement = checked.map_err(|it| failure(Some((property, thoroughness)), it))?;
            if let (Some(expect), Some(agreement)) = (&case.expect, agreement) {
                let held = results.check_expectation(expect, &agreement, self.origin(number));
                held.map_err(|it| failure(None, it))?;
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

fn rule_set_count() -> u64 {
    Rules::all_with_overrun().count() as u64
}

fn under_every_rule_set(all: &Enumeration, number: u64) -> TaskSet {
    let rules = Rules::all_with_overrun().nth((number % rule_set_count()) as usize);
    all.get(number / rule_set_count(), rules.unwrap_or_default())
}

impl Results {
    /// Compares the `expect` of the case from `origin` with the verdict that the simulators agreed
    /// on.
    fn check_expectation(
        &mut self,
        expect: &Expectation,
        agreement: &Agreement,
        origin: String,
    ) -> Result<(), Disagreement> {
        let verdict = &agreement.verdict;
        let by_several = count_within_budget(&agreement.without_verdict) >= 2;
        if expect.matches(verdict) {
            if by_several {
                self.confirmed += 1;
            } else {
                self.unconfirmed.push(origin);
            }
        } else if verdict.is_decided() {
            let who = if by_several { "the simulators give" } else { "one simulator gives" };
            let detail = format!("it expects {{{expect}}}, and {who} {{{verdict}}}");
            return Err(Disagreement::new(detail));
        } else {
            self.undecided.push(origin);
        }
        Ok(())
    }
}

impl Failure {
    /// Replaces the case by the simplest set that fails the same property.
    pub fn shrunk(self) -> Self {
        match self
            .property
            .and_then(|(property, thoroughness)| property.shrink(&self.case.set, thoroughness))
        {
            Some((set, disagreement)) => Self { case: set.into(), disagreement, ..self },
            None => self,
        }
    }

    pub fn property_name(&self) -> &'static str {
        self.property.map_or("expect", |(property, _)| property.name())
    }
}
