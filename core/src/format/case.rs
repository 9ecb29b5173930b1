//! A task set with its names and its expected verdict, and the code that writes it as YAML or JSON.

use serde_json::Value;

use super::json;
use super::json::Object;
use super::text::{printable, safe_json};
use super::time_scale::TimeScale;
use crate::model::{Expectation, Question, Rules, Sequence, TaskSet, Ticks, Time};

/// One task set of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// The set's name.
    pub name: Option<String>,
    /// A description of the set.
    pub about: Option<String>,
    /// The tasks, in ticks, and the rules.
    pub set: TaskSet,
    /// The verdict that the file expects.
    pub expect: Option<Expectation>,
    /// How to show tasks and times to the file's author.
    pub labels: Labels,
    /// Each task's best-case execution time. The list is empty if no task has one.
    pub(crate) bcets: Vec<Option<Ticks>>,
    pub(crate) question: Option<Question>,
}

/// Task names and the unit of time. The default shows τ1, τ2, … and ticks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Labels {
    /// Each task's name. The list is empty if no task has one.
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
            bcets: Vec::new(),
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

    /// Returns the name like [`task`](Self::task), but never adds the task's number.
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

impl Case {
    /// The best-case execution time of the task with this index, in ticks. It is at most the task's
    /// WCET, and may be 0.
    ///
    /// It is `None` if the file gives none, and for every task unless the file was read with
    /// [`Overrides::bcets`](super::Overrides::bcets).
    ///
    /// ```
    /// use dbp::format::{Overrides, read};
    ///
    /// let mut overrides = Overrides::default();
    /// overrides.bcets = true;
    /// let mut reading = read(b"T,BCET,WCET,m,k\n8,1,3,1,2\n4,,1,1,2\n", None, &overrides);
    /// let case = reading.entries.remove(0).unwrap().case;
    /// assert_eq!([case.bcet(0), case.bcet(1)], [Some(1), None]);
    /// ```
    pub fn bcet(&self, task: usize) -> Option<Ticks> {
        *self.bcets.get(task)?
    }

    /// Writes the case as a YAML document with a task on each line. Fields that have their default
    /// value are left out.
    pub fn to_yaml(&self) -> String {
        // A JSON string is a YAML string, and the quotes keep 0101 from being read as a number.
        let string = |text: &str| safe_json(serde_json::Value::from(text).to_string());
        let time = |ticks: Ticks| self.labels.scale.show(ticks).replace(' ', "");
        let mut lines = Vec::new();
        lines.extend(self.name.as_ref().map(|name| format!("name: {}", string(name))));
        lines.extend(self.about.as_ref().map(|about| format!("about: {}", string(about))));
        if self.set.rules() != Rules::default() {
            lines.push(format!("rules: {{{}}}", self.set.rules()));
        }
        lines.push("tasks:".into());
        for (index, task) in self.set.tasks().iter().enumerate() {
            let fields = [
                self.labels.given_name(index).map(|name| format!("name: {}", string(name))),
                Some(format!("period: {}, wcet: {}", time(task.period), time(task.wcet))),
                self.bcet(index).map(|bcet| format!("bcet: {}", time(bcet))),
                (task.deadline != task.period)
                    .then(|| format!("deadline: {}", time(task.deadline))),
                (task.offset > 0).then(|| format!("offset: {}", time(task.offset))),
                Some(format!("m: {}, k: {}", task.m, task.k)),
                (task.initial != Sequence::all_ones(task.k))
                    .then(|| format!("initial: \"{}\"", task.initial)),
            ];
            let fields: Vec<_> = fields.into_iter().flatten().collect();
            lines.push(format!("  - {{{}}}", fields.join(", ")));
        }
        lines.extend(self.expectation().map(|expect| format!("expect: {{{expect}}}")));
        lines.extend(self.question.as_ref().map(|it| format!("ask: {}", Object::from(it).line())));
        lines.join("\n") + "\n"
    }

    /// Writes the case as one line of JSON, with every field spelled out and without a line break.
    pub fn to_json(&self) -> String {
        let scale = self.labels.scale;
        let is_in_ticks = scale == TimeScale::default();
        let time =
            |ticks: Ticks| if is_in_ticks { Value::from(ticks) } else { scale.show(ticks).into() };
        let tasks = self.set.tasks().iter().enumerate().map(|(index, task)| {
            let named = Object::new().with_some("name", self.labels.given_name(index));
            named.and(json::task(task, time)).with_some("bcet", self.bcet(index).map(time))
        });
        Object::new()
            .with_some("name", self.name.as_deref())
            .with_some("about", self.about.as_deref())
            .with("rules", Object::from(self.set.rules()))
            .with("tasks", Value::from_iter(tasks))
            .with_some("expect", self.expectation().map(Object::from))
            .with_some("ask", self.question.as_ref().map(Object::from))
            .line()
    }

    /// An empty `expect` is not written, since it says nothing.
    fn expectation(&self) -> Option<&Expectation> {
        self.expect.as_ref().filter(|expect| **expect != Expectation::default())
    }
}
