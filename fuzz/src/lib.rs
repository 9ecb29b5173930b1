//! What this crate's targets on task sets have in common. Naming a macro from here links in the
//! gates on comparisons.

#[cfg(target_os = "linux")]
mod comparisons;

pub use dbp::{fuzz_implementation, task_set_target};
