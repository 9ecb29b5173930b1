//! Lets only the comparisons of the code under test through to libFuzzer.
//!
//! cargo-fuzz has every comparison reported, and those of the harness would take half of a run's
//! time. `build.rs` has the linker put these functions in front of libFuzzer's hooks. Their names
//! begin with `__sanitizer_`, which keeps the compiler from instrumenting them in turn.

// SAFETY: only the linker's flags refer to these names, and all have the hooks' signatures.
#![allow(unsafe_code)]

use std::sync::atomic::Ordering::Relaxed;

use dbp::fuzz::IN_IMPLEMENTATION;

macro_rules! gate {
    ($gate:ident, $hook:ident, $left:ty, $right:ty) => {
        #[unsafe(no_mangle)]
        extern "C" fn $gate(left: $left, right: $right) {
            unsafe extern "C" {
                safe fn $hook(left: $left, right: $right);
            }
            if IN_IMPLEMENTATION.load(Relaxed) {
                $hook(left, right);
            }
        }
    };
}

gate!(__sanitizer_gate_cmp8, __real___sanitizer_cov_trace_cmp8, u64, u64);
gate!(__sanitizer_gate_const_cmp8, __real___sanitizer_cov_trace_const_cmp8, u64, u64);
gate!(__sanitizer_gate_cmp4, __real___sanitizer_cov_trace_cmp4, u32, u32);
gate!(__sanitizer_gate_const_cmp4, __real___sanitizer_cov_trace_const_cmp4, u32, u32);
gate!(__sanitizer_gate_cmp1, __real___sanitizer_cov_trace_cmp1, u8, u8);
gate!(__sanitizer_gate_const_cmp1, __real___sanitizer_cov_trace_const_cmp1, u8, u8);
gate!(__sanitizer_gate_switch, __real___sanitizer_cov_trace_switch, u64, *const u64);
