//! JSON and JSON Lines input.

use serde::de::IgnoredAny;
use serde_json::Deserializer;
use serde_json::value::RawValue;

use super::record::{Record, Source};
use super::visit::{Syntax, document};
use super::{Place, ReadError};
use crate::format::text::excerpt;

type Take<'t, 'a> = &'t mut dyn FnMut(Result<Record<'a>, ReadError>);

pub fn records<'a>(source: &Source<'a>, take: Take<'_, 'a>) {
    values(source, source.text, take);
}

/// Each line stands alone, so a broken one does not take the rest with it.
pub fn records_by_line<'a>(source: &Source<'a>, take: Take<'_, 'a>) {
    let lines = || source.text.lines().filter(|line| !line.trim().is_empty());
    if lines().next().is_some_and(|first| matches!(first.trim(), "{" | "[")) {
        // It was pretty-printed, whatever its name says.
        return records(source, take);
    }
    lines().for_each(|line| values(source, line, take));
}

pub fn is_whole_value(text: &str) -> bool {
    serde_json::from_str::<IgnoredAny>(text).is_ok()
}

fn values<'a>(source: &Source<'a>, text: &'a str, take: Take<'_, 'a>) {
    for value in Deserializer::from_str(text).into_iter::<&RawValue>() {
        let value = match value {
            Ok(value) => value.get(),
            Err(error) => return take(Err(located(&error, source.line_of(text), "not JSON: "))),
        };
        let line = source.line_of(value);
        match document(&mut Deserializer::from_str(value), source, Syntax::Json) {
            Ok(sets) if sets.is_empty() => {
                take(Err(Place::Line(line).error("expected a task set with a list of `tasks`")));
            }
            Ok(sets) => sets.into_iter().for_each(|set| take(Ok(set))),
            Err(error) => take(Err(located(&error, line, ""))),
        }
    }
}

/// An error in text that starts on `first_line`, with its line counted in the file.
fn located(error: &serde_json::Error, first_line: usize, prefix: &str) -> ReadError {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    let problem = format!("{prefix}{} (column {})", excerpt(cause, 240), error.column());
    Place::Line(first_line + error.line().saturating_sub(1)).error(problem)
}
