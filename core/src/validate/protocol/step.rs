//! The messages of the op `step`, which takes many messages for one request.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::reading::read;
use super::request::Request;
use crate::format::json::{self, Object, instant};
use crate::validate::implementation::{Answer, Dispatch, Skip, Step};

#[derive(Serialize)]
struct WrittenStep<'a> {
    op: &'static str,
    time: u128,
    running: Option<usize>,
    finished: &'a [usize],
    missed: &'a [usize],
    released: &'a [usize],
}

#[derive(Deserialize)]
struct WrittenReply {
    skip: Option<String>,
    wake: Option<u64>,
}

#[derive(Deserialize)]
struct WrittenTask {
    /// Null means that the processor idles, so a missing or misspelled key must be an error.
    #[serde(deserialize_with = "Option::deserialize")]
    task: Option<usize>,
}

impl Request {
    /// Returns the message that begins this request's run.
    pub fn start_line(&self) -> String {
        Object::new().with("op", "start").and(self.set_to_json()).line()
    }
}

pub fn parse_started(line: &[u8]) -> Result<Answer<()>, String> {
    Ok(read::<WrittenReply>(line)?.skip.map_or(Ok(()), |reason| Err(Skip(reason))))
}

impl Step {
    pub(crate) fn line(&self) -> String {
        let Self { time, running, finished, missed, released } = self;
        json::line(&WrittenStep {
            op: "step",
            time: *time,
            running: *running,
            finished,
            missed,
            released,
        })
    }
}

impl Dispatch {
    pub(crate) fn line(self) -> String {
        Object::new()
            .with("task", Value::from(self.task))
            .with_some("wake", self.wake.map(instant))
            .line()
    }

    pub(crate) fn parse(line: &[u8]) -> Result<Answer<Self>, String> {
        Ok(match read(line)? {
            WrittenReply { skip: Some(reason), .. } => Err(Skip(reason)),
            WrittenReply { wake, .. } => {
                Ok(Self { task: read::<WrittenTask>(line)?.task, wake: wake.map(Into::into) })
            }
        })
    }
}
