//! `dbp validate`

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::input::InputFlags;
use super::output::{self, typed};
use super::progress::Progress;
use super::serve::CANNOT_LOAD;
use super::{Output, Status};
use crate::format::Case;
use crate::format::decimal::parse_whole;
use crate::generate::fingerprint;
use crate::shard::Shard;
use crate::validate::process::{Process, end_children_on_signal};
use crate::validate::subject::FaultKind;
use crate::validate::suite::Selection;
use crate::validate::{Conclusion, Options, Report, run};

/// Test another implementation: a command that speaks the protocol, or a C library
#[derive(Args)]
#[command(after_help = include_str!("protocol.txt"))]
pub struct Validate {
    /// The seed of the generated sets
    #[arg(long, value_name = "N", default_value_t = Options::default().seed)]
    seed: u64,
    /// How many task sets to ask about
    #[arg(long, value_name = "N", default_value_t = Options::default().cases, value_parser = parse_whole::<u64>)]
    cases: u64,
    /// How long one reply may take
    #[arg(long, value_name = "SECS", default_value_t = Options::default().timeout.as_secs_f64(), value_parser = seconds)]
    timeout: f64,
    /// Run part I of N, for a CI matrix
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Also write the report as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Save the failing case in this folder
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    /// In place of the suite, ask about the sets in this file or folder; - is standard input
    #[arg(long, value_name = "PATH")]
    replay: Vec<PathBuf>,
    /// Test a shared library written against dbp.h
    #[arg(long, value_name = "FILE", conflicts_with = "command")]
    library: Option<PathBuf>,
    /// Print dbp.h
    #[arg(long, exclusive = true)]
    header: bool,
    /// The implementation, with its arguments
    #[arg(last = true, value_name = "CMD", required_unless_present_any = ["library", "header"])]
    command: Vec<OsString>,
    #[command(flatten)]
    input: InputFlags,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e9).contains(seconds));
    seconds.ok_or("write a number of seconds from 0.001 to 1e9")
}

impl Validate {
    pub fn run(self, out: &mut Output) -> Result<Status, String> {
        if self.header {
            out.print(include_str!("../../include/dbp.h"));
            return Ok(Status::Pass);
        } else if self.replay.is_empty() && self.input.any_given() {
            return Err(
                "--mk and the rule flags go with --replay; declare rules in the reply to hello"
                    .into(),
            );
        }
        let (loaded, status) = self.input.load(&self.replay);
        if loaded.is_empty() && status == Status::BadInput {
            return Ok(status);
        }
        let saved: Vec<Case> = loaded.into_iter().map(|it| it.case).collect();
        let mut report = self.test(&saved)?;

        let saving = self.save(&report);
        if report.conclusion() == Conclusion::Fail {
            report.replay = Some(self.replay_command(&report, saving.clone().ok().flatten()));
        }
        out.print(&if out.json { report.to_json() + "\n" } else { report.to_string() });
        if let Some(path) = &self.junit {
            let inputs: Vec<_> = self.replay.iter().map(PathBuf::as_path).collect();
            output::save(path, report.to_junit().as_bytes(), &inputs)?;
        }
        saving?;
        Ok(status.max(match report.conclusion() {
            Conclusion::Pass => Status::Pass,
            Conclusion::Fail => Status::Fail,
            Conclusion::NothingCompared => Status::Undecided,
        }))
    }

    fn test(&self, saved: &[Case]) -> Result<Report, String> {
        let command = match &self.library {
            Some(path) => {
                let dbp =
                    std::env::current_exe().map_err(|error| format!("cannot find dbp: {error}"))?;
                let mut flag = OsString::from("--library=");
                flag.push(path);
                vec![dbp.into(), "serve".into(), flag]
            }
            None => self.command.clone(),
        };
        end_children_on_signal().map_err(|error| format!("cannot handle Ctrl-C: {error}"))?;
        let (seed, cases, shard) = (self.seed, self.cases, self.shard.unwrap_or(Shard::WHOLE));
        let options =
            Options { seed, cases, shard, timeout: Duration::from_secs_f64(self.timeout) };
        let (selection, total) = match self.replay.is_empty() {
            true => (Selection::Suite, cases),
            false => (Selection::Replay(saved), saved.len() as u64),
        };
        let progress = Progress::new(shard.count(total), "sets");
        let report = run::run(&mut Process::new(command), &options, selection, &|| progress.add(1));

        let Some(fault) = report.fault() else { return Ok(report) };
        let mut messages = fault.stderr.iter().filter_map(|line| line.strip_prefix("error: "));
        match messages.find(|message| self.library.is_some() && message.starts_with(CANNOT_LOAD)) {
            Some(message) => Err(message.into()),
            None if fault.kind == FaultKind::CannotStart => Err(fault.what.clone()),
            None => Ok(report),
        }
    }

    /// The file in which the failing case now is.
    fn save(&self, report: &Report) -> Result<Option<PathBuf>, String> {
        let (Some(folder), Some(finding)) = (&self.save, report.finding()) else { return Ok(None) };
        let yaml = finding.probe.to_case().to_yaml();
        let name = format!(
            "{}-{:08x}.yaml",
            finding.probe.ask.op().word(),
            fingerprint(yaml.as_bytes()) >> 32
        );
        let path = folder.join(name);
        output::save(&path, yaml.as_bytes(), &[]).map(|()| Some(path))
    }

    fn replay_command(&self, report: &Report, saved: Option<PathBuf>) -> String {
        let mut subject = match &self.library {
            Some(path) => format!("--library {}", typed(path)),
            None => format!("-- {}", self.command.iter().map(typed).collect::<Vec<_>>().join(" ")),
        };
        if self.timeout != Options::default().timeout.as_secs_f64() {
            subject = format!("--timeout {} {subject}", self.timeout);
        }
        let dbp = typed(std::env::args_os().next().unwrap_or_else(|| "dbp".into()));
        match (report.finding().filter(|finding| finding.repeats), saved) {
            (Some(_), Some(path)) => format!("{dbp} validate --replay {} {subject}", typed(path)),
            (Some(finding), None) => {
                let case = finding.probe.to_case().to_json();
                format!("echo '{case}' | {dbp} validate --replay - {subject}")
            }
            // Only the same requests in the same order can bring it about again.
            (None, _) => std::env::args_os().map(typed).collect::<Vec<_>>().join(" "),
        }
    }
}
