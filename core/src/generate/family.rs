//! The families of sets, how to make and to tell a member, and a public type for each.

use arbitrary::{Arbitrary, Unstructured};
use strum::VariantArray;

use super::bytes::decode;
use super::dice::Dice;
use super::edges::Hardship;
use super::in_flight::Flight;
use super::limits::{Limits, Starts};
use super::{deep, shape, small, system, wide};
use crate::model::{MAX_K, MAX_TASKS, MAX_TICKS, Rules, TaskSet};

/// The most tasks of any family's set.
const MOST_TASKS: usize = 300;

/// The sets of one generator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Family {
    pub scale: Scale,
    /// Whether they may have offsets and `overrun`.
    pub in_flight: bool,
}

/// Each is described at the public generator of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Scale {
    Tiny,
    Small,
    Wide,
    Deep,
    Mixed,
    Edge,
    #[cfg_attr(feature = "cli", value(alias = "systems"))]
    System,
    Any,
}

impl Family {
    pub fn generate(self, dice: &mut Dice) -> TaskSet {
        // A released seed keeps its sets, so without `in_flight` this must not use the dice.
        let flight = if self.in_flight { Flight::random(dice) } else { Flight::NONE };
        let set = match self.scale {
            Scale::Small if flight != Flight::NONE => return small::in_flight(dice, flight),
            Scale::Small => small::small(dice),
            Scale::Tiny => small::tiny(dice),
            Scale::Wide => wide::any(dice),
            Scale::Deep => deep::deep(dice),
            Scale::Mixed => {
                let rare = [Scale::Wide, Scale::Deep];
                let scale = if dice.one_in(4) { dice.pick(&rare) } else { Scale::Small };
                return Self { scale, ..self }.generate(dice);
            }
            Scale::Any => {
                let others = [Scale::Mixed, Scale::Mixed, Scale::Edge, Scale::System];
                return Self { scale: dice.pick(&others), ..self }.generate(dice);
            }
            Scale::Edge | Scale::System => return self.within_some_limits(flight, dice),
        };
        let set = flight.applied_to(set, dice);
        if self.scale == Scale::Wide && flight.offsets && dice.one_in(8) {
            return wide::delayed_to_an_edge(dice, &set);
        }
        set
    }

    /// Whether `set` is as cheap to test as this family's own sets, and as plain.
    pub fn admits(self, set: &TaskSet) -> bool {
        if set.may_have_jobs_in_flight() && !self.in_flight {
            return false;
        }
        match self.scale {
            Scale::Tiny => small::is_tiny(set),
            Scale::Small => small::is_small(set),
            Scale::Wide | Scale::Mixed => set.tasks().len() <= wide::MOST_TASKS,
            Scale::Deep => deep::has_deep_shape(set),
            Scale::System => set.tasks().len() <= system::MOST_TASKS,
            Scale::Edge | Scale::Any => set.tasks().len() <= MOST_TASKS,
        }
    }

    pub fn rule_sets(self) -> Vec<Rules> {
        Rules::all_with_overrun().filter(|rules| self.in_flight || !rules.overrun).collect()
    }

    /// `validate` fits these families to what is declared, so some sets are fitted here too.
    fn within_some_limits(self, flight: Flight, dice: &mut Dice) -> TaskSet {
        let mut rules = shape::rules(dice);
        if flight.overrun {
            rules = Rules::overrunning(rules.tie_break);
        }
        let mut limits =
            Limits { max_time: MAX_TICKS, offsets: flight.offsets, ..Limits::default() };
        if dice.one_in(3) {
            limits.max_k = dice.pick(&[8, 32, 64, MAX_K]);
            limits.max_tasks = dice.pick(&[8, 32, MAX_TASKS]);
            limits.max_time = dice.pick(&[65_535, 1_000_000, u32::MAX.into(), (1 << 53) - 1]);
            limits.starts = dice.pick(&[Starts::Any, Starts::Valid, Starts::Ones]);
        }
        let set = match self.scale {
            Scale::System => system::system(dice, rules, &limits),
            _ => dice.pick(Hardship::VARIANTS).generate(dice, rules, &limits),
        };
        set.expect("these limits leave room for a set")
    }
}

/// A set of a few tasks near the edge of schedulability, nearly always small enough for the naive
/// simulator's full bound.
#[derive(Clone, Debug)]
pub struct Small(pub TaskSet);

/// A set beyond the full bound: long sequences, many tasks or huge times, often at the edge of a
/// machine word.
#[derive(Clone, Debug)]
pub struct Wide(pub TaskSet);

/// A set with so few initial sequences that a test can try them all.
#[derive(Clone, Debug)]
pub struct Tiny(pub TaskSet);

/// A set of the kind that can fail late or cycle slowly: up to 8 tasks with small times and k up to
/// 32. It starts from all ones, with C ≤ D = T.
#[derive(Clone, Debug)]
pub struct Deep(pub TaskSet);

/// Mostly a [`Small`] set, and now and then a [`Wide`] or a [`Deep`] one.
#[derive(Clone, Debug)]
pub struct Mixed(pub TaskSet);

/// A set that is hard in one way, as those of `dbp validate` are: simultaneous events, uneven
/// periods, a slowly drifting sequence, or k, times or a bound at the edge of a machine word.
#[derive(Clone, Debug)]
pub struct Edge(pub TaskSet);

/// A system as the field makes them: 5 to 64 tasks, a UUniFast load from 0.5 to 2, and harmonic,
/// automotive or log-uniform periods over up to three decades.
#[derive(Clone, Debug)]
pub struct System(pub TaskSet);

/// A set of any family: half are [`Mixed`], a quarter [`Edge`] and a quarter [`System`].
#[derive(Clone, Debug)]
pub struct Any(pub TaskSet);

/// Like `G`, but most sets have offsets, `overrun` or both.
///
/// ```
/// use dbp::generate::{InFlight, Small};
///
/// let mut sets = (0..10).map(|index| InFlight::<Small>::from_seed(1, index));
/// assert!(sets.any(|InFlight(Small(set))| set.has_offsets()));
/// ```
#[derive(Clone, Debug)]
pub struct InFlight<G>(pub G);

/// One of this module's generators. It cannot be implemented elsewhere.
pub trait Generator: AsRef<TaskSet> + OfFamily {}

impl<G: AsRef<TaskSet> + OfFamily> Generator for G {}

/// The part of [`Generator`] that other crates cannot name.
pub trait OfFamily {
    const FAMILY: Family;

    fn holding(set: TaskSet) -> Self;
}

macro_rules! generator {
    ($name:ident) => {
        impl $name {
            /// The set numbered `index` of `seed`'s stream.
            pub fn from_seed(seed: u64, index: u64) -> Self {
                Self(Self::FAMILY.generate(&mut Dice::from_seed(seed, index)))
            }
        }

        impl OfFamily for $name {
            const FAMILY: Family = Family { scale: Scale::$name, in_flight: false };

            fn holding(set: TaskSet) -> Self {
                Self(set)
            }
        }

        impl AsRef<TaskSet> for $name {
            fn as_ref(&self) -> &TaskSet {
                &self.0
            }
        }

        /// Builds a set of this size field by field. Every byte string gives a valid one, and a
        /// byte after the first ten affects one task at most.
        impl<'a> Arbitrary<'a> for $name {
            fn arbitrary(bytes: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
                Ok(Self(decode(Self::FAMILY, bytes)))
            }
        }
    };
}

generator!(Small);
generator!(Wide);
generator!(Tiny);
generator!(Deep);
generator!(Mixed);
generator!(Edge);
generator!(System);
generator!(Any);

impl<G: Generator> InFlight<G> {
    /// The set numbered `index` of `seed`'s stream.
    pub fn from_seed(seed: u64, index: u64) -> Self {
        Self::holding(Self::FAMILY.generate(&mut Dice::from_seed(seed, index)))
    }
}

impl<G: Generator> OfFamily for InFlight<G> {
    const FAMILY: Family = Family { in_flight: true, ..G::FAMILY };

    fn holding(set: TaskSet) -> Self {
        Self(G::holding(set))
    }
}

impl<G: Generator> AsRef<TaskSet> for InFlight<G> {
    fn as_ref(&self) -> &TaskSet {
        self.0.as_ref()
    }
}

/// As for `G`, with offsets and `overrun`.
impl<'a, G: Generator> Arbitrary<'a> for InFlight<G> {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(Self::holding(decode(Self::FAMILY, bytes)))
    }
}
