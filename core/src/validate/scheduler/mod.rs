//! A scheduler that can be stopped, questioned, steered and given flaws.
//!
//! The three simulators say what is right. This one does what they should not be bent to do: it
//! lists the ready jobs at a decision, follows an implementation's choices where ties are open, and
//! makes known mistakes. A test holds its flawless form against them.

mod behaviour;
mod flaw;
mod machine;

pub use behaviour::{Behaviour, Prediction};
pub use flaw::{Flaw, Flaws, MISTAKES, Mistake};
pub use machine::{Job, Machine, canonical, first_difference, holder, holders, tie_key};
