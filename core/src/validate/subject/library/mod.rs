//! A shared library written against `core/include/dbp.h`.

mod abi;
mod calls;
mod host;
#[cfg(target_os = "linux")]
mod linkage;
mod names;
#[cfg(target_os = "linux")]
mod runtime;

pub use calls::Library;
pub use host::{outside_any_handler, stdout_for_replies};
pub use names::mangled_exports;
#[cfg(target_os = "linux")]
pub use runtime::restart_if_sanitized;
