//! A DBP priority rule on 64-bit words, offered to the harness through the `Implementation` trait.

use dbp::model::{Sequence, TaskSet, Time};
use dbp::validate::{Answer, Capabilities, Implementation, Op, ReadyJob, Skip};

/// The code under test. Bit 0 of `history` is the newest job.
fn distance(m: usize, k: usize, mut history: u64) -> usize {
    for _ in 1..m {
        history &= history.wrapping_sub(1);
    }
    k.saturating_sub(history.trailing_zeros() as usize)
}

fn distance_of(m: usize, sequence: &Sequence) -> usize {
    let history = sequence.bits().iter().fold(0, |word, &met| word << 1 | u64::from(met));
    distance(m, sequence.bits().len(), history)
}

pub struct Mine;

impl Implementation for Mine {
    fn capabilities(&self) -> Capabilities {
        Capabilities::new("the Rust example", [Op::Distance, Op::Pick]).with_max_k(64)
    }

    fn distance(&mut self, m: usize, sequence: &Sequence) -> Answer<usize> {
        Ok(distance_of(m, sequence))
    }

    fn pick(&mut self, set: &TaskSet, _time: Time, ready: &[ReadyJob]) -> Answer<usize> {
        let priority = |job: &&ReadyJob| {
            (distance_of(set.tasks()[job.task].m, &job.sequence), job.deadline, job.task)
        };
        ready.iter().min_by_key(priority).map(|job| job.task).ok_or(Skip("no job is ready".into()))
    }
}
