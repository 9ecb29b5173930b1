//! The part of the model that an implementation is asked about.

use strum::{Display, EnumString};

use super::shrink::with_k;
use crate::model::{Change, MAX_K, MAX_TASKS, Rules, Sequence, Task, TaskSet, Ticks, Time};

/// Which k-sequences an implementation can deal with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Display, EnumString)]
#[strum(serialize_all = "lowercase", parse_err_ty = Problem, parse_err_fn = unknown)]
#[non_exhaustive]
pub enum Starts {
    /// All of them.
    #[default]
    Any,
    /// No error state is ever asked about, and traces end at the first violation.
    Valid,
    /// As [`Valid`](Self::Valid), and every task starts from all ones.
    Ones,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub max_k: usize,
    pub max_tasks: usize,
    /// Caps every time in a request and in its right answer.
    pub max_time: Ticks,
    /// The most jobs that the right answer to a request may take.
    pub max_jobs: u64,
    pub starts: Starts,
    /// Whether D may be less than T.
    pub short_deadlines: bool,
    /// Whether C may exceed D.
    pub long_jobs: bool,
    pub offsets: bool,
    /// Whether the jobs of a driven run may finish early.
    pub short_jobs: bool,
    /// Whether they may be released late.
    pub late_releases: bool,
}

impl Default for Limits {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Limits {
    pub const DEFAULT: Self = Self {
        max_k: MAX_K,
        max_tasks: MAX_TASKS,
        // Every JSON reader holds this.
        max_time: (1 << 53) - 1,
        max_jobs: u64::MAX,
        starts: Starts::Any,
        short_deadlines: true,
        long_jobs: true,
        offsets: false,
        short_jobs: true,
        late_releases: false,
    };

    /// Whether `max_time` is so low that the implementation may well go tick by tick.
    pub fn suggest_tick_by_tick(&self) -> bool {
        self.max_time < (1 << 31) - 1
    }

    pub fn admit(&self, set: &TaskSet) -> bool {
        set.tasks().len() <= self.max_tasks && set.tasks().iter().all(|it| self.admit_task(it))
    }

    /// Whether these changes fit `set`, and may be made.
    pub fn admit_changes(&self, set: &TaskSet, changes: &[Change]) -> bool {
        changes.iter().all(|change| {
            let wcet = set.tasks().get(change.task).map(|task| task.wcet);
            let is_short = |work| self.short_jobs && work >= 1 && Some(work) <= wcet;
            wcet.is_some()
                && change.work.is_none_or(is_short)
                && (self.late_releases || change.delay == 0)
        })
    }

    /// Whether the distance of `task`'s initial sequence may be asked for.
    pub fn admit_sequence(&self, task: &Task) -> bool {
        task.k <= self.max_k && (self.starts == Starts::Any || !task.starts_in_error())
    }

    /// The nearest set that keeps every limit but `max_time`; `None` if they leave room for none.
    pub fn fitted(&self, tasks: &[Task], rules: Rules) -> Option<TaskSet> {
        if self.max_k == 0 {
            return None;
        }
        let tasks = tasks.iter().take(self.max_tasks).map(|task| self.fitted_task(task));
        TaskSet::new(rules, tasks.collect()).ok()
    }

    /// The last instant that may be asked about. A job released then still has its deadline, and
    /// its finish, within `max_time`, and no more than `max_jobs` come before it.
    pub fn last_instant(&self, set: &TaskSet) -> Time {
        let longest = set.tasks().iter().map(|task| task.period.max(task.wcet)).max();
        let (mut light, mut last) =
            (0, Time::from(self.max_time.saturating_sub(longest.unwrap_or(0))));
        while self.max_jobs < u64::MAX && light < last {
            let middle = (light + last).div_ceil(2);
            if set.jobs_before(middle) <= self.max_jobs {
                light = middle
            } else {
                last = middle - 1
            }
        }
        last
    }

    fn admit_task(&self, task: &Task) -> bool {
        self.admit_sequence(task)
            && task.period.max(task.wcet).max(task.offset) <= self.max_time
            && (self.starts != Starts::Ones || task.initial.ones() == task.k)
            && (self.short_deadlines || task.deadline == task.period)
            && (self.long_jobs || task.wcet <= task.deadline)
            && (self.offsets || task.offset == 0)
    }

    fn fitted_task(&self, task: &Task) -> Task {
        let mut task = with_k(task, task.k.min(self.max_k));
        match self.starts {
            Starts::Any => {}
            Starts::Valid => task.initial = made_valid(&task),
            Starts::Ones => task.initial = Sequence::all_ones(task.k),
        }
        if !self.short_deadlines {
            task.deadline = task.period;
        }
        if !self.long_jobs {
            task.wcet = task.wcet.min(task.deadline);
        }
        if !self.offsets {
            task.offset = 0;
        }
        task
    }
}

/// The initial sequence with as many of its oldest misses turned into met deadlines as it lacks.
fn made_valid(task: &Task) -> Sequence {
    let mut bits = task.initial.bits().to_vec();
    let lacking = task.m.saturating_sub(task.initial.ones());
    for miss in bits.iter_mut().filter(|met| !**met).take(lacking) {
        *miss = true;
    }
    bits.into_iter().collect()
}

type Problem = &'static str;

fn unknown(_word: &str) -> Problem {
    "write one of any, valid, ones"
}
