//! YAML input, read by serde_yaml.

mod guard;
mod lines;
mod values;

use std::cell::LazyCell;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_yaml::Deserializer;
use values::Reader;

use super::sink::Sink;
use crate::format::read::error::{Place, ReadError};
use crate::format::text::excerpt;

pub fn read(text: &str, sink: &mut Sink) -> Result<(), ReadError> {
    let mut reader = Reader::new(text, sink);
    // A long list of sets is too much for the parser, but each of its items is a short list.
    if guard::documents(text).any(guard::is_too_large)
        && let Some(items) = guard::items_of_list(text)
    {
        for item in items {
            guard::check(item, &reader.lines)?;
            if let Err(error) = reader.document(Deserializer::from_str(item))? {
                return Err(located(&error, item, &reader));
            }
        }
        return reader.end_document();
    }

    guard::check(text, &reader.lines)?;
    let documents = || Deserializer::from_str(text);
    // Past broken syntax the parser goes on in the middle of a document, and may panic.
    let broken = LazyCell::new(|| documents().position(|it| IgnoredAny::deserialize(it).is_err()));
    for (number, document) in documents().enumerate() {
        match reader.document(document)? {
            Ok(()) => reader.end_document()?,
            Err(error) if *broken == Some(number) => return Err(located(&error, text, &reader)),
            Err(error) => {
                let error = located(&error, text, &reader);
                reader.refuse_document(error)?;
            }
        }
    }
    Ok(())
}

/// An error in `part` of the file, with its line counted in the whole.
fn located(error: &serde_yaml::Error, part: &str, reader: &Reader) -> ReadError {
    let message = error.to_string();
    let Some(at) = error.location() else { return reader.place.error(excerpt(&message, 240)) };
    // The parser's own lines count from the start of the part.
    let first_line = reader.lines.of(part).unwrap_or(1);
    let cause = match message.split_once(" at line ") {
        Some((cause, _)) if first_line > 1 => cause,
        _ => &message,
    };
    let has_no_break_space = |line: &str| line.contains(":\u{a0}");
    let hint = if part.as_bytes().get(at.index()) == Some(&b'\t') {
        "; YAML is indented with spaces, not tabs"
    } else if part
        .get(..at.index())
        .is_some_and(|before| before.lines().rev().take(2).any(has_no_break_space))
    {
        "; a colon here or above is followed by a no-break space, which YAML takes for a letter"
    } else {
        ""
    };
    Place::Line(first_line + at.line() - 1).error(format!("{}{hint}", excerpt(cause, 240)))
}
