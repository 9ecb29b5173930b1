//! A task set with all that a file says about it.

use super::text::printable;
use super::time_scale::TimeScale;
use crate::model::{Expectation, TaskSet, Time};

/// One task set of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// The set's name.
    pub name: Option<String>,
    /// Free text about it.
    pub about: Option<String>,
    /// The tasks, in ticks, and the rules.
    pub set: TaskSet,
    /// The verdict that the file expects.
    pub expect: Option<Expectation>,
    /// How to show tasks and times to the file's author.
    pub labels: Labels,
    pub(crate) question: Option<Question>,
}

/// Task names and the unit of time. The default shows τ1, τ2, … and ticks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Labels {
    /// Empty if no task has a name.
    pub(crate) names: Vec<Option<String>>,
    pub(crate) scale: TimeScale,
}

/// What a case saved by `dbp validate` asks of an implementation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Question {
    pub ask: Ask,
    /// Whether any choice among jobs of the least distance is right.
    pub any_tie: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ask {
    /// The distance of the first task's initial sequence.
    Distance,
    /// The job that is chosen at this instant of the schedule.
    Pick(Time),
    /// The schedule up to this instant.
    Trace(Time),
    Verdict,
}

/// One of the four things that an implementation can offer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Op {
    /// The distance of a k-sequence.
    Distance,
    /// The choice among ready jobs.
    Pick,
    /// The schedule up to an instant.
    Trace,
    /// The exact test.
    Verdict,
}

impl From<TaskSet> for Case {
    fn from(set: TaskSet) -> Self {
        Self {
            name: None,
            about: None,
            set,
            expect: None,
            labels: Labels::default(),
            question: None,
        }
    }
}

impl Labels {
    /// The name of the task with this index, safe to print. Tasks that have the same name are told
    /// apart by their numbers, as `pump #1` and `pump #3`.
    pub fn task(&self, index: usize) -> String {
        let name = self.name_alone(index);
        let given = self.given_name(index);
        let has_it = |other: &&Option<String>| given.is_some() && other.as_deref() == given;
        if self.names.iter().filter(has_it).count() > 1 {
            return format!("{name} #{}", index + 1);
        }
        name
    }

    /// As [`task`](Self::task), even if another task has the same.
    pub(crate) fn name_alone(&self, index: usize) -> String {
        self.given_name(index).map_or_else(|| format!("τ{}", index + 1), printable)
    }

    /// A time in the file's unit, such as `1.6 ms`.
    pub fn time(&self, ticks: Time) -> String {
        self.scale.show(ticks)
    }

    pub(crate) fn given_name(&self, index: usize) -> Option<&str> {
        self.names.get(index)?.as_deref()
    }
}

impl Ask {
    pub fn op(self) -> Op {
        match self {
            Self::Distance => Op::Distance,
            Self::Pick(_) => Op::Pick,
            Self::Trace(_) => Op::Trace,
            Self::Verdict => Op::Verdict,
        }
    }
}

impl Op {
    pub(crate) const ALL: [Self; 4] = [Self::Distance, Self::Pick, Self::Trace, Self::Verdict];

    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Distance => "distance",
            Self::Pick => "pick",
            Self::Trace => "trace",
            Self::Verdict => "verdict",
        }
    }

    pub(crate) fn from_word(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|op| op.word() == word)
    }
}
