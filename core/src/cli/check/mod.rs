//! `dbp check`

mod answer;
mod decision;

use std::path::PathBuf;

use answer::Answer;
use clap::Args;
use decision::Method;

use super::flags::Engine;
use super::input::InputFlags;
use super::output::{Output, Status};
use super::progress::answer_each;

/// The exact test: is the task set schedulable?
#[derive(Args)]
pub struct Check {
    /// YAML, JSON, JSON Lines, CSV or TSV files, or folders of them; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Take a proof as the answer, and simulate only where there is none. A proof needs no
    /// hyperperiod, and mostly gives no transient or period
    #[arg(long)]
    prove: bool,
    #[command(flatten)]
    engine: Engine,
    #[command(flatten)]
    input: InputFlags,
}

impl Check {
    pub fn run(self, out: &mut Output) -> Status {
        let (cases, status) = self.input.load(&self.files);
        let json = out.json;
        let method = Method { engine: &self.engine, prove: self.prove, alone: cases.len() == 1 };
        status.max(answer_each(&cases, out, |loaded| {
            let decision = method.decide(&loaded.case.set);
            let answer = Answer { loaded, decision, max_jobs: self.engine.max_jobs };
            (answer.status(), if json { answer.json().line() + "\n" } else { answer.text() })
        }))
    }
}
