//! What an implementation says that it can do, and the flags that say it in its place.

mod capabilities;
mod rule_set;

pub use capabilities::{Capabilities, Distances, Flags};
pub use rule_set::{GivenRules, RuleSet, Ties};

pub use crate::generate::limits::{Limits, Starts};
