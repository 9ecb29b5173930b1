//! The result that both exhaustive searches give.

use crate::model::{Change, Time};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SearchResult {
    Schedulable {
        least_distances: Vec<usize>,
        states: u64,
    },
    /// The run with these `changes` is violated `by` that instant.
    Violated {
        changes: Vec<Change>,
        by: Time,
    },
    Incomplete {
        states: u64,
        clean_until: Time,
    },
}
