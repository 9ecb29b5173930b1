//! What this crate's targets on task sets have in common. Naming the macro from here links in the
//! stubs.

mod untraced;

pub use dbp::task_set_target;
