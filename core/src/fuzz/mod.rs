//! Task sets for coverage-guided fuzz targets, this project's and your own.
//!
//! [`fuzz_implementation!`](crate::fuzz_implementation) is a whole target for your scheduler.
//!
//! For a target of another kind, [`Input`] is its argument, and has the mutators. [`seed_corpus`]
//! starts a run from the built-in corpus. [`with_unwinding_panics`] and [`save_with_artifacts`] let
//! you catch a failure and save its shrunk case.

mod arguments;
mod counters;
mod field;
mod input;
#[cfg(all(unix, feature = "cli"))]
#[doc(hidden)]
pub mod linked;
#[cfg(all(unix, feature = "cli"))]
mod record;
mod target;

#[doc(hidden)]
pub use field::IN_IMPLEMENTATION;
pub use input::Input;
pub(crate) use input::decode;
pub use target::{save_with_artifacts, seed_corpus, test_implementation, with_unwinding_panics};

#[cfg(test)]
mod tests;
