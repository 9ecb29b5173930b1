//! Subjects that run in this process.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use super::interface::{Fault, FaultKind, Host, Responder, Subject};
use crate::format::text::excerpt;
use crate::validate::declared::Capabilities;
use crate::validate::protocol::{Reply, Request};

/// Calls the implementation on this thread. That suits a fuzzer, which has its own timeout.
pub struct Direct<Make, R> {
    make: Make,
    instance: Option<R>,
}

/// Calls the implementation on another thread, so that one that never returns is a finding.
pub struct Threaded<Make> {
    make: Arc<Make>,
    worker: Option<Worker>,
}

type Worker = (Sender<Request>, Receiver<Result<Reply, Fault>>);

/// Returns the result of `work`, or the message of its panic.
pub fn caught<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let literal = panic.downcast_ref::<&str>().copied();
        let message = literal.or(panic.downcast_ref::<String>().map(String::as_str));
        format!("panicked: {}", excerpt(message.unwrap_or("no message"), 400))
    })
}

fn crash(what: String) -> Fault {
    Fault::new(FaultKind::Crash, what)
}

fn not_running() -> Fault {
    crash("it is not running".into())
}

impl<Make, R> Direct<Make, R> {
    pub fn new(make: Make) -> Self {
        Self { make, instance: None }
    }
}

impl<Make: Fn() -> R, R: Responder> Subject for Direct<Make, R> {
    fn host(&self) -> Host {
        Host::Rust
    }

    fn start(&mut self, _: Duration) -> Result<Capabilities, Fault> {
        caught(|| self.instance.insert((self.make)()).describe()).map_err(crash)
    }

    fn ask(&mut self, request: &Request, _: Duration) -> Result<Reply, Fault> {
        let instance = self.instance.as_mut().ok_or_else(not_running)?;
        let reply = caught(|| instance.respond(request)).map_err(crash)?;
        reply.map_err(|problem| Fault::new(FaultKind::BadReply, problem))
    }
}

impl<Make> Threaded<Make> {
    pub fn new(make: Make) -> Self {
        Self { make: Arc::new(make), worker: None }
    }
}

impl<Make: Fn() -> R + Send + Sync + 'static, R: Responder> Subject for Threaded<Make> {
    fn host(&self) -> Host {
        Host::Rust
    }

    fn another(&self) -> Option<Box<dyn Subject + Send>> {
        Some(Box::new(Self { make: Arc::clone(&self.make), worker: None }))
    }

    fn start(&mut self, timeout: Duration) -> Result<Capabilities, Fault> {
        let (greet, greeting) = channel();
        let (ask, requests) = channel();
        let (answer, replies) = channel();
        let make = Arc::clone(&self.make);
        std::thread::spawn(move || {
            let mut direct = Direct::new(&*make);
            greet.send(direct.start(timeout)).ok()?;
            requests.iter().try_for_each(|request| answer.send(direct.ask(&request, timeout)).ok())
        });
        self.worker = Some((ask, replies));
        receive(&greeting, timeout)
    }

    fn ask(&mut self, request: &Request, timeout: Duration) -> Result<Reply, Fault> {
        let (ask, replies) = self.worker.as_ref().ok_or_else(not_running)?;
        ask.send(request.clone()).map_err(|_| not_running())?;
        receive(replies, timeout)
    }
}

fn receive<T>(from: &Receiver<Result<T, Fault>>, timeout: Duration) -> Result<T, Fault> {
    from.recv_timeout(timeout).unwrap_or_else(|error| match error {
        RecvTimeoutError::Timeout => Err(Fault::timeout(timeout)),
        RecvTimeoutError::Disconnected => Err(not_running()),
    })
}
