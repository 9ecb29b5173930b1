//! Every bound holds, and the reported period is the least that truly repeats.

#![no_main]

use dbp::generate::{InFlight, Small};
use dbp::harness::{Property, fuzz};

dbp_fuzz::task_set_target!(InFlight<Small>, |set| fuzz(Property::PeriodBound, set));
