//! Runs of the whole suite against implementations in this process.

mod named;
mod support;
