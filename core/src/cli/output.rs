//! Prints a command's results and errors, and defines its exit status.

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

    /// Writes `text` to stdout, without adding a line break. Returns false once a write has failed,
    /// so that the caller can stop working.
    pub fn print(&mut self, text: &str) -> bool {
        if self.failure.is_none() {
            self.failure = io::stdout().write_all(text.as_bytes()).err();
        }
        self.failure.is_none()
    }

    /// Flushes stdout, and reports a failed write. A closed pipe is not an error, since programs
    /// such as `head` close it on purpose.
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

/// Formats a path so that it is safe to print.
pub fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// Quotes a word for a POSIX shell. The result is safe to print.
pub fn typed(word: impl AsRef<OsStr>) -> String {
    let word = word.as_ref();
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./,=".contains(c);
    match word.to_str().filter(|text| !text.contains(is_unsafe)) {
        Some(text) if text.chars().all(is_plain) && text.starts_with(|c| c != '=') => text.into(),
        Some(text) => shlex::try_quote(text).expect("a NUL counts as unsafe").into(),
        // Characters that cannot be printed are written as escapes for the shell's `printf`.
        None => {
            let bytes = word.as_encoded_bytes().iter().map(|&byte| match byte {
                _ if byte != b'-' && is_plain(byte.into()) => char::from(byte).to_string(),
                _ => format!("\\{byte:03o}"),
            });
            format!("\"$(printf '{}')\"", bytes.collect::<String>())
        }
    }
}

/// Returns the width of the terminal. Without a terminal it is COLUMNS, or else 100.
pub fn width() -> usize {
    let terminal = terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0.into());
    terminal.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok()).unwrap_or(100)
}

pub const HELP: &str = "\
Exit status: 0 passed or schedulable; 1 violated, or a disagreement; 2 bad input or usage;
3 undecided, or nothing could be compared. With several inputs, the status is the first of
2, 1, 3 and 0 that any of them has.";

/// The outcome of a command. If it has several, it exits with the one that is listed last here.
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
