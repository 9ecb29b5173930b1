//! A shared library written against `core/include/dbp.h`.

mod abi;
mod calls;
mod host;
mod mangled;

pub use calls::Library;
pub use host::{outside_any_handler, stdout_for_replies};
pub use mangled::mangled_exports;
