//! `explore` says what the reference simulator says from every start.

#![no_main]

use dbp::generate::{InFlight, Tiny};
use dbp::harness::{Property, fuzz};

dbp_fuzz::task_set_target!(InFlight<Tiny>, |set| fuzz(Property::Explore, set));
