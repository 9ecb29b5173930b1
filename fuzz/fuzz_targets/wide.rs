//! The simulators agree on a prefix where the full bound is out of reach.

#![no_main]

use dbp::generate::Wide;
use dbp::harness::{Input, Property, fuzz};

libfuzzer_sys::fuzz_target!(|input: Input<Wide>| fuzz(Property::Wide, &input));
