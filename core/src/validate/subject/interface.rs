//! The traits through which an implementation is called, and the ways in which it fails to answer.

use std::time::Duration;

use super::driver::drive;
use crate::model::Ask;
use crate::validate::declared::Capabilities;
use crate::validate::implementation::{Implementation, Skip};
use crate::validate::protocol::{Reply, Request};

/// An implementation under test, wherever it runs. It may crash or hang, and can be restarted.
pub trait Subject {
    fn host(&self) -> Host;

    /// Ends any running instance, starts a fresh one and sends it hello.
    fn start(&mut self, timeout: Duration) -> Result<Capabilities, Fault>;

    /// After a fault, [`start`](Self::start) must come before the next request.
    fn ask(&mut self, request: &Request, timeout: Duration) -> Result<Reply, Fault>;

    /// Returns an unstarted copy for another thread, or `None` if there can be only one instance.
    fn another(&self) -> Option<Box<dyn Subject + Send>> {
        None
    }

    /// Ends the instance normally. What it does as it exits can still be a fault.
    fn finish(&mut self) -> Result<(), Fault> {
        Ok(())
    }

    /// Ends the instance at once, and returns the last lines of its stderr, made safe to print.
    fn end_and_read_stderr(&mut self) -> Vec<String> {
        Vec::new()
    }
}

/// Anything that answers requests within this process.
pub trait Responder {
    fn describe(&self) -> Capabilities;

    /// An error means that the answer cannot be expressed in the protocol.
    fn respond(&mut self, request: &Request) -> Result<Reply, String>;
}

impl<I: Implementation> Responder for I {
    fn describe(&self) -> Capabilities {
        self.capabilities()
    }

    fn respond(&mut self, request: &Request) -> Result<Reply, String> {
        let set = &request.set;
        let answer = match request.ask {
            Ask::Distance => {
                let task = &set.tasks()[0];
                self.distance(task.m, &task.initial).map(|it| Reply::Distance(it.into()))
            }
            Ask::Pick(time) => self.pick(set, time, &request.ready).map(Reply::Task),
            Ask::Trace(until) => self.trace(set, until).map(Reply::Slices),
            Ask::Verdict => self.verdict(set).map(Reply::Verdict),
            Ask::Step(_) => match self.on_start(set) {
                Ok(()) => {
                    match drive(request, |step| Ok(self.on_step(step))).map_err(Fault::into_text)? {
                        Reply::Skip(reason) => Err(Skip(reason)),
                        reply => Ok(reply),
                    }
                }
                Err(skip) => Err(skip),
            },
        };
        match answer {
            Ok(reply) => Ok(reply),
            Err(skip) if skip == Skip::unwritten() => {
                Err(format!("`{}` is declared, but its method is not written", request.op().word()))
            }
            Err(Skip(reason)) => Ok(Reply::Skip(reason)),
        }
    }
}

/// The place where an implementation runs, which decides what advice suits it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Host {
    Process,
    Library,
    Rust,
}

/// A failure to answer, such as a crash, a timeout or malformed output.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub kind: FaultKind,
    /// This clause says what happened. It is safe to print.
    pub what: String,
    /// This is the start of the offending output. It is safe to print.
    pub output: Option<String>,
    /// In a `step` run, the fault followed this message.
    pub step: Option<String>,
    /// These are the last lines of stderr, or the start of a sanitizer's report, safe to print.
    pub stderr: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// The command could not be run at all.
    CannotStart,
    /// A sanitizer's report counts as a crash, whether or not the process then ended.
    Crash,
    /// The process exited with status 0, or closed its output, before it was told to.
    EarlyExit,
    Timeout,
    /// The timeout expired when only part of a line had been written.
    NoNewline,
    /// The output is not a reply at all, or is one more reply than was asked for.
    Stray,
    /// The output is JSON, but does not answer the request.
    BadReply,
    TooLong,
}

impl Fault {
    pub fn new(kind: FaultKind, what: impl Into<String>) -> Self {
        Self { kind, what: what.into(), output: None, step: None, stderr: Vec::new() }
    }

    /// Says what happened and at which step, as the error of a [`Responder`].
    pub fn into_text(self) -> String {
        self.step.map_or(self.what.clone(), |step| format!("{}; the step was {step}", self.what))
    }

    /// Identifies the fault by the letters of its message and of the last error line on stderr.
    /// Records and saved cases hold it.
    pub fn signature(&self) -> String {
        const ERROR_WORDS: [&str; 5] = ["Error", "Exception", "panicked", "Assertion", "what():"];
        if self.kind.is_endless() {
            return FaultKind::Timeout.word().into();
        }
        if !matches!(self.kind, FaultKind::Crash | FaultKind::BadReply) {
            return self.kind.word().into();
        }
        let names_error = |line: &&String| ERROR_WORDS.iter().any(|word| line.contains(word));
        let line = self.stderr.iter().rfind(names_error).map_or("", String::as_str);
        let letters = |text: &str| -> String {
            text.chars().filter(|c| c.is_alphabetic()).take(40).collect()
        };
        // A sanitizer prints addresses, whose hexadecimal digits would count as letters. Whether a
        // core is dumped depends on the machine.
        letters(&self.what.replace("core dumped", ""))
            + &letters(line.split("0x").next().unwrap_or(line))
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

    pub fn is_timeout(self) -> bool {
        matches!(self, Self::Timeout | Self::NoNewline)
    }

    /// Whether a loop that writes without end times out or fills the reply depends on the machine.
    pub fn is_endless(self) -> bool {
        self.is_timeout() || self == Self::TooLong
    }

    pub fn hint(self, host: Host) -> Option<&'static str> {
        let hint = match (self, host) {
            (Self::Crash, Host::Library) => {
                "with -g -fsanitize=address,undefined a report names the line; for a debugger, give \
                 the request to `dbp serve --library FILE`; no exception may leave a dbp_ function"
            }
            (Self::CannotStart | Self::Crash, _) => return None,
            (Self::EarlyExit, Host::Library) => "a dbp_ function must return, and never call exit",
            (Self::Timeout | Self::NoNewline, Host::Library) => {
                "a loop that never ends? If the function is right but slow, return DBP_SKIP, lower \
                 max_time in dbp_describe if it goes tick by tick, or raise --timeout"
            }
            (Self::TooLong, Host::Library) => "dbp_trace must stop emitting at `until`",
            (Self::Stray | Self::BadReply, Host::Library) => {
                "dbp.h says what each function may return; `dbp validate --header` prints it"
            }
            (Self::Timeout, Host::Rust) => {
                "a loop that never ends? If the method is right but slow, return a Skip, lower \
                 `with_max_time` if it goes tick by tick, or raise `Options::timeout`"
            }
            (_, Host::Rust) => return None,
            (Self::EarlyExit, _) => "keep reading requests, a line each, until stdin is closed",
            (Self::Timeout, _) => {
                "is stdout flushed after each reply? If the implementation is right but slow, \
                 answer {\"skip\":\"why\"}, tighten `limits` in hello (max_time, if it goes tick \
                 by tick), or raise --timeout"
            }
            (Self::NoNewline, _) => "end each reply with a newline, and flush stdout",
            (Self::Stray, _) => {
                "logging to stdout? It is for replies alone, one line each; use stderr"
            }
            (Self::BadReply, _) => "`dbp validate --help` shows the form of each reply",
            (Self::TooLong, _) => "end each reply with a newline, and stop a trace at `until`",
        };
        Some(hint)
    }
}
