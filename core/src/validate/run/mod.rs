//! Takes each request through the stages, and goes on after a failure.

mod options;
mod patience;
mod plan;

pub use options::Options;
#[cfg(test)]
pub use plan::run_with;
pub use plan::{Plan, run};
