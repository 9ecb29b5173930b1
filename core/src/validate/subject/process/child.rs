//! A subject in a child process. Whatever it does, it must not block or outlive the harness.

use std::ffi::OsString;
use std::process::{Child, ExitStatus};
use std::time::{Duration, Instant};

use super::pipes::{Pipes, Received};
use super::{spawn, stderr};
use crate::format::text::{excerpt, printable};
use crate::model::Op;
use crate::validate::declared::Capabilities;
use crate::validate::implementation::{Dispatch, Skip};
use crate::validate::protocol::{Reply, Request, hello, parse_started};
use crate::validate::subject::driver::drive;
use crate::validate::subject::interface::{Fault, FaultKind, Host, Subject};

/// `dbp keep` and `dbp serve` begin an error with these words if there is nothing to test.
pub const CANNOT_START: &str = "cannot start `";
pub const CANNOT_LOAD: &str = "cannot load the library";

/// The C++ runtimes of GCC and Clang print these words before they abort.
const UNCAUGHT: [&str; 2] = ["terminate called after throwing", "uncaught exception of type"];

/// This is far more than the longest right reply needs.
const MAX_REPLY_BYTES: usize = 16 << 20;
/// A silent child is checked this often, since a grandchild can hold its pipes open after it ends.
const POLL: Duration = Duration::from_millis(20);
/// A child gets this long to exit once its stdin or stdout is closed.
const GRACE: Duration = Duration::from_secs(2);

pub struct Process {
    command: Vec<OsString>,
    host: Host,
    running: Option<Running>,
}

struct Running {
    child: Child,
    pipes: Pipes,
}

impl Process {
    pub fn new(command: Vec<OsString>, host: Host) -> Self {
        Self { command, host, running: None }
    }

    fn exchange<T>(
        &mut self,
        request: &str,
        timeout: Duration,
        parse: impl FnOnce(&[u8]) -> Result<T, String>,
    ) -> Result<T, Fault> {
        let ended = || Fault::new(FaultKind::EarlyExit, "it is not running");
        let mut running = self.running.take().ok_or_else(ended)?;
        match running.exchange(request, timeout, parse) {
            Ok(reply) => {
                self.running = Some(running);
                Ok(reply)
            }
            Err(fault) => Err(running.end_with_fault(fault)),
        }
    }

    /// All steps of a run share one timeout. A library's steps are made inside its own process.
    fn drive(&mut self, request: &Request, timeout: Duration) -> Result<Reply, Fault> {
        let began = Instant::now();
        if let Err(Skip(reason)) = self.exchange(&request.start_line(), timeout, parse_started)? {
            return Ok(Reply::Skip(reason));
        }
        drive(request, |step| {
            let reply = self.exchange(
                &step.line(),
                timeout.saturating_sub(began.elapsed()),
                Dispatch::parse,
            );
            match reply {
                Err(fault) if fault.kind.is_timeout() => {
                    Err(Fault { what: Fault::timeout(timeout).what, ..fault })
                }
                Ok(_) if began.elapsed() > timeout => Err(Fault::timeout(timeout)),
                reply => reply,
            }
        })
    }
}

impl Subject for Process {
    fn host(&self) -> Host {
        self.host
    }

    fn start(&mut self, timeout: Duration) -> Result<Capabilities, Fault> {
        self.running = None;
        match Running::start(&self.command) {
            Ok(running) => self.running = Some(running),
            Err(error) => {
                return Err(Fault::new(
                    FaultKind::CannotStart,
                    cannot_start(&self.command, &error),
                ));
            }
        }
        self.exchange(&hello().line(), timeout, Capabilities::parse).map_err(as_failure_to_start)
    }

    fn ask(&mut self, request: &Request, timeout: Duration) -> Result<Reply, Fault> {
        if request.op() == Op::Step && self.host == Host::Process {
            return self.drive(request, timeout);
        }
        let line = request.to_json().line();
        let reply = self.exchange(&line, timeout, |line| Reply::parse(request.op(), line));
        if self.host != Host::Library {
            return reply;
        }
        // A library may load another one only when it is first called.
        reply
            .map_err(|fault| failure_to_load(&fault).unwrap_or_else(|| reworded_for_library(fault)))
    }

    fn another(&self) -> Option<Box<dyn Subject + Send>> {
        Some(Box::new(Self::new(self.command.clone(), self.host)))
    }

    fn end_and_read_stderr(&mut self) -> Vec<String> {
        self.running.take().map_or(Vec::new(), |running| stderr::last_lines(&running.end()))
    }

    fn finish(&mut self) -> Result<(), Fault> {
        let Some(mut running) = self.running.take() else { return Ok(()) };
        running.pipes.close_stdin();
        // A child that is slow to exit has not affected the results, so it is just ended.
        let fault = match running.read_line(GRACE) {
            Ok(line) => stray(&line),
            Err(Fault { output: Some(output), .. }) => stray(output.as_bytes()),
            Err(fault) if fault.kind == FaultKind::Crash => fault,
            // A sanitizer may have reported and gone on, or still be listing leaks.
            Err(_) => return stderr::sanitizer_report(&running.end()).map_or(Ok(()), Err),
        };
        Err(running.end_with_fault(fault))
    }
}

impl Running {
    fn start(command: &[OsString]) -> std::io::Result<Self> {
        let mut child = spawn::start(command)?;
        match Pipes::attach(&mut child) {
            Ok(pipes) => Ok(Self { child, pipes }),
            Err(error) => {
                spawn::end(&mut child);
                Err(error)
            }
        }
    }

    fn exchange<T>(
        &mut self,
        request: &str,
        timeout: Duration,
        parse: impl FnOnce(&[u8]) -> Result<T, String>,
    ) -> Result<T, Fault> {
        if let Received::Bytes(early) = self.pipes.receive(Duration::ZERO) {
            return Err(stray(&early));
        }
        self.pipes.send(request);
        let output = self.read_line(timeout)?;
        let end = output.iter().position(|&byte| byte == b'\n').unwrap_or(output.len() - 1);
        let line = &output[..end];
        let rest = &output[end + 1..];
        let reply = parse(line).map_err(|problem| {
            let is_json = line.trim_ascii_start().starts_with(b"{");
            let kind = if is_json { FaultKind::BadReply } else { FaultKind::Stray };
            with_output(Fault::new(kind, format!("bad reply: {}", printable(&problem))), line)
        })?;
        if rest.is_empty() { Ok(reply) } else { Err(stray(rest)) }
    }

    /// Reads until a newline arrives, and returns all that was read, which may go past it.
    fn read_line(&mut self, timeout: Duration) -> Result<Vec<u8>, Fault> {
        let began = Instant::now();
        let mut output = Vec::new();
        let mut ended = None;
        let fault = loop {
            match self.pipes.receive(POLL.min(timeout)) {
                Received::Bytes(bytes) => {
                    output.extend_from_slice(&bytes);
                    if output.len() > MAX_REPLY_BYTES {
                        let what = format!("a reply is over {} MiB", MAX_REPLY_BYTES >> 20);
                        break Fault::new(FaultKind::TooLong, what);
                    } else if bytes.contains(&b'\n') {
                        return Ok(output);
                    }
                }
                Received::Closed => break exit_fault(self.wait(GRACE)),
                // After the child has ended, one more round picks up what it wrote last.
                Received::Nothing if ended.is_some() => break exit_fault(ended),
                Received::Nothing => ended = self.wait(Duration::ZERO),
            }
            if began.elapsed() >= timeout && ended.is_none() {
                let kind =
                    if output.is_empty() { FaultKind::Timeout } else { FaultKind::NoNewline };
                break Fault { kind, ..Fault::timeout(timeout) };
            }
        };
        Err(if output.is_empty() { fault } else { with_output(fault, &output) })
    }

    fn wait(&mut self, limit: Duration) -> Option<ExitStatus> {
        let began = Instant::now();
        loop {
            let status = self.child.try_wait().ok().flatten();
            if status.is_some() || began.elapsed() >= limit {
                return status;
            }
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// Ends the child, and returns the end of its stderr.
    fn end(mut self) -> String {
        spawn::end(&mut self.child);
        self.pipes.stderr_tail()
    }

    fn end_with_fault(self, fault: Fault) -> Fault {
        let text = self.end();
        stderr::sanitizer_report(&text)
            .unwrap_or_else(|| Fault { stderr: stderr::last_lines(&text), ..fault })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        spawn::end(&mut self.child);
    }
}

pub fn cannot_start(command: &[OsString], error: &std::io::Error) -> String {
    format!("{CANNOT_START}{}`: {error}", printable(&command[0].to_string_lossy()))
}

/// A command that does not exist, or a library that does not load, is a usage error, not a finding.
fn as_failure_to_start(fault: Fault) -> Fault {
    let mut errors = fault.stderr.iter().filter_map(|line| line.strip_prefix("error: "));
    match errors.find(|error| error.starts_with(CANNOT_START) || error.starts_with(CANNOT_LOAD)) {
        Some(error) => Fault::new(FaultKind::CannotStart, error),
        None => failure_to_load(&fault).unwrap_or(fault),
    }
}

/// Returns the fault to report instead, if the loader or a sanitizer's runtime ended the child.
fn failure_to_load(fault: &Fault) -> Option<Fault> {
    let cause = stderr::loading_error(&fault.stderr).filter(|_| fault.kind == FaultKind::Crash)?;
    Some(Fault::new(FaultKind::CannotStart, format!("the code under test does not load: {cause}")))
}

/// Rewords a fault for a library's author, who never sees the JSON that `dbp serve` sends.
fn reworded_for_library(mut fault: Fault) -> Fault {
    let output = fault.output.take().unwrap_or_default();
    let reply: serde_json::Value = serde_json::from_str(&output).unwrap_or_default();
    if let Some(error) = reply["error"].as_str() {
        fault.what = printable(error);
        fault.stderr.retain(|line| !line.ends_with(error));
    }
    if fault.stderr.iter().any(|line| UNCAUGHT.iter().any(|words| line.contains(words))) {
        fault.what = "it threw a C++ exception that nothing caught".into();
    }
    fault
}

fn with_output(fault: Fault, output: &[u8]) -> Fault {
    let start = String::from_utf8_lossy(&output[..output.len().min(2000)]);
    Fault { output: Some(excerpt(start.trim_end_matches('\n'), 300)), ..fault }
}

fn stray(output: &[u8]) -> Fault {
    with_output(
        Fault::new(FaultKind::Stray, "stray output: more than one line for a request"),
        output,
    )
}

fn exit_fault(status: Option<ExitStatus>) -> Fault {
    match status {
        None => Fault::new(FaultKind::EarlyExit, "it closed its stdout without a reply"),
        Some(status) if status.success() => {
            Fault::new(FaultKind::EarlyExit, "it exited with status 0 without a reply")
        }
        Some(status) => Fault::new(FaultKind::Crash, format!("it crashed ({status})")),
    }
}
