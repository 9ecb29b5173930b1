//! Tasks, and the validated set that every simulator takes.

use super::rules::Rules;
use super::sequence::Sequence;
use super::time::Ticks;

/// A set has at most this many tasks.
pub const MAX_TASKS: usize = 1000;
/// A k-sequence has at most this many outcomes.
pub const MAX_K: usize = 1000;
/// The longest period, execution time, deadline or offset: 2⁶³ − 1.
pub const MAX_TICKS: Ticks = (1 << 63) - 1;

/// A periodic task that must meet `m` of any `k` consecutive deadlines.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Task {
    /// T: a job is released at O, O + T, O + 2T, …
    pub period: Ticks,
    /// C: the work of each job. It may exceed the deadline, and then every job misses.
    pub wcet: Ticks,
    /// D: the deadline, counted from the release. It is at most the period.
    pub deadline: Ticks,
    /// How many deadlines of a window must be met.
    pub m: usize,
    /// How many jobs make a window.
    pub k: usize,
    /// The k-sequence at time 0.
    pub initial: Sequence,
    /// O: when the first job is released. It may exceed the period.
    pub offset: Ticks,
}

/// Tasks and rules that lie within the model and its limits.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TaskSet {
    rules: Rules,
    tasks: Vec<Task>,
}

/// Why tasks do not make a [`TaskSet`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InvalidSet {
    /// There are no tasks, or more than [`MAX_TASKS`].
    #[error("a set needs 1 to {MAX_TASKS} tasks, and this one has {0}")]
    TaskCount(usize),
    /// A field is out of range.
    #[error("task {task}, {field}: {problem}")]
    Field {
        /// The task's index.
        task: usize,
        /// The field's name in [`Task`].
        field: &'static str,
        /// What is wrong, and the fix.
        problem: String,
    },
    /// The rules have `overrun` together with preemption, or with `late_jobs: skip`.
    #[error("overrun needs preemptive: false and late_jobs: abort")]
    Overrun,
}

impl Task {
    /// The task that the paper writes as (T, C, m, k). It has D = T, no offset and an initial
    /// sequence of ones.
    pub fn new(period: Ticks, wcet: Ticks, m: usize, k: usize) -> Self {
        // `TaskSet::new` refuses a k past the limit, so a sequence of that length must not be
        // allocated here.
        let initial = Sequence::all_ones(k.min(MAX_K));
        Self { period, wcet, deadline: period, m, k, initial, offset: 0 }
    }

    /// This task with another relative deadline.
    pub fn with_deadline(self, deadline: Ticks) -> Self {
        Self { deadline, ..self }
    }

    /// This task with another initial sequence.
    pub fn with_initial(self, initial: Sequence) -> Self {
        Self { initial, ..self }
    }

    /// This task with its first release at `offset`.
    pub fn with_offset(self, offset: Ticks) -> Self {
        Self { offset, ..self }
    }

    /// Whether the initial sequence has fewer than m ones.
    pub fn starts_in_error(&self) -> bool {
        self.initial.ones() < self.m
    }

    /// The first field that is out of range, and what is wrong with it.
    fn first_invalid_field(&self) -> Option<(&'static str, String)> {
        let &Self { period, wcet, deadline, m, k, .. } = self;
        for (field, ticks) in [("period", period), ("wcet", wcet), ("deadline", deadline)] {
            if !(1..=MAX_TICKS).contains(&ticks) {
                return Some((field, "must be above 0 and below 2^63 ticks".into()));
            }
        }
        let bits = self.initial.bits().len();
        if self.offset > MAX_TICKS {
            Some(("offset", "must be below 2^63 ticks".into()))
        } else if deadline > period {
            Some(("deadline", "exceeds the period; the model needs deadline ≤ period".into()))
        } else if !(1..=MAX_K).contains(&k) {
            Some(("k", format!("is {k}; it must be from 1 to {MAX_K}")))
        } else if !(1..=k).contains(&m) {
            Some(("m", format!("is {m}; it must be from 1 to k = {k}")))
        } else if bits != k {
            Some(("initial", format!("has {bits} bits for k = {k}; write one bit for each job")))
        } else {
            None
        }
    }
}

impl TaskSet {
    /// Checks the tasks against the model and its limits.
    pub fn new(rules: Rules, tasks: Vec<Task>) -> Result<Self, InvalidSet> {
        if !(1..=MAX_TASKS).contains(&tasks.len()) {
            return Err(InvalidSet::TaskCount(tasks.len()));
        }
        if rules.overrun && !rules.leave_room_for_overrun() {
            return Err(InvalidSet::Overrun);
        }
        for (index, task) in tasks.iter().enumerate() {
            if let Some((field, problem)) = task.first_invalid_field() {
                return Err(InvalidSet::Field { task: index, field, problem });
            }
        }
        Ok(Self { rules, tasks })
    }

    /// The rules under which the set is scheduled.
    pub fn rules(&self) -> Rules {
        self.rules
    }

    /// The tasks, in index order.
    pub fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    /// Whether a task has an offset other than 0.
    pub fn has_offsets(&self) -> bool {
        self.tasks.iter().any(|task| task.offset > 0)
    }

    /// Whether the set has offsets or `overrun`, without which no job crosses a multiple of P.
    pub fn may_have_jobs_in_flight(&self) -> bool {
        self.rules.overrun || self.has_offsets()
    }

    /// The same tasks under other rules. `overrun` is kept only with `preemptive: false` and
    /// `late_jobs: abort`; use [`new`](Self::new) to have any other combination refused.
    pub fn with_rules(self, rules: Rules) -> Self {
        let overrun = rules.overrun && rules.leave_room_for_overrun();
        Self { rules: Rules { overrun, ..rules }, ..self }
    }

    /// The same tasks with the given initial sequences, one for each task in order.
    pub fn with_start(&self, start: &[Sequence]) -> Result<Self, InvalidSet> {
        if start.len() != self.tasks.len() {
            let given = start.len();
            let needed = self.tasks.len();
            let problem = format!("{given} sequences were given for {needed} tasks");
            return Err(InvalidSet::Field { task: given.min(needed), field: "initial", problem });
        }
        let tasks = self.tasks.iter().zip(start);
        Self::new(self.rules, tasks.map(|(task, s)| task.clone().with_initial(s.clone())).collect())
    }

    /// The same set with every time multiplied by `factor`, if that stays within the limits.
    pub(crate) fn scaled(&self, factor: Ticks) -> Option<Self> {
        let scale = |task: &Task| {
            Some(Task {
                period: task.period.checked_mul(factor)?,
                wcet: task.wcet.checked_mul(factor)?,
                deadline: task.deadline.checked_mul(factor)?,
                offset: task.offset.checked_mul(factor)?,
                ..task.clone()
            })
        };
        Self::new(self.rules, self.tasks.iter().map(scale).collect::<Option<_>>()?).ok()
    }
}

/// The longest period among `tasks`, or 1 if there are none.
pub fn longest_period(tasks: &[Task]) -> Ticks {
    tasks.iter().fold(1, |most, task| most.max(task.period))
}

/// The largest k among `tasks`, or 1 if there are none.
pub fn longest_k(tasks: &[Task]) -> usize {
    tasks.iter().fold(1, |most, task| most.max(task.k))
}
