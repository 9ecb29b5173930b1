//! How to fuzz your own scheduler: here, the one in `core/examples/rust`.

#![no_main]

#[path = "../../core/examples/rust/scheduler.rs"]
mod scheduler;

dbp::fuzz_implementation!(|| scheduler::Mine);
