//! Refuses input that serde_yaml would misread, or on which it would run out of time or memory.

use hashbrown::{HashMap, HashSet};
use serde::de::{Deserialize, IgnoredAny};

use super::Lines;
use crate::format::read::error::{Place, ReadError};
use crate::format::read::has_memory_for;
use crate::format::text::quoted;

/// The parser's time grows with the square of the depth.
const MAX_NESTING: usize = 64;

/// The parser holds all events of a document in memory at once. Each of YAML's indicator characters
/// `:,-?[{` starts at most four events, which take this many bytes.
const BYTES_PER_INDICATOR: usize = 512;

/// A document with more indicator characters than this is read one item at a time, where that is
/// possible.
const MANY_INDICATORS: usize = 4_000_000;

/// How much text may be parsed again to tell a document's anchors from text that looks like them.
const MAX_REPARSED_BYTES: usize = 256 << 20;

/// Checks `text`, which must be a slice of the file, before it is parsed.
pub(super) fn check(text: &str, lines: &Lines) -> Result<(), ReadError> {
    let place = |part: &str| Place::Line(lines.of(part).unwrap_or(1));
    if let Some(offset) = too_deep(text) {
        let problem = format!("brackets are nested deeper than the limit of {MAX_NESTING}");
        return Err(place(&text[offset..]).error(problem));
    }
    // No value can hold a line that starts with the word `---`, so each starts a document.
    for document in split_before(text, "---") {
        if is_large(document) && !has_memory_for(count_indicators(document) * BYTES_PER_INDICATOR) {
            return Err(place(document).error(
                "this document is too large for the memory; put `---` between its sets, or write \
                 them as JSON Lines",
            ));
        }
        if let Some(offset) = redefined_anchor(document) {
            let anchor = &document[offset + 1..];
            let problem =
                format!("the anchor {} is defined twice; rename one", quoted(anchor_name(anchor)));
            return Err(place(anchor).error(problem));
        }
    }
    Ok(())
}

fn is_large(text: &str) -> bool {
    text.len() > MANY_INDICATORS && count_indicators(text) > MANY_INDICATORS
}

fn count_indicators(text: &str) -> usize {
    // A line that looks like a comment but has a quote in it may be the end of a string.
    let is_comment = |line: &str| line.trim_start().starts_with('#') && !line.contains(['"', '\'']);
    let bytes = text.lines().filter(|line| !is_comment(line)).flat_map(str::bytes);
    bytes.filter(|byte| b":,-?[{".contains(byte)).count()
}

/// If `text` is one large list that can be parsed in parts, returns its items, each with its dash.
pub(super) fn items_of_large_list<'text>(
    text: &'text str,
    lines: &Lines,
) -> Option<impl Iterator<Item = &'text str> + use<'text>> {
    // An alias may refer to an earlier item, so a list with aliases is parsed whole if it fits in
    // memory.
    if !is_large(text) || (text.contains('&') && text.contains('*') && check(text, lines).is_ok()) {
        return None;
    }
    let is_content = |line: &&str| !line.trim().is_empty() && !line.trim_start().starts_with('#');
    let mut content = text.lines().filter(is_content).peekable();
    content.next_if(|first| first.trim_end() == "---");
    let first = *content.peek()?;
    let indent = &first[..first.len() - first.trim_start_matches(' ').len()];
    let dash =
        first.get(..=indent.len()).filter(|it| it.ends_with('-') && starts_with_word(first, it))?;
    let is_deeper =
        |line: &str| line.strip_prefix(indent).is_some_and(|rest| rest.starts_with(' '));
    content
        .all(|line| is_deeper(line) || starts_with_word(line, dash))
        .then(|| split_before(text, dash))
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

/// Finds the second definition of an anchor that has an alias. serde_yaml would give such an alias
/// the value of a different anchor.
fn redefined_anchor(document: &str) -> Option<usize> {
    let names_after =
        |sign| document.match_indices(sign).map(|(at, _)| (at, anchor_name(&document[at + 1..])));
    let aliases: HashSet<_> = names_after('*').map(|(_, name)| name).collect();
    let mut offsets: HashMap<_, Vec<_>> = HashMap::new();
    for (at, name) in
        names_after('&').filter(|(_, name)| !name.is_empty() && aliases.contains(name))
    {
        offsets.entry(name).or_default().push(at);
    }
    offsets.retain(|_, offsets| offsets.len() > 1);
    let first_suspect = offsets.values().map(|offsets| offsets[1]).min()?;

    // An `&` may also be plain text. To tell, each is replaced by `@`, which is harmless in strings
    // and comments but stops the parser where an anchor stood.
    let mut probe = document.as_bytes().to_vec();
    offsets.values().flatten().for_each(|&at| probe[at] = b'@');
    let mut defined = HashSet::new();
    for _ in 0..MAX_REPARSED_BYTES / document.len() {
        let parsed = IgnoredAny::deserialize(serde_yaml::Deserializer::from_slice(&probe).next()?);
        let stop = parsed.err()?.location().map(|at| at.index());
        let Some(at) = stop.filter(|&at| probe.get(at) != document.as_bytes().get(at)) else {
            break;
        };
        if !defined.insert(anchor_name(&document[at + 1..])) {
            return Some(at);
        }
        probe[at] = b'&';
    }
    Some(first_suspect)
}

/// Returns the start of `text` that serde_yaml would read as an anchor's name.
fn anchor_name(text: &str) -> &str {
    let ends = |c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c);
    text.split(ends).next().unwrap_or_default()
}

/// Finds the first bracket that is nested deeper than [`MAX_NESTING`]. Brackets in quotes and
/// comments do not count.
fn too_deep(text: &str) -> Option<usize> {
    let mut depth = 0usize;
    let mut previous = b'\n';
    let mut previous_visible = b'\n';
    // Inside a quoted string or a comment, this is the byte that ends it.
    let mut closer = None;
    let mut bytes = text.bytes().enumerate();
    while let Some((offset, byte)) = bytes.next() {
        match (closer, byte) {
            (Some(b'"'), b'\\') => drop(bytes.next()),
            // Outside brackets a stray quote in free text must not hide the rest of the file.
            (Some(end), _) if byte == end || (byte == b'\n' && depth == 0) => closer = None,
            (Some(_), _) => {}
            (None, b'"' | b'\'') if b"[{,:-\n'".contains(&previous_visible) => closer = Some(byte),
            (None, b'#') if previous.is_ascii_whitespace() => closer = Some(b'\n'),
            (None, b'[' | b'{') if depth == MAX_NESTING => return Some(offset),
            (None, b'[' | b'{') => depth += 1,
            (None, b']' | b'}') => depth = depth.saturating_sub(1),
            (None, _) => {}
        }
        previous = byte;
        if byte != b' ' {
            previous_visible = byte;
        }
    }
    None
}
