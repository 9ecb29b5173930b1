//! `explore` says what the reference simulator says from every start.

#![no_main]

use dbp::generate::Tiny;
use dbp::harness::{Input, Property, fuzz};

libfuzzer_sys::fuzz_target!(|input: Input<Tiny>| fuzz(Property::Explore, &input));
