//! No input makes a reader panic, and what is written reads back the same.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(disagreement) = dbp::harness::parse(bytes) {
        panic!("parse fails: {disagreement}");
    }
});
