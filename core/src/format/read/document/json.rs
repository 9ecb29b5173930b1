//! Builds values from JSON and JSON Lines.
//!
//! The text is split into slices of itself, one level of nesting at a time. That way a number keeps
//! its exact digits, and the address of a slice gives its line.

use serde::Deserialize;
use serde_json::Deserializer;
use serde_json::value::RawValue;

use super::{Lines, Sets};
use crate::format::read::error::{Place, ReadError};
use crate::format::read::record::{Field, Value};
use crate::format::text::{excerpt, quoted};

/// The deepest levels are a set, its `ask`, the list of changes there, and a change. Anything deeper
/// is ignored or refused, so it need not be parsed.
const DEPTH_OF_A_SET: usize = 4;

struct Reader<'r, 'take> {
    lines: Lines<'r>,
    sets: &'r mut Sets<'take>,
}

pub(super) fn read(text: &str, sets: &mut Sets) -> Result<(), ReadError> {
    Reader { lines: Lines::new(text), sets }.documents(text)
}

/// Parses each line separately, so that a broken line does not hide the others.
pub(super) fn read_lines(text: &str, sets: &mut Sets) -> Result<(), ReadError> {
    let lines = || text.lines().filter(|line| !line.trim().is_empty());
    if lines().next().is_some_and(|first| matches!(first.trim(), "{" | "[")) {
        // This is pretty-printed JSON, even if the file's name says JSON Lines.
        return read(text, sets);
    }
    let mut reader = Reader { lines: Lines::new(text), sets };
    lines().try_for_each(|line| reader.documents(line))
}

impl Reader<'_, '_> {
    /// Reads the values that follow each other in `part`, up to the first with broken syntax.
    fn documents(&mut self, part: &str) -> Result<(), ReadError> {
        for document in Deserializer::from_str(part).into_iter::<&RawValue>() {
            match document.map(RawValue::get) {
                Ok(list) if list.starts_with('[') => {
                    for item in children(list) {
                        let item = self.field(None, item, 0)?;
                        self.sets.item(item)?;
                    }
                    self.sets.end_list(self.place_of(list))?;
                }
                Ok(set) => match self.field(None, set, 0) {
                    Ok(set) => self.sets.set(set)?,
                    Err(error) => self.sets.refuse(error)?,
                },
                Err(error) => {
                    return self.sets.refuse(syntax_error(
                        &error,
                        part,
                        self.place_of(part).line(),
                    ));
                }
            }
        }
        Ok(())
    }

    /// Builds a field from the JSON text of its `key` and of its `raw` value.
    fn field(&mut self, key: Option<&str>, raw: &str, depth: usize) -> Result<Field, ReadError> {
        let place = self.place_of(key.unwrap_or(raw));
        self.sets.count_value(place)?;
        let string = |raw: &str| {
            let text = serde_json::from_str::<String>(raw);
            text.map_err(|_| place.error(format!("{} is not valid text", quoted(raw))))
        };
        let value = match raw.chars().next() {
            Some('[') => Value::List(self.fields_in(raw, depth)?),
            Some('{') => Value::Map(self.fields_in(raw, depth)?),
            Some('"') => Value::Text(string(raw)?),
            _ if raw == "null" => Value::Null,
            _ => Value::Text(raw.into()),
        };
        Ok(Field { place, key: key.map(string).transpose()?.unwrap_or_default(), value })
    }

    fn fields_in(&mut self, raw: &str, depth: usize) -> Result<Vec<Field>, ReadError> {
        let mut fields = Vec::new();
        let mut children = children(raw).take_while(|_| depth < DEPTH_OF_A_SET);
        while let Some(first) = children.next() {
            let key = raw.starts_with('{').then_some(first);
            let value = key.and_then(|_| children.next()).unwrap_or(first);
            fields.push(self.field(key, value, depth + 1)?);
        }
        Ok(fields)
    }

    fn place_of(&self, part: &str) -> Place {
        Place::Line(self.lines.of(part).expect("every part is a slice of the text"))
    }
}

/// Yields the items of a list, or the keys and values of an object in turn. `raw` must be
/// well-formed.
fn children(raw: &str) -> impl Iterator<Item = &str> {
    let mut rest = &raw[1..raw.len() - 1];
    std::iter::from_fn(move || {
        rest = Some(rest.trim_start_matches([',', ':', ' ', '\t', '\n']))
            .filter(|it| !it.is_empty())?;
        let child = <&RawValue>::deserialize(&mut Deserializer::from_str(rest));
        let child = child.expect("the whole was well-formed").get();
        rest = &rest[child.len()..];
        Some(child)
    })
}

/// Describes a syntax error in `part`, which starts on `first_line`. Common causes get their own
/// advice.
fn syntax_error(error: &serde_json::Error, part: &str, first_line: usize) -> ReadError {
    let lines_before = error.line().saturating_sub(1);
    let line_start: usize = part.split_inclusive('\n').take(lines_before).map(str::len).sum();
    let offset = (line_start + error.column()).saturating_sub(1);
    let (before, rest) = part.split_at_checked(offset).unwrap_or((part, ""));
    let message = error.to_string();
    let cause = match rest.chars().next() {
        _ if error.is_eof() => "it ends before every bracket and quote is closed",
        Some('/' | '#') => "a comment, which JSON does not allow; remove it",
        Some(']' | '}') if before.trim_end().ends_with(',') => {
            "a trailing comma before this bracket, which JSON does not allow; remove it"
        }
        _ if rest.starts_with("NaN") || rest.starts_with("Infinity") => {
            "NaN or Infinity, which JSON does not allow; write a number"
        }
        Some('\'') => "a single quote; JSON has only double quotes",
        _ => message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause),
    };
    let place = Place::Character(first_line + lines_before, error.column().max(1));
    place.error(format!("not JSON: {}", excerpt(cause, 240)))
}
