//! Stores the replies of a run in a bounded amount of memory.

use super::failure::Failure;
use crate::validate::judge::{Digest, Exchange};
use crate::validate::protocol::Reply;

/// The right replies may take about this many bytes, and the wrong ones as many again.
const MAX_BYTES: usize = 120 << 20;
/// A schedule with more slices is long. One in [`LONG_KEPT_EVERY`] of the long right ones is kept.
const LONG_SCHEDULE: usize = 600;
const LONG_KEPT_EVERY: usize = 8;

#[derive(Default)]
pub struct Log {
    pub right: Vec<Exchange>,
    pub wrong: Vec<Wrong>,
    /// This many failed exchanges were not stored, because the log was full.
    pub dropped: u64,
    long_schedules: usize,
    right_bytes: usize,
    wrong_bytes: usize,
}

pub struct Wrong {
    /// A long schedule and its request are cut soon after the first departure.
    pub exchange: Exchange,
    /// The request as it was sent.
    pub request: Digest,
    /// So many right replies came before it.
    pub position: usize,
}

impl Log {
    pub fn add(&mut self, mut exchange: Exchange) {
        if exchange.has_failed() && self.wrong_bytes > MAX_BYTES {
            self.dropped += 1;
        } else if exchange.has_failed() {
            let request = Digest::of_request(&exchange.request);
            exchange.cut_after_departure(LONG_SCHEDULE / 2);
            self.wrong_bytes += bytes(&exchange);
            self.wrong.push(Wrong { exchange, request, position: self.right.len() });
        } else if exchange.reply().is_some() && self.right_bytes <= MAX_BYTES {
            self.long_schedules += usize::from(is_long(&exchange));
            if !is_long(&exchange) || self.long_schedules % LONG_KEPT_EVERY == 1 {
                self.right_bytes += bytes(&exchange);
                self.right.push(exchange);
            }
        }
    }

    pub fn failed(&self) -> impl Iterator<Item = &Exchange> + Clone {
        self.wrong.iter().map(|wrong| &wrong.exchange)
    }

    pub fn failures(&self) -> impl Iterator<Item = Failure> {
        self.wrong.iter().map(|wrong| Failure {
            requests: vec![wrong.request],
            position: wrong.position,
            ..Failure::new(wrong.exchange.clone())
        })
    }

    /// Moves the wrong replies of `other` to this log.
    pub fn take_failures(&mut self, other: &mut Self) {
        let other = std::mem::take(other);
        let position = self.right.len();
        self.wrong.extend(other.wrong.into_iter().map(|wrong| Wrong { position, ..wrong }));
        self.wrong_bytes += other.wrong_bytes;
        self.dropped += other.dropped;
    }

    pub fn all(&self) -> impl Iterator<Item = &Exchange> + Clone {
        self.right.iter().chain(self.failed())
    }
}

fn is_long(exchange: &Exchange) -> bool {
    exchange.slices().len() > LONG_SCHEDULE
}

/// Returns at most `count` of the `items`, evenly spread.
pub fn sample<T>(items: &[T], count: usize) -> impl Iterator<Item = &T> + Clone {
    items.iter().step_by(items.len().div_ceil(count).max(1))
}

fn bytes(exchange: &Exchange) -> usize {
    let tasks = exchange.request.set.tasks().iter().map(|task| 2 * (size_of_val(task) + task.k));
    let replies = exchange.expected.bytes() + exchange.reply().map_or(0, Reply::bytes);
    size_of::<Exchange>()
        + size_of_val(&exchange.request.changes[..])
        + tasks.sum::<usize>()
        + replies
}
