//! Puts task sets to the oracles: for the fuzz targets, the property tests and `dbp crosscheck`.
//!
//! It is public for this repository's fuzz crate and tests only, and may change in any release.

#[cfg(feature = "cli")]
pub(crate) mod crosscheck;
mod fuzzing;
mod parse;
mod property;
mod tally;
#[cfg(feature = "cli")]
pub(crate) mod triage;

pub use fuzzing::{Input, fuzz};
pub use parse::parse;
pub use property::{Depth, Property};
pub use tally::Tally;
