//! YAML input. This is the only module that knows serde_yaml.

use super::record::{Record, Source};
use super::visit::{Syntax, document};
use super::{Place, ReadError};
use crate::format::text::excerpt;

/// The parser's time grows with the square of the depth, so deep brackets must not reach it.
const MAX_NESTING: usize = 64;

pub fn records<'a>(source: &Source<'a>, take: &mut dyn FnMut(Result<Record<'a>, ReadError>)) {
    if let Some(offset) = too_deep(source.text) {
        let problem = format!("brackets are nested deeper than the limit of {MAX_NESTING}");
        return take(Err(Place::Line(source.line_at(offset)).error(problem)));
    }
    let mut last_error = None;
    for deserializer in serde_yaml::Deserializer::from_str(source.text) {
        let error = match document(deserializer, source, Syntax::Yaml) {
            Ok(sets) => {
                sets.into_iter().for_each(|set| take(Ok(set)));
                continue;
            }
            Err(error) => error,
        };
        let (line, message) = (error.location().map(|at| at.line()), error.to_string());
        // After broken syntax the parser yields errors for ever, and they name no new place.
        if last_error.is_some_and(|last| line <= last) {
            return;
        }
        last_error = Some(line);
        let rest = error.location().and_then(|at| source.text.get(at.index()..));
        let tab = rest.is_some_and(|rest| rest.starts_with('\t'));
        let hint = if tab { "; YAML is indented with spaces, not tabs" } else { "" };
        let place = Place::Line(line.unwrap_or(source.last_line()));
        take(Err(place.error(format!("{}{hint}", excerpt(&message, 240)))));
    }
}

/// The offset at which brackets outside quotes and comments pass [`MAX_NESTING`].
fn too_deep(text: &str) -> Option<usize> {
    let (mut depth, mut previous, mut last_mark) = (0usize, b'\n', b'\n');
    // The byte that ends the quoted string or comment that we are in.
    let mut closer = None;
    let mut bytes = text.bytes().enumerate();
    while let Some((offset, byte)) = bytes.next() {
        match (closer, byte) {
            (Some(b'"'), b'\\') => drop(bytes.next()),
            // Outside brackets a stray quote in free text must not hide the rest of the file.
            (Some(end), _) if byte == end || (byte == b'\n' && depth == 0) => closer = None,
            (Some(_), _) => {}
            (None, b'"' | b'\'') if b"[{,:-\n'".contains(&last_mark) => closer = Some(byte),
            (None, b'#') if previous.is_ascii_whitespace() => closer = Some(b'\n'),
            (None, b'[' | b'{') if depth == MAX_NESTING => return Some(offset),
            (None, b'[' | b'{') => depth += 1,
            (None, b']' | b'}') => depth = depth.saturating_sub(1),
            (None, _) => {}
        }
        previous = byte;
        if byte != b' ' {
            last_mark = byte;
        }
    }
    None
}
