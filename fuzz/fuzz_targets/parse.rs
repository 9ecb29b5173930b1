//! No input makes a reader panic, and what is written reads back the same.

#![no_main]

use std::fs;
use std::sync::atomic::Ordering::Relaxed;

use dbp::fuzz::IN_IMPLEMENTATION;
// It has the gates that the linker is told of.
use dbp_fuzz as _;

/// The files of the readers' own tests, and what the library offers.
fn seeds() -> Vec<Vec<u8>> {
    let data = concat!(env!("CARGO_MANIFEST_DIR"), "/../core/tests/data");
    let folders = ["inputs", "logs"].map(|folder| fs::read_dir(format!("{data}/{folder}")));
    let entries = folders.into_iter().flatten().flatten().flatten();
    let files = entries.filter_map(|entry| fs::read(entry.path()).ok());
    files.chain(dbp::harness::parse_seeds()).collect()
}

libfuzzer_sys::fuzz_target!(init: dbp::fuzz::seed_corpus(seeds), |bytes: &[u8]| {
    // Tracing comparisons doubles the cost, and a mutation needs only the latest few.
    IN_IMPLEMENTATION.store(bytes.len().is_multiple_of(32), Relaxed);
    if let Err(disagreement) = dbp::harness::parse(bytes) {
        panic!("parse fails: {disagreement}");
    }
});
