//! YAML input. This is the only module that knows serde_yaml.

use std::cell::LazyCell;
use std::collections::HashSet;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::record::{Record, Source};
use super::visit::{Syntax, document};
use super::{Place, ReadError};
use crate::format::text::{excerpt, quoted};

/// The parser's time grows with the square of the depth, so deep brackets must not reach it.
const MAX_NESTING: usize = 64;

pub fn records<'a>(source: &Source<'a>, take: &mut dyn FnMut(Result<Record<'a>, ReadError>)) {
    if let Some((offset, problem)) = unfit_for_the_parser(source.text) {
        return take(Err(Place::Line(source.line_at(offset)).error(problem)));
    }
    let documents = || serde_yaml::Deserializer::from_str(source.text);
    // Past broken syntax the parser goes on in the middle of a document, and may panic.
    let broken = LazyCell::new(|| documents().position(|it| IgnoredAny::deserialize(it).is_err()));
    for (number, deserializer) in documents().enumerate() {
        match document(deserializer, source, Syntax::Yaml) {
            Ok(sets) => sets.into_iter().for_each(|set| take(Ok(set))),
            Err(error) => {
                take(Err(located(&error, source)));
                if *broken == Some(number) {
                    return;
                }
            }
        }
    }
}

fn located(error: &serde_yaml::Error, source: &Source) -> ReadError {
    let rest = error.location().and_then(|at| source.text.get(at.index()..));
    let tab = rest.is_some_and(|rest| rest.starts_with('\t'));
    let hint = if tab { "; YAML is indented with spaces, not tabs" } else { "" };
    let place = Place::Line(error.location().map_or(source.last_line(), |at| at.line()));
    place.error(format!("{}{hint}", excerpt(&error.to_string(), 240)))
}

/// The first offset, outside quotes and comments, at which brackets pass [`MAX_NESTING`] or a
/// document defines an anchor again. The parser would give such an anchor's aliases a wrong value.
fn unfit_for_the_parser(text: &str) -> Option<(usize, String)> {
    let mut anchors = HashSet::new();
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
            (None, b'[' | b'{') if depth == MAX_NESTING => {
                return Some((
                    offset,
                    format!("brackets are nested deeper than the limit of {MAX_NESTING}"),
                ));
            }
            (None, b'-') if previous == b'\n' && text[offset..].starts_with("---") => {
                anchors = HashSet::new()
            }
            (None, b'&') if b" \t\n[{,:".contains(&previous) => {
                let ends = |c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c);
                let name = text[offset + 1..].split(ends).next().unwrap_or_default();
                if b"[{,:-\n\t".contains(&last_mark) && !name.is_empty() && !anchors.insert(name) {
                    return Some((
                        offset,
                        format!("the anchor {} is defined twice; rename one", quoted(name)),
                    ));
                }
            }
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
