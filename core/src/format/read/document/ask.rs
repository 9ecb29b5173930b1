//! Reads `ask`, the request that a case saved by `dbp validate` stands for.

use super::section::{boolean, section, value, word};
use crate::format::decimal::parse_whole;
use crate::format::read::error::ReadError;
use crate::format::read::record::{Field, Value};
use crate::model::{Ask, Change, Op, Question};

const ASK_KEYS: [&str; 6] = ["op", "time", "any_tie", "then_by", "changes", "cause"];

pub fn question(field: Field) -> Result<Question, ReadError> {
    let place = field.place;
    let [op, time, any_tie, then_by, changes, cause] = section(field, ASK_KEYS)?;
    let op = op.as_ref().and_then(Field::text).and_then(|word| word.parse().ok());
    let ask = match (op, value(time, parse_whole)?) {
        (Some(Op::Distance), None) => Ask::Distance,
        (Some(Op::Verdict), None) => Ask::Verdict,
        (Some(Op::Pick), Some(time)) => Ask::Pick(time),
        (Some(Op::Trace), Some(time)) => Ask::Trace(time),
        (Some(Op::Step), Some(time)) => Ask::Step(time),
        _ => {
            let problem =
                "`ask` needs an `op`: distance or verdict, or pick, trace or step with a `time`";
            return Err(place.error(problem));
        }
    };
    let changes = list(changes, change)?;
    if !changes.is_empty() && !matches!(ask, Ask::Step(_)) {
        return Err(place.error("only the op step can have `changes`"));
    }
    Ok(Question {
        ask,
        any_tie: value(any_tie, boolean)?.unwrap_or_default(),
        then_by: value(then_by, word)?,
        changes,
        cause: list(cause, |item| Ok(item.parse(word)?.unwrap_or_default()))?,
    })
}

fn change(field: Field) -> Result<Change, ReadError> {
    let place = field.place;
    let [task, job, work, delay] = section(field, ["task", "job", "work", "delay"])?;
    let which = value(task, parse_whole)?.zip(value(job, parse_whole)?);
    let (task, job) = which.ok_or_else(|| place.error("a change needs a `task` and a `job`"))?;
    Ok(Change {
        task,
        job,
        work: value(work, parse_whole)?,
        delay: value(delay, parse_whole)?.unwrap_or(0),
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
