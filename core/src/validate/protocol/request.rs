//! What the harness asks.

use serde_json::Value;

use super::fields::{self, Fields, list, object, text, whole, word};
use crate::format::json::{self, Json, Object};
use crate::format::text::quoted;
use crate::model::{Sequence, Task, TaskSet, Time};
use crate::validate::implementation::RuleSet;
use crate::validate::{Op, ReadyJob};

/// A task set, and whether its ties are left open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub set: TaskSet,
    pub any_tie: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    Distance { m: usize, sequence: Sequence },
    Pick { problem: Problem, time: Time, ready: Vec<ReadyJob> },
    Trace { problem: Problem, until: Time },
    Verdict { problem: Problem },
}

impl Problem {
    pub fn new(set: TaskSet, RuleSet { rules, any_tie }: RuleSet) -> Self {
        Self { set: set.with_rules(rules), any_tie }
    }

    pub fn rule_set(&self) -> RuleSet {
        RuleSet { rules: self.set.rules(), any_tie: self.any_tie }
    }

    fn parse(request: Fields) -> Result<Self, String> {
        let rule_set = request.optional("rules", fields::rule_set)?.unwrap_or_default();
        let tasks = request.required("tasks", |value| list(value, task))?;
        let set = TaskSet::new(rule_set.rules, tasks).map_err(|flaw| flaw.to_string())?;
        Ok(Self::new(set, rule_set))
    }
}

impl Request {
    pub fn op(&self) -> Op {
        match self {
            Self::Distance { .. } => Op::Distance,
            Self::Pick { .. } => Op::Pick,
            Self::Trace { .. } => Op::Trace,
            Self::Verdict { .. } => Op::Verdict,
        }
    }

    pub fn problem(&self) -> Option<&Problem> {
        match self {
            Self::Distance { .. } => None,
            Self::Pick { problem, .. }
            | Self::Trace { problem, .. }
            | Self::Verdict { problem } => Some(problem),
        }
    }

    pub fn to_json(&self) -> Object {
        let mut json = Object::new().with("op", self.op().word());
        if let Some(problem) = self.problem() {
            let tasks = problem.set.tasks().iter().map(|task| json::task(task, Json::from));
            json = json.with("rules", problem.rule_set()).with("tasks", Json::list(tasks));
        }
        match self {
            Self::Distance { m, sequence } => {
                let constraint = json.with("m", *m).with("k", sequence.bits().len());
                constraint.with("sequence", sequence.to_string())
            }
            Self::Pick { time, ready, .. } => {
                json.with("time", Json::time(*time)).with("ready", Json::list(ready))
            }
            Self::Trace { until, .. } => json.with("until", Json::time(*until)),
            Self::Verdict { .. } => json,
        }
    }

    /// `None` is a hello.
    pub fn parse(line: &[u8]) -> Result<Option<Self>, String> {
        let value = fields::parse(line)?;
        let request = object(&value).map_err(|flaw| format!("it {flaw}"))?;
        let op = match request.required("op", text)? {
            "hello" => return Ok(None),
            op => Op::from_word(op).ok_or_else(|| format!("there is no op {}", quoted(op)))?,
        };
        Ok(Some(match op {
            Op::Distance => {
                let (m, k) = (request.required("m", whole)?, request.required("k", whole)?);
                let sequence: Sequence = request.required("sequence", word)?;
                let task = Task::new(1, 1, m, k).with_initial(sequence.clone());
                TaskSet::new(Default::default(), vec![task]).map_err(|flaw| flaw.to_string())?;
                Self::Distance { m, sequence }
            }
            Op::Pick => {
                let problem = Problem::parse(request)?;
                let ready = request.required("ready", |value| list(value, ready_job))?;
                let fits = |job: &ReadyJob| {
                    problem.set.tasks().get(job.task).map(|it| it.k)
                        == Some(job.sequence.bits().len())
                };
                if ready.is_empty() || !ready.iter().all(fits) {
                    return Err("`ready` needs jobs of the given tasks, with k bits each".into());
                }
                Self::Pick { problem, time: request.required("time", whole)?, ready }
            }
            Op::Trace => Self::Trace {
                problem: Problem::parse(request)?,
                until: request.required("until", whole)?,
            },
            Op::Verdict => Self::Verdict { problem: Problem::parse(request)? },
        }))
    }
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
    let (period, wcet) = (fields.required("period", whole)?, fields.required("wcet", whole)?);
    let task = Task::new(period, wcet, fields.required("m", whole)?, fields.required("k", whole)?)
        .with_deadline(fields.optional("deadline", whole)?.unwrap_or(period));
    Ok(fields.optional("initial", word)?.into_iter().fold(task, Task::with_initial))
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
