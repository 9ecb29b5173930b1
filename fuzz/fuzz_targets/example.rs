//! How to fuzz your own scheduler: here, the one in `core/examples/rust`.

#![no_main]

#[path = "../../core/examples/rust/scheduler.rs"]
mod scheduler;

use dbp::fuzz::{save_with_artifacts, seed_corpus, with_unwinding_panics};
use dbp::generate::{InFlight, Mixed};
use dbp::validate::{Conclusion, check_set};
use libfuzzer_sys::{fuzz_crossover, fuzz_mutator, fuzz_target};

/// Leave out `InFlight` if your scheduler has neither offsets nor `overrun`.
type Input = dbp::fuzz::Input<InFlight<Mixed>>;

fuzz_target!(init: seed_corpus(Input::seeds), |input: Input| {
    let report = with_unwinding_panics(|| check_set(|| scheduler::Mine, input.set()));
    if let Some(case) = report.counterexample() {
        save_with_artifacts(&case);
    }
    assert!(report.conclusion() != Conclusion::Fail, "\n{report}");
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    Input::mutate(data, size, max_size, seed)
});

fuzz_crossover!(|first: &[u8], second: &[u8], out: &mut [u8], seed: u32| {
    Input::cross_over(first, second, out, seed)
});
