//! Builds values from YAML, with serde_yaml.
//!
//! serde_yaml gives a scalar's exact text only when it is asked for a string, and it then rejects
//! lists and mappings. So the visitor has to know what to expect at each position in a set.

use std::cell::LazyCell;
use std::fmt;

use serde::de::{
    self, Deserialize, DeserializeSeed, EnumAccess, IgnoredAny, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};
use serde_yaml::Deserializer;

use super::{Lines, Sets, yaml_guard as guard};
use crate::format::read::error::{Place, ReadError};
use crate::format::read::names::{self, TASK_LISTS};
use crate::format::read::record::{Field, Value};
use crate::format::text::excerpt;

pub(super) fn read(text: &str, sets: &mut Sets) -> Result<(), ReadError> {
    let (lines, bytes_left) = (Lines::new(text), 8 * text.len() + (4 << 20));
    let mut reader = Reader { lines, place: Place::Line(1), sets, bytes_left, failure: None };
    // A long list of sets would take the parser too much memory, so each item is parsed as a list
    // of its own.
    if let Some(items) = guard::items_of_large_list(text, &reader.lines) {
        for item in items {
            guard::check(item, &reader.lines)?;
            if let Err(error) =
                reader.seed(Expected::Document).deserialize(Deserializer::from_str(item))
            {
                return Err(reader
                    .failure
                    .take()
                    .unwrap_or_else(|| located(&error, item, &reader)));
            }
        }
        return reader.sets.end_list(reader.place);
    }

    guard::check(text, &reader.lines)?;
    let documents = || Deserializer::from_str(text);
    // After a syntax error the parser continues in the middle of a document and may panic, so the
    // reading has to stop at the first broken document.
    let broken = LazyCell::new(|| documents().position(|it| IgnoredAny::deserialize(it).is_err()));
    for (number, document) in documents().enumerate() {
        let read = reader.seed(Expected::Document).deserialize(document);
        reader.failure.take().map_or(Ok(()), Err)?;
        match read.map_err(|error| located(&error, text, &reader)) {
            Ok(Field { value: Value::Null, .. }) => {}
            Ok(Field { value: Value::List(_), place, .. }) => reader.sets.end_list(place)?,
            Ok(set) => reader.sets.set(set)?,
            Err(error) if *broken == Some(number) => return Err(error),
            Err(error) => reader.sets.refuse(error)?,
        }
    }
    Ok(())
}

/// Converts a parser's error in `part` of the file, and counts its line from the start of the file.
fn located(error: &serde_yaml::Error, part: &str, reader: &Reader) -> ReadError {
    let message = error.to_string();
    let Some(at) = error.location() else { return reader.place.error(excerpt(&message, 240)) };
    // The line numbers in the parser's message count from the start of the part, so they are cut
    // off.
    let first_line = reader.lines.of(part).unwrap_or(1);
    let cause = match message.split_once(" at line ") {
        Some((cause, _)) if first_line > 1 => cause,
        _ => &message,
    };
    let before = part.get(..at.index()).unwrap_or_default();
    let hint = if part.as_bytes().get(at.index()) == Some(&b'\t') {
        "; YAML is indented with spaces, not tabs"
    } else if before.lines().rev().take(2).any(|line| line.contains(":\u{a0}")) {
        "; a colon here or above is followed by a no-break space, which YAML takes for a letter"
    } else {
        ""
    };
    Place::Line(first_line + at.line() - 1).error(format!("{}{hint}", excerpt(cause, 240)))
}

struct Reader<'r, 'take> {
    lines: Lines<'r>,
    /// The position of the latest string that the parser borrowed from the text. A string that it
    /// copied has no position.
    place: Place,
    sets: &'r mut Sets<'take>,
    /// How many more bytes the values may take. This limits how far aliases can expand the text.
    bytes_left: usize,
    /// The error that ends the reading of the file. It is kept here because serde's errors cannot
    /// carry it.
    failure: Option<ReadError>,
}

/// What is expected at a place in a document.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Expected {
    Document,
    /// An item of a list that is the whole document.
    SetOrTask,
    Tasks,
    Task,
    /// `rules`, `expect` or `ask`.
    Section,
    Key,
    /// A single value, or null.
    Text,
    /// A value whose exact spelling does not matter, such as one that is left out or refused.
    Other,
}

struct Seed<'s, 'r, 'take> {
    reader: &'s mut Reader<'r, 'take>,
    expected: Expected,
}

impl Expected {
    /// Returns what is expected under `key`, in a mapping at this position.
    fn under(self, key: &str) -> Self {
        let is_any = |names: &[&str]| names.iter().any(|name| names::is(key, name));
        let is_set = matches!(self, Self::Document | Self::SetOrTask);
        match self {
            _ if is_set && is_any(&TASK_LISTS) => Self::Tasks,
            _ if is_set && is_any(&["rules", "expect", "ask"]) => Self::Section,
            _ if is_set && is_any(&["name", "about"]) => Self::Text,
            Self::SetOrTask | Self::Task if names::task_key(key).is_some() => Self::Text,
            Self::Section if is_any(&["changes", "cause"]) => Self::Other,
            Self::Section => Self::Text,
            Self::Tasks => Self::Task,
            _ => Self::Other,
        }
    }
}

impl<'r, 'take> Reader<'r, 'take> {
    fn seed<'s>(&'s mut self, expected: Expected) -> Seed<'s, 'r, 'take> {
        Seed { reader: self, expected }
    }

    /// Counts a value against the limits, and gives it the latest known position.
    fn field<E: de::Error>(&mut self, value: Value) -> Result<Field, E> {
        self.sets.count_value(self.place).map_err(|failure| self.stop::<E>(failure))?;
        // Even an empty value takes time to copy.
        let bytes = if let Value::Text(text) = &value { text.len() + 4 } else { 4 };
        let Some(left) = self.bytes_left.checked_sub(bytes) else {
            let problem = "aliases expand past the limit of 8 times the file's size plus 4 MiB";
            return Err(self.stop(self.place.error(problem)));
        };
        self.bytes_left = left;
        Ok(Field { place: self.place, key: String::new(), value })
    }

    fn stop<E: de::Error>(&mut self, failure: ReadError) -> E {
        self.failure = Some(failure);
        E::custom("stopped")
    }
}

impl<'de> DeserializeSeed<'de> for Seed<'_, '_, '_> {
    type Value = Field;

    fn deserialize<D: de::Deserializer<'de>>(self, input: D) -> Result<Field, D::Error> {
        match self.expected {
            Expected::Key => input.deserialize_str(self),
            Expected::Text => input.deserialize_option(self),
            _ => input.deserialize_any(self),
        }
    }
}

/// Defines the visits of scalars that the parser has already converted. Their text is only shown or
/// compared, so it need not be exact.
macro_rules! visit_as_text {
    ($($method:ident($type:ty)),+) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<Field, E> {
            self.visit_str(&value.to_string())
        }
    )+};
}

impl<'de> Visitor<'de> for Seed<'_, '_, '_> {
    type Value = Field;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a single value")
    }

    visit_as_text!(
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_i128(i128),
        visit_u128(u128),
        visit_f64(f64)
    );

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Field, E> {
        if let Some(line) = self.reader.lines.of(text) {
            self.reader.place = Place::Line(line);
        }
        self.reader.field(Value::Text(text.into()))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Field, E> {
        self.reader.field(Value::Null)
    }

    fn visit_none<E: de::Error>(self) -> Result<Field, E> {
        self.visit_unit()
    }

    fn visit_some<D: de::Deserializer<'de>>(self, input: D) -> Result<Field, D::Error> {
        input.deserialize_str(self)
    }

    /// serde_yaml presents a value with a tag such as `!Task` as an enum. The tag is ignored.
    fn visit_enum<A: EnumAccess<'de>>(self, tagged: A) -> Result<Field, A::Error> {
        let (IgnoredAny, value) = tagged.variant()?;
        value.newtype_variant_seed(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Field, A::Error> {
        let Self { reader, expected } = self;
        let mut items = Vec::new();
        if expected == Expected::Document {
            while let Some(item) = list.next_element_seed(reader.seed(Expected::SetOrTask))? {
                reader.sets.item(item).map_err(|failure| reader.stop::<A::Error>(failure))?;
            }
        } else {
            let expected =
                if expected == Expected::Tasks { Expected::Task } else { Expected::Other };
            while let Some(item) = list.next_element_seed(reader.seed(expected))? {
                items.push(item);
            }
        }
        reader.field(Value::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Field, A::Error> {
        let Self { reader, expected } = self;
        let mut fields = Vec::new();
        while let Some(key) = map.next_key_seed(reader.seed(Expected::Key))? {
            let name = key.verbatim().unwrap_or_default();
            let value = map.next_value_seed(reader.seed(expected.under(name)))?.value;
            fields.push(Field { place: key.place, key: name.into(), value });
        }
        reader.field(Value::Map(fields))
    }
}
