//! Every bound holds, and the reported period is the least that truly repeats.

#![no_main]

use dbp::generate::Small;
use dbp::harness::{Input, Property, fuzz};

libfuzzer_sys::fuzz_target!(|input: Input<Small>| fuzz(Property::PeriodBound, &input));
