//! Checks the order of distances, since a schedule depends on nothing else about them.
//!
//! The *baseline* of a distance d is the sequence of d ones with m = 1. An `ordered` number for a
//! sequence of distance d must equal the number for that baseline, and the baselines' numbers must
//! grow with d. So a request can be judged on its own, whatever was asked before it.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use serde_json::Number;

use super::exchange::Exchange;
use crate::model::Sequence;
use crate::validate::protocol::Reply;

/// The extent to which wrong distances still put jobs in the right order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "snake_case")]
pub enum Order {
    Kept,
    /// The order is right as long as no sequence is an error state.
    KeptAmongValid,
    Broken,
}

/// An implementation's numbers for the baselines, by distance.
#[derive(Default)]
pub struct Baselines(pub BTreeMap<usize, Number>);

/// Returns a sequence that has this distance with m = 1.
pub fn baseline(distance: usize) -> Sequence {
    if distance == 0 { Sequence::from_iter([false]) } else { Sequence::all_ones(distance) }
}

pub fn compare(one: &Number, other: &Number) -> Ordering {
    match (one.as_i128(), other.as_i128()) {
        (Some(one), Some(other)) => one.cmp(&other),
        // JSON has no NaN.
        _ => one.as_f64().partial_cmp(&other.as_f64()).unwrap_or(Ordering::Equal),
    }
}

impl Baselines {
    /// Describes the conflict, if any, between the baselines and `number` for this distance.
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
            baseline(*other)
        ))
    }
}

impl Order {
    /// Judges the order of all the distances among `exchanges`.
    pub fn of<'a>(exchanges: impl Iterator<Item = &'a Exchange>) -> Self {
        let mut pairs: Vec<(u64, &Number)> = Vec::new();
        for exchange in exchanges {
            if let (Reply::Distance(right), Some(Reply::Distance(given))) =
                (&exchange.expected, exchange.reply())
            {
                pairs.push((right.as_u64().unwrap_or(0), given));
            }
        }
        pairs.sort_by_key(|&(right, _)| right);
        let in_order = |pairs: &[(u64, &Number)]| {
            pairs.windows(2).all(|it| it[0].0.cmp(&it[1].0) == compare(it[0].1, it[1].1))
        };
        let first_valid = pairs.partition_point(|&(right, _)| right == 0);
        if in_order(&pairs) {
            Self::Kept
        } else if in_order(&pairs[first_valid..]) {
            Self::KeptAmongValid
        } else {
            Self::Broken
        }
    }

    pub fn sentence(self) -> &'static str {
        match self {
            Self::Kept => "These distances still order jobs rightly.",
            Self::KeptAmongValid => {
                "These distances order jobs rightly as long as none is in an error state."
            }
            Self::Broken => "These distances put jobs in the wrong order.",
        }
    }
}
