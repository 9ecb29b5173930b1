//! Task sets from a fuzzer's bytes, from a seed or by enumeration, and how to shrink one.
//!
//! Nothing here runs a simulator: a generator that kept only the sets some simulator finds
//! interesting would hide the sets on which that simulator is wrong.

mod dice;
mod enumerate;
mod literal;
mod shape;
mod shrink;
mod small;
pub(crate) mod wide;

use arbitrary::{Arbitrary, Unstructured};

pub(crate) use dice::{Dice, fingerprint};
pub(crate) use enumerate::Enumeration;
pub(crate) use literal::encode;
pub(crate) use shape::valid_start;
pub(crate) use shrink::{complexity, with_k};
pub use shrink::{shrink, simpler};
pub(crate) use small::{small, tiny};

use crate::model::TaskSet;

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

macro_rules! generator {
    ($name:ident, $roll:expr, $tame:expr) => {
        impl $name {
            /// The set numbered `index` of `seed`'s stream.
            pub fn from_seed(seed: u64, index: u64) -> Self {
                Self($roll(&mut Dice::from_seed(seed, index)))
            }
        }

        impl AsRef<TaskSet> for $name {
            fn as_ref(&self) -> &TaskSet {
                &self.0
            }
        }

        /// Every byte string gives a valid set.
        impl<'a> Arbitrary<'a> for $name {
            fn arbitrary(bytes: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
                let set = literal::decode(bytes, $tame);
                Ok(Self(set.unwrap_or_else(|| Dice::from_bytes(bytes, $roll))))
            }
        }
    };
}

generator!(Small, small, small::tame);
generator!(Wide, wide::any, wide::tame);
generator!(Tiny, tiny, small::tame_to_tiny);

#[cfg(test)]
mod tests;
