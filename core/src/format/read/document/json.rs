//! Builds values from JSON and JSON Lines.
//!
//! The text is taken apart one level at a time into slices of itself. So a number keeps its exact
//! digits, and each slice's address gives its line.

use std::fmt;

use serde::Deserializer as _;
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde_json::Deserializer;
use serde_json::value::RawValue;

use super::sink::{MAX_VALUES, Sink, too_many_values};
use crate::format::read::error::{Place, ReadError};
use crate::format::read::record::{Field, Value};
use crate::format::text::{excerpt, quoted};

/// A set, its tasks, a task. What lies deeper is only ever left out or refused.
const DEPTH_OF_A_SET: usize = 3;

struct Reader<'text> {
    text: &'text str,
    /// An offset and its line. Values are met in the order of the text, so it only moves on.
    offset: usize,
    line: usize,
    values_in_set: usize,
}

pub fn read(text: &str, sink: &mut Sink) -> Result<(), ReadError> {
    Reader::new(text).documents(text, sink)
}

/// Each line stands alone, so a broken one does not take the rest with it.
pub fn read_lines(text: &str, sink: &mut Sink) -> Result<(), ReadError> {
    let lines = || text.lines().filter(|line| !line.trim().is_empty());
    if lines().next().is_some_and(|first| matches!(first.trim(), "{" | "[")) {
        // It was pretty-printed, whatever its name says.
        return read(text, sink);
    }
    let mut reader = Reader::new(text);
    lines().try_for_each(|line| reader.documents(line, sink))
}

impl<'text> Reader<'text> {
    fn new(text: &'text str) -> Self {
        Self { text, offset: 0, line: 1, values_in_set: 0 }
    }

    /// Reads the values that follow each other in `part`, up to the first with broken syntax.
    fn documents(&mut self, part: &'text str, sink: &mut Sink) -> Result<(), ReadError> {
        let first_line = self.place_of(part).line();
        for document in Deserializer::from_str(part).into_iter::<&RawValue>() {
            match document {
                Ok(document) => self.document(document.get(), sink)?,
                Err(error) => return sink.refuse(syntax_error(&error, part, first_line)),
            }
        }
        Ok(())
    }

    fn document(&mut self, raw: &'text str, sink: &mut Sink) -> Result<(), ReadError> {
        self.values_in_set = 0;
        if !raw.starts_with('[') {
            return match self.field(None, raw, 0) {
                Ok(set) => sink.set(set),
                Err(error) => sink.refuse(error),
            };
        }
        let place = self.place_of(raw);
        for_each_child(raw, &mut |_, item| {
            sink.item(self.field(None, item, 0)?)?;
            if !sink.is_within_a_set() {
                self.values_in_set = 0;
            }
            Ok(())
        })?;
        sink.end_list(place)
    }

    /// `key` and `raw` are JSON text.
    fn field(
        &mut self,
        key: Option<&'text str>,
        raw: &'text str,
        depth: usize,
    ) -> Result<Field, ReadError> {
        let place = self.place_of(key.unwrap_or(raw));
        self.values_in_set += 1;
        if self.values_in_set > MAX_VALUES {
            return Err(too_many_values(place));
        }
        let string = |raw: &str| {
            let text = serde_json::from_str::<String>(raw);
            text.map_err(|_| place.error(format!("{} is not valid text", quoted(raw))))
        };
        let value = match raw.chars().next() {
            Some('[') => Value::List(self.children(raw, depth)?),
            Some('{') => Value::Map(self.children(raw, depth)?),
            Some('"') => Value::Text(string(raw)?),
            _ if raw == "null" => Value::Null,
            _ => Value::Text(raw.into()),
        };
        Ok(Field { place, key: key.map(string).transpose()?.unwrap_or_default(), value })
    }

    fn children(&mut self, raw: &'text str, depth: usize) -> Result<Vec<Field>, ReadError> {
        let mut fields = Vec::new();
        if depth < DEPTH_OF_A_SET {
            for_each_child(raw, &mut |key, child| {
                fields.push(self.field(key, child, depth + 1)?);
                Ok(())
            })?;
        }
        Ok(fields)
    }

    /// `part` is a slice of the text, and starts no earlier than the last one.
    fn place_of(&mut self, part: &str) -> Place {
        let offset = part.as_ptr().addr() - self.text.as_ptr().addr();
        self.line += self.text[self.offset..offset].matches('\n').count();
        self.offset = offset;
        Place::Line(self.line)
    }
}

/// Receives the text of a key, unless it is in a list, and of its value.
type Visit<'v, 'text> = &'v mut dyn FnMut(Option<&'text str>, &'text str) -> Result<(), ReadError>;

/// Visits what is directly inside `raw`, a well-formed list or object.
fn for_each_child<'text>(raw: &'text str, visit: Visit<'_, 'text>) -> Result<(), ReadError> {
    let mut children = Children { visit, failure: None };
    let walked = Deserializer::from_str(raw).deserialize_any(&mut children);
    walked
        .map_err(|error| children.failure.unwrap_or_else(|| ReadError::of_file(error.to_string())))
}

struct Children<'v, 'text> {
    visit: Visit<'v, 'text>,
    /// What `visit` failed with, for which serde's errors have no room.
    failure: Option<ReadError>,
}

impl<'text> Children<'_, 'text> {
    fn child<E: de::Error>(
        &mut self,
        key: Option<&'text RawValue>,
        value: &'text RawValue,
    ) -> Result<(), E> {
        (self.visit)(key.map(RawValue::get), value.get()).map_err(|failure| {
            self.failure = Some(failure);
            E::custom("stopped")
        })
    }
}

impl<'text> Visitor<'text> for &mut Children<'_, 'text> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list or an object")
    }

    fn visit_seq<A: SeqAccess<'text>>(self, mut list: A) -> Result<(), A::Error> {
        while let Some(item) = list.next_element()? {
            self.child(None, item)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'text>>(self, mut object: A) -> Result<(), A::Error> {
        while let Some((key, value)) = object.next_entry()? {
            self.child(Some(key), value)?;
        }
        Ok(())
    }
}

/// An error in `part`, which starts on `first_line`, with the habit that caused it if it is known.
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
