//! The replies of the protocol.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Number, Value};

use super::reading::{AsObject, AsString, read};
use crate::format::json::{self, Object};
use crate::model::{Expectation, Op, Sequence, Slice, Time, VerdictKind};

/// An answer to a request.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// Any number is accepted, since −1 should be diagnosed and `ordered` ones may be fractions.
    Distance(Number),
    /// The task with this index is picked.
    Task(usize),
    /// These slices make up a schedule.
    Slices(Vec<Slice>),
    /// A verdict has only the fields that the implementation gave.
    Verdict(Expectation),
    /// The implementation gives no answer, for this reason.
    Skip(String),
    /// This is the schedule of a `step` run before it is judged. A finding has it as `Slices`.
    #[doc(hidden)]
    Driven {
        slices: Vec<Slice>,
        /// These messages led up to the first wrong choice, if there is one.
        last_steps: Vec<String>,
    },
}

impl Reply {
    /// Returns no slices unless the reply is a schedule.
    pub(crate) fn slices(&self) -> &[Slice] {
        if let Self::Slices(slices) | Self::Driven { slices, .. } = self { slices } else { &[] }
    }

    /// Estimates how much heap memory the reply holds.
    pub(crate) fn bytes(&self) -> usize {
        match self {
            Self::Verdict(Expectation { sequence: Some(sequence), .. }) => sequence.bits().len(),
            other => size_of_val(other.slices()),
        }
    }

    /// Says whether `actual` agrees with this reply. `actual` may leave out fields of a verdict.
    pub(crate) fn is_borne_out_by(&self, actual: &Self) -> bool {
        match (self, actual) {
            (Self::Verdict(whole), Self::Verdict(given)) => given.is_part_of(whole),
            _ => self == actual,
        }
    }

    pub(crate) fn to_json(&self) -> Object {
        let json = Object::new();
        match self {
            Self::Distance(distance) => json.with("distance", distance.clone()),
            Self::Task(task) => json.with("task", *task),
            Self::Slices(slices) => {
                json.with("slices", Value::from_iter(slices.iter().map(Object::from)))
            }
            Self::Driven { slices, last_steps } => {
                Self::Slices(slices.clone()).to_json().with("last_steps", last_steps.clone())
            }
            Self::Verdict(verdict) => json.and(verdict),
            Self::Skip(reason) => json.with("skip", reason.as_str()),
        }
    }

    /// Returns the same as `to_json().line()`, but is faster on a long trace.
    pub(crate) fn line(&self) -> String {
        let written = |&Slice { start, end, task }: &Slice| {
            Some(WrittenSlice { start: start.try_into().ok()?, end: end.try_into().ok()?, task })
        };
        let has_steps = matches!(self, Self::Driven { last_steps, .. } if !last_steps.is_empty());
        match self.slices().iter().map(written).collect::<Option<Vec<_>>>() {
            Some(slices) if !slices.is_empty() && !has_steps => {
                json::line(&BTreeMap::from([("slices", slices)]))
            }
            _ => self.to_json().line(),
        }
    }

    pub(crate) fn parse(op: Op, line: &[u8]) -> Result<Self, String> {
        if let Skip { skip: Some(reason) } = read(line)? {
            return Ok(Self::Skip(reason));
        }
        Ok(match op {
            Op::Distance => Self::Distance(read::<Distance>(line)?.distance),
            Op::Pick => Self::Task(read::<Pick>(line)?.task),
            Op::Trace | Op::Step => {
                let slice = |AsObject(WrittenSlice { start, end, task })| Slice {
                    start: start.into(),
                    end: end.into(),
                    task,
                };
                let Trace { slices, last_steps } = read(line)?;
                let slices = slices.into_iter().map(slice).collect();
                match serde_json::from_value(last_steps) {
                    Ok(last_steps) if op == Op::Step => Self::Driven { slices, last_steps },
                    _ => Self::Slices(slices),
                }
            }
            Op::Verdict => {
                let given: Verdict = read(line)?;
                Self::Verdict(Expectation {
                    verdict: Some(given.verdict.0),
                    transient: given.transient.map(Time::from),
                    period: given.period.map(Time::from),
                    time: given.time.map(Time::from),
                    task: given.task,
                    sequence: given.sequence.map(|it| it.0),
                })
            }
        })
    }
}

#[derive(Deserialize)]
struct Skip {
    skip: Option<String>,
}

#[derive(Deserialize)]
struct Distance {
    distance: Number,
}

#[derive(Deserialize)]
struct Pick {
    task: usize,
}

#[derive(Deserialize)]
struct Trace {
    slices: Vec<AsObject<WrittenSlice>>,
    #[serde(default)]
    last_steps: Value,
}

#[derive(Deserialize, Serialize)]
struct WrittenSlice {
    start: u64,
    end: u64,
    task: usize,
}

#[derive(Deserialize)]
struct Verdict {
    verdict: AsString<VerdictKind>,
    transient: Option<u64>,
    period: Option<u64>,
    time: Option<u64>,
    task: Option<usize>,
    sequence: Option<AsString<Sequence>>,
}
