//! Decodes a file a block at a time.

use std::io::{self, Read, Seek};

use crate::format::read::decode;
use crate::format::read::error::{Place, ReadError};

/// This many bytes are read at once. No row of a table and no item in JSON may be longer.
pub const BLOCK_BYTES: usize = 1 << 16;

/// The text of a file from some place on. At least a block of it is in view, or all that is left.
pub struct Text<'r> {
    source: &'r mut dyn Read,
    is_exhausted: bool,
    /// The bytes after the last cut, which wait for the rest of their character or line end.
    undecoded: Vec<u8>,
    code_units: Option<CodeUnits>,
    decoded: String,
    /// How many bytes of `decoded` are behind us.
    consumed: usize,
    line: usize,
    column: usize,
    warnings: Vec<String>,
}

/// What has to be known of an encoding to cut a file into blocks that each decode like a whole file.
#[derive(Clone, Copy)]
struct CodeUnits {
    /// Each block starts with this mark.
    byte_order_mark: &'static [u8],
    width: usize,
    /// Which byte of a code unit holds an ASCII character.
    low_byte: usize,
}

impl<'r> Text<'r> {
    pub fn from_start(source: &'r mut (impl Read + Seek)) -> Result<Self, ReadError> {
        source.rewind().map_err(unreadable)?;
        let mut text = Self {
            source,
            is_exhausted: false,
            undecoded: Vec::new(),
            code_units: None,
            decoded: String::new(),
            consumed: 0,
            line: 1,
            column: 1,
            warnings: Vec::new(),
        };
        text.advance(0)?;
        Ok(text)
    }

    /// The text that is in view.
    pub fn rest(&self) -> &str {
        &self.decoded[self.consumed..]
    }

    /// Whether the file ends where the text in view does.
    pub fn shows_end(&self) -> bool {
        self.is_exhausted
    }

    /// The line and the column at which the text in view starts.
    pub fn position(&self) -> (usize, usize) {
        (self.line, self.column)
    }

    /// Goes past this many bytes of the text in view.
    pub fn advance(&mut self, bytes: usize) -> Result<(), ReadError> {
        let (mut line, mut column) = self.position();
        for &byte in &self.decoded.as_bytes()[self.consumed..][..bytes] {
            let starts_character = !matches!(byte, 0x80..=0xbf);
            line += usize::from(byte == b'\n');
            column = if byte == b'\n' { 1 } else { column + usize::from(starts_character) };
        }
        (self.line, self.column) = (line, column);
        self.consumed += bytes;
        while self.rest().len() < BLOCK_BYTES && !self.is_exhausted {
            self.decode_block()?;
        }
        Ok(())
    }

    pub fn into_warnings(self) -> Vec<String> {
        self.warnings
    }

    fn decode_block(&mut self) -> Result<(), ReadError> {
        let mut block = std::mem::take(&mut self.undecoded);
        let mut source = self.source.take(BLOCK_BYTES as u64);
        self.is_exhausted = source.read_to_end(&mut block).map_err(unreadable)? < BLOCK_BYTES;
        let code_units = *self.code_units.get_or_insert_with(|| CodeUnits::of_file(&block));
        if !self.is_exhausted {
            let cut = code_units.last_safe_cut(&block).unwrap_or(block.len());
            self.undecoded = [code_units.byte_order_mark, &block[cut..]].concat();
            block.truncate(cut);
        }
        let more = decode::text(&block, &mut self.warnings).map_err(|error| {
            let first_line = self.line + count_line_ends(self.rest());
            match error.line() {
                Some(line) => Place::Line(first_line + line - 1).error(error.problem()),
                None => error,
            }
        })?;
        self.warnings.dedup();
        self.decoded.drain(..self.consumed);
        self.consumed = 0;
        self.decoded.push_str(&more);
        Ok(())
    }
}

impl CodeUnits {
    fn of_file(start: &[u8]) -> Self {
        let (byte_order_mark, width, low_byte): (&[u8], _, _) = match start {
            [0xff, 0xfe, 0, 0, ..] => (&[0xff, 0xfe, 0, 0], 4, 0),
            [0, 0, 0xfe, 0xff, ..] => (&[0, 0, 0xfe, 0xff], 4, 3),
            [0xff, 0xfe, ..] | [1..=127, 0, 1..=255, 0, ..] => (&[0xff, 0xfe], 2, 0),
            [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=255, ..] => (&[0xfe, 0xff], 2, 1),
            [0xef, 0xbb, 0xbf, ..] => (&[0xef, 0xbb, 0xbf], 1, 0),
            _ => (&[], 1, 0),
        };
        Self { byte_order_mark, width, low_byte }
    }

    /// A cut after a line feed or a printable ASCII character parts no character and no CR LF.
    fn last_safe_cut(self, block: &[u8]) -> Option<usize> {
        let is_safe = |unit: &[u8]| {
            matches!(unit[self.low_byte], b'\n' | b' '..=b'~')
                && unit.iter().filter(|&&byte| byte != 0).count() == 1
        };
        Some((block.chunks_exact(self.width).rposition(is_safe)? + 1) * self.width)
    }
}

pub fn count_line_ends(text: &str) -> usize {
    text.bytes().filter(|&byte| byte == b'\n').count()
}

fn unreadable(error: io::Error) -> ReadError {
    ReadError::of_file(format!("it cannot be read: {error}"))
}
