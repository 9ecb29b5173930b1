//! What an implementation answers.

use serde_json::{Number, Value};

use super::fields::{self, list, number, object, text, whole, word};
use crate::format::json::{Json, Object};
use crate::format::text::quoted;
use crate::model::{Expectation, Op, Slice, VerdictKind};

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
}

impl Reply {
    /// None, unless it is a trace.
    pub(crate) fn slices(&self) -> &[Slice] {
        if let Self::Slices(slices) = self { slices } else { &[] }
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
            Self::Distance(distance) => json.with("distance", Value::from(distance.clone())),
            Self::Task(task) => json.with("task", *task),
            Self::Slices(slices) => json.with("slices", Json::list(slices)),
            Self::Verdict(verdict) => json.and(verdict),
            Self::Skip(reason) => json.with("skip", reason.as_str()),
        }
    }

    /// Reads the reply to a request of `op`.
    pub(crate) fn parse(op: Op, line: &[u8]) -> Result<Self, String> {
        let value = fields::parse(line)?;
        let reply = object(&value).map_err(|problem| format!("it {problem}"))?;
        if let Some(reason) = reply.optional("skip", text)? {
            return Ok(Self::Skip(reason.into()));
        }
        Ok(match op {
            Op::Distance => Self::Distance(reply.required("distance", number)?),
            Op::Pick => Self::Task(reply.required("task", whole)?),
            Op::Trace => Self::Slices(reply.required("slices", |value| list(value, slice))?),
            Op::Verdict => Self::Verdict(Expectation {
                verdict: Some(reply.required("verdict", kind)?),
                transient: reply.optional("transient", whole)?,
                period: reply.optional("period", whole)?,
                time: reply.optional("time", whole)?,
                task: reply.optional("task", whole)?,
                sequence: reply.optional("sequence", word)?,
            }),
        })
    }
}

fn kind(value: &Value) -> Result<VerdictKind, String> {
    let word = text(value)?;
    let unknown = || format!("must be \"schedulable\" or \"violated\", not {}", quoted(word));
    VerdictKind::from_word(word).ok_or_else(unknown)
}

fn slice(value: &Value) -> Result<Slice, String> {
    let fields = object(value)?;
    Ok(Slice {
        start: fields.required("start", whole)?,
        end: fields.required("end", whole)?,
        task: fields.required("task", whole)?,
    })
}
