//! A task set with all that a file says about it.

use super::text::printable;
use super::time_scale::TimeScale;
use crate::model::{Expectation, Question, TaskSet, Time};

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
