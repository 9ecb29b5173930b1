//! Takes each request through the stages, and goes on after a failure.

mod patience;
mod plan;

#[cfg(test)]
pub use plan::run_with;
pub use plan::{Options, Plan, run};
