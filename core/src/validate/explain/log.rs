//! The replies of a run, within a bounded memory.

use super::mismatch::Mismatch;
use crate::validate::judge::{Exchange, Judgement, Session};
use crate::validate::protocol::Reply;

/// Roughly how many bytes the right replies may take, and the wrong ones as many again.
const ROOM: usize = 120 << 20;
/// A longer right reply is not kept: it would be slow to hold known mistakes against.
pub const SHORT_JOBS: u64 = 1500;

#[derive(Default)]
pub struct Log {
    pub right: Vec<Exchange>,
    pub wrong: Vec<Mismatch>,
    /// The wrong replies for which there was no room.
    pub dropped: u64,
    right_bytes: usize,
    wrong_bytes: usize,
}

impl Log {
    pub fn add(&mut self, session: &mut Session, exchange: Exchange) {
        if !exchange.has_failed() {
            self.add_right(exchange);
        } else if self.wrong_bytes > ROOM {
            self.dropped += 1;
        } else {
            let mut mismatch = Mismatch::at_root(session, exchange);
            forget_tail(&mut mismatch.exchange);
            self.wrong_bytes += bytes(&mismatch.exchange);
            self.wrong.push(mismatch);
        }
    }

    pub fn append(&mut self, other: Self) {
        other.right.into_iter().for_each(|exchange| self.add_right(exchange));
        self.wrong.extend(other.wrong);
        self.wrong_bytes += other.wrong_bytes;
        self.dropped += other.dropped;
    }

    fn add_right(&mut self, exchange: Exchange) {
        if exchange.reply().is_some() && exchange.jobs() <= SHORT_JOBS && self.right_bytes <= ROOM {
            self.right_bytes += bytes(&exchange);
            self.right.push(exchange);
        }
    }
}

/// Of a wrong trace, only the part up to the slice after the first difference is looked at again.
fn forget_tail(exchange: &mut Exchange) {
    let end = exchange.parts_at.unwrap_or(0);
    let given = if let Judgement::Wrong(it) = &mut exchange.judgement { Some(it) } else { None };
    for reply in given.into_iter().chain([&mut exchange.probe.expected]) {
        if let Reply::Slices(slices) = reply {
            slices.truncate(slices.partition_point(|slice| slice.start <= end) + 1);
            slices.shrink_to_fit();
        }
    }
}

fn bytes(exchange: &Exchange) -> usize {
    let tasks = exchange.request.set.tasks().iter().map(|task| 2 * (size_of_val(task) + task.k));
    let replies = exchange.expected.bytes() + exchange.reply().map_or(0, Reply::bytes);
    size_of::<Mismatch>() + tasks.sum::<usize>() + replies
}
