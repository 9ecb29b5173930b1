//! The schedule as a picture: a lane for each task, and the paper's d\[W\] at each release.

mod picture;
mod room;
mod svg;
pub(crate) mod terminal;

pub(crate) use picture::LogDetails;
pub use picture::Picture;
pub(crate) use room::Room;
