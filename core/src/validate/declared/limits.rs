//! The table of limits, from which the hello message, the flags and the report are all derived.

use std::fmt;

use serde_json::Value;

use crate::format::decimal::parse_whole;
use crate::format::json::Object;
use crate::format::text::excerpt;
use crate::generate::limits::{Limits, Starts};
use crate::model::{MAX_K, MAX_TASKS, MAX_TICKS};

pub struct Limit {
    /// This is the key in hello. The name of the flag has dashes for its underscores.
    pub key: &'static str,
    pub help: &'static str,
    /// The report names what a narrower limit leaves untested with this text, and any number.
    untested: &'static str,
    field: Field,
}

/// An accessor for one field of [`Limits`], with the maximum if the field is a number.
enum Field {
    Count(fn(&mut Limits) -> &mut usize, usize),
    Number(fn(&mut Limits) -> &mut u64, u64),
    Switch(fn(&mut Limits) -> &mut bool),
    Starts,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Setting {
    Number(u64),
    Switch(bool),
    Starts(Starts),
}

pub const LIMITS: [Limit; 10] = [
    Limit {
        key: "max_k",
        help: "The longest sequence",
        untested: "k >",
        field: Field::Count(|it| &mut it.max_k, MAX_K),
    },
    Limit {
        key: "max_tasks",
        help: "The most tasks in a set",
        untested: "tasks >",
        field: Field::Count(|it| &mut it.max_tasks, MAX_TASKS),
    },
    Limit {
        key: "max_time",
        help: "The greatest time in a request or in its right answer",
        untested: "times >",
        field: Field::Number(|it| &mut it.max_time, MAX_TICKS),
    },
    Limit {
        key: "max_jobs",
        help: "The most jobs that the right answer to a request may take",
        untested: "jobs >",
        field: Field::Number(|it| &mut it.max_jobs, u64::MAX),
    },
    Limit {
        key: "starts",
        help: "any; valid, which leaves out error states and ends each trace at its first \
               violation; or ones, which also starts every task from all ones",
        untested: "error states",
        field: Field::Starts,
    },
    Limit {
        key: "short_deadlines",
        help: "With false, every deadline equals its period",
        untested: "deadline < period",
        field: Field::Switch(|it| &mut it.short_deadlines),
    },
    Limit {
        key: "long_jobs",
        help: "With false, no execution time exceeds its deadline",
        untested: "wcet > deadline",
        field: Field::Switch(|it| &mut it.long_jobs),
    },
    Limit {
        key: "offsets",
        help: "Whether tasks may have an offset",
        untested: "offsets",
        field: Field::Switch(|it| &mut it.offsets),
    },
    Limit {
        key: "short_jobs",
        help: "With false, no job of the op step finishes early",
        untested: "jobs that finish early",
        field: Field::Switch(|it| &mut it.short_jobs),
    },
    Limit {
        key: "late_releases",
        help: "Whether jobs of the op step may be released late",
        untested: "late releases",
        field: Field::Switch(|it| &mut it.late_releases),
    },
];

impl Limit {
    pub fn value_name(&self) -> &'static str {
        match self.field {
            Field::Count(..) | Field::Number(..) => "N",
            Field::Switch(_) => "BOOL",
            Field::Starts => "WHICH",
        }
    }

    /// Describes what `limits` leave untested that the default limits would test.
    pub fn untested(&self, limits: Limits) -> Option<String> {
        let text = self.untested;
        match (self.get(limits), self.get(Limits::DEFAULT)) {
            (Setting::Number(own), Setting::Number(usual)) if own < usual => {
                Some(format!("{text} {own}"))
            }
            (Setting::Switch(false), Setting::Switch(true)) => Some(text.into()),
            (Setting::Starts(Starts::Valid), _) => Some(text.into()),
            (Setting::Starts(Starts::Ones), _) => {
                Some(format!("starts other than all ones, {text}"))
            }
            _ => None,
        }
    }

    fn get(&self, mut limits: Limits) -> Setting {
        match self.field {
            Field::Count(field, _) => Setting::Number(*field(&mut limits) as u64),
            Field::Number(field, _) => Setting::Number(*field(&mut limits)),
            Field::Switch(field) => Setting::Switch(*field(&mut limits)),
            Field::Starts => Setting::Starts(limits.starts),
        }
    }

    fn set(&self, limits: &mut Limits, setting: Setting) {
        match (&self.field, setting) {
            (&Field::Count(field, most), Setting::Number(it)) => {
                *field(limits) = it.min(most as u64) as usize;
            }
            (&Field::Number(field, most), Setting::Number(it)) => *field(limits) = it.min(most),
            (&Field::Switch(field), Setting::Switch(it)) => *field(limits) = it,
            (Field::Starts, Setting::Starts(it)) => limits.starts = it,
            _ => unreachable!("a setting is only ever made by its own limit"),
        }
    }

    fn parse_flag(&self, text: &str) -> Result<Setting, String> {
        match self.field {
            Field::Count(..) | Field::Number(..) => parse_whole(text).map(Setting::Number),
            Field::Switch(_) => parse_switch(text).map(Setting::Switch),
            Field::Starts => Ok(Setting::Starts(text.parse()?)),
        }
    }

    /// A number may be written as 1e6, and may be too large for 64 bits.
    fn parse_json(&self, value: &Value) -> Result<Setting, String> {
        let large = value.as_f64().filter(|&it| it >= 1.0).map(|it| it as u64);
        let (setting, wanted) = match self.field {
            Field::Count(..) | Field::Number(..) => {
                (value.as_u64().or(large).map(Setting::Number), "a whole number")
            }
            Field::Switch(_) => (value.as_bool().map(Setting::Switch), "true or false"),
            Field::Starts => {
                (value.as_str().and_then(|it| self.parse_flag(it).ok()), "any, valid or ones")
            }
        };
        let given = || excerpt(&value.to_string(), 60);
        setting.ok_or_else(|| format!("`limits.{}` must be {wanted}, not {}", self.key, given()))
    }
}

pub fn parse_switch(text: &str) -> Result<bool, String> {
    text.parse().or(Err("write true or false".into()))
}

/// The limits that a hello or the flags set, in the order of [`LIMITS`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GivenLimits([Option<Setting>; LIMITS.len()]);

impl GivenLimits {
    /// Returns the limits in which `new` differs from `old`.
    pub fn between(old: Limits, new: Limits) -> Self {
        Self(LIMITS.map(|limit| Some(limit.get(new)).filter(|&it| it != limit.get(old))))
    }

    pub fn from_json(object: &serde_json::Map<String, Value>) -> Result<Self, String> {
        let mut given = Self::default();
        for (limit, setting) in LIMITS.iter().zip(&mut given.0) {
            let value = object.get(limit.key).filter(|value| !value.is_null());
            *setting = value.map(|value| limit.parse_json(value)).transpose()?;
        }
        Ok(given)
    }

    /// Sets the limit with this key. It returns `None` if there is no such limit.
    pub fn set(&mut self, key: &str, text: &str) -> Option<Result<(), String>> {
        let index = LIMITS.iter().position(|limit| limit.key == key)?;
        Some(LIMITS[index].parse_flag(text).map(|setting| self.0[index] = Some(setting)))
    }

    pub fn applied_to(self, mut limits: Limits) -> Limits {
        for (limit, setting) in LIMITS.iter().zip(self.0) {
            setting.into_iter().for_each(|setting| limit.set(&mut limits, setting));
        }
        limits
    }

    /// Returns the key and the value of each limit that is set.
    pub fn spelled(self) -> impl Iterator<Item = (&'static str, String)> {
        LIMITS.iter().zip(self.0).filter_map(|(limit, it)| Some((limit.key, it?.to_string())))
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Switch(switch) => switch.fmt(f),
            Self::Starts(starts) => starts.fmt(f),
        }
    }
}

impl From<Limits> for Object {
    fn from(limits: Limits) -> Self {
        LIMITS.iter().fold(Self::new(), |object, limit| match limit.get(limits) {
            // This value means that there is no limit, and some JSON readers cannot hold it.
            Setting::Number(u64::MAX) => object,
            Setting::Number(number) => object.with(limit.key, number),
            Setting::Switch(switch) => object.with(limit.key, switch),
            Setting::Starts(starts) => object.with(limit.key, starts.to_string()),
        })
    }
}
