//! A fuzzing and regression harness for DBP scheduling of (m,k)-firm tasks.

pub mod model;
pub mod sim;
