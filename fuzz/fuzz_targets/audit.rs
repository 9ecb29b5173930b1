//! The simulators' schedules pass an audit, and one with a changed tick departs exactly there.

#![no_main]

use dbp::generate::{InFlight, Small};
use dbp::harness::{Property, fuzz};

dbp_fuzz::task_set_target!(InFlight<Small>, |set| fuzz(Property::Audit, set));
