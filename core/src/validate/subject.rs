//! An implementation as the suite sees it, wherever it runs.

use std::time::Duration;

use super::Capabilities;
use super::protocol::{Reply, Request};

pub trait Subject {
    /// Ends any running instance, starts a fresh one and greets it.
    fn start(&mut self, timeout: Duration) -> Result<Capabilities, Fault>;

    /// After a fault, [`start`](Self::start) must come before the next request.
    fn ask(&mut self, request: &Request, timeout: Duration) -> Result<Reply, Fault>;

    /// Ends the instance in good order. What it does on the way out can still be a fault.
    fn finish(&mut self) -> Result<(), Fault> {
        Ok(())
    }
}

/// Anything but an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub kind: FaultKind,
    /// What happened, as a clause. It is safe to print.
    pub what: String,
    /// The start of the offending output, safe to print.
    pub output: Option<String>,
    /// The last lines of stderr, safe to print.
    pub stderr: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// The command could not be run at all.
    CannotStart,
    Crash,
    /// It ended with status 0, or closed its output, before it was told to.
    EarlyExit,
    Timeout,
    /// A timeout with part of a line written.
    NoNewline,
    /// Output that is no reply at all, or one more than was asked for.
    Stray,
    /// JSON that does not answer the request.
    BadReply,
    TooLong,
}

impl Fault {
    pub fn new(kind: FaultKind, what: impl Into<String>) -> Self {
        Self { kind, what: what.into(), output: None, stderr: Vec::new() }
    }

    pub fn timeout(after: Duration) -> Self {
        Self::new(FaultKind::Timeout, format!("timed out: no reply within {after:?}"))
    }
}

impl FaultKind {
    pub fn word(self) -> &'static str {
        match self {
            Self::CannotStart => "cannot_start",
            Self::Crash => "crash",
            Self::EarlyExit => "early_exit",
            Self::Timeout | Self::NoNewline => "timeout",
            Self::Stray => "stray_output",
            Self::BadReply | Self::TooLong => "bad_reply",
        }
    }

    pub fn hint(self) -> Option<&'static str> {
        Some(match self {
            Self::CannotStart | Self::Crash => return None,
            Self::EarlyExit => "keep reading requests, a line each, until stdin is closed",
            Self::Timeout => {
                "is stdout flushed after each reply? If the implementation is right but slow, \
                 answer {\"skip\":\"why\"}, declare `limits` in hello (max_time, if it goes tick \
                 by tick), or raise --timeout"
            }
            Self::NoNewline => "end each reply with a newline, and flush stdout",
            Self::Stray => "logging to stdout? It is for replies alone, one line each; use stderr",
            Self::BadReply => "`dbp validate --help` shows the form of each reply",
            Self::TooLong => "end each reply with a newline, and stop a trace at `until`",
        })
    }
}
