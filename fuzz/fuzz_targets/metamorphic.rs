//! Scaling, restarting and flipping old bits change the result as they must.

#![no_main]

use dbp::generate::Small;
use dbp::harness::{Input, Property, fuzz};

libfuzzer_sys::fuzz_target!(|input: Input<Small>| fuzz(Property::Metamorphic, &input));
