//! The two exhaustive searches agree with each other, with the random search and with floors.

#![no_main]

use dbp::generate::{InFlight, Small};
use dbp::harness::{Property, fuzz};

dbp_fuzz::task_set_target!(InFlight<Small>, |set| fuzz(Property::Exhaustive, set));
