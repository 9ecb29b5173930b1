//! Scaling, delaying, restarting and flipping old bits change the result as they must.

#![no_main]

use dbp::generate::{InFlight, Small};
use dbp::harness::{Property, fuzz};

dbp_fuzz::task_set_target!(InFlight<Small>, |set| fuzz(Property::Metamorphic, set));
