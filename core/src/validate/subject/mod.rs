//! The things that answer requests: a process, a C library, a Rust value or a built-in scheduler.

mod builtin;
mod driver;
mod in_process;
mod interface;
#[cfg(feature = "cli")]
pub mod library;
#[cfg(feature = "cli")]
pub mod process;

pub use builtin::{Builtin, Faulty};
pub use driver::MAX_WAKES;
pub use in_process::{Direct, Threaded, caught};
pub use interface::{Fault, FaultKind, Host, Responder, Subject};
