//! How to fuzz your own scheduler: here, the one in `core/examples/rust`.

#![no_main]

#[path = "../../core/examples/rust/scheduler.rs"]
mod scheduler;

// In your own crate, this is `dbp::fuzz_implementation!`.
dbp_fuzz::fuzz_implementation!(|| scheduler::Mine);
