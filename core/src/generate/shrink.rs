//! Smaller sets to try in place of one that fails.

use std::iter::{once, successors};

use crate::model::{Sequence, Task, TaskSet, Ticks, Time, longest_k, longest_period};

/// Shrinks `set` for as long as `still_fails` holds for one of its [`simpler`] sets.
pub fn shrink(mut set: TaskSet, mut still_fails: impl FnMut(&TaskSet) -> bool) -> TaskSet {
    // After a success the search resumes at the same position, because the earlier candidates have
    // just been tried in vain.
    let mut resume = 0;
    loop {
        match simpler(&set).enumerate().skip(resume).find(|(_, it)| still_fails(it)) {
            Some(found) => (resume, set) = found,
            None if resume == 0 => return set,
            None => resume = 0,
        }
    }
}

/// Lists sets like `set` that have fewer tasks, smaller k, smaller times or a plainer start. The
/// largest reductions come first. The rules stay, and no task gains an offset. Each set is strictly
/// simpler, so shrinking always ends.
pub fn simpler(set: &TaskSet) -> impl Iterator<Item = TaskSet> + use<> {
    let rules = set.rules();
    let limit = complexity(set);
    let tasks = set.tasks().to_vec();
    let candidates = with_fewer_tasks(tasks.clone())
        .chain(with_all_reduced(tasks.clone()))
        .chain(with_one_reduced(tasks));
    candidates
        .filter_map(move |tasks| TaskSet::new(rules, tasks).ok())
        .filter(move |candidate| complexity(candidate) < limit)
}

/// Orders sets by how hard they are to read.
pub fn complexity(set: &TaskSet) -> [Time; 7] {
    let total = |of: fn(&Task) -> u64| -> Time {
        set.tasks().iter().map(|task| Time::from(of(task))).sum()
    };
    [
        total(|_| 1),
        total(|task| task.k as u64),
        total(|task| task.period + task.wcet) + total(|task| task.offset),
        total(|task| task.m as u64),
        total(|task| (task.deadline != task.period).into()),
        total(|task| task.deadline),
        total(|task| (task.k - task.initial.ones()) as u64),
    ]
}

/// Cuts `task` down to its newest `k` outcomes.
pub fn with_k(task: &Task, k: usize) -> Task {
    let initial = task.initial.bits()[task.k - k..].iter().copied().collect();
    Task { k, m: task.m.min(k), initial, ..task.clone() }
}

/// Gives half of `value`, a quarter of it, and so on down to 1.
fn halvings(value: u64) -> impl Iterator<Item = u64> + Clone {
    successors(Some(value / 2), |step| Some(step / 2)).take_while(|&step| step > 0)
}

fn with_fewer_tasks(tasks: Vec<Task>) -> impl Iterator<Item = Vec<Task>> {
    let count = tasks.len();
    let runs = halvings(count as u64).map(|run| run as usize);
    let gaps =
        runs.flat_map(move |run| (0..count).step_by(run).map(move |from| (from, from + run)));
    gaps.map(move |(from, to)| [&tasks[..from], &tasks[to.min(count)..]].concat())
}

/// Makes the same reduction in every task, which keeps the ties between them.
fn with_all_reduced(tasks: Vec<Task>) -> impl Iterator<Item = Vec<Task>> {
    let longest = longest_period(&tasks);
    let k = longest_k(&tasks);
    let gcd = tasks.iter().fold(0, |gcd, task| num_integer::gcd(gcd, task.period));
    let divisors = [longest, gcd, gcd / 2, gcd / 3, gcd / 4].into_iter().chain(halvings(longest));
    let first_release = tasks.iter().map(|task| task.offset).min().unwrap_or(0);
    let earlier = [Ticks::MAX, first_release].into_iter().chain(halvings(first_release));
    let changes = (earlier.map(Reduction::Offset))
        .chain(halvings(k as u64).map(Reduction::K))
        .chain(divisors.chain([3]).filter(|&by| by > 1).map(Reduction::Divide))
        .chain([Reduction::Period(1), Reduction::PeriodAndWork(1), Reduction::AllOnes]);
    changes.map(move |change| tasks.iter().map(|task| change.of(task)).collect())
}

fn with_one_reduced(tasks: Vec<Task>) -> impl Iterator<Item = Vec<Task>> {
    (0..tasks.len()).flat_map(move |index| {
        let task = &tasks[index];
        let tasks = tasks.clone();
        // The step that goes straight down to 1 is tried before the smaller ones.
        let from = |value: u64| once(value - 1).chain(halvings(value)).filter(|&step| step > 0);
        let misses: Vec<_> = (0..task.k).filter(|&job| !task.initial.bits()[job]).collect();
        // Taking off whole periods keeps the task's phase.
        let period = task.period;
        let periods = task.offset / period;
        let whole_periods = once(periods).chain(halvings(periods)).map(move |count| count * period);
        let earlier = once(task.offset).chain(whole_periods).chain(halvings(task.offset));
        let changes = (earlier.filter(|&step| step > 0).map(Reduction::Offset))
            .chain(from(task.k as u64).map(Reduction::K))
            .chain(from(task.m as u64).map(Reduction::KAndM))
            .chain([Reduction::AllOnes, Reduction::ImplicitDeadline])
            .chain(from(task.period).map(Reduction::Period))
            .chain(from(task.wcet).map(Reduction::Work))
            .chain(from(task.wcet).map(Reduction::PeriodAndWork))
            .chain(from(task.m as u64).map(Reduction::M))
            .chain(from(task.deadline).map(Reduction::Deadline))
            .chain(misses.into_iter().take(16).map(Reduction::Meet));
        changes.map(move |change| {
            let mut tasks = tasks.clone();
            tasks[index] = change.of(&tasks[index]);
            tasks
        })
    })
}

/// One way to make a task simpler. The number is how much to subtract, unless the variant says
/// otherwise.
#[derive(Clone, Copy)]
enum Reduction {
    K(u64),
    M(u64),
    KAndM(u64),
    Period(Ticks),
    Work(Ticks),
    PeriodAndWork(Ticks),
    Deadline(Ticks),
    Offset(Ticks),
    /// Divides all times by this.
    Divide(Ticks),
    ImplicitDeadline,
    AllOnes,
    /// Turns the initial outcome at this position into a met deadline.
    Meet(usize),
}

impl Reduction {
    fn of(self, task: &Task) -> Task {
        let less = |value: u64, by: u64| value.saturating_sub(by).max(1);
        let mut task = task.clone();
        match self {
            Self::K(by) => return with_k(&task, less(task.k as u64, by) as usize),
            Self::M(by) => task.m = less(task.m as u64, by) as usize,
            Self::KAndM(by) => return Self::K(by).of(&Self::M(by).of(&task)),
            Self::Period(by) => task.period = less(task.period, by),
            Self::Work(by) => task.wcet = less(task.wcet, by),
            Self::PeriodAndWork(by) => return Self::Period(by).of(&Self::Work(by).of(&task)),
            Self::Deadline(by) => task.deadline = less(task.deadline, by),
            Self::Offset(by) => task.offset = task.offset.saturating_sub(by),
            Self::Divide(by) => {
                task.offset = (task.offset + by / 2) / by;
                for time in [&mut task.period, &mut task.wcet, &mut task.deadline] {
                    *time = ((*time + by / 2) / by).max(1);
                }
            }
            Self::ImplicitDeadline => task.deadline = task.period,
            Self::AllOnes => task.initial = Sequence::all_ones(task.k),
            Self::Meet(position) => {
                let bits = task.initial.bits().iter().enumerate();
                task.initial = bits.map(|(job, &met)| met || job == position).collect();
            }
        }
        task.deadline = task.deadline.min(task.period);
        task
    }
}
