//! A subject in a child process, which may do anything and must never hang or outlive us.

mod group;
mod pipes;

use std::ffi::OsString;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

pub use group::end_children_on_signal;
use pipes::{Pipes, Received};

use super::Capabilities;
use super::protocol::{HELLO, Reply, Request};
use super::subject::{Fault, FaultKind, Subject};
use crate::format::text::{excerpt, printable};

/// Far above the longest right reply.
const MAX_REPLY_BYTES: usize = 16 << 20;
/// How often a silent child is looked at: a grandchild can keep its pipes open after it has ended.
const POLL: Duration = Duration::from_millis(20);
/// How long a child gets to end once its stdin or stdout is closed.
const GRACE: Duration = Duration::from_secs(2);

pub struct Process {
    command: Vec<OsString>,
    running: Option<Running>,
}

struct Running {
    child: Child,
    pipes: Pipes,
}

impl Process {
    /// `command` is the program and its arguments.
    pub fn new(command: Vec<OsString>) -> Self {
        Self { command, running: None }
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
            Err(fault) => Err(running.blame(fault)),
        }
    }
}

impl Subject for Process {
    fn start(&mut self, timeout: Duration) -> Result<Capabilities, Fault> {
        self.running = None;
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = group::spawn(&mut command).map_err(|error| {
            let program = printable(&self.command[0].to_string_lossy());
            Fault::new(FaultKind::CannotStart, format!("cannot start `{program}`: {error}"))
        })?;
        self.running = Some(Running { pipes: Pipes::attach(&mut child), child });
        self.exchange(HELLO, timeout, Capabilities::parse)
    }

    fn ask(&mut self, request: &Request, timeout: Duration) -> Result<Reply, Fault> {
        self.exchange(&request.to_json().line(), timeout, |line| Reply::parse(request.op(), line))
    }

    fn finish(&mut self) -> Result<(), Fault> {
        let Some(mut running) = self.running.take() else { return Ok(()) };
        running.pipes.close_stdin();
        // One that lingers has done nothing wrong to the results; dropping it ends it.
        let fault = match running.read_line(GRACE) {
            Ok(line) => stray(&line),
            Err(Fault { output: Some(output), .. }) => stray(output.as_bytes()),
            Err(fault) if fault.kind == FaultKind::Crash => fault,
            Err(_) => return Ok(()),
        };
        Err(running.blame(fault))
    }
}

impl Running {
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
        let (line, rest) = (&output[..end], &output[end + 1..]);
        let reply = parse(line).map_err(|flaw| {
            let is_json = line.trim_ascii_start().starts_with(b"{");
            let kind = if is_json { FaultKind::BadReply } else { FaultKind::Stray };
            with_output(Fault::new(kind, format!("bad reply: {}", printable(&flaw))), line)
        })?;
        if rest.is_empty() { Ok(reply) } else { Err(stray(rest)) }
    }

    /// All that the child writes up to and with the piece that ends a line.
    fn read_line(&mut self, timeout: Duration) -> Result<Vec<u8>, Fault> {
        let (began, mut output) = (Instant::now(), Vec::new());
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
                // One more round after its end picks up what it wrote last.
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

    /// Ends the child, and adds its last words to `fault`.
    fn blame(mut self, fault: Fault) -> Fault {
        group::end(&mut self.child);
        Fault { stderr: self.pipes.stderr_tail(), ..fault }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        group::end(&mut self.child);
    }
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
