//! What an implementation declares that it supports, and the flags that override that.

mod capabilities;
mod flags;
mod limits;

pub use capabilities::{Capabilities, Distances};
pub use flags::{Flag, Flags, RuleChanges};
pub use limits::{GivenLimits, LIMITS};

pub use crate::generate::limits::{Limits, Starts};
pub use crate::schedule::{RuleSet, Ties};
