//! The kinds of generated set. Random small sets miss the bugs that hurt, so each way in which an
//! input can be hard has its turn, and has it under every rule set.

use super::offsets::{turns_on_work_in_flight, with_offsets};
use super::trial::Trial;
use crate::generate::wide::{self, Size, TIME_EDGES, near_word_size};
use crate::generate::{Dice, small, valid_start};
use crate::model::{Sequence, Task, TaskSet, Ticks, Time, Verdict};
use crate::sim::{Budget, Fast, Simulator};
use crate::validate::declared::{Capabilities, Limits, RuleSet};

#[derive(Clone, Copy)]
enum Kind {
    /// With error starts, D < T, C > D and ties.
    Small,
    Medium,
    /// k at the edge of a machine word.
    LongSequences,
    /// Long sequences with a small m.
    LargeDistances,
    /// One long sequence that changes by a bit a hyperperiod, far from its newest end.
    SlowDrift,
    ManyTasks,
    /// Releases, completions and deadlines at the same instants.
    Simultaneous,
    /// Periods that share few factors, or are far apart.
    UnevenPeriods,
    /// Times that cross a power of two.
    LargeTimes,
    /// Periods past a power of two, in a trace of a few ticks.
    LargePeriods,
    /// The latest failure or the longest cycle among many candidates.
    Deep,
    /// A bound B that is a multiple of 2³² or 2⁶⁴, and so comes out as 0 in a machine word.
    RoundBound,
    /// A verdict that turns on the work in flight at a multiple of P.
    InFlight,
}

/// Small sets take every second turn, and these the others.
const TURNS: [Kind; 17] = {
    use Kind::*;
    [
        LongSequences,
        Medium,
        LargeDistances,
        Simultaneous,
        ManyTasks,
        LargeTimes,
        SlowDrift,
        Deep,
        UnevenPeriods,
        LongSequences,
        Medium,
        LargePeriods,
        Simultaneous,
        LargeDistances,
        Medium,
        LargeTimes,
        UnevenPeriods,
    ]
};

/// With a `max_time` below this, an implementation may well go tick by tick.
const EVENT_DRIVEN: Ticks = (1 << 31) - 1;

pub fn trial(
    declared: &Capabilities,
    rule_set: RuleSet,
    turn: u64,
    dice: &mut Dice,
) -> Option<Trial> {
    let round = turn / 2 / TURNS.len() as u64;
    let slot = (turn / 2 % TURNS.len() as u64) as usize;
    let limits = &declared.limits;
    let in_flight = limits.offsets || rule_set.rules.overrun;
    let goes_tick_by_tick = limits.max_time < EVENT_DRIVEN;
    let kind = match TURNS[slot] {
        _ if in_flight && turn % 24 == 2 => Kind::InFlight,
        _ if turn.is_multiple_of(2) => Kind::Small,
        // These are slow to answer, so most of their turns go to others.
        Kind::Deep if !round.is_multiple_of(3) => Kind::RoundBound,
        Kind::LargeTimes if goes_tick_by_tick && (round % 16, slot) != (0, 5) => Kind::LargePeriods,
        kind => kind,
    };
    Maker::new(limits, rule_set, dice).trial(kind)
}

pub fn for_survey(
    declared: &Capabilities,
    rule_set: RuleSet,
    turn: u64,
    dice: &mut Dice,
) -> Option<Trial> {
    let kind = match turn % 10 {
        0 => Kind::LongSequences,
        1 | 2 => Kind::Medium,
        _ => Kind::Small,
    };
    Maker::new(&declared.limits, rule_set, dice).trial(kind)
}

struct Maker<'a, 'd> {
    limits: &'a Limits,
    rule_set: RuleSet,
    dice: &'a mut Dice<'d>,
    /// Whether the sets of this trial get offsets.
    offsets: bool,
}

impl<'a, 'd> Maker<'a, 'd> {
    fn new(limits: &'a Limits, rule_set: RuleSet, dice: &'a mut Dice<'d>) -> Self {
        let offsets = limits.offsets && !dice.one_in(3);
        Self { limits, rule_set, dice, offsets }
    }

    fn trial(&mut self, kind: Kind) -> Option<Trial> {
        if self.limits.max_k == 0 || self.limits.max_tasks == 0 {
            return None;
        }
        let (set, work) = match kind {
            Kind::Small => (self.small()?, Trial::SHORT),
            Kind::Medium => (self.medium()?, Trial::SHORT),
            Kind::LongSequences => (self.long_sequences(false)?, Trial::LONG),
            Kind::LargeDistances => (self.long_sequences(true)?, Trial::LONG),
            Kind::SlowDrift => (self.slow_drift()?, 4 * Trial::LONG),
            Kind::ManyTasks => (self.many_tasks()?, Trial::LONG),
            Kind::Simultaneous => (self.simultaneous()?, Trial::SHORT),
            Kind::UnevenPeriods => (self.uneven_periods()?, Trial::SHORT),
            Kind::LargeTimes => (self.large_times()?, Trial::SHORT),
            Kind::LargePeriods => return self.large_periods(),
            Kind::Deep => (self.deep()?, 4 * Trial::LONG),
            Kind::RoundBound => (self.round_bound()?, Trial::LONG),
            Kind::InFlight => (self.in_flight()?, Trial::SHORT),
        };
        Some(Trial::new(set, self.rule_set, work))
    }

    /// The tasks as they fit the declared limits.
    fn fitted(&self, tasks: &[Task]) -> Option<TaskSet> {
        self.limits.fitted(tasks, self.rule_set.rules)
    }

    /// The same, with offsets if this trial has them.
    fn set(&mut self, tasks: &[Task]) -> Option<TaskSet> {
        let set = self.fitted(tasks)?;
        if !self.offsets {
            return Some(set);
        }
        let tasks = with_offsets(&set, self.dice);
        self.fitted(&tasks)
    }

    fn small(&mut self) -> Option<TaskSet> {
        let set = small(self.dice);
        self.set(set.tasks())
    }

    fn sized(&mut self, tasks: usize, k: usize, lax: bool) -> Option<TaskSet> {
        let size =
            Size { tasks: tasks.min(self.limits.max_tasks), k: k.min(self.limits.max_k), lax };
        let set = wide::sized(self.dice, self.rule_set.rules, size);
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
            // A lone miss or a lone run of hits walks to the oldest end.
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

    /// A power of two that is at most half of `most`.
    fn edge(&mut self, most: Ticks) -> Option<Ticks> {
        let edges = TIME_EDGES.into_iter().map(|bits| 1 << bits).filter(|&edge| edge <= most / 2);
        let edges: Vec<Ticks> = edges.collect();
        (!edges.is_empty()).then(|| self.dice.pick(&edges))
    }

    /// Either the periods or only the instants pass the edge, or the schedule ends at `max_time`.
    fn large_times(&mut self) -> Option<TaskSet> {
        let set = self.small()?;
        let max_time = self.limits.max_time;
        let longest = set.tasks().iter().map(|task| task.period.max(task.wcet)).max()?;
        let horizon = Fast::DEFAULT.verdict(&set, &Budget::jobs(100)).horizon();
        let horizon = Ticks::try_from(horizon).ok()?;
        let hyperperiod = Ticks::try_from(set.hyperperiod_time()?).ok()?;
        let last_offset = set.tasks().iter().map(|task| task.offset).max()?;
        let reach = horizon.max(hyperperiod).max(last_offset) + longest + 1;
        let factor = match (self.edge(max_time), self.dice.count(0..=3)) {
            // Just past 2¹⁶ is as far as a loop over ticks can be asked to go.
            _ if max_time < EVENT_DRIVEN => max_time.min(90_000) / reach,
            (Some(edge), 0) => edge / longest + 1,
            (Some(edge), 1 | 2) => 2 * edge / horizon.max(1),
            _ => max_time / reach,
        };
        let factor = factor.min(max_time / reach).max(1);
        let mut tasks = wide::stretch(self.dice, &set, factor).tasks().to_vec();
        for (task, original) in tasks.iter_mut().zip(set.tasks()) {
            task.offset = original.offset * factor;
        }
        self.fitted(&tasks)
    }

    fn large_periods(&mut self) -> Option<Trial> {
        let mut tasks = self.small()?.tasks().to_vec();
        let edge = self.edge(self.limits.max_time / 2).unwrap_or(0);
        let first = self.dice.count(0..=tasks.len() - 1);
        for task in tasks.iter_mut().skip(first).take(2) {
            task.period += edge;
            task.deadline += if self.dice.one_in(4) { 0 } else { edge };
            task.wcet += if self.dice.one_in(4) { edge } else { 0 };
            task.offset += if self.offsets && self.dice.one_in(4) { edge } else { 0 };
        }
        Some(Trial::new(self.fitted(&tasks)?, self.rule_set, Trial::SHORT).up_to(40))
    }

    fn deep(&mut self) -> Option<TaskSet> {
        let fails = self.dice.one_in(2);
        let depth = |set: &TaskSet| -> Time {
            let verdict = Fast::DEFAULT.verdict(set, &Budget::jobs(3000));
            let wanted = matches!(verdict, Verdict::Violated { .. }) == fails;
            let hyperperiods = verdict.horizon() / set.hyperperiod_time().unwrap_or(1);
            if wanted && verdict.is_decided() { hyperperiods } else { 0 }
        };
        (0..200).filter_map(|_| self.medium()).max_by_key(depth)
    }

    /// With k odd and m = (k + 1) / 2, a task has 2ᵏ⁻¹ valid sequences. The load is too high for
    /// them, so that there is a violation to overlook.
    fn round_bound(&mut self) -> Option<TaskSet> {
        let bits = self.dice.pick(&[32, 64]);
        let longest = self.dice.pick(&[5, 9, 17, 33]).min(self.limits.max_k);
        let half = (longest - 1) / 2;
        let count = usize::div_ceil(bits, 2 * half.max(1)) + self.dice.count(0..=1);
        let wcet = self.dice.within(1..=3);
        // Mostly no miss falls on a multiple of P, where another mistake could hide it.
        let period = wcet + self.dice.pick(&[0, 1, 1]);
        let task = |_| Task::new(period, wcet, half + 1, 2 * half + 1).with_deadline(wcet);
        let tasks: Vec<_> = (0..count.max(2)).map(task).collect();
        self.set(&tasks)
    }

    fn in_flight(&mut self) -> Option<TaskSet> {
        const CANDIDATES: usize = 60;
        self.offsets = self.limits.offsets;
        let rule_set = self.rule_set;
        let mut candidates = (0..CANDIDATES).filter_map(|_| self.small());
        candidates.find(|set| turns_on_work_in_flight(set, rule_set)).or_else(|| self.small())
    }
}
