//! Three simulators behind one trait.
//!
//! They share the model's plain data and nothing that schedules. Each has its own form of the
//! k-sequence, its own distance and its own way to find the period, so that their agreement is
//! evidence. Do not factor out what they have in common.

mod fast;
mod naive;
mod reference;
mod simulator;

pub use fast::Fast;
pub(crate) use fast::{Detail, History, MAX_WORDS, Stepper, Tournament};
pub use naive::Naive;
pub use reference::Reference;
pub use simulator::{Budget, Simulator};

#[cfg(test)]
mod tests;
