//! Version 1 of the JSON Lines protocol, in both directions. `docs/protocol.md` is its reference.

mod fields;
mod hello;
mod reply;
mod request;

pub use hello::{HELLO, VERSION};
pub use reply::Reply;
pub use request::{Problem, Request};

use super::{Capabilities, Implementation, Skip};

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
        let answer = match request {
            Request::Distance { m, sequence } => (self.distance(*m, sequence))
                .map(|distance| Reply::Distance(distance.try_into().unwrap_or(i64::MAX))),
            Request::Pick { problem, time, ready } => {
                self.pick(&problem.set, *time, ready).map(Reply::Task)
            }
            Request::Trace { problem, until } => {
                self.trace(&problem.set, *until).map(Reply::Slices)
            }
            Request::Verdict { problem } => self.verdict(&problem.set).map(Reply::Verdict),
        };
        Ok(answer.unwrap_or_else(|Skip(reason)| Reply::Skip(reason)))
    }
}

/// The line with which `responder` answers the request on `line`.
pub fn serve_line(responder: &mut dyn Responder, line: &[u8]) -> Result<String, String> {
    let reply = match Request::parse(line)? {
        None => responder.describe().to_json(),
        Some(request) => responder.respond(&request)?.to_json(),
    };
    Ok(reply.line())
}
