//! Task sets for coverage-guided fuzz targets, this project's and your own.
//!
//! [`Input`] is the target's argument, and has the mutators. [`seed_corpus`] starts a run from the
//! built-in corpus. [`with_unwinding_panics`] and [`save_with_artifacts`] lead from a failure to a
//! shrunk case. `docs/fuzzing.md` shows a whole target.

mod input;
mod libfuzzer;

pub use input::Input;
pub(crate) use input::decode;
pub use libfuzzer::{save_with_artifacts, seed_corpus, with_unwinding_panics};

#[cfg(test)]
mod tests;
