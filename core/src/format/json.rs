//! The JSON forms that files, results and the protocol share.

use std::fmt::Display;

use serde::Serialize;
use serde_json::{Map, Value};

use super::text::safe_json;
use crate::floors::Proof;
use crate::model::{Ask, Change, Expectation, Question, Rules, Slice, Task, Verdict};
use crate::schedule::RuleSet;

/// Builds a JSON object, whose keys stay in the order given.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Object(Map<String, Value>);

impl Object {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.0.insert(key.into(), value.into());
        self
    }

    /// Leaves the key out if there is no value.
    pub fn with_some(self, key: &str, value: Option<impl Into<Value>>) -> Self {
        value.into_iter().fold(self, |object, value| object.with(key, value))
    }

    pub fn and(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    pub fn line(&self) -> String {
        line(self)
    }
}

/// On one line, without the line's end.
pub fn line(value: &impl Serialize) -> String {
    safe_json(serde_json::to_string(value).expect("every key is a string"))
}

/// A time: a number, or past 2⁶⁴ − 1 a decimal string, which no reader can round unseen.
pub fn instant<T: Display + Clone + TryInto<u64>>(time: T) -> Value {
    time.clone().try_into().map_or_else(|_| time.to_string().into(), Value::from)
}

impl From<Object> for Value {
    fn from(object: Object) -> Self {
        Self::Object(object.0)
    }
}

impl From<Rules> for Object {
    fn from(rules: Rules) -> Self {
        RuleSet::from(rules).into()
    }
}

impl From<RuleSet> for Object {
    fn from(rule_set: RuleSet) -> Self {
        let rules = rule_set.rules;
        Self::new()
            .with("tie_break", rule_set.ties().to_string())
            .with_some("then_by", rule_set.then_by.map(|key| key.to_string()))
            .with("preemptive", rules.preemptive)
            .with("late_jobs", rules.late_jobs.to_string())
            .with_some("overrun", rules.overrun.then_some(true))
    }
}

/// A task with its times as `time` writes them. Every field is spelled out but an offset of 0,
/// which a reader of format 1 would not expect.
pub fn task(task: &Task, time: impl Fn(u64) -> Value) -> Object {
    Object::new()
        .with("period", time(task.period))
        .with("wcet", time(task.wcet))
        .with("deadline", time(task.deadline))
        .with("m", task.m)
        .with("k", task.k)
        .with("initial", task.initial.to_string())
        .with_some("offset", (task.offset > 0).then(|| time(task.offset)))
}

impl From<&Expectation> for Object {
    fn from(expectation: &Expectation) -> Self {
        Self::new()
            .with_some("verdict", expectation.verdict.map(|kind| kind.word()))
            .with_some("transient", expectation.transient.map(instant))
            .with_some("period", expectation.period.map(instant))
            .with_some("time", expectation.time.map(instant))
            .with_some("task", expectation.task)
            .with_some("sequence", expectation.sequence.as_ref().map(ToString::to_string))
    }
}

impl From<&Verdict> for Object {
    fn from(verdict: &Verdict) -> Self {
        let clean_until = (!verdict.is_decided()).then(|| instant(verdict.horizon()));
        Self::from(&Expectation::from(verdict.clone())).with_some("clean_until", clean_until)
    }
}

impl From<&Slice> for Object {
    fn from(slice: &Slice) -> Self {
        let times = Object::new().with("start", instant(slice.start));
        times.with("end", instant(slice.end)).with("task", slice.task)
    }
}

impl From<&Proof> for Object {
    fn from(proof: &Proof) -> Self {
        Self::new()
            .with("floors", proof.floors.clone())
            .with("floors_between_ticks", proof.floors_between_ticks.clone())
    }
}

impl From<&Change> for Object {
    fn from(&Change { task, job, work, delay }: &Change) -> Self {
        let which = Object::new().with("task", task).with("job", job);
        which.with_some("work", work).with_some("delay", (delay > 0).then_some(delay))
    }
}

impl From<&Question> for Object {
    fn from(question: &Question) -> Self {
        let Question { ask, any_tie, then_by, changes, cause } = question.clone();
        let time = match ask {
            Ask::Pick(time) | Ask::Trace(time) | Ask::Step(time) => Some(instant(time)),
            Ask::Distance | Ask::Verdict => None,
        };
        let op = Object::new().with("op", ask.op().word());
        op.with_some("time", time)
            .with_some("any_tie", any_tie.then_some(true))
            .with_some("then_by", then_by.map(|key| key.to_string()))
            .with_some(
                "changes",
                (!changes.is_empty()).then(|| Value::from_iter(changes.iter().map(Object::from))),
            )
            .with_some("cause", (!cause.is_empty()).then_some(cause))
    }
}
