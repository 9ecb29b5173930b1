//! The result of a run, for people and for programs.

mod case;
mod coverage;
mod json;
#[cfg(feature = "cli")]
mod junit;
mod known;
mod summary;
mod text;

pub use coverage::Coverage;
pub use summary::{Conclusion, Report, Stop};
