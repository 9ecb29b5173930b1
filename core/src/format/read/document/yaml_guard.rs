//! Keeps from serde_yaml what it would misread, or run out of time or memory on.

use std::collections::HashSet;

use yaml_rust2::scanner::{Scanner, Token, TokenType};

use super::Lines;
use crate::format::read::error::{Place, ReadError};
use crate::format::text::quoted;

/// The parser's time grows with the square of the depth.
const MAX_NESTING: usize = 64;

/// The parser holds all the events of a document at once. Each of the marks `:,-?[{` starts four at
/// most, so that this many take about 2 GiB at worst.
const MAX_MARKS: usize = 4_000_000;

/// The scanner holds every token between two brackets.
const MAX_SCANNED_BYTES: usize = 16 << 20;

/// `text` is a slice of the file.
pub fn check(text: &str, lines: &Lines) -> Result<(), ReadError> {
    let place = |part: &str| Place::Line(lines.of(part).unwrap_or(1));
    if let Some(offset) = too_deep(text) {
        let problem = format!("brackets are nested deeper than the limit of {MAX_NESTING}");
        return Err(place(&text[offset..]).error(problem));
    }
    for document in documents(text) {
        if is_too_large(document) {
            return Err(place(document).error(format!(
                "this document has more than the limit of {MAX_MARKS} keys and items; put `---` \
                 between its sets, or write them as JSON Lines"
            )));
        }
        if let Some((lines_before, name)) = redefined_anchor(document) {
            let problem = format!("the anchor {} is defined twice; rename one", quoted(&name));
            return Err(Place::Line(place(document).line() + lines_before).error(problem));
        }
    }
    Ok(())
}

pub fn is_too_large(document: &str) -> bool {
    document.len() > MAX_MARKS
        && document.bytes().filter(|byte| b":,-?[{".contains(byte)).count() > MAX_MARKS
}

/// No value can hold a line that starts with the word `---`, so each starts a document.
pub fn documents(text: &str) -> impl Iterator<Item = &str> {
    split_before(text, "---")
}

/// The items of `text`, each with its dash, if it is nothing but one list at the left margin.
pub fn items_of_list(text: &str) -> Option<impl Iterator<Item = &str>> {
    let is_content = |line: &&str| !line.trim().is_empty() && !line.trim_start().starts_with('#');
    let mut lines = text.lines().filter(is_content).peekable();
    lines.next_if(|first| first.trim_end() == "---");
    let is_list = lines.next().is_some_and(|first| starts_with_word(first, "-"))
        && lines.all(|line| line.starts_with(' ') || starts_with_word(line, "-"));
    is_list.then(|| split_before(text, "-"))
}

/// Cuts `text` before each line that starts with `word`.
fn split_before<'text>(mut text: &'text str, word: &str) -> impl Iterator<Item = &'text str> {
    std::iter::from_fn(move || {
        let mut line_starts = text.match_indices('\n').map(|(at, _)| at + 1);
        let end = line_starts.find(|&start| starts_with_word(&text[start..], word));
        let (part, rest) = text.split_at(end.unwrap_or(text.len()));
        text = rest;
        (!part.is_empty()).then_some(part)
    })
}

fn starts_with_word(text: &str, word: &str) -> bool {
    text.strip_prefix(word)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '\t', '\n']))
}

/// An anchor's second definition, and how many lines come before it. serde_yaml would give its
/// aliases the value of another anchor.
fn redefined_anchor(document: &str) -> Option<(usize, String)> {
    let mut seen = HashSet::new();
    let mut ampersands = document.match_indices('&').map(|(at, _)| (at, name(&document[at + 1..])));
    let (offset, suspect) = ampersands.find(|(_, name)| !name.is_empty() && !seen.insert(*name))?;
    let unless_cleared = (document[..offset].matches('\n').count(), suspect.into());
    if document.len() > MAX_SCANNED_BYTES {
        return Some(unless_cleared);
    }

    // It takes a scanner to tell anchors from text that looks like them.
    let mut anchors = HashSet::new();
    let mut scanner = Scanner::new(document.chars());
    loop {
        match scanner.next_token() {
            Ok(Some(Token(at, TokenType::Anchor(anchor)))) => {
                if !anchors.insert(name(&anchor).to_owned()) {
                    return Some((at.line() - 1, anchor));
                }
            }
            Ok(Some(_)) => {}
            Ok(None) => return None,
            // This scanner is the stricter one, so serde_yaml might read on and meet the anchor.
            Err(_) => return Some(unless_cleared),
        }
    }
}

/// The start of `text` that serde_yaml would take for an anchor's name.
fn name(text: &str) -> &str {
    let ends = |c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c);
    text.split(ends).next().unwrap_or_default()
}

/// The offset, outside quotes and comments, of the first bracket past [`MAX_NESTING`].
fn too_deep(text: &str) -> Option<usize> {
    let mut depth = 0usize;
    let mut previous = b'\n';
    let mut previous_mark = b'\n';
    // The byte that ends the quoted string or comment that we are in.
    let mut closer = None;
    let mut bytes = text.bytes().enumerate();
    while let Some((offset, byte)) = bytes.next() {
        match (closer, byte) {
            (Some(b'"'), b'\\') => drop(bytes.next()),
            // Outside brackets a stray quote in free text must not hide the rest of the file.
            (Some(end), _) if byte == end || (byte == b'\n' && depth == 0) => closer = None,
            (Some(_), _) => {}
            (None, b'"' | b'\'') if b"[{,:-\n'".contains(&previous_mark) => closer = Some(byte),
            (None, b'#') if previous.is_ascii_whitespace() => closer = Some(b'\n'),
            (None, b'[' | b'{') if depth == MAX_NESTING => return Some(offset),
            (None, b'[' | b'{') => depth += 1,
            (None, b']' | b'}') => depth = depth.saturating_sub(1),
            (None, _) => {}
        }
        previous = byte;
        if byte != b' ' {
            previous_mark = byte;
        }
    }
    None
}
