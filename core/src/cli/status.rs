//! The exit status.

use std::process::ExitCode;

use crate::model::Verdict;

pub const HELP: &str = "\
Exit status: 0 passed or schedulable; 1 violated, or a disagreement; 2 bad input or usage;
3 undecided, or nothing could be compared. With several inputs, the first of 2, 1, 3, 0 that occurs.";

/// Of several, the greatest is the one to exit with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Pass,
    Undecided,
    Fail,
    BadInput,
}

impl From<&Verdict> for Status {
    fn from(verdict: &Verdict) -> Self {
        match verdict {
            Verdict::Schedulable { .. } => Self::Pass,
            Verdict::Violated { .. } => Self::Fail,
            Verdict::Undecided { .. } => Self::Undecided,
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(match status {
            Status::Pass => 0,
            Status::Fail => 1,
            Status::BadInput => 2,
            Status::Undecided => 3,
        })
    }
}
