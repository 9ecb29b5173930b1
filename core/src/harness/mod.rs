//! Runs the oracles on task sets, for the fuzz targets, the property tests and `dbp crosscheck`.
//!
//! It is public for this repository's fuzz crate and tests only, and may change in any release.

mod category;
#[cfg(feature = "cli")]
pub(crate) mod crosscheck;
#[cfg(feature = "cli")]
pub(crate) mod deep_corpus;
mod fuzzing;
mod parse;
mod property;
mod selection;
mod tally;
#[cfg(feature = "cli")]
pub(crate) mod triage;

pub use fuzzing::{DEEP_COUNTERS, fuzz, fuzz_deep, parse_seeds};
pub use parse::parse;
pub use property::Property;
pub use selection::Thoroughness;
pub use tally::Tally;
