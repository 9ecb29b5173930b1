//! Who answers: a process, a C library, a Rust value, a simulator or a known mistake.

mod builtin;
mod fault;
mod in_process;
#[cfg(feature = "cli")]
pub mod library;
#[cfg(feature = "cli")]
pub mod process;
mod traits;

pub use builtin::{Builtin, Faulty};
pub use fault::{Fault, FaultKind, Host};
pub use in_process::{Direct, Threaded, caught};
pub use traits::{Responder, Subject};
