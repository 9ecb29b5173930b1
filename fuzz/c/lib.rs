//! libFuzzer's entry points, as a static library to link with the functions of `dbp.h`.

// SAFETY: the names and signatures are those of libFuzzer's FuzzerInterface.h. Each pointer that it
// passes is valid for the size that comes with it, and it calls from one thread.
#![allow(unsafe_code)]
#![cfg(unix)]

use std::ffi::{c_int, c_void};
use std::slice;

use dbp::fuzz::linked::{self, Input};

unsafe extern "C" {
    safe fn atexit(callback: extern "C" fn()) -> c_int;
    fn LLVMFuzzerMutate(data: *mut u8, size: usize, max_size: usize) -> usize;
}

#[unsafe(no_mangle)]
extern "C" fn LLVMFuzzerInitialize(_argc: *mut c_void, _argv: *mut c_void) -> c_int {
    // To shrink a crash, the harness starts this program as it would `dbp`.
    if std::env::args_os().nth(1).is_some_and(|word| word == "keep" || word == "serve") {
        let passed = dbp::cli::main() == std::process::ExitCode::SUCCESS;
        std::process::exit(if passed { 0 } else { 2 });
    }
    linked::start();
    atexit(note_end)
}

extern "C" fn note_end() {
    linked::end();
}

/// A C++ exception may pass through, so that its runtime says what it was.
#[unsafe(no_mangle)]
unsafe extern "C-unwind" fn LLVMFuzzerTestOneInput(data: *const u8, size: usize) -> c_int {
    linked::test(unsafe { slice::from_raw_parts(data, size) }, |field, size, max_size| {
        assert!(size.max(max_size) <= field.len());
        unsafe { LLVMFuzzerMutate(field.as_mut_ptr(), size, max_size) }
    });
    0
}

#[unsafe(no_mangle)]
unsafe extern "C" fn LLVMFuzzerCustomMutator(
    data: *mut u8,
    size: usize,
    max_size: usize,
    seed: u32,
) -> usize {
    let data = unsafe { slice::from_raw_parts_mut(data, size.max(max_size)) };
    Input::mutate(data, size, max_size, seed)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn LLVMFuzzerCustomCrossOver(
    first: *const u8,
    first_size: usize,
    second: *const u8,
    second_size: usize,
    out: *mut u8,
    max_size: usize,
    seed: u32,
) -> usize {
    let first = unsafe { slice::from_raw_parts(first, first_size) };
    let second = unsafe { slice::from_raw_parts(second, second_size) };
    Input::cross_over(first, second, unsafe { slice::from_raw_parts_mut(out, max_size) }, seed)
}
