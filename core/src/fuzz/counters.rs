//! Keeps the harness out of a Rust target's coverage.
//!
//! cargo-fuzz instruments every crate. The simulators have thirty times as many edges as a
//! scheduler, so libFuzzer would spend its time on inputs that only cover new simulator code.

#![allow(unsafe_code)]

/// Forgets the coverage of this input so far.
// It is inline so that only its callers, which are libFuzzer targets, need the linker's symbols.
#[inline]
pub fn clear() {
    #[cfg(all(fuzzing, target_os = "linux"))]
    {
        // LLVM does not emit the \x01. Without it, its own names for these symbols would clash with
        // ours, and libFuzzer would see no counters at all.
        unsafe extern "C" {
            #[link_name = "\x01__start___sancov_cntrs"]
            static mut START: u8;
            #[link_name = "\x01__stop___sancov_cntrs"]
            static mut STOP: u8;
        }
        let (start, stop) = (&raw mut START, &raw mut STOP);
        // SAFETY: the linker puts these symbols at the ends of the section of edge counters. Those
        // are plain bytes, which libFuzzer clears in the same way before each input.
        unsafe { start.write_bytes(0, stop.addr() - start.addr()) };
    }
}
