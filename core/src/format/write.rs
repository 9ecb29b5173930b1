//! Writes a case so that it reads back the same.

use serde_json::Value;

use super::case::Case;
use super::json::{self, Object, instant};
use super::text::safe_json;
use super::time_scale::TimeScale;
use crate::model::{Ask, Expectation, Question, Rules, Sequence, Ticks};

impl Case {
    /// As a YAML document with a task on each line. Fields at their defaults are left out.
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
        lines.extend(self.question.map(|it| format!("ask: {}", question(it).line())));
        lines.join("\n") + "\n"
    }

    /// As one line of JSON, without the line's end, with every field spelled out.
    pub fn to_json(&self) -> String {
        let scale = self.labels.scale;
        let is_in_ticks = scale == TimeScale::default();
        let time =
            |ticks: Ticks| if is_in_ticks { Value::from(ticks) } else { scale.show(ticks).into() };
        let tasks = self.set.tasks().iter().enumerate().map(|(index, task)| {
            let named = Object::new().with_some("name", self.labels.given_name(index));
            named.and(json::task(task, time))
        });
        Object::new()
            .with_some("name", self.name.as_deref())
            .with_some("about", self.about.as_deref())
            .with("rules", Object::from(self.set.rules()))
            .with("tasks", Value::from_iter(tasks))
            .with_some("expect", self.expectation().map(Object::from))
            .with_some("ask", self.question.map(question))
            .line()
    }

    /// An empty `expect` is not written, since it would not be read.
    fn expectation(&self) -> Option<&Expectation> {
        self.expect.as_ref().filter(|expect| **expect != Expectation::default())
    }
}

fn question(Question { ask, any_tie }: Question) -> Object {
    let time = match ask {
        Ask::Pick(time) | Ask::Trace(time) => Some(instant(time)),
        Ask::Distance | Ask::Verdict => None,
    };
    let op = Object::new().with("op", ask.op().word());
    op.with_some("time", time).with_some("any_tie", any_tie.then_some(true))
}
