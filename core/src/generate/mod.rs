//! Task sets from a fuzzer's bytes, from a seed or by enumeration, and how to change or shrink one.
//!
//! Nothing here runs a simulator: a generator that kept only the sets some simulator finds
//! interesting would hide the sets on which that simulator is wrong.
//!
//! Only [`InFlight`] gives offsets or `overrun`. For a fuzz target, wrap a generator in
//! `dbp::fuzz::Input`.

pub(crate) mod bytes;
mod deep;
mod dice;
mod edges;
mod enumerate;
mod family;
mod generators;
mod in_flight;
pub(crate) mod limits;
pub(crate) mod mutate;
mod shape;
mod shrink;
mod small;
mod system;
pub(crate) mod wide;

pub(crate) use dice::{Dice, fingerprint, identity};
pub(crate) use edges::{EdgeCase, STAMP_EDGES};
pub(crate) use enumerate::Enumeration;
pub(crate) use family::{Family, Scale};
pub use generators::{Any, Deep, Edge, Generator, InFlight, Mixed, Small, System, Tiny, Wide};
pub(crate) use mutate::set_k;
pub(crate) use shape::valid_start;
pub(crate) use shrink::complexity;
pub use shrink::{shrink, simpler};
pub(crate) use system::{jobs_to_follow, system};

#[cfg(test)]
mod tests;
