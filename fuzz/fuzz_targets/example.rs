//! How to fuzz your own scheduler: here, the one in `core/examples/rust`.

#![no_main]

#[path = "../../core/examples/rust/scheduler.rs"]
mod scheduler;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| dbp::validate::fuzz(|| scheduler::Mine, bytes));
