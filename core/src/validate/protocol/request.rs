//! What the harness asks.

use serde_json::Value;

use super::fields::{self, Fields, list, object, text, whole, word};
use crate::format::Case;
use crate::format::json::{self, Json, Object};
use crate::format::text::quoted;
use crate::model::{Ask, InvalidSet, Op, Question, Rules, Sequence, Task, TaskSet};
use crate::validate::declared::RuleSet;
use crate::validate::implementation::ReadyJob;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    pub ask: Ask,
    /// For a distance, a set whose one task starts with the sequence.
    pub set: TaskSet,
    /// Whether any choice among the jobs of least distance is right.
    pub any_tie: bool,
    /// For a pick, the jobs to choose from.
    pub ready: Vec<ReadyJob>,
    /// Whether a trace counts only up to the first violation, wherever the replier's ties put it.
    pub ends_at_violation: bool,
    /// Whether an `offset` of 0 is written out. Only those who declare offsets ever see the key.
    pub spells_offset: bool,
    /// Likewise for an `overrun` of false.
    pub spells_overrun: bool,
}

/// The set that stands for a question about one sequence.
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
            any_tie: rule_set.any_tie,
            ready: Vec::new(),
            ends_at_violation: false,
            spells_offset: false,
            spells_overrun: false,
        }
    }

    pub fn op(&self) -> Op {
        self.ask.op()
    }

    pub fn rule_set(&self) -> RuleSet {
        RuleSet { rules: self.set.rules(), any_tie: self.any_tie }
    }

    /// The task-set file that puts this question again.
    pub fn to_case(&self) -> Case {
        let question = Some(Question { ask: self.ask, any_tie: self.any_tie });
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
                .with("time", Json::time(time))
                .with("ready", Json::list(&self.ready)),
            Ask::Trace(until) => json.and(self.set_to_json()).with("until", Json::time(until)),
            Ask::Verdict => json.and(self.set_to_json()),
        }
    }

    fn set_to_json(&self) -> Object {
        let mut rules = Object::from(self.rule_set());
        if self.spells_overrun && !self.set.rules().overrun {
            rules = rules.with("overrun", false);
        }
        let task_to_json = |task: &Task| {
            let zero_offset = (self.spells_offset && task.offset == 0).then_some(0u64);
            json::task(task, Json::from).with_some("offset", zero_offset)
        };
        let tasks = Json::list(self.set.tasks().iter().map(task_to_json));
        Object::new().with("rules", rules).with("tasks", tasks)
    }

    /// `None` is a hello.
    pub fn parse(line: &[u8]) -> Result<Option<Self>, String> {
        let value = fields::parse(line)?;
        let fields = object(&value).map_err(|problem| format!("it {problem}"))?;
        let op = match fields.required("op", text)? {
            "hello" => return Ok(None),
            op => Op::from_word(op).ok_or_else(|| format!("there is no op {}", quoted(op)))?,
        };
        if op == Op::Distance {
            return distance_request(fields).map(Some);
        }
        let rule_set = fields.optional("rules", fields::rule_set)?.unwrap_or_default();
        let tasks = fields.required("tasks", |value| list(value, task))?;
        let set = TaskSet::new(rule_set.rules, tasks).map_err(|invalid| invalid.to_string())?;
        let mut request = Self::new(Ask::Verdict, set, rule_set);
        if op == Op::Trace {
            request.ask = Ask::Trace(fields.required("until", whole)?);
        } else if op == Op::Pick {
            request.ready = ready_jobs(fields, &request.set)?;
            request.ask = Ask::Pick(fields.required("time", whole)?);
        }
        Ok(Some(request))
    }
}

fn distance_request(fields: Fields) -> Result<Request, String> {
    let m = fields.required("m", whole)?;
    let k: usize = fields.required("k", whole)?;
    let sequence: Sequence = fields.required("sequence", word)?;
    if sequence.bits().len() != k {
        return Err(format!("`sequence` has {} bits for k = {k}", sequence.bits().len()));
    }
    let set = lone_task(m, &sequence).map_err(|invalid| invalid.to_string())?;
    Ok(Request::new(Ask::Distance, set, RuleSet::default()))
}

fn ready_jobs(fields: Fields, set: &TaskSet) -> Result<Vec<ReadyJob>, String> {
    let ready = fields.required("ready", |value| list(value, ready_job))?;
    let fits = |job: &ReadyJob| {
        set.tasks().get(job.task).is_some_and(|task| task.k == job.sequence.bits().len())
    };
    if ready.is_empty() || !ready.iter().all(fits) {
        return Err("`ready` needs jobs of the given tasks, with k bits each".into());
    }
    Ok(ready)
}

impl From<&ReadyJob> for Json {
    fn from(job: &ReadyJob) -> Self {
        Object::new()
            .with("task", job.task)
            .with("release", Self::time(job.release))
            .with("deadline", Self::time(job.deadline))
            .with("remaining", job.remaining)
            .with("sequence", job.sequence.to_string())
            .into()
    }
}

fn task(value: &Value) -> Result<Task, String> {
    let fields = object(value)?;
    let period = fields.required("period", whole)?;
    let wcet = fields.required("wcet", whole)?;
    let task = Task::new(period, wcet, fields.required("m", whole)?, fields.required("k", whole)?);
    Ok(Task {
        deadline: fields.optional("deadline", whole)?.unwrap_or(period),
        offset: fields.optional("offset", whole)?.unwrap_or(0),
        initial: fields.optional("initial", word)?.unwrap_or(task.initial),
        ..task
    })
}

fn ready_job(value: &Value) -> Result<ReadyJob, String> {
    let fields = object(value)?;
    Ok(ReadyJob {
        task: fields.required("task", whole)?,
        release: fields.required("release", whole)?,
        deadline: fields.required("deadline", whole)?,
        remaining: fields.required("remaining", whole)?,
        sequence: fields.required("sequence", word)?,
    })
}
