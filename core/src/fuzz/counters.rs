//! Keeps the harness out of a Rust target's coverage.
//!
//! cargo-fuzz instruments every crate. The simulators have thirty times as many edges as a
//! scheduler, so libFuzzer would spend its time on inputs that only cover new simulator code.

#![allow(unsafe_code)]

/// What to do with libFuzzer's edge counters. They are saved after each reply and restored before
/// the next request, so that only the implementation's own edges add up.
#[derive(Clone, Copy)]
pub enum Action {
    /// Forgets what was saved for the input before.
    Reset,
    Save,
    Restore,
}

// It is inline so that only its callers, which are libFuzzer targets, need the linker's symbols.
#[inline]
pub fn apply(action: Action) {
    #[cfg(not(all(fuzzing, target_os = "linux")))]
    let _ = action;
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
        let length = stop.addr() - start.addr();
        SAVED.with_borrow_mut(|saved| {
            saved.resize(length, 0);
            // SAFETY: the linker puts these symbols at the ends of the section of edge counters.
            // Those are plain bytes, which libFuzzer too overwrites, and `saved` is as long.
            unsafe {
                match action {
                    Action::Reset => saved.as_mut_ptr().write_bytes(0, length),
                    Action::Save => start.copy_to(saved.as_mut_ptr(), length),
                    Action::Restore => start.copy_from(saved.as_ptr(), length),
                }
            }
        });
    }
}

#[cfg(all(fuzzing, target_os = "linux"))]
thread_local! {
    static SAVED: std::cell::RefCell<Vec<u8>> = const { std::cell::RefCell::new(Vec::new()) };
}
