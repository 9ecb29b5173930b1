//! The kinds of generated set. Random small sets miss the bugs that hurt, so each way in which an
//! input can be hard has its turn, and has it under every rule set.

use super::Trial;
use crate::generate::wide::{self, Size, TIME_EDGES, near_word_size};
use crate::generate::{Dice, small, valid_start, with_k};
use crate::model::{Sequence, Task, TaskSet, Ticks, Time, Verdict};
use crate::sim::{Budget, Fast, Simulator};
use crate::validate::Capabilities;
use crate::validate::implementation::RuleSet;
use crate::validate::protocol::Problem;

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

pub fn trial(declared: &Capabilities, rules: RuleSet, turn: u64, dice: &mut Dice) -> Option<Trial> {
    let (round, slot) = (turn / 2 / TURNS.len() as u64, turn as usize / 2 % TURNS.len());
    let kind = match TURNS[slot] {
        _ if turn.is_multiple_of(2) => Kind::Small,
        // These are slow to answer, so most of their turns go to others.
        Kind::Deep if round % 3 != 0 => Kind::Medium,
        Kind::LargeTimes if declared.max_time < EVENT_DRIVEN && (round % 16, slot) != (0, 5) => {
            Kind::LargePeriods
        }
        kind => kind,
    };
    Maker { declared, rules, dice }.trial(kind)
}

pub fn for_survey(
    declared: &Capabilities,
    rules: RuleSet,
    turn: u64,
    dice: &mut Dice,
) -> Option<Trial> {
    let kind = match turn % 10 {
        0 => Kind::LongSequences,
        1 => Kind::Medium,
        _ => Kind::Small,
    };
    Maker { declared, rules, dice }.trial(kind)
}

struct Maker<'a, 'd> {
    declared: &'a Capabilities,
    rules: RuleSet,
    dice: &'a mut Dice<'d>,
}

impl Maker<'_, '_> {
    fn trial(&mut self, kind: Kind) -> Option<Trial> {
        let Capabilities { max_k, max_tasks, .. } = *self.declared;
        if max_k == 0 || max_tasks == 0 {
            return None;
        }
        let (set, work) = match kind {
            Kind::Small => (self.small()?, Trial::SHORT),
            Kind::Medium => (self.medium(), Trial::SHORT),
            Kind::LongSequences | Kind::LargeDistances => {
                let (tasks, k) = (self.dice.count(2..=3), near_word_size(self.dice, max_k));
                (self.sized(tasks, k, matches!(kind, Kind::LargeDistances)), Trial::LONG)
            }
            Kind::SlowDrift => (self.slow_drift()?, 4 * Trial::LONG),
            Kind::ManyTasks => {
                let most = if self.dice.one_in(6) { 300 } else { 70 };
                let (tasks, k) =
                    (near_word_size(self.dice, max_tasks.min(most)), self.dice.count(1..=5));
                (self.sized(tasks, k, false), Trial::LONG)
            }
            Kind::Simultaneous => (self.simultaneous()?, Trial::SHORT),
            Kind::UnevenPeriods => (self.uneven_periods()?, Trial::SHORT),
            Kind::LargeTimes => (self.large_times()?, Trial::SHORT),
            Kind::LargePeriods => return self.large_periods(),
            Kind::Deep => (self.deep()?, 4 * Trial::LONG),
        };
        Some(Trial::new(Problem::new(set, self.rules), work))
    }

    /// The tasks that fit the declared limits, with their sequences cut to fit too.
    fn set(&self, tasks: impl IntoIterator<Item = Task>) -> Option<TaskSet> {
        let fitted = tasks.into_iter().map(|task| with_k(&task, task.k.min(self.declared.max_k)));
        TaskSet::new(self.rules.rules, fitted.take(self.declared.max_tasks).collect()).ok()
    }

    fn small(&mut self) -> Option<TaskSet> {
        let set = small(self.dice);
        self.set(set.tasks().to_vec())
    }

    fn sized(&mut self, tasks: usize, k: usize, lax: bool) -> TaskSet {
        let (tasks, k) = (tasks.min(self.declared.max_tasks), k.min(self.declared.max_k));
        wide::sized(self.dice, self.rules.rules, Size { tasks, k, lax })
    }

    fn medium(&mut self) -> TaskSet {
        let (tasks, k) = (self.dice.count(2..=7), self.dice.count(4..=14));
        self.sized(tasks, k, false)
    }

    fn slow_drift(&mut self) -> Option<TaskSet> {
        let k = near_word_size(self.dice, self.declared.max_k.min(130));
        let (period, m) = (self.dice.within(1..=2), self.dice.count(1..=k.min(2)));
        let initial = match self.dice.count(0..=2) {
            0 => Sequence::all_ones(k),
            // A lone miss or a lone run of hits walks to the oldest end.
            1 => (0..k).map(|job| job + 1 != k || m == k).collect(),
            _ => (0..k).map(|job| job + m >= k).collect(),
        };
        let drifting =
            Task::new(period, period + self.dice.within(0..=1), m, k).with_initial(initial);
        let rival =
            self.dice.one_in(2).then(|| Task::new(period, period, 1, self.dice.count(1..=2)));
        self.set([drifting].into_iter().chain(rival))
    }

    fn simultaneous(&mut self) -> Option<TaskSet> {
        let (unit, slots, k) =
            (self.dice.within(1..=3), self.dice.within(1..=3), self.dice.count(1..=5));
        let (count, m) = (self.dice.count(2..=5), self.dice.count(1..=k.div_ceil(2)));
        let initial = valid_start(self.dice, m, k);
        let task = |_| {
            let slots = slots * self.dice.within(1..=2);
            let deadline = if self.dice.one_in(2) { slots } else { self.dice.within(1..=slots) };
            let wcet = if self.dice.one_in(3) { deadline } else { 1 };
            let task = Task::new(unit * slots, unit * wcet, m, k).with_deadline(unit * deadline);
            task.with_initial(initial.clone())
        };
        let tasks: Vec<_> = (0..count).map(task).collect();
        self.set(tasks)
    }

    fn uneven_periods(&mut self) -> Option<TaskSet> {
        let count = self.dice.within(2..=4);
        let task = |_| {
            let longest = self.dice.pick(&[7, 15, 60]);
            let (period, k) = (self.dice.within(1..=longest), self.dice.count(1..=8));
            let wcet = self.dice.within(1..=(2 * period / count).clamp(1, period));
            let deadline = if self.dice.one_in(3) { self.dice.within(1..=period) } else { period };
            let m = self.dice.count(1..=k.div_ceil(2));
            let task = Task::new(period, wcet, m, k).with_deadline(deadline);
            task.with_initial(valid_start(self.dice, m, k))
        };
        let tasks: Vec<_> = (0..count).map(task).collect();
        self.set(tasks)
    }

    /// A power of two that is at most half of `most`.
    fn edge(&mut self, most: Ticks) -> Option<Ticks> {
        let edges = TIME_EDGES.into_iter().map(|bits| 1 << bits).filter(|&edge| edge <= most / 2);
        let edges: Vec<Ticks> = edges.collect();
        (!edges.is_empty()).then(|| self.dice.pick(&edges))
    }

    /// Either the periods or only the instants pass the edge, or the schedule ends at `max_time`.
    fn large_times(&mut self) -> Option<TaskSet> {
        let (set, max_time) = (self.small()?, self.declared.max_time);
        let longest = set.tasks().iter().fold(1, |most, task| most.max(task.period.max(task.wcet)));
        let horizon = Fast::DEFAULT.verdict(&set, &Budget::jobs(100)).horizon() as Ticks;
        let reach = horizon.max(set.hyperperiod_time()? as Ticks) + longest + 1;
        let factor = match (self.edge(max_time), self.dice.count(0..=3)) {
            // Just past 2¹⁶ is as far as a loop over ticks can be asked to go.
            _ if max_time < EVENT_DRIVEN => max_time.min(90_000) / reach,
            (Some(edge), 0) => edge / longest + 1,
            (Some(edge), 1 | 2) => 2 * edge / horizon.max(1),
            _ => max_time / reach,
        };
        Some(wide::stretch(self.dice, &set, factor.min(max_time / reach).max(1)))
    }

    fn large_periods(&mut self) -> Option<Trial> {
        let mut tasks = self.small()?.tasks().to_vec();
        let edge = self.edge(self.declared.max_time / 2).unwrap_or(0);
        let first = self.dice.count(0..=tasks.len() - 1);
        for task in tasks.iter_mut().skip(first).take(2) {
            task.period += edge;
            task.deadline += if self.dice.one_in(4) { 0 } else { edge };
            task.wcet += if self.dice.one_in(4) { edge } else { 0 };
        }
        let trial = Trial::new(Problem::new(self.set(tasks)?, self.rules), Trial::SHORT);
        Some(trial.up_to(40))
    }

    fn deep(&mut self) -> Option<TaskSet> {
        let fails = self.dice.one_in(2);
        let depth = |set: &TaskSet| -> Time {
            let verdict = Fast::DEFAULT.verdict(set, &Budget::jobs(3000));
            let wanted = matches!(verdict, Verdict::Violated { .. }) == fails;
            let hyperperiods = verdict.horizon() / set.hyperperiod_time().unwrap_or(1);
            if wanted && verdict.is_decided() { hyperperiods } else { 0 }
        };
        (0..200).map(|_| self.medium()).max_by_key(depth)
    }
}
