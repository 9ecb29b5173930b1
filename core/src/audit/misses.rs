//! Matches the `miss` events of a log with the misses of its schedule.
//!
//! A scheduler may notice a miss only when it next chooses a job. So the event may come as late as
//! the next start of a job, or as late as the latency allows.

use std::collections::VecDeque;

use super::findings::{Capped, Contradiction, ContradictionKind};
use crate::model::Time;

/// No more misses of a task than this wait for their events, so that memory stays bounded.
const MAX_AWAITED: usize = 1000;

pub struct Misses {
    latency: Time,
    /// For each task, the times of the misses whose events are still to come.
    awaited: Vec<VecDeque<Time>>,
    /// The last start of a job before now.
    last_start: Option<Time>,
    /// These count only if the log turns out to have any `miss` event.
    pub unlogged: Capped<Contradiction>,
}

impl Misses {
    pub fn new(tasks: usize, latency: Time, list_limit: usize) -> Self {
        let awaited = vec![VecDeque::new(); tasks];
        Self { latency, awaited, last_start: None, unlogged: Capped::new(list_limit) }
    }

    pub fn note_start(&mut self, time: Time) {
        self.last_start = Some(time);
    }

    pub fn await_event(&mut self, task: usize, now: Time) {
        self.give_up_overdue(task, now);
        self.awaited[task].push_back(now);
    }

    /// Says whether a `miss` event of `task` at this time has a miss to stand for.
    pub fn take_event(&mut self, task: usize, now: Time) -> bool {
        self.give_up_overdue(task, now);
        self.awaited[task].pop_front().is_some()
    }

    pub fn give_up_overdue(&mut self, task: usize, now: Time) {
        while let Some(&time) = self.awaited[task].front() {
            let is_overdue = time + self.latency < now && self.last_start >= Some(time);
            if !is_overdue && self.awaited[task].len() <= MAX_AWAITED {
                return;
            }
            self.awaited[task].pop_front();
            let kind = ContradictionKind::UnloggedMiss;
            self.unlogged.push(Contradiction { time, kind, task, line: None });
        }
    }
}
