//! Decodes a file's bytes to text with `\n` line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{Place, ReadError};

/// The largest file that is read: 128 MiB.
pub const MAX_FILE_BYTES: usize = 128 << 20;

pub fn text(bytes: &[u8], warnings: &mut Vec<String>) -> Result<String, ReadError> {
    if bytes.len() > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(ReadError::of_file(format!("it is over the limit of {limit} MiB; split it")));
    }
    let mut text = decode(bytes, warnings).map_err(ReadError::of_file)?;
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    // Concatenated files keep their byte order marks, and DOS ends a file with Ctrl-Z.
    if text.contains('\u{feff}') {
        text = text.trim_start_matches('\u{feff}').replace("\n\u{feff}", "\n");
    }
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    if let Some(inside) = unfenced(&text) {
        warnings.push("the ``` lines around the text are left out".into());
        text = inside;
    }
    match text.find('\0') {
        Some(at) => Err(Place::Line(text[..at].matches('\n').count() + 1)
            .error("a NUL byte: this is not a text file; save it as CSV, YAML or JSON")),
        None => Ok(text),
    }
}

/// Removes a Markdown code fence that was copied along with the text. The line numbers stay the
/// same.
fn unfenced(text: &str) -> Option<String> {
    let (_language, inside) = text.strip_prefix("```")?.split_once('\n')?;
    Some(format!("\n{}", inside.trim_end().strip_suffix("```")?))
}

fn decode(bytes: &[u8], warnings: &mut Vec<String>) -> Result<String, String> {
    let (encoding, body) = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err("it is a workbook or an archive; save the sheet as CSV".into());
        }
        [0x1f, 0x8b, ..] => return Err("it is compressed; unpack it first".into()),
        [0xff, 0xfe, 0, 0, body @ ..] => return utf32(body, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, body @ ..] => return utf32(body, u32::from_be_bytes),
        [1..=127, 0, 1..=255, 0, ..] => (UTF_16LE, bytes),
        [0, 1..=127, 0, 1..=255, ..] => (UTF_16BE, bytes),
        _ => match Encoding::for_bom(bytes) {
            Some((encoding, mark)) => (encoding, &bytes[mark..]),
            None if str::from_utf8(bytes).is_ok() => (UTF_8, bytes),
            None => {
                // Digits and keys are the same in every code page, so a wrong guess can only
                // misspell the names.
                warnings.push("not UTF-8, so read as Windows-1252; names may be misspelled".into());
                (WINDOWS_1252, bytes)
            }
        },
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(body);
    text.map(Into::into).ok_or_else(|| damaged(encoding.name()))
}

fn utf32(body: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, String> {
    let characters = body.chunks(4).map(|bytes| char::from_u32(unit(bytes.try_into().ok()?)));
    characters.collect::<Option<_>>().ok_or_else(|| damaged("UTF-32"))
}

fn damaged(encoding: &str) -> String {
    format!("it starts as {encoding} but is not valid {encoding}; save it again as UTF-8")
}
