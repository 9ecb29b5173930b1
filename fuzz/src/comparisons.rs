//! Stand-ins for libFuzzer's hooks on 64-bit comparisons; `build.rs` links them in.
//!
//! cargo-fuzz has every comparison reported, for the sake of libFuzzer's byte mutations. A target with
//! a mutator of its own never makes those, and would spend two thirds of its time in the hooks.

// SAFETY: only the linker's `--wrap` refers to these names, and they have the hooks' signature.
#![allow(unsafe_code)]

#[unsafe(no_mangle)]
extern "C" fn __wrap___sanitizer_cov_trace_cmp8(_: u64, _: u64) {}

#[unsafe(no_mangle)]
extern "C" fn __wrap___sanitizer_cov_trace_const_cmp8(_: u64, _: u64) {}
