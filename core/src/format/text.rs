//! Keeps other people's text from acting on a terminal or a document.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Whether `c` steers a terminal, breaks a line, reorders text or is barred from XML.
pub fn is_unsafe(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_control();
    }
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}')
        || matches!(c, '\u{2066}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// `text` on one line, with every unsafe character written as an escape.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unsafe(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown
}

/// [`printable`], cut to at most `most` characters of the original.
pub fn excerpt(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => printable(&text[..end]) + "…",
        None => printable(text),
    }
}

/// `name` in at most `width` columns. The middle gives way, since long names that are alike mostly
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

/// The first of `characters` that fit in `width` columns.
fn fitting(characters: impl Iterator<Item = char>, width: usize) -> Vec<char> {
    let mut used = 0;
    let fits = |c: &char| {
        // A character of no width of its own can still widen the one before it.
        used += c.width().unwrap_or(0).max(1);
        used <= width
    };
    characters.take_while(fits).collect()
}

/// A value from the input, as an error message shows it.
pub fn quoted(text: &str) -> String {
    format!("`{}`", excerpt(text, 40))
}

/// JSON text with its unsafe characters escaped. It reads back the same, as JSON or as YAML.
pub fn safe_json(json: String) -> String {
    if !json.contains(is_unsafe) {
        return json;
    }
    let escape = |c| if is_unsafe(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    json.chars().map(escape).collect()
}

/// `count` and a noun that takes -s in the plural.
pub fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// The most items that [`listed`] shows.
pub const MAX_LISTED: usize = 20;

/// The first items with commas between them; `None` if there are none.
pub fn listed(items: impl Iterator<Item = String>) -> Option<String> {
    let mut items: Vec<_> = items.take(MAX_LISTED + 1).collect();
    if let Some(last) = items.get_mut(MAX_LISTED) {
        *last = "…".into();
    }
    (!items.is_empty()).then(|| items.join(", "))
}

/// `text` broken between words, so that its lines fit in `width` columns where the words do.
pub fn wrapped(text: &str, width: usize) -> String {
    let options =
        textwrap::Options::new(width).word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::fill(text, options.break_words(false))
}
