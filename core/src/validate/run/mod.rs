//! Takes each request through the stages, and goes on after a failure.

mod asker;
mod options;
mod plan;
mod trouble;

pub use options::Options;
pub use plan::{Plan, run};
