//! What an implementation answers.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Number, Value};

use super::reading::{Keyed, Word, read};
use crate::format::json::{self, Object};
use crate::model::{Expectation, Op, Sequence, Slice, Time, VerdictKind};

/// An answer to a request.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// Any number: −1 is a wrong answer to be diagnosed, and `ordered` distances may be fractions.
    Distance(Number),
    /// The index of the task that is picked.
    Task(usize),
    /// A trace.
    Slices(Vec<Slice>),
    /// A verdict, or those of its fields that were given.
    Verdict(Expectation),
    /// The reason for giving no answer.
    Skip(String),
    /// The schedule of a driven run, on its way to being judged. A finding has it as `Slices`.
    #[doc(hidden)]
    Driven {
        slices: Vec<Slice>,
        /// The messages that led up to its first wrong choice, if it has one.
        last_steps: Vec<String>,
    },
}

impl Reply {
    /// None, unless it is a trace.
    pub(crate) fn slices(&self) -> &[Slice] {
        if let Self::Slices(slices) | Self::Driven { slices, .. } = self { slices } else { &[] }
    }

    /// Roughly how much memory it holds.
    pub(crate) fn bytes(&self) -> usize {
        match self {
            Self::Verdict(Expectation { sequence: Some(sequence), .. }) => sequence.bits().len(),
            other => size_of_val(other.slices()),
        }
    }

    /// Whether `actual` says the same. It may leave out fields of a verdict.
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

    /// As `to_json().line()`, but a long trace is written without a value for each slice.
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

    /// Reads the reply to a request of `op`.
    pub(crate) fn parse(op: Op, line: &[u8]) -> Result<Self, String> {
        if let Skip { skip: Some(reason) } = read(line)? {
            return Ok(Self::Skip(reason));
        }
        Ok(match op {
            Op::Distance => Self::Distance(read::<Distance>(line)?.distance),
            Op::Pick => Self::Task(read::<Pick>(line)?.task),
            Op::Trace | Op::Step => {
                let slice = |Keyed(WrittenSlice { start, end, task })| Slice {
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
    slices: Vec<Keyed<WrittenSlice>>,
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
    verdict: Word<VerdictKind>,
    transient: Option<u64>,
    period: Option<u64>,
    time: Option<u64>,
    task: Option<usize>,
    sequence: Option<Word<Sequence>>,
}
