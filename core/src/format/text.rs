//! Helpers for printing. Text from a user's file is escaped, so that it cannot control a terminal
//! or break a document.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Whether `c` controls a terminal, breaks a line, changes the direction of text or is forbidden in
/// XML.
pub fn is_unsafe(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_control();
    }
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}')
        || matches!(c, '\u{2066}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// Returns `text` on one line, with every unsafe character written as an escape.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unsafe(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown
}

/// Cuts `text` to at most `most` characters, and makes it [`printable`].
pub fn excerpt(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => printable(&text[..end]) + "…",
        None => printable(text),
    }
}

/// Shortens `name` to at most `width` columns. It drops the middle, since similar names mostly
/// differ at one end.
pub fn shortened(name: &str, width: usize) -> String {
    if name.width() <= width {
        return name.into();
    }
    let head_width = width.saturating_sub(1) / 2;
    let tail_width = width.saturating_sub(1) - head_width;
    let head = fitting(name.chars(), head_width);
    let tail = fitting(name.chars().rev(), tail_width);
    head.into_iter().chain(['…']).chain(tail.into_iter().rev()).collect()
}

/// Takes as many of `characters` as fit in `width` columns.
fn fitting(characters: impl Iterator<Item = char>, width: usize) -> Vec<char> {
    let mut used = 0;
    let fits = |c: &char| {
        // A character of no width of its own can still widen the one before it.
        used += c.width().unwrap_or(0).max(1);
        used <= width
    };
    characters.take_while(fits).collect()
}

/// Formats a value from the input for an error message.
pub fn quoted(text: &str) -> String {
    format!("`{}`", excerpt(text, 40))
}

/// Escapes the unsafe characters in JSON text. The result has the same value, as JSON or as YAML.
pub fn safe_json(json: String) -> String {
    if !json.contains(is_unsafe) {
        return json;
    }
    let escape = |c| if is_unsafe(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    json.chars().map(escape).collect()
}

/// Joins `count` and `noun`, and adds an s to the noun unless the count is 1.
pub fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// The most items that [`listed`] shows.
pub const MAX_LISTED: usize = 20;

/// Joins the first [`MAX_LISTED`] items with commas. Returns `None` if there are no items.
pub fn listed(items: impl Iterator<Item = String>) -> Option<String> {
    let mut items: Vec<_> = items.take(MAX_LISTED + 1).collect();
    if let Some(last) = items.get_mut(MAX_LISTED) {
        *last = "…".into();
    }
    (!items.is_empty()).then(|| items.join(", "))
}

/// Breaks `text` into lines of at most `width` columns. A longer word is not split.
pub fn wrapped(text: &str, width: usize) -> String {
    let options =
        textwrap::Options::new(width).word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::fill(text, options.break_words(false))
}
