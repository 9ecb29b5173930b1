//! The requests of the protocol.

use serde::Deserialize;
use serde_json::Value;

use super::reading::{AsObject, AsString, WrittenRules, read};
use crate::format::Case;
use crate::format::json::{self, Object, instant};
use crate::format::text::quoted;
use crate::model::{Ask, Change, InvalidSet, Op, Question, Rules, Sequence, Task, TaskSet};
use crate::schedule::{RuleSet, Schedule};
use crate::validate::declared::Limits;
use crate::validate::implementation::ReadyJob;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    pub ask: Ask,
    /// For a distance, the set has one task, whose initial sequence is the one to measure.
    pub set: TaskSet,
    /// These are the set's rules, with the tie options that a `TaskSet` cannot express.
    pub rule_set: RuleSet,
    /// A pick chooses among these jobs.
    pub ready: Vec<ReadyJob>,
    /// In a `step` run, these jobs finish early or are released late. The list is sorted.
    pub changes: Vec<Change>,
    /// If this is set, a trace counts only up to the first violation under the reply's own ties.
    pub ends_at_violation: bool,
    /// An `offset` of 0 is written only if this is set, so only those who declare offsets see it.
    pub writes_zero_offset: bool,
    /// An `overrun` of false is written only if this is set, for the same reason.
    pub writes_false_overrun: bool,
}

/// Returns the one-task set that represents a `distance` request.
pub fn lone_task(m: usize, sequence: &Sequence) -> Result<TaskSet, InvalidSet> {
    let task = Task::new(1, 1, m, sequence.bits().len()).with_initial(sequence.clone());
    TaskSet::new(Rules::default(), vec![task])
}

impl Request {
    pub fn new(ask: Ask, set: TaskSet, rule_set: RuleSet) -> Self {
        // A distance is the same under all rules.
        let rule_set = if ask == Ask::Distance { RuleSet::default() } else { rule_set };
        Self {
            ask,
            set: set.with_rules(rule_set.rules),
            rule_set,
            ready: Vec::new(),
            changes: Vec::new(),
            ends_at_violation: false,
            writes_zero_offset: false,
            writes_false_overrun: false,
        }
    }

    pub fn op(&self) -> Op {
        self.ask.op()
    }

    /// Returns the schedule that this request is about, at time 0.
    pub fn schedule(&self) -> Schedule {
        Schedule::varied(&self.set, self.rule_set, &self.changes)
    }

    /// Returns a case that replays this request.
    pub fn to_case(&self) -> Case {
        let RuleSet { any_tie, then_by, .. } = self.rule_set;
        let question = Some(Question {
            ask: self.ask,
            any_tie,
            then_by,
            changes: self.changes.clone(),
            cause: Vec::new(),
        });
        Case { question, ..self.set.clone().into() }
    }

    pub fn to_json(&self) -> Object {
        let json = Object::new().with("op", self.op().word());
        match self.ask {
            Ask::Distance => {
                let Task { m, k, initial, .. } = &self.set.tasks()[0];
                json.with("m", *m).with("k", *k).with("sequence", initial.to_string())
            }
            Ask::Pick(time) => json
                .and(self.set_to_json())
                .with("time", instant(time))
                .with("ready", Value::from_iter(self.ready.iter().map(Object::from))),
            Ask::Trace(until) => json.and(self.set_to_json()).with("until", instant(until)),
            // Only the child process of a library gets this message. It makes the steps itself.
            Ask::Step(until) => json
                .and(self.set_to_json())
                .with("until", instant(until))
                .with("changes", Value::from_iter(self.changes.iter().map(Object::from))),
            Ask::Verdict => json.and(self.set_to_json()),
        }
    }

    pub(super) fn set_to_json(&self) -> Object {
        let mut rules = Object::from(self.rule_set);
        if self.writes_false_overrun && !self.set.rules().overrun {
            rules = rules.with("overrun", false);
        }
        let task_to_json = |task: &Task| {
            let zero_offset = (self.writes_zero_offset && task.offset == 0).then_some(0u64);
            json::task(task, Value::from).with_some("offset", zero_offset)
        };
        let tasks = Value::from_iter(self.set.tasks().iter().map(task_to_json));
        Object::new().with("rules", rules).with("tasks", tasks)
    }

    /// Returns `None` for a hello.
    pub fn parse(line: &[u8]) -> Result<Option<Self>, String> {
        let message: Message = read(line)?;
        if message.op == "hello" {
            return Ok(None);
        }
        let op: Op =
            message.op.parse().map_err(|_| format!("there is no op {}", quoted(&message.op)))?;
        if op == Op::Distance {
            let Distance { m, k, sequence: AsString(sequence) } = read(line)?;
            if sequence.bits().len() != k {
                return Err(format!("`sequence` has {} bits for k = {k}", sequence.bits().len()));
            }
            let set = lone_task(m, &sequence).map_err(|invalid| invalid.to_string())?;
            return Ok(Some(Self::new(Ask::Distance, set, RuleSet::default())));
        }
        let AboutSet { rules, tasks, until, time, ready, changes } = read(line)?;
        let rule_set = rules.map(|it| it.0).unwrap_or_default().checked()?;
        let tasks = tasks.into_iter().map(|task| task.0.into()).collect();
        let set = TaskSet::new(rule_set.rules, tasks).map_err(|invalid| invalid.to_string())?;
        let mut request = Self::new(Ask::Verdict, set, rule_set);
        if op == Op::Trace {
            request.ask = Ask::Trace(until.ok_or("`until` is missing")?.into());
        } else if op == Op::Step {
            request.ask = Ask::Step(until.ok_or("`until` is missing")?.into());
            let change = |AsObject(WrittenChange { task, job, work, delay })| Change {
                task,
                job,
                work,
                delay: delay.unwrap_or(0),
            };
            request.changes = changes.into_iter().flatten().map(change).collect();
            if !(Limits { late_releases: true, ..Limits::DEFAULT })
                .admit_changes(&request.set, &request.changes)
            {
                return Err(
                    "each of `changes` needs a task of the set, and work from 1 to its wcet".into(),
                );
            }
        } else if op == Op::Pick {
            request.ask = Ask::Pick(time.ok_or("`time` is missing")?.into());
            request.ready = ready.into_iter().flatten().map(|job| job.0.into()).collect();
            let tasks = request.set.tasks();
            let fits = |job: &ReadyJob| {
                tasks.get(job.task).is_some_and(|task| task.k == job.sequence.bits().len())
            };
            if request.ready.is_empty() || !request.ready.iter().all(fits) {
                return Err("`ready` needs jobs of the given tasks, with k bits each".into());
            }
        }
        Ok(Some(request))
    }
}

impl From<&ReadyJob> for Object {
    fn from(job: &ReadyJob) -> Self {
        Object::new()
            .with("task", job.task)
            .with("release", instant(job.release))
            .with("deadline", instant(job.deadline))
            .with("remaining", job.remaining)
            .with("sequence", job.sequence.to_string())
    }
}

#[derive(Deserialize)]
struct Message {
    op: String,
}

#[derive(Deserialize)]
struct Distance {
    m: usize,
    k: usize,
    sequence: AsString<Sequence>,
}

#[derive(Deserialize)]
struct AboutSet {
    rules: Option<AsObject<WrittenRules>>,
    tasks: Vec<AsObject<WrittenTask>>,
    until: Option<u64>,
    time: Option<u64>,
    ready: Option<Vec<AsObject<WrittenJob>>>,
    changes: Option<Vec<AsObject<WrittenChange>>>,
}

#[derive(Deserialize)]
struct WrittenChange {
    task: usize,
    job: u64,
    work: Option<u64>,
    delay: Option<u64>,
}

#[derive(Deserialize)]
struct WrittenTask {
    period: u64,
    wcet: u64,
    m: usize,
    k: usize,
    deadline: Option<u64>,
    offset: Option<u64>,
    initial: Option<AsString<Sequence>>,
}

#[derive(Deserialize)]
struct WrittenJob {
    task: usize,
    release: u64,
    deadline: u64,
    remaining: u64,
    sequence: AsString<Sequence>,
}

impl From<WrittenTask> for Task {
    fn from(written: WrittenTask) -> Self {
        let task = Self::new(written.period, written.wcet, written.m, written.k);
        Self {
            deadline: written.deadline.unwrap_or(written.period),
            offset: written.offset.unwrap_or(0),
            initial: written.initial.map_or(task.initial, |it| it.0),
            ..task
        }
    }
}

impl From<WrittenJob> for ReadyJob {
    fn from(WrittenJob { task, release, deadline, remaining, sequence }: WrittenJob) -> Self {
        Self::new(task, release.into(), deadline.into(), remaining, sequence.0)
    }
}
