//! A child's three pipes, each on its own thread so that none can block the harness.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::process::Child;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

/// This is enough for the whole of a sanitizer's report.
const STDERR_BYTES: usize = 256 << 10;

pub struct Pipes {
    stdin: Option<Sender<String>>,
    stdout: Receiver<Vec<u8>>,
    stderr: Arc<Mutex<VecDeque<u8>>>,
    /// This channel disconnects when stderr has been read to its end.
    stderr_open: Receiver<()>,
}

pub enum Received {
    Bytes(Vec<u8>),
    Nothing,
    Closed,
}

impl Pipes {
    pub fn attach(child: &mut Child) -> io::Result<Self> {
        let piped = "the child was spawned with pipes";
        let mut stdin = child.stdin.take().expect(piped);
        let stdout = child.stdout.take().expect(piped);
        let stderr = child.stderr.take().expect(piped);

        let (requests, to_write) = channel::<String>();
        spawn(move || to_write.iter().try_for_each(|line| stdin.write_all(line.as_bytes())))?;
        // The channel is bounded, so a child that floods stdout blocks and cannot fill our memory.
        let (read, replies) = sync_channel(4);
        spawn(move || drain(stdout, |bytes| read.send(bytes.to_vec()).is_ok()))?;
        let tail = Arc::new(Mutex::new(VecDeque::new()));
        let (still_open, stderr_open) = channel();
        let kept = Arc::clone(&tail);
        spawn(move || {
            drain(stderr, |bytes| {
                let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
                kept.extend(bytes);
                let excess = kept.len().saturating_sub(STDERR_BYTES);
                kept.drain(..excess);
                true
            });
            drop(still_open);
        })?;
        Ok(Self { stdin: Some(requests), stdout: replies, stderr: tail, stderr_open })
    }

    /// Errors are ignored, because a child that has stopped reading will also fail to reply.
    pub fn send(&self, line: &str) {
        if let Some(stdin) = &self.stdin {
            stdin.send(format!("{line}\n")).ok();
        }
    }

    pub fn close_stdin(&mut self) {
        self.stdin = None;
    }

    pub fn receive(&self, wait: Duration) -> Received {
        match self.stdout.recv_timeout(wait) {
            Ok(bytes) => Received::Bytes(bytes),
            Err(RecvTimeoutError::Timeout) => Received::Nothing,
            Err(RecvTimeoutError::Disconnected) => Received::Closed,
        }
    }

    /// Returns the end of the stderr of a child that has exited.
    pub fn stderr_tail(&self) -> String {
        self.stderr_open.recv_timeout(Duration::from_millis(200)).ok();
        let mut tail = self.stderr.lock().unwrap_or_else(PoisonError::into_inner);
        String::from_utf8_lossy(tail.make_contiguous()).into()
    }
}

/// Unlike `thread::spawn`, this does not panic if the system has no thread to spare.
fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> io::Result<()> {
    thread::Builder::new().spawn(work).map(drop)
}

/// Passes what it reads to `take`, until the pipe closes or `take` returns false.
fn drain(mut pipe: impl Read, mut take: impl FnMut(&[u8]) -> bool) {
    let mut buffer = vec![0; 1 << 16];
    loop {
        match pipe.read(&mut buffer) {
            Ok(length @ 1..) if take(&buffer[..length]) => {}
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            _ => return,
        }
    }
}
