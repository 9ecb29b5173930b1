//! The answer of the exact test, whole or in part.

use std::fmt;

use strum::{EnumString, IntoStaticStr};

use super::sequence::Sequence;
use super::task::TaskSet;
use super::time::Time;

/// The result of the exact schedulability test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// No constraint is ever violated.
    Schedulable {
        /// The first multiple of P whose state comes again.
        transient: Time,
        /// The least time after which that state comes again.
        period: Time,
    },
    /// A job's outcome left its task in an error state.
    Violated {
        /// The first instant at which that happens.
        time: Time,
        /// The task that is violated. If there are several, it is the one with the lowest index.
        task: usize,
        /// That task's k-sequence at the violation.
        sequence: Sequence,
    },
    /// The budget ran out.
    Undecided {
        /// There is no violation up to and including this instant.
        clean_until: Time,
    },
}

/// A [`Verdict`] without its details.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, IntoStaticStr)]
#[strum(serialize_all = "lowercase", parse_err_ty = Problem, parse_err_fn = unknown)]
pub enum VerdictKind {
    /// See [`Verdict::Schedulable`].
    Schedulable,
    /// See [`Verdict::Violated`].
    Violated,
    /// See [`Verdict::Undecided`].
    Undecided,
}

/// A part of a verdict, such as a file's `expect` or another implementation's reply. The fields are
/// those of [`Verdict`], and only those that are given are compared.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Expectation {
    pub verdict: Option<VerdictKind>,
    pub transient: Option<Time>,
    pub period: Option<Time>,
    pub time: Option<Time>,
    pub task: Option<usize>,
    pub sequence: Option<Sequence>,
}

impl Verdict {
    /// Which of the three kinds of verdict this is.
    pub fn kind(&self) -> VerdictKind {
        match self {
            Self::Schedulable { .. } => VerdictKind::Schedulable,
            Self::Violated { .. } => VerdictKind::Violated,
            Self::Undecided { .. } => VerdictKind::Undecided,
        }
    }

    /// The instant up to which the schedule must be followed to reach this verdict.
    pub fn horizon(&self) -> Time {
        match *self {
            Self::Schedulable { transient, period } => transient.saturating_add(period),
            Self::Violated { time, .. } => time,
            Self::Undecided { clean_until } => clean_until,
        }
    }

    pub(crate) fn is_decided(&self) -> bool {
        self.kind() != VerdictKind::Undecided
    }
}

type Problem = &'static str;

fn unknown(_word: &str) -> Problem {
    "write schedulable or violated"
}

impl VerdictKind {
    pub(crate) fn word(self) -> &'static str {
        self.into()
    }
}

impl Expectation {
    /// Whether `verdict` has every field given here, with the same value.
    pub fn matches(&self, verdict: &Verdict) -> bool {
        self.is_part_of(&verdict.clone().into())
    }

    pub(crate) fn is_part_of(&self, whole: &Self) -> bool {
        fn holds<T: PartialEq>(given: &Option<T>, actual: &Option<T>) -> bool {
            given.is_none() || given == actual
        }
        holds(&self.verdict, &whole.verdict)
            && holds(&self.transient, &whole.transient)
            && holds(&self.period, &whole.period)
            && holds(&self.time, &whole.time)
            && holds(&self.task, &whole.task)
            && holds(&self.sequence, &whole.sequence)
    }

    /// How deep a set with this verdict is: the whole hyperperiods from its last offset to the
    /// violation, or those of its period. It is `None` if the verdict has neither time, or if the
    /// hyperperiod does not fit in a [`Time`].
    pub(crate) fn depth(&self, set: &TaskSet) -> Option<Time> {
        let last_offset = set.tasks().iter().map(|task| Time::from(task.offset)).max()?;
        let length = self.time.map(|time| time.saturating_sub(last_offset)).or(self.period)?;
        Some(length / set.hyperperiod_time()?)
    }

    /// The instant of the violation, or the end of the first cycle. A field that is not given
    /// counts as 0.
    pub(crate) fn horizon(&self) -> Time {
        let cycle_end = self.transient.unwrap_or(0).saturating_add(self.period.unwrap_or(0));
        self.time.unwrap_or(cycle_end)
    }
}

impl From<VerdictKind> for Expectation {
    fn from(kind: VerdictKind) -> Self {
        Self { verdict: Some(kind), ..Self::default() }
    }
}

impl From<Verdict> for Expectation {
    fn from(verdict: Verdict) -> Self {
        let bare = Self::from(verdict.kind());
        match verdict {
            Verdict::Schedulable { transient, period } => {
                Self { transient: Some(transient), period: Some(period), ..bare }
            }
            Verdict::Violated { time, task, sequence } => {
                Self { time: Some(time), task: Some(task), sequence: Some(sequence), ..bare }
            }
            Verdict::Undecided { .. } => bare,
        }
    }
}

/// Writes the inside of a YAML flow mapping, such as `verdict: violated, time: 16`.
impl fmt::Display for Expectation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let given = [
            self.verdict.map(|kind| format!("verdict: {}", kind.word())),
            self.transient.map(|transient| format!("transient: {transient}")),
            self.period.map(|period| format!("period: {period}")),
            self.time.map(|time| format!("time: {time}")),
            self.task.map(|task| format!("task: {task}")),
            self.sequence.as_ref().map(|sequence| format!("sequence: \"{sequence}\"")),
        ];
        f.write_str(&given.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Undecided { clean_until } => {
                write!(f, "verdict: undecided, clean_until: {clean_until}")
            }
            decided => Expectation::from(decided.clone()).fmt(f),
        }
    }
}
