//! Hands the memory that a search has freed back to the operating system.

#![allow(unsafe_code)]

/// glibc keeps small freed blocks for the thread that allocated them. Without this, each thread
/// would go on holding the memory of its largest search, and many cores would need many gigabytes.
pub fn return_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // SAFETY: this is glibc's signature of the function, which is thread-safe, takes any value,
        // and touches only memory that is already free.
        unsafe extern "C" {
            safe fn malloc_trim(padding: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}
