//! `dbp check`

mod answer;
mod decision;
mod tally;

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use answer::Answer;
use clap::Args;
use decision::Method;
use tally::Tally;

use super::flags::Engine;
use super::input::InputFlags;
use super::output::{Output, Status};
use super::progress::answer_each;

/// Decide whether task sets are schedulable, with the exact test
#[derive(Args)]
pub struct Check {
    /// YAML, JSON, JSON Lines, CSV or TSV files, or folders of them; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Accept a proof as the answer, and simulate only if none is found. A proof works for any
    /// hyperperiod, but usually gives no transient or period
    #[arg(long)]
    prove: bool,
    /// Print only the sets that did not pass: those that are violated, undecided or not as expected
    #[arg(long)]
    hide_passed: bool,
    #[command(flatten)]
    engine: Engine,
    #[command(flatten)]
    input: InputFlags,
}

impl Check {
    pub fn run(self, out: &mut Output) -> Status {
        let (cases, reading) = self.input.load(&self.files);
        let json = out.json;
        let method =
            Method { engine: &self.engine, prove: self.prove, is_only_set: cases.len() == 1 };
        let tally = Mutex::new(Tally::default());
        let tally = || tally.lock().unwrap_or_else(PoisonError::into_inner);
        let checking = answer_each(&cases, out, |loaded| {
            let decision = method.decide(&loaded.case.set);
            let answer = Answer { loaded, decision, max_jobs: self.engine.max_jobs };
            tally().add(answer.kind(), answer.as_expected());
            let report = match answer.status() {
                Status::Pass if self.hide_passed => String::new(),
                _ if json => answer.json().line() + "\n",
                _ => answer.text(),
            };
            (answer.status(), report)
        });
        if !json && (cases.len() > 1 || (self.hide_passed && !cases.is_empty())) {
            out.print(&tally().line(reading));
        }
        reading.max(checking)
    }
}
