//! What a command hands back: its results, its files, its errors and its exit status.

mod saving;

use std::ffi::OsStr;
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

pub use saving::*;

use crate::format::text::{is_unsafe, printable};
use crate::model::Verdict;

pub struct Output {
    /// Whether results are wanted as JSON.
    pub json: bool,
    failure: Option<io::Error>,
}

impl Output {
    pub fn new(json: bool) -> Self {
        Self { json, failure: None }
    }

    /// Writes `text`, which ends its own lines. Gives whether there is still a reader.
    pub fn print(&mut self, text: &str) -> bool {
        if self.failure.is_none() {
            self.failure = io::stdout().write_all(text.as_bytes()).err();
        }
        self.failure.is_none()
    }

    /// A reader that has seen enough, as `head` has, is no error.
    pub fn finish(self) -> Result<(), String> {
        match self.failure.or_else(|| io::stdout().flush().err()) {
            Some(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(format!("cannot write the results: {error}"))
            }
            _ => Ok(()),
        }
    }
}

pub fn error(message: impl Display) -> Status {
    note(format_args!("error: {message}"));
    Status::BadInput
}

pub fn note(message: impl Display) {
    writeln!(io::stderr(), "{message}").ok();
}

/// A path, safe to print.
pub fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// A word as it has to be typed in a shell. It is safe to print.
pub fn typed(word: impl AsRef<OsStr>) -> String {
    let word = word.as_ref();
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./,=".contains(c);
    match word.to_str().filter(|text| !text.contains(is_unsafe)) {
        Some(text) if text.chars().all(is_plain) && text.starts_with(|c| c != '=') => text.into(),
        Some(text) => shlex::try_quote(text).expect("a NUL counts as unsafe").into(),
        // What cannot be printed is left to the shell to spell.
        None => {
            let bytes = word.as_encoded_bytes().iter().map(|&byte| match byte {
                _ if byte != b'-' && is_plain(byte.into()) => char::from(byte).to_string(),
                _ => format!("\\{byte:03o}"),
            });
            format!("\"$(printf '{}')\"", bytes.collect::<String>())
        }
    }
}

/// The columns of text that there is room for: the terminal's, or COLUMNS, or 100.
pub fn width() -> usize {
    let terminal = terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0.into());
    terminal.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok()).unwrap_or(100)
}

pub const HELP: &str = "\
Exit status: 0 passed or schedulable; 1 violated, or a disagreement; 2 bad input or usage;
3 undecided, or nothing could be compared. With several inputs, the first of 2, 1, 3, 0 that occurs.";

/// Of several, the greatest is the one to exit with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Pass,
    Undecided,
    Fail,
    BadInput,
}

impl From<&Verdict> for Status {
    fn from(verdict: &Verdict) -> Self {
        match verdict {
            Verdict::Schedulable { .. } => Self::Pass,
            Verdict::Violated { .. } => Self::Fail,
            Verdict::Undecided { .. } => Self::Undecided,
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(match status {
            Status::Pass => 0,
            Status::Fail => 1,
            Status::BadInput => 2,
            Status::Undecided => 3,
        })
    }
}
