//! A task set as the kernels want it: times divided by their common factor, sequences packed.

use num_integer::Integer;

use super::history::{self, Constraint};
use crate::model::{Rules, Task, TaskSet, Ticks, TieBreak, Time, longest_k};

/// The last instant, in plan ticks, that a kernel reaches; the queue kernel packs times into 108
/// bits. It takes at least 2⁴³ jobs to get there.
pub const HORIZON: Time = 1 << 106;

/// A task with its times in plan ticks.
#[derive(Clone, Copy, Debug)]
pub struct Planned {
    pub period: Ticks,
    pub wcet: Ticks,
    pub deadline: Ticks,
    pub constraint: Constraint,
}

/// A hyperperiod that is short enough to finish.
#[derive(Clone, Copy, Debug)]
pub struct Hyperperiod {
    /// In plan ticks.
    pub length: Time,
    pub jobs: u64,
}

pub struct Plan<'a> {
    pub set: &'a TaskSet,
    pub rules: Rules,
    /// How many of the set's ticks make one plan tick. Dividing by it lets a set in nanoseconds
    /// take the same path as that set in milliseconds.
    pub tick: Time,
    pub tasks: Vec<Planned>,
    pub hyperperiod: Option<Hyperperiod>,
    pub shortest_period: Ticks,
    pub longest_period: Ticks,
    pub longest_k: usize,
}

impl Planned {
    /// What orders this task's job released at `release` among jobs of equal distance.
    pub fn tie_key(&self, tie_break: TieBreak, release: Time) -> Time {
        match tie_break {
            TieBreak::Edf => release + Time::from(self.deadline),
            TieBreak::Rm => self.period.into(),
            TieBreak::Fifo => release,
            TieBreak::Index => 0,
        }
    }
}

impl<'a> Plan<'a> {
    pub fn new(set: &'a TaskSet) -> Self {
        let times = |task: &Task| [task.period, task.deadline, task.wcet.min(task.deadline)];
        let tick = set.tasks().iter().flat_map(times).fold(0, |gcd: Ticks, time| gcd.gcd(&time));
        let plan_task = |task: &Task| {
            let deadline = task.deadline / tick;
            // A job that cannot finish behaves the same however much too long it is.
            let wcet = task.wcet.div_ceil(tick).min(deadline + 1);
            Planned { period: task.period / tick, wcet, deadline, constraint: task.into() }
        };
        let tasks: Vec<_> = set.tasks().iter().map(plan_task).collect();
        let hyperperiod = set.hyperperiod_time().map(|length| Hyperperiod {
            length: length / Time::from(tick),
            jobs: set.jobs_before(length),
        });
        let periods = || tasks.iter().map(|task| task.period);
        Self {
            set,
            rules: set.rules(),
            tick: tick.into(),
            hyperperiod: hyperperiod.filter(|it| it.length <= HORIZON && it.jobs < u64::MAX),
            shortest_period: periods().fold(Ticks::MAX, Ticks::min),
            longest_period: periods().fold(0, Ticks::max),
            longest_k: longest_k(set.tasks()),
            tasks,
        }
    }

    /// The initial state, with `words` words for each task.
    pub fn pack(&self, words: usize) -> Vec<u64> {
        let mut state = vec![0; words * self.tasks.len()];
        for (task, packed) in self.set.tasks().iter().zip(state.chunks_exact_mut(words)) {
            history::pack(&task.initial, packed);
        }
        state
    }

    /// The last instant, in plan ticks, before which at most `jobs` jobs are released.
    pub fn reach(&self, jobs: u64) -> Time {
        let (mut within, mut limit) =
            (0, HORIZON.min(Time::from(jobs) * Time::from(self.shortest_period)));
        while within < limit {
            let middle = (within + limit).div_ceil(2);
            if self.set.jobs_before(middle * self.tick) <= jobs {
                within = middle;
            } else {
                limit = middle - 1;
            }
        }
        within
    }
}
