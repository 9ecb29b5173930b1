//! The properties that the fuzz targets, the quickcheck tests and `dbp crosscheck` all check.
//!
//! Each is a plain function that takes a task set and the simulators under test, and may give a
//! [`Disagreement`]. Only [`delayed`] and [`floors()`] give a simulator an offset that the set did
//! not have.

mod agree;
mod audit;
pub(crate) mod disagreement;
mod exhaustive;
mod floors;
mod metamorphic;
mod period_bound;
mod state;
mod tick_by_tick;
mod traces;

pub use agree::{Agreement, agree, wide};
pub(crate) use audit::audits;
pub(crate) use disagreement::ensure;
pub use disagreement::{Checked, Disagreement, Effort};
pub use exhaustive::exhaustive;
pub use floors::floors;
pub(crate) use metamorphic::all_relations;
pub use metamorphic::{delayed, metamorphic};
pub use period_bound::period_bound;

use crate::sim::{Fast, Naive, Reference, Simulator};

/// Lists the three simulators, with the quickest first, and then the `variants` of the fast one.
pub(crate) fn lineup(variants: &[Fast]) -> Vec<&dyn Simulator> {
    let three: [&dyn Simulator; 3] = [&Fast::DEFAULT, &Reference, &Naive];
    three.into_iter().chain(variants.iter().map(|variant| variant as &dyn Simulator)).collect()
}

#[cfg(test)]
mod tests;
