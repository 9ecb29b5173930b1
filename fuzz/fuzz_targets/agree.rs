//! All three simulators give the same verdict and the same trace.

#![no_main]

use dbp::generate::{InFlight, Small};
use dbp::harness::{Property, fuzz};

dbp_fuzz::task_set_target!(InFlight<Small>, |set| fuzz(Property::Agree, set));
