//! Short names for requests and replies. Records hold them, so they must never change.

use std::fmt::{self, Write};

use super::exchange::Exchange;
use crate::format::json::Object;
use crate::generate::fingerprint;
use crate::model::{Ask, Change, Slice, Task};
use crate::validate::protocol::{Reply, Request};
use crate::validate::subject::Fault;

/// Eight letters and digits, which hold 47 bits of a hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Digest([u8; 8]);

impl Digest {
    /// The end of an instance counts as a request, as it too can go wrong.
    pub const EXIT: Self = Self(*b"00000000");
    /// Stands for the finding of a failure that has none yet.
    pub const NO_FINDING: Self = Self(*b"unsorted");
    /// Every timeout is the same reply, however long the wait was.
    pub const TIMEOUT: Self = Self(*b"timedout");

    pub fn of_request(request: &Request) -> Self {
        let mut text = format!("{} {}", request.op().word(), request.rule_set);
        if let Ask::Pick(time) | Ask::Trace(time) | Ask::Step(time) = request.ask {
            write!(text, " {time}").ok();
        }
        for Task { period, wcet, deadline, m, k, offset, initial } in request.set.tasks() {
            write!(text, "\n{period} {wcet} {deadline} {m} {k} {offset} {initial}").ok();
        }
        for Change { task, job, work, delay } in &request.changes {
            write!(text, "\n{task} {job} {} {delay}", work.unwrap_or(0)).ok();
        }
        Self::of_text(&text)
    }

    /// The whole of a schedule counts, also past its first departure.
    pub fn of_reply(exchange: &Exchange) -> Self {
        if let Some(fault) = exchange.fault() {
            return Self::of_fault(fault);
        }
        let mut text = String::new();
        match exchange.reply() {
            Some(Reply::Distance(distance)) => text = distance.to_string(),
            Some(Reply::Task(task)) => text = task.to_string(),
            Some(Reply::Verdict(verdict)) => text = Object::from(verdict).line(),
            _ => {
                for Slice { start, end, task } in exchange.slices() {
                    writeln!(text, "{start} {end} {task}").ok();
                }
            }
        }
        Self::of_text(&text)
    }

    pub fn of_fault(fault: &Fault) -> Self {
        if fault.kind.is_endless() { Self::TIMEOUT } else { Self::of_text(&fault.signature()) }
    }

    fn of_text(text: &str) -> Self {
        const DIGITS: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
        let mut hash = fingerprint(text.as_bytes());
        Self([(); 8].map(|()| {
            let digit = DIGITS[(hash % 62) as usize];
            hash /= 62;
            digit
        }))
    }

    pub fn parse(text: &str) -> Option<Self> {
        let digits: [u8; 8] = text.as_bytes().try_into().ok()?;
        digits.iter().all(u8::is_ascii_alphanumeric).then_some(Self(digits))
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|&digit| f.write_char(digit.into()))
    }
}
