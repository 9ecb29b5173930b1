//! Units of time, and the exact scale between a file's times and ticks.

use std::fmt::Display;

use super::decimal::{Decimal, refuse_placeholder};
use super::text::quoted;
use crate::model::Time;

/// A unit, as its power of ten in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Nano = -9,
    Micro = -6,
    Milli = -3,
    Second = 0,
}

/// A time as the user wrote it, before it is converted to ticks.
#[derive(Clone, Copy, Debug)]
pub struct Written {
    pub number: Decimal,
    pub unit: Option<Unit>,
}

/// The length of a tick, which is 10^−`decimals` of `unit`. If the file names no unit, its plain
/// numbers count as the unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TimeScale {
    pub unit: Option<Unit>,
    pub decimals: u32,
}

impl Unit {
    pub fn from_word(word: &str) -> Option<Self> {
        let word = word.to_lowercase();
        let spelled = ["seconds", "second", "secs", "sec", "s"];
        match spelled.iter().find_map(|seconds| word.strip_suffix(seconds))? {
            "n" | "nano" => Some(Self::Nano),
            "u" | "µ" | "μ" | "micro" => Some(Self::Micro),
            "m" | "milli" => Some(Self::Milli),
            "" => Some(Self::Second),
            _ => None,
        }
    }

    pub fn parse(word: &str) -> Result<Self, String> {
        let unknown = || format!("{} is not a unit; write ns, us, ms or s", quoted(word));
        Self::from_word(word).ok_or_else(unknown)
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Nano => "ns",
            Self::Micro => "us",
            Self::Milli => "ms",
            Self::Second => "s",
        }
    }
}

impl Written {
    /// Reads a number with an optional unit after it.
    pub fn parse(text: &str) -> Result<Self, String> {
        refuse_placeholder(text)?;
        let number = text.trim_end_matches(char::is_alphabetic);
        let word = &text[number.len()..];
        let number = number.trim_end();
        let number = Decimal::parse(if number.is_empty() { text } else { number })?;
        let unit = match word {
            "" | "tick" | "ticks" => None,
            _ => Some(Unit::parse(word)?),
        };
        Ok(Self { number, unit })
    }

    pub fn is_zero(self) -> bool {
        self.number.digits == 0
    }

    /// Converts the number to `unit`. It stays as it is if either unit is unknown.
    pub fn converted(self, unit: Option<Unit>) -> Decimal {
        let power = self.unit.zip(unit).map_or(0, |(from, to)| from as i32 - to as i32);
        self.number.shifted(power)
    }
}

impl TimeScale {
    pub const MAX_DECIMALS: u32 = 18;

    pub fn ticks_per_unit(self) -> u64 {
        10u64.pow(self.decimals)
    }

    /// Converts `time` to ticks, if the result is a whole number that fits in `T`.
    pub fn ticks<T: TryFrom<u128>>(self, time: Written) -> Option<T> {
        time.converted(self.unit).shifted(self.decimals as i32).whole()
    }

    /// Reads a time that was typed for a set with this scale.
    pub fn parse(self, text: &str) -> Result<Time, String> {
        let time = Written::parse(text.trim())?;
        if time.unit.is_some() && self.unit.is_none() {
            return Err(format!("{} has a unit, and the set's times have none", quoted(text)));
        }
        self.ticks(time).ok_or_else(|| {
            format!(
                "{} is not a whole number of ticks of {} below 2^128",
                quoted(text),
                self.show(1)
            )
        })
    }

    /// Formats `ticks` as a number in the unit, without the unit's symbol.
    pub fn number(self, ticks: impl Display) -> String {
        let decimals = self.decimals as usize;
        let digits = format!("{:0>1$}", ticks.to_string(), decimals + 1);
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        match fraction.trim_end_matches('0') {
            "" => whole.into(),
            fraction => format!("{whole}.{fraction}"),
        }
    }

    pub fn show(self, ticks: impl Display) -> String {
        let number = self.number(ticks);
        match self.unit {
            Some(unit) => format!("{number} {}", unit.symbol()),
            None => number,
        }
    }
}
