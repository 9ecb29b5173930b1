//! Judges `ordered` distances, which are right or wrong only beside each other.
//!
//! The number for a sequence of distance d must equal the number for a plain sequence of that
//! distance, its *yardstick*, and the yardsticks' numbers must grow with d. So a request can be
//! judged on its own, whatever was asked before it.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use serde_json::Number;

use crate::model::Sequence;

/// An implementation's numbers for the yardsticks, by distance.
#[derive(Default)]
pub struct Yardsticks(pub BTreeMap<usize, Number>);

/// The sequence that has this distance with m = 1.
pub fn yardstick(distance: usize) -> Sequence {
    if distance == 0 { Sequence::from_iter([false]) } else { Sequence::all_ones(distance) }
}

pub fn compare(one: &Number, other: &Number) -> Ordering {
    match (one.as_i128(), other.as_i128()) {
        (Some(one), Some(other)) => one.cmp(&other),
        // JSON has no NaN.
        _ => one.as_f64().partial_cmp(&other.as_f64()).unwrap_or(Ordering::Equal),
    }
}

impl Yardsticks {
    /// What is wrong with `number` for a sequence of this distance, if anything.
    pub fn conflict(&self, distance: usize, number: &Number) -> Option<String> {
        let (other, theirs) = self
            .0
            .range(..=distance)
            .rev()
            .find(|(other, theirs)| compare(number, theirs) != distance.cmp(other))?;
        let relation = if *other == distance { "the same" } else { "less" };
        Some(format!(
            "It gets {number} and has distance {distance}. With m = 1, {} has distance {other} and \
             gets {theirs},\nwhich should be {relation}.",
            yardstick(*other)
        ))
    }
}
