//! Edge cases, each of which is hard for a scheduler in one way. Random small sets seldom reach
//! these.

use super::dice::Dice;
use super::in_flight::with_offsets;
use super::limits::Limits;
use super::shape::valid_start;
use super::small::small;
use super::system::system_across;
use super::wide::{self, Size, TIME_EDGES, near_word_size};
use crate::model::{Rules, Sequence, Task, TaskSet, Ticks};

/// A signed or an unsigned timestamp of 16 or 32 bits wraps around at these times.
pub const STAMP_EDGES: [Ticks; 4] = [1 << 15, 1 << 16, 1 << 31, 1 << 32];

/// A kind of edge case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub enum EdgeCase {
    /// A few tasks have error starts, D < T, C > D and ties.
    Small,
    /// The set is like a small one, but has more tasks and longer sequences.
    Medium,
    /// A task's k is at the edge of a machine word.
    LongSequences,
    /// The sequences are long and m is small, so the distances are large.
    LargeDistances,
    /// One long sequence changes by a single bit in each hyperperiod, far from its newest end.
    SlowDrift,
    ManyTasks,
    /// Releases, completions and deadlines fall on the same instants.
    Simultaneous,
    /// The periods share few factors, or are far apart.
    UnevenPeriods,
    /// The times cross a power of two.
    LargeTimes,
    /// Some periods are just past a power of two, and the others are short.
    LargePeriods,
    /// The clock of a busy system soon passes one of the [`STAMP_EDGES`].
    WrappingStamps,
    /// The bound B is a multiple of 2³² or 2⁶⁴, and so comes out as 0 in a machine word.
    RoundBound,
}

impl EdgeCase {
    /// Generates a set of this kind, or gives `None` if no set fits the limits. If the limits allow
    /// offsets, most sets have them.
    pub fn generate(self, dice: &mut Dice, rules: Rules, limits: &Limits) -> Option<TaskSet> {
        if limits.max_k == 0 || limits.max_tasks == 0 {
            return None;
        }
        let offsets = limits.offsets && !dice.one_in(3);
        let mut builder = Builder { limits, rules, dice, offsets };
        match self {
            Self::Small => builder.small(),
            Self::Medium => builder.medium(),
            Self::LongSequences => builder.long_sequences(false),
            Self::LargeDistances => builder.long_sequences(true),
            Self::SlowDrift => builder.slow_drift(),
            Self::ManyTasks => builder.many_tasks(),
            Self::Simultaneous => builder.simultaneous(),
            Self::UnevenPeriods => builder.uneven_periods(),
            Self::LargeTimes => builder.large_times(),
            Self::LargePeriods => builder.large_periods(),
            Self::WrappingStamps => builder.wrapping_stamps(),
            Self::RoundBound => builder.round_bound(),
        }
    }
}

struct Builder<'a> {
    limits: &'a Limits,
    rules: Rules,
    dice: &'a mut Dice,
    /// Whether this set gets offsets.
    offsets: bool,
}

impl Builder<'_> {
    /// Fits the tasks to the limits, and adds offsets if this set is to have them.
    fn set(&mut self, tasks: &[Task]) -> Option<TaskSet> {
        let set = self.limits.fitted(tasks, self.rules)?;
        Some(if self.offsets { with_offsets(self.dice, &set) } else { set })
    }

    fn small(&mut self) -> Option<TaskSet> {
        let set = small(self.dice);
        self.set(set.tasks())
    }

    fn sized(&mut self, tasks: usize, k: usize, small_m: bool) -> Option<TaskSet> {
        let size =
            Size { tasks: tasks.min(self.limits.max_tasks), k: k.min(self.limits.max_k), small_m };
        let set = wide::sized(self.dice, self.rules, size);
        self.set(set.tasks())
    }

    fn long_sequences(&mut self, small_m: bool) -> Option<TaskSet> {
        let tasks = self.dice.count(2..=3);
        let k = near_word_size(self.dice, self.limits.max_k);
        self.sized(tasks, k, small_m)
    }

    fn many_tasks(&mut self) -> Option<TaskSet> {
        let most = if self.dice.one_in(6) { 300 } else { 70 };
        let tasks = near_word_size(self.dice, self.limits.max_tasks.min(most));
        let k = self.dice.count(1..=5);
        self.sized(tasks, k, false)
    }

    fn medium(&mut self) -> Option<TaskSet> {
        let tasks = self.dice.count(2..=7);
        let k = self.dice.count(4..=14);
        self.sized(tasks, k, false)
    }

    fn slow_drift(&mut self) -> Option<TaskSet> {
        let k = near_word_size(self.dice, self.limits.max_k.min(130));
        let period = self.dice.within(1..=2);
        let m = self.dice.count(1..=k.min(2));
        let initial = match self.dice.count(0..=2) {
            0 => Sequence::all_ones(k),
            // A single miss, or a single run of met deadlines, moves towards the oldest end.
            1 => (0..k).map(|job| job + 1 != k || m == k).collect(),
            _ => (0..k).map(|job| job + m >= k).collect(),
        };
        let wcet = period + self.dice.within(0..=1);
        let mut tasks = vec![Task::new(period, wcet, m, k).with_initial(initial)];
        if self.dice.one_in(2) {
            tasks.push(Task::new(period, period, 1, self.dice.count(1..=2)));
        }
        self.set(&tasks)
    }

    fn simultaneous(&mut self) -> Option<TaskSet> {
        let unit = self.dice.within(1..=3);
        let slots = self.dice.within(1..=3);
        let k = self.dice.count(1..=5);
        let count = self.dice.count(2..=5);
        let m = self.dice.count(1..=k.div_ceil(2));
        let initial = valid_start(self.dice, m, k);
        let task = |_| {
            let slots = slots * self.dice.within(1..=2);
            let deadline = if self.dice.one_in(2) { slots } else { self.dice.within(1..=slots) };
            let wcet = if self.dice.one_in(3) { deadline } else { 1 };
            let task = Task::new(unit * slots, unit * wcet, m, k).with_deadline(unit * deadline);
            task.with_initial(initial.clone())
        };
        let tasks: Vec<_> = (0..count).map(task).collect();
        self.set(&tasks)
    }

    fn uneven_periods(&mut self) -> Option<TaskSet> {
        let count = self.dice.within(2..=4);
        let task = |_| {
            let longest = self.dice.pick(&[7, 15, 60]);
            let period = self.dice.within(1..=longest);
            let k = self.dice.count(1..=8);
            let wcet = self.dice.within(1..=(2 * period / count).clamp(1, period));
            let deadline = if self.dice.one_in(3) { self.dice.within(1..=period) } else { period };
            let m = self.dice.count(1..=k.div_ceil(2));
            let task = Task::new(period, wcet, m, k).with_deadline(deadline);
            task.with_initial(valid_start(self.dice, m, k))
        };
        let tasks: Vec<_> = (0..count).map(task).collect();
        self.set(&tasks)
    }

    /// Picks a power of two that is at most half of `most`.
    fn edge(&mut self, most: Ticks) -> Option<Ticks> {
        let edges = TIME_EDGES.into_iter().map(|bits| 1 << bits).filter(|&edge| edge <= most / 2);
        let edges: Vec<Ticks> = edges.collect();
        (!edges.is_empty()).then(|| self.dice.pick(&edges))
    }

    /// Scales a small set so that its periods pass a power of two, or only its later instants do,
    /// or its schedule ends at `max_time`.
    fn large_times(&mut self) -> Option<TaskSet> {
        let set = self.small()?;
        let max_time = self.limits.max_time;
        let longest = set.tasks().iter().map(|task| task.period.max(task.wcet)).max()?;
        let last_offset = set.tasks().iter().map(|task| task.offset).max()?;
        // Most small sets have their verdict within a few hyperperiods.
        let hyperperiod = Ticks::try_from(set.hyperperiod_time()?).ok()?;
        let horizon = last_offset + hyperperiod * self.dice.within(2..=8);
        let reach = horizon + longest + 1;
        let factor = match (self.edge(max_time), self.dice.count(0..=3)) {
            // An implementation that loops over ticks cannot be asked to go much further than 2¹⁶.
            _ if self.limits.suggest_tick_by_tick() => max_time.min(100_000) / reach,
            (Some(edge), 0) => edge / longest + 1,
            (Some(edge), 1 | 2) => 2 * edge / horizon,
            _ => max_time / reach,
        };
        let factor = factor.min(max_time / reach).max(1);
        let mut tasks = wide::stretch(self.dice, &set, factor).tasks().to_vec();
        for (task, original) in tasks.iter_mut().zip(set.tasks()) {
            task.offset = original.offset * factor;
        }
        self.limits.fitted(&tasks, self.rules)
    }

    fn large_periods(&mut self) -> Option<TaskSet> {
        let mut tasks = self.small()?.tasks().to_vec();
        let mut edge = || self.edge(self.limits.max_time.saturating_add(1));
        // The higher of two draws is taken, since a declared limit mostly reflects the word size
        // that the implementation uses.
        let edge = edge().max(edge()).unwrap_or(0);
        let first = self.dice.count(0..=tasks.len() - 1);
        // A copy of the task keeps its short period. It has the same distance as the long one, so
        // the scheduler has to compare their times.
        let twin = self.dice.one_in(2).then(|| tasks[first].clone());
        for task in tasks.iter_mut().skip(first).take(2) {
            task.period += edge;
            task.deadline += if self.dice.one_in(4) { 0 } else { edge };
            task.wcet += if self.dice.one_in(4) { edge } else { 0 };
            task.offset += if self.offsets && self.dice.one_in(4) { edge } else { 0 };
        }
        tasks.extend(twin);
        self.limits.fitted(&tasks, self.rules)
    }

    fn wrapping_stamps(&mut self) -> Option<TaskSet> {
        let reachable = STAMP_EDGES.partition_point(|&edge| edge < self.limits.max_time);
        if reachable == 0 {
            return self.medium();
        }
        let edge = self.dice.pick(&STAMP_EDGES[..reachable]);
        system_across(edge, self.dice, self.rules, self.limits)
    }

    /// With k odd and m = (k + 1) / 2, a task has 2ᵏ⁻¹ valid sequences. The load is too high for
    /// these constraints, so an implementation that computes a bound of 0 overlooks a violation.
    fn round_bound(&mut self) -> Option<TaskSet> {
        let bits = self.dice.pick(&[32, 64]);
        let longest = self.dice.pick(&[5, 9, 17, 33]).min(self.limits.max_k);
        let half = (longest - 1) / 2;
        let count = usize::div_ceil(bits, 2 * half.max(1)) + self.dice.count(0..=1);
        let wcet = self.dice.within(1..=3);
        // In most sets no miss falls on a multiple of P, where another mistake could hide it.
        let period = wcet + self.dice.pick(&[0, 1, 1]);
        let task = |_| Task::new(period, wcet, half + 1, 2 * half + 1).with_deadline(wcet);
        let tasks: Vec<_> = (0..count.max(2)).map(task).collect();
        self.set(&tasks)
    }
}
