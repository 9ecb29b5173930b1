//! The known mistakes, and what an implementation that makes them would answer.

mod behaviour;
mod flaw;
mod flawed;

pub use behaviour::{Behaviour, Prediction};
pub use flaw::{Flaw, Flaws, MISTAKES, Mistake};
