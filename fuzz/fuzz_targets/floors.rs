//! No distance in a trace is below the floor that was proved for it.

#![no_main]

use dbp::generate::{InFlight, Mixed};
use dbp::harness::{Property, fuzz};

dbp_fuzz::task_set_target!(InFlight<Mixed>, |set| fuzz(Property::Floors, set));
