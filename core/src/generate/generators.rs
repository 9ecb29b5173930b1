//! A public type for each family, which makes a set from a seed or from a fuzzer's bytes.

use arbitrary::{Arbitrary, Unstructured};

use super::bytes::decode;
use super::dice::Dice;
use super::family::{Family, Scale};
use crate::model::TaskSet;

/// A set of a few tasks near the edge of schedulability, nearly always small enough for the naive
/// simulator's full bound.
#[derive(Clone, Debug)]
pub struct Small(pub TaskSet);

/// A set whose feasibility interval is too long to simulate. It has long sequences, many tasks or
/// huge times, often at the edge of a machine word.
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

/// A system like those in the real-time literature: 5 to 64 tasks, a UUniFast load from 0.5 to 2,
/// and harmonic, automotive or log-uniform periods over up to three decades.
#[derive(Clone, Debug)]
pub struct System(pub TaskSet);

/// A set of any family: half are [`Mixed`], a quarter [`Edge`] and a quarter [`System`].
#[derive(Clone, Debug)]
pub struct Any(pub TaskSet);

/// A generator like `G`, except that most of its sets have offsets, `overrun` or both.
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

/// Builds a set as `G` does, but with offsets and `overrun`.
impl<'a, G: Generator> Arbitrary<'a> for InFlight<G> {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(Self::holding(decode(Self::FAMILY, bytes)))
    }
}
