//! Whole reports of `validate`, on a small scheduler with one bug at a time.

use dbp::model::{Sequence, Task, TaskSet, Time};
use dbp::validate::{Answer, Capabilities, Dispatch, Implementation, Op, Options, Step, validate};

#[derive(Clone, Copy, PartialEq)]
pub enum Bug {
    /// It preempts, runs late jobs and has a second tie key, and declares none of that.
    UndeclaredRules,
    CountsOnes,
    /// After a job has missed, its task's next job goes behind all others.
    PunishesMiss,
}

struct Scheduler {
    bug: Bug,
    tasks: Vec<Task>,
    /// Each pending job's priority, of which the least is the most urgent.
    queue: Vec<Option<(bool, usize, Time, u64)>>,
}

impl Implementation for Scheduler {
    fn capabilities(&self) -> Capabilities {
        use dbp::model::{LateJobs, Rules, TieBreak};
        let plain = Capabilities::new("mine", [Op::Distance, Op::Step]);
        let rules = [Rules::new(TieBreak::Edf, true, LateJobs::Abort)];
        if self.bug == Bug::UndeclaredRules {
            plain
        } else {
            plain.with_rules(rules).with_then_by(TieBreak::Rm)
        }
    }

    fn distance(&mut self, m: usize, sequence: &Sequence) -> Answer<usize> {
        if self.bug == Bug::CountsOnes {
            return Ok((sequence.ones() + 1).saturating_sub(m));
        }
        let places = (1..=sequence.bits().len()).rev();
        Ok(places.filter(|place| sequence.bits()[place - 1]).nth(m - 1).unwrap_or(0))
    }

    fn on_start(&mut self, set: &TaskSet) -> Answer<()> {
        (self.tasks, self.queue) = (set.tasks().to_vec(), vec![None; set.tasks().len()]);
        Ok(())
    }

    fn on_step(&mut self, step: &Step) -> Answer<Dispatch> {
        for &task in step.finished.iter().chain(&step.missed) {
            let older = self.tasks[task].initial.bits()[1..].iter().copied();
            self.tasks[task].initial = older.chain([step.finished.contains(&task)]).collect();
            self.queue[task] = None;
        }
        for &task in &step.released {
            let Task { period, deadline, m, initial, .. } = self.tasks[task].clone();
            let goes_last = self.bug == Bug::PunishesMiss && step.missed.contains(&task);
            self.queue[task] = Some((
                goes_last,
                self.distance(m, &initial)?,
                step.time + Time::from(deadline),
                period,
            ));
        }
        let pending = (0..self.queue.len()).filter(|&task| self.queue[task].is_some());
        Ok(pending.min_by_key(|&task| self.queue[task]).into())
    }
}

pub fn report(bug: Bug) -> String {
    let mut options = Options::default();
    options.cases = 500;
    validate(move || Scheduler { bug, tasks: Vec::new(), queue: Vec::new() }, &options).to_string()
}
