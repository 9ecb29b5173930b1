//! The simulators agree on a prefix where the full bound is out of reach.

#![no_main]

use dbp::generate::{InFlight, Wide};
use dbp::harness::{Property, fuzz};

dbp_fuzz::task_set_target!(InFlight<Wide>, |set| fuzz(Property::Wide, set));
