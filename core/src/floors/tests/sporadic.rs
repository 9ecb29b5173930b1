//! A tick-by-tick scheduler whose releases may be late and whose jobs may be short, which the
//! simulators' may not.

use std::collections::VecDeque;

use crate::generate::Dice;
use crate::model::{LateJobs, Task, TaskSet, Ticks, TieBreak};

const RUNS: usize = 3;
const TICKS: Ticks = 150;

#[derive(Clone, Copy)]
struct Job {
    release: Ticks,
    distance: usize,
    work_left: Ticks,
}

struct TaskState<'a> {
    task: &'a Task,
    /// Oldest first.
    outcomes: VecDeque<bool>,
    next_release: Ticks,
    job: Option<Job>,
}

impl TaskState<'_> {
    /// Counts the misses that it takes to leave fewer than m ones.
    fn distance(&self) -> usize {
        let ones_after = |misses| self.outcomes.iter().skip(misses).filter(|&&met| met).count();
        (0..).take_while(|&misses| ones_after(misses) >= self.task.m).count()
    }

    fn settle(&mut self, met: bool) {
        self.job = None;
        self.outcomes.pop_front();
        self.outcomes.push_back(met);
    }
}

/// The least distance that each task comes to in a few random runs. Half of the tasks start at
/// their floor.
pub fn least_distances(set: &TaskSet, floors: &[usize], dice: &mut Dice) -> Vec<usize> {
    let mut least = vec![usize::MAX; floors.len()];
    for _ in 0..RUNS {
        let start = |(task, &floor)| starting(task, floor, dice);
        let states = set.tasks().iter().zip(floors).map(start).collect();
        run(set, states, &mut least, dice);
    }
    least
}

fn starting<'a>(task: &'a Task, floor: usize, dice: &mut Dice) -> TaskState<'a> {
    let at_floor = dice.one_in(2);
    let met = |place| !at_floor || (floor..floor + task.m).contains(&place);
    let outcomes = (1..=task.k).map(met).collect();
    let latest = dice.pick(&[1, task.period]);
    TaskState { task, outcomes, next_release: dice.within(0..=latest), job: None }
}

fn run(set: &TaskSet, mut states: Vec<TaskState>, least: &mut [usize], dice: &mut Dice) {
    let rules = set.rules();
    let mut running = None;
    let mut overrun_left = 0;
    for now in 0..TICKS {
        for (index, state) in states.iter_mut().enumerate() {
            if let Some(job) = state.job
                && (job.work_left == 0 || now == job.release + state.task.deadline)
            {
                state.settle(job.work_left == 0);
                least[index] = least[index].min(state.distance());
                if running == Some(index) {
                    running = None;
                    overrun_left = if rules.overrun { job.work_left } else { 0 };
                }
            }
            if now == state.next_release {
                let Task { period, wcet, .. } = *state.task;
                let work_left = if dice.one_in(6) { dice.within(1..=wcet) } else { wcet };
                state.job = Some(Job { release: now, distance: state.distance(), work_left });
                let delay = if dice.one_in(4) { dice.within(1..=period) } else { 0 };
                state.next_release = now + period + delay;
            }
        }
        if overrun_left > 0 {
            overrun_left -= 1;
            continue;
        }
        if running.is_none() || rules.preemptive {
            running = most_urgent(set, &states, now);
        }
        if let Some(job) = running.and_then(|index| states[index].job.as_mut()) {
            job.work_left -= 1;
        }
    }
}

fn most_urgent(set: &TaskSet, states: &[TaskState], now: Ticks) -> Option<usize> {
    let key = |(index, state): (usize, &TaskState)| {
        let job = state.job?;
        let deadline = job.release + state.task.deadline;
        let tie = match set.rules().tie_break {
            TieBreak::Edf => deadline,
            TieBreak::Rm => state.task.period,
            TieBreak::Fifo => job.release,
            TieBreak::Index => 0,
        };
        let allowed = set.rules().late_jobs == LateJobs::Abort || now + job.work_left <= deadline;
        allowed.then_some((job.distance, tie, index))
    };
    states.iter().enumerate().filter_map(key).min().map(|(.., index)| index)
}
