//! Reads `ask`, the request that a case saved by `dbp validate` stands for.

use super::section::{boolean, section, value, word};
use crate::format::decimal::parse_whole;
use crate::format::read::error::ReadError;
use crate::format::read::record::{Field, Value};
use crate::model::{Ask, Op, Question};

const ASK_KEYS: [&str; 5] = ["op", "time", "any_tie", "then_by", "cause"];

pub fn question(field: Field) -> Result<Question, ReadError> {
    let place = field.place;
    let [op, time, any_tie, then_by, cause] = section(field, ASK_KEYS)?;
    let op = op.as_ref().and_then(Field::text).and_then(|word| word.parse().ok());
    let ask = match (op, value(time, parse_whole)?) {
        (Some(Op::Distance), None) => Ask::Distance,
        (Some(Op::Verdict), None) => Ask::Verdict,
        (Some(Op::Pick), Some(time)) => Ask::Pick(time),
        (Some(Op::Trace), Some(time)) => Ask::Trace(time),
        _ => {
            let problem =
                "`ask` needs an `op`: distance or verdict, or pick or trace with a `time`";
            return Err(place.error(problem));
        }
    };
    Ok(Question {
        ask,
        any_tie: value(any_tie, boolean)?.unwrap_or_default(),
        then_by: value(then_by, word)?,
        cause: list(cause, |item| Ok(item.parse(word)?.unwrap_or_default()))?,
    })
}

/// An absent list is empty.
fn list<T>(
    field: Option<Field>,
    read: fn(Field) -> Result<T, ReadError>,
) -> Result<Vec<T>, ReadError> {
    match field {
        None => Ok(Vec::new()),
        Some(Field { value: Value::List(items), .. }) => items.into_iter().map(read).collect(),
        Some(other) => Err(other.error("expected a list")),
    }
}
