//! Runs of the whole suite against implementations in this process.

mod limits;
mod mixtures;
mod named;
mod passing;
mod support;
mod systems;
