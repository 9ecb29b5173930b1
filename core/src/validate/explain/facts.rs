//! What was true when a reply went right or wrong.
//!
//! A fact is a statement about the request, about the right answer, or about the way in which
//! another answer differs from it. A failure has the facts of the answer that was given. A right
//! reply has the facts of each wrong answer that it avoided, so that the two can be compared.

use std::fmt;
use std::ops::{BitAnd, BitOr};
use std::sync::LazyLock;

use super::decision::{Decision, OF_DECISION, OF_JOB};
use crate::model::LateJobs;
use crate::model::{Expectation, Op, Task, TieBreak, Time, VerdictKind, longest_k};
use crate::validate::protocol::Request;

/// A table has each fact's wording and its test. Saved cases hold the wording, so never change it.
pub type Table<T> = &'static [(&'static str, T)];

/// Small sets seldom have these facts by chance, so shrinking must not add one.
const UNUSUAL_SET: Table<fn(&Task) -> bool> = &[
    ("wcet > deadline", |task| task.wcet > task.deadline),
    ("deadline < period", |task| task.deadline < task.period),
    ("a task starts in an error state", Task::starts_in_error),
    ("a given sequence has a miss", |task| task.initial.ones() < task.k),
    ("offset > 0", |task| task.offset > 0),
    ("offset ≥ period", |task| task.offset >= task.period),
];

const OF_REQUEST: Table<fn(&Request) -> bool> = &[
    ("m = k", |it| it.set.tasks().iter().any(|task| task.m == task.k)),
    ("m > 1", |it| it.set.tasks().iter().any(|task| task.m > 1)),
    ("the op is pick", |it| it.op() == Op::Pick),
    ("the op is trace", |it| it.op() == Op::Trace),
    ("the op is step", |it| it.op() == Op::Step),
    ("preemptive: true", |it| it.set.rules().preemptive),
    ("preemptive: false", |it| !it.set.rules().preemptive),
    ("late_jobs: skip", |it| it.set.rules().late_jobs == LateJobs::Skip),
    ("late_jobs: abort", |it| it.set.rules().late_jobs == LateJobs::Abort),
    ("overrun: true", |it| it.set.rules().overrun),
    ("tie_break: edf", |it| it.set.rules().tie_break == TieBreak::Edf),
    ("tie_break: rm", |it| it.set.rules().tie_break == TieBreak::Rm),
    ("tie_break: fifo", |it| it.set.rules().tie_break == TieBreak::Fifo),
];

/// Each test gets the task, its right distance, and whether the wrong answer is greater.
const OF_DISTANCE: Table<fn(&Task, u64, bool) -> bool> = &[
    ("the answer is too high", |_, _, too_high| too_high),
    ("the answer is too low", |_, _, too_high| !too_high),
    ("the sequence is no error state", |_, right, _| right > 0),
    ("the right distance is 1", |_, right, _| right == 1),
    ("the right distance is 2", |_, right, _| right == 2),
    ("the right distance is 3", |_, right, _| right == 3),
    ("the right distance is above 4", |_, right, _| right > 4),
    ("the right distance is above 8", |_, right, _| right > 8),
    ("the sequence is all ones", |task, _, _| task.initial.ones() == task.k),
    ("the newest job missed", |task, _, _| task.initial.bits().last() == Some(&false)),
    ("m = 1", |task, _, _| task.m == 1),
];

/// A right verdict, and a way to get it wrong.
pub struct VerdictError<'a> {
    pub request: &'a Request,
    pub right: &'a Expectation,
    /// If this is false, only a detail such as the period is wrong.
    pub is_opposite: bool,
}

/// The first four facts must stay first, because [`Facts::repeats_symptom`] relies on that.
const OF_VERDICT: Table<fn(&VerdictError) -> bool> = &[
    ("the verdict itself is wrong", |it| it.is_opposite),
    ("only a detail of the verdict is wrong", |it| !it.is_opposite),
    ("the set is schedulable", |it| it.right.verdict == Some(VerdictKind::Schedulable)),
    ("the set is violated", |it| it.right.verdict == Some(VerdictKind::Violated)),
    ("the schedule repeats from time 0", |it| it.right.transient == Some(0)),
    ("the schedule has a transient", |it| it.right.transient > Some(0)),
    ("the cycle is longer than a hyperperiod", |it| it.right.period > Some(it.hyperperiod())),
    ("the violation is at the end of a hyperperiod", |it| {
        it.right.time.is_some_and(|time| time.is_multiple_of(it.hyperperiod()))
    }),
    ("the violation is after the first hyperperiod", |it| it.right.time > Some(it.hyperperiod())),
    ("the violation is within the task's first k jobs", |it| {
        let (Some(time), Some(task)) = (it.right.time, it.right.task) else { return false };
        let Task { period, offset, k, .. } = it.request.set.tasks()[task];
        time <= Time::from(offset) + Time::from(period) * k as Time
    }),
];

impl VerdictError<'_> {
    fn hyperperiod(&self) -> Time {
        self.request.set.hyperperiod_time().unwrap_or(Time::MAX)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    K,
    Tasks,
    /// This is the number of bits in the bound B. It is 0 unless the request is a verdict.
    BoundBits,
    /// This is the number of bits in the greatest time.
    TimeBits,
    Hyperperiods,
    Jobs,
}

/// Each size is listed with the thresholds at which implementations tend to break.
const SIZES: [(Size, &[Time]); 6] = [
    (Size::K, &[2, 3, 4, 8, 16, 32, 64, 128]),
    (Size::Tasks, &[4, 8, 16, 30, 64]),
    (Size::BoundBits, &[15, 31, 63]),
    (Size::TimeBits, &[7, 8, 15, 16, 24, 31, 32]),
    (Size::Hyperperiods, &[8, 32, 512]),
    (Size::Jobs, &[100, 1000, 4000]),
];

impl Size {
    /// Measures `request`, given that its schedule is followed to `until`.
    pub fn of(self, request: &Request, until: Time) -> Time {
        let set = &request.set;
        match self {
            Self::K => longest_k(set.tasks()) as Time,
            Self::Tasks => set.tasks().len() as Time,
            Self::BoundBits if request.op() == Op::Verdict => set.bound().bits().into(),
            Self::BoundBits => 0,
            Self::TimeBits => {
                let times = set.tasks().iter().flat_map(|it| [it.period, it.wcet, it.offset]);
                let deadlines = request.ready.iter().map(|job| job.deadline);
                (times.map(Time::from).chain(deadlines).fold(until, Time::max).ilog2() + 1).into()
            }
            Self::Hyperperiods => set.hyperperiod_time().map_or(0, |length| until / length),
            Self::Jobs => set.jobs_before(until).into(),
        }
    }

    pub fn above(self, step: Time) -> String {
        match self {
            Self::K => format!("k > {step}"),
            Self::Tasks => format!("tasks > {step}"),
            Self::BoundBits => format!("the bound B ≥ 2^{step}"),
            Self::TimeBits => format!("a time ≥ 2^{step}"),
            Self::Hyperperiods => format!("hyperperiods > {step}"),
            Self::Jobs => format!("jobs > {step}"),
        }
    }
}

fn size_steps() -> impl Iterator<Item = (Size, Time)> {
    SIZES.into_iter().flat_map(|(size, steps)| steps.iter().map(move |&step| (size, step)))
}

/// The wording of each fact stands at the index of the fact's bit.
static WORDINGS: LazyLock<Vec<String>> = LazyLock::new(|| {
    fn of<T>(table: Table<T>) -> impl Iterator<Item = String> {
        table.iter().map(|(words, _)| words.to_string())
    }
    let jobs = ["the right job", "the chosen job", "one of the two jobs"];
    let jobs = jobs.iter().flat_map(|job| of(OF_JOB).map(move |words| format!("{job} {words}")));
    let of_request = of(UNUSUAL_SET).chain(size_steps().map(|(size, step)| size.above(step)));
    let of_answer = of(OF_DISTANCE).chain(of(OF_VERDICT)).chain(of(OF_DECISION)).chain(jobs);
    of_request.chain(of(OF_REQUEST)).chain(of_answer).collect()
});

/// Each of these constants is the first bit of one table.
const SIZE_BITS: usize = UNUSUAL_SET.len();
const REQUEST_BITS: usize = SIZE_BITS + 29;
const DISTANCE_BITS: usize = REQUEST_BITS + OF_REQUEST.len();
const VERDICT_BITS: usize = DISTANCE_BITS + OF_DISTANCE.len();
const DECISION_BITS: usize = VERDICT_BITS + OF_VERDICT.len();
const JOB_BITS: usize = DECISION_BITS + OF_DECISION.len();
pub const FACT_COUNT: usize = JOB_BITS + 3 * OF_JOB.len();

/// A set of facts, stored with one bit for each fact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Facts([u64; FACT_COUNT.div_ceil(64)]);

impl Facts {
    /// Returns the facts of the request alone, given that its schedule is followed to `until`.
    pub fn of_request(request: &Request, until: Time) -> Self {
        let unusual = UNUSUAL_SET.iter().map(|(_, has)| request.set.tasks().iter().any(has));
        let sizes = SIZES.map(|(size, _)| size.of(request, until));
        Self::from_bit(0, unusual)
            | Self::from_bit(
                SIZE_BITS,
                size_steps().map(|(size, step)| sizes[size as usize] > step),
            )
            | Self::from_bit(REQUEST_BITS, OF_REQUEST.iter().map(|(_, has)| has(request)))
    }

    pub fn of_distance(task: &Task, right: u64, too_high: bool) -> Self {
        Self::from_bit(DISTANCE_BITS, OF_DISTANCE.iter().map(|(_, has)| has(task, right, too_high)))
    }

    pub fn of_verdict(error: &VerdictError) -> Self {
        Self::from_bit(VERDICT_BITS, OF_VERDICT.iter().map(|(_, has)| has(error)))
    }

    pub fn of_decision(decision: &Decision) -> Self {
        let mut facts =
            Self::from_bit(DECISION_BITS, OF_DECISION.iter().map(|(_, has)| has(decision)));
        for (role, task) in [decision.right, decision.chosen].into_iter().enumerate() {
            let Some(contender) = decision.contender(task) else { continue };
            for (bit, _) in OF_JOB.iter().enumerate().filter(|(_, (_, has))| has(&contender)) {
                facts = facts.with(JOB_BITS + role * OF_JOB.len() + bit);
                facts = facts.with(JOB_BITS + 2 * OF_JOB.len() + bit);
            }
        }
        facts
    }

    fn from_bit(first: usize, values: impl Iterator<Item = bool>) -> Self {
        (first..).zip(values).filter(|(_, value)| *value).map(|(bit, _)| bit).collect()
    }

    pub fn with(mut self, fact: usize) -> Self {
        self.0[fact / 64] |= 1 << (fact % 64);
        self
    }

    pub fn has_all(self, wanted: Self) -> bool {
        self & wanted == wanted
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().enumerate().flat_map(|(index, word)| {
            let without_lowest = |&word: &u64| Some(word & word.wrapping_sub(1));
            let words = std::iter::successors(Some(word), without_lowest).take_while(|&it| it != 0);
            words.map(move |word| 64 * index + word.trailing_zeros() as usize)
        })
    }

    /// Keeps only the facts about unusual tasks and about sizes.
    pub fn unusual(self) -> Self {
        self.iter().take_while(|&fact| fact < REQUEST_BITS).collect()
    }

    /// Returns the [rare](Condition::is_rare) conditions, with the greatest bound of each size.
    pub fn rare_conditions(self) -> Vec<Condition> {
        let mut conditions = Vec::new();
        for condition in self.iter().map(Condition::of).filter(Condition::is_rare) {
            if let (Some(Condition::Above(last, _)), Condition::Above(size, _)) =
                (conditions.last(), condition)
                && *last == size
            {
                conditions.pop();
            }
            conditions.push(condition);
        }
        conditions
    }

    /// Says whether the fact merely restates what kind of error was made.
    pub fn repeats_symptom(fact: usize) -> bool {
        (VERDICT_BITS..VERDICT_BITS + 4).contains(&fact)
            || (DECISION_BITS..DECISION_BITS + 3).contains(&fact)
    }
}

/// One of the things that a report says after "only when".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Fact(usize),
    /// The size is above this bound, which need not be one of the usual thresholds.
    Above(Size, Time),
}

impl Condition {
    pub fn of(fact: usize) -> Self {
        match fact.checked_sub(SIZE_BITS).and_then(|nth| size_steps().nth(nth)) {
            Some((size, step)) => Self::Above(size, step),
            None => Self::Fact(fact),
        }
    }

    /// `facts` must be those of `request`, with its schedule followed to `until`.
    pub fn holds(self, facts: Facts, request: &Request, until: Time) -> bool {
        match self {
            Self::Fact(fact) => facts.with(fact) == facts,
            Self::Above(size, bound) => size.of(request, until) > bound,
        }
    }

    /// Says whether it is a condition of the set that a small set does not meet by chance.
    pub fn is_rare(&self) -> bool {
        match *self {
            Self::Fact(fact) => fact < SIZE_BITS,
            Self::Above(size, bound) => {
                bound >= 8 && matches!(size, Size::K | Size::Tasks | Size::TimeBits)
            }
        }
    }

    pub fn parse(words: &str) -> Option<Self> {
        let number = words.rsplit([' ', '^']).next()?.parse();
        for (size, _) in SIZES {
            if let Ok(bound) = number
                && size.above(bound) == words
            {
                return Some(Self::Above(size, bound));
            }
        }
        WORDINGS.iter().position(|wording| wording == words).map(Self::Fact)
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Fact(fact) => f.write_str(&WORDINGS[fact]),
            Self::Above(size, bound) => f.write_str(&size.above(bound)),
        }
    }
}

impl FromIterator<usize> for Facts {
    fn from_iter<I: IntoIterator<Item = usize>>(facts: I) -> Self {
        facts.into_iter().fold(Self::default(), Self::with)
    }
}

impl BitAnd for Facts {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] & other.0[index]))
    }
}

impl BitOr for Facts {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }
}

#[test]
fn each_bit_has_a_wording_of_its_own() {
    assert_eq!(WORDINGS.len(), FACT_COUNT);
    assert_eq!(std::collections::HashSet::<_>::from_iter(WORDINGS.iter()).len(), FACT_COUNT);
}
