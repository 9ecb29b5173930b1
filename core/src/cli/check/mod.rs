//! `dbp check`

mod answer;
mod decision;

use std::path::PathBuf;

use answer::Answer;
use clap::Args;
use decision::Method;

use super::engine::Engine;
use super::input::InputFlags;
use super::output::Output;
use super::progress::Progress;
use super::status::Status;
use crate::parallel::in_order;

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
        let (cases, mut status) = self.input.load(&self.files);
        let json = out.json;
        let method = Method { engine: &self.engine, prove: self.prove, alone: cases.len() == 1 };
        let work = |number: u64| {
            let loaded = &cases[number as usize];
            let answer = Answer { loaded, decision: method.decide(&loaded.case.set) };
            (answer.status(), if json { answer.json().line() + "\n" } else { answer.text() })
        };
        let progress = (cases.len() > 1).then(|| Progress::new(cases.len() as u64, "sets"));
        let mut left = cases.len();
        in_order(cases.len() as u64, work, |(result, text)| {
            status = status.max(result);
            left -= 1;
            let Some(progress) = &progress else { return out.print(&text) };
            progress.add(1);
            progress.suspend(|| out.print(&text))
        });
        // A reader that left early must not turn sets that nobody looked at into a pass.
        if left > 0 { status.max(Status::Undecided) } else { status }
    }
}
