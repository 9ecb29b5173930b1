//! What an implementation says that it can do, and the flags that say it in its place.

mod capabilities;
mod flags;
mod rule_set;

pub use capabilities::{Capabilities, Distances};
pub use flags::Flags;
pub use rule_set::{GivenRules, RuleSet, Ties};

pub use crate::generate::limits::{Limits, Starts};
