//! A DBP scheduler on 64-bit words, offered to the harness through the `Implementation` trait.

use dbp::model::{LateJobs, Rules, Sequence, Slice, Task, TaskSet, TieBreak, Time};
use dbp::validate::{Answer, Capabilities, Implementation, Op, ReadyJob, Skip};

/// Bit 0 of `history` is the newest job.
fn distance(m: usize, k: usize, mut history: u64) -> usize {
    for _ in 1..m {
        history &= history.wrapping_sub(1);
    }
    k.saturating_sub(history.trailing_zeros() as usize)
}

fn packed(sequence: &Sequence) -> u64 {
    sequence.bits().iter().fold(0, |word, &met| word << 1 | u64::from(met))
}

/// A task and its oldest job without an outcome, which may not be released yet.
struct Stream<'a> {
    task: &'a Task,
    release: Time,
    history: u64,
}

impl Stream<'_> {
    fn deadline(&self) -> Time {
        self.release + Time::from(self.task.deadline)
    }

    fn finish(&self, start: Time) -> Time {
        start + Time::from(self.task.wcet)
    }

    fn record(&mut self, met: bool) {
        self.history = self.history << 1 | u64::from(met);
        self.release += Time::from(self.task.period);
    }
}

/// Under both declared rule sets, a job that has started runs to its end.
fn schedule(set: &TaskSet, until: Time) -> Vec<Slice> {
    let mut streams = Vec::new();
    for task in set.tasks() {
        streams.push(Stream { task, release: task.offset.into(), history: packed(&task.initial) });
    }
    let skips = set.rules().late_jobs == LateJobs::Skip;
    let mut slices = Vec::new();
    let mut now = 0;
    while now < until {
        for stream in &mut streams {
            while stream.deadline() <= now {
                stream.record(false);
            }
        }
        let may_start =
            |it: &Stream| it.release <= now && !(skips && it.finish(now) > it.deadline());
        let priority = |it: &Stream| (distance(it.task.m, it.task.k, it.history), it.deadline());
        let allowed = (0..streams.len()).filter(|&task| may_start(&streams[task]));
        if let Some(task) = allowed.min_by_key(|&task| priority(&streams[task])) {
            let stream = &mut streams[task];
            let end = stream.finish(now);
            stream.record(end <= stream.deadline());
            slices.push(Slice { start: now, end, task });
            now = end;
        } else {
            let next_event =
                |it: &Stream| if it.release > now { it.release } else { it.deadline() };
            now = streams.iter().map(next_event).min().unwrap_or(until);
        }
    }
    slices
}

pub struct Mine;

impl Implementation for Mine {
    fn capabilities(&self) -> Capabilities {
        Capabilities::new("the Rust example", [Op::Distance, Op::Pick, Op::Trace])
            .with_rules([Rules::default(), Rules::overrunning(TieBreak::Edf)])
            .with_max_k(64)
            .with_offsets(true)
    }

    fn distance(&mut self, m: usize, sequence: &Sequence) -> Answer<usize> {
        Ok(distance(m, sequence.bits().len(), packed(sequence)))
    }

    fn pick(&mut self, set: &TaskSet, _time: Time, ready: &[ReadyJob]) -> Answer<usize> {
        let priority = |job: &&ReadyJob| {
            let task = &set.tasks()[job.task];
            (distance(task.m, task.k, packed(&job.sequence)), job.deadline, job.task)
        };
        ready.iter().min_by_key(priority).map(|job| job.task).ok_or(Skip("no job is ready".into()))
    }

    fn trace(&mut self, set: &TaskSet, until: Time) -> Answer<Vec<Slice>> {
        Ok(schedule(set, until))
    }
}
