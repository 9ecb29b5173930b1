//! All three simulators give the same verdict and the same trace.

#![no_main]

use dbp::generate::Small;
use dbp::harness::{Input, Property, fuzz};

libfuzzer_sys::fuzz_target!(|input: Input<Small>| fuzz(Property::Agree, &input));
