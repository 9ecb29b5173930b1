//! Draws a schedule with a lane for each task. As in the paper, each release is labelled with its
//! distance and its k-sequence.

mod picture;
mod room;
mod svg;
pub(crate) mod terminal;

pub use picture::Picture;
pub(crate) use picture::{ChangedJob, LogDetails};
pub(crate) use room::Room;
