//! A command that speaks the protocol.

mod child;
#[cfg(unix)]
mod keeper;
mod pipes;
#[cfg(unix)]
mod signals;
mod spawn;
mod stderr;

pub use child::{CANNOT_LOAD, Process, cannot_start};
#[cfg(unix)]
pub use keeper::keep;
#[cfg(unix)]
pub use signals::{die_with_us, heeded_endings};
pub use spawn::{end_children_on_signal, end_if_signalled, most_copies};
