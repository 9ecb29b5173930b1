//! Splits numbered cases between the jobs of a CI matrix.

use std::fmt;
use std::str::FromStr;

/// Part I of N. Parts may be numbered 1 to N or 0 to N − 1: part 0 is part N.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    part: u64,
    parts: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { part: 1, parts: 1 };

    /// How many of the cases numbered 0 to `total` − 1 are this part's.
    pub fn count(self, total: u64) -> u64 {
        total.saturating_sub(self.case(0)).div_ceil(self.parts)
    }

    /// The number of this part's `nth` case.
    pub fn case(self, nth: u64) -> u64 {
        self.part.checked_sub(1).unwrap_or(self.parts - 1) + nth * self.parts
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        let shard = numbers.map(|(part, parts)| Self { part, parts });
        shard
            .filter(|it| it.parts > 0 && it.part <= it.parts)
            .ok_or("write I/N with I ≤ N, as in 1/4")
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.part, self.parts)
    }
}
