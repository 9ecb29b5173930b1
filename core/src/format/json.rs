//! The JSON forms that files, results and the protocol share.

use std::fmt::Display;

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::Value;
use serde_json::value::RawValue;

use super::text::safe_json;
use crate::floors::Proof;
use crate::model::{Change, Expectation, Rules, Slice, Task, Verdict};

/// A JSON object that keeps its keys in the order given.
#[derive(Clone, Debug, Default)]
pub struct Object(Vec<(&'static str, Json)>);

#[derive(Clone, Debug, serde::Serialize)]
#[serde(untagged)]
pub enum Json {
    Plain(Value),
    Object(Object),
    List(Vec<Json>),
    Written(Box<RawValue>),
}

impl Object {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn with(mut self, key: &'static str, value: impl Into<Json>) -> Self {
        self.0.push((key, value.into()));
        self
    }

    /// Leaves the key out if there is no value.
    pub fn with_some(self, key: &'static str, value: Option<impl Into<Json>>) -> Self {
        match value {
            Some(value) => self.with(key, value),
            None => self,
        }
    }

    pub fn and(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    /// On one line, without the line's end.
    pub fn line(&self) -> String {
        safe_json(serde_json::to_string(self).expect("every key is a string"))
    }
}

impl Serialize for Object {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(self.0.len()))?;
        self.0.iter().try_for_each(|(key, value)| map.serialize_entry(key, value))?;
        map.end()
    }
}

impl Json {
    /// A time: a number, or past 2⁶⁴ − 1 a decimal string, which no reader can round unseen.
    pub fn time<T: Display + Clone + TryInto<u64>>(time: T) -> Self {
        time.clone().try_into().map_or_else(|_| time.to_string().into(), Self::from)
    }

    pub fn list(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }

    /// A list that is kept as its text, which takes a fraction of the memory.
    pub fn long_list(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        let mut text = Vec::new();
        let mut writer = serde_json::Serializer::new(&mut text);
        writer.collect_seq(items.into_iter().map(Into::<Self>::into)).expect("it writes to memory");
        Self::Written(serde_json::from_slice(&text).expect("it was written as JSON"))
    }
}

macro_rules! plain {
    ($($type:ty),+) => {$(
        impl From<$type> for Json {
            fn from(value: $type) -> Self {
                Self::Plain(value.into())
            }
        }
    )+};
}
plain!(bool, u64, usize, &str, String, Value);

impl From<Object> for Json {
    fn from(object: Object) -> Self {
        Self::Object(object)
    }
}

impl From<Rules> for Object {
    fn from(rules: Rules) -> Self {
        rules_with_tie(rules, rules.tie_break)
    }
}

/// Rules with another word for the tie break: the protocol also has `any`.
pub fn rules_with_tie(rules: Rules, tie_break: impl Display) -> Object {
    Object::new()
        .with("tie_break", tie_break.to_string())
        .with("preemptive", rules.preemptive)
        .with("late_jobs", rules.late_jobs.to_string())
        .with_some("overrun", rules.overrun.then_some(true))
}

/// A task with its times as `time` writes them. Every field is spelled out but an offset of 0,
/// which a reader of format 1 would not expect.
pub fn task(task: &Task, time: impl Fn(u64) -> Json) -> Object {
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
            .with_some("transient", expectation.transient.map(Json::time))
            .with_some("period", expectation.period.map(Json::time))
            .with_some("time", expectation.time.map(Json::time))
            .with_some("task", expectation.task)
            .with_some("sequence", expectation.sequence.as_ref().map(ToString::to_string))
    }
}

impl From<&Verdict> for Object {
    fn from(verdict: &Verdict) -> Self {
        let clean_until = (!verdict.is_decided()).then(|| Json::time(verdict.horizon()));
        Self::from(&Expectation::from(verdict.clone())).with_some("clean_until", clean_until)
    }
}

impl From<&Slice> for Json {
    fn from(slice: &Slice) -> Self {
        let times = Object::new().with("start", Self::time(slice.start));
        times.with("end", Self::time(slice.end)).with("task", slice.task).into()
    }
}

impl From<&Proof> for Object {
    fn from(proof: &Proof) -> Self {
        Self::new()
            .with("floors", Value::from(proof.floors.clone()))
            .with("floors_between_ticks", Value::from(proof.floors_between_ticks.clone()))
    }
}

impl From<&Change> for Json {
    fn from(&Change { task, job, work, delay }: &Change) -> Self {
        let which = Object::new().with("task", task).with("job", job);
        which.with_some("work", work).with_some("delay", (delay > 0).then_some(delay)).into()
    }
}
