//! Runs of the whole suite against implementations in this process.

mod kernels;
mod limits;
mod mixtures;
mod named;
mod passing;
mod steps;
mod support;
mod systems;
