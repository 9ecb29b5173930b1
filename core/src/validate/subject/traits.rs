//! An implementation as the harness sees it, and as the server of the protocol does.

use std::time::Duration;

use super::fault::{Fault, Host};
use crate::model::Ask;
use crate::validate::declared::Capabilities;
use crate::validate::implementation::{Implementation, Skip};
use crate::validate::protocol::{Reply, Request};

/// An implementation wherever it runs. It may crash or hang, and can be started again.
pub trait Subject {
    fn host(&self) -> Host;

    /// Ends any running instance, starts a fresh one and greets it.
    fn start(&mut self, timeout: Duration) -> Result<Capabilities, Fault>;

    /// After a fault, [`start`](Self::start) must come before the next request.
    fn ask(&mut self, request: &Request, timeout: Duration) -> Result<Reply, Fault>;

    /// Ends the instance in good order. What it does on the way out can still be a fault.
    fn finish(&mut self) -> Result<(), Fault> {
        Ok(())
    }

    /// Ends the instance at once, and gives the last lines of its stderr, safe to print.
    fn last_words(&mut self) -> Vec<String> {
        Vec::new()
    }
}

/// Whatever answers requests within this process.
pub trait Responder {
    fn describe(&self) -> Capabilities;

    /// An error is an answer that the protocol has no form for.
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
