//! The simulators agree on every family of sets, over traces of many jobs.

#![no_main]

use dbp::generate::{Any, InFlight};
use dbp::harness::{Property, fuzz};

dbp_fuzz::task_set_target!(InFlight<Any>, |set| fuzz(Property::System, set));
