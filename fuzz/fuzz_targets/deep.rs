//! Looks for late failures and long cycles, and holds the fast simulator against the naive one on
//! each record.

#![no_main]

use std::sync::atomic::{AtomicU8, Ordering};

use dbp::generate::{Deep, InFlight};
use dbp::harness::{DEEP_COUNTERS, fuzz_deep};

/// libFuzzer takes each byte of this section for a coverage counter, where it knows of the section.
// SAFETY: libFuzzer only reads and zeroes the bytes, and does so between two inputs.
#[allow(unsafe_code)]
#[cfg_attr(
    any(target_os = "linux", target_os = "freebsd", target_os = "netbsd"),
    unsafe(link_section = "__libfuzzer_extra_counters")
)]
#[used]
static COUNTERS: [AtomicU8; DEEP_COUNTERS] = [const { AtomicU8::new(0) }; DEEP_COUNTERS];

dbp_fuzz::task_set_target!(InFlight<Deep>, |set| {
    for counter in &COUNTERS[fuzz_deep(set)] {
        counter.store(1, Ordering::Relaxed);
    }
});
