//! Whether wrong distances still order jobs rightly.

use serde_json::Number;

use crate::validate::judge::{Exchange, compare};
use crate::validate::protocol::Reply;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Kept,
    /// As long as no sequence is an error state.
    KeptAmongValid,
    Broken,
}

impl Order {
    /// Over the distances among `exchanges`.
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

    pub fn word(self) -> &'static str {
        match self {
            Self::Kept => "kept",
            Self::KeptAmongValid => "kept_among_valid",
            Self::Broken => "broken",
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
