//! `dbp audit`

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;

use super::input::{self, InputFlags};
use super::output::{self, FileKind, Output, Status};
use crate::audit::{Error, Options, Outcome, WrittenTime, audit};
use crate::format::text::wrapped;
use crate::model::TieBreak;

const LOG_HELP: &str = "\
The log is a table or JSON, in the set's unit unless it names one, and has one of two shapes:

  start,end,task          time,event,task
  0,2,sensor              0,run,sensor
  2,5,camera              2,finish,sensor

A task is given by its name, or by its number from 0 if it has none. These are the events:

  run      The task gets the processor. That ends the slice before it.
  stop     The task leaves the processor.
  finish   The task's job is done, even if it has had less than its wcet.
  release  A job arrives. If the log has any of these, they replace the periodic releases.
  miss     A job misses its deadline. If the log has any of these, all misses are checked.

The output of `dbp trace --json` is a log too.

Exit status: 0 the log follows DBP, even if an (m,k) constraint is broken; 1 it does not; 2 bad
input or usage; 3 the log has no decision to judge, or most jobs never ran for the latency.";

/// Check that a scheduler's log follows DBP
///
/// It replays the log, and says where and why the schedule first departs from the rules, which other
/// rules fit better, and how each task fared.
#[derive(Args)]
#[command(after_help = LOG_HELP)]
pub struct Audit {
    /// A file with one task set; - is standard input
    set: PathBuf,
    /// The log of a run of that set; - is standard input
    log: PathBuf,
    /// Judge the schedule up to this instant [default: the last time in the log]
    #[arg(long, value_name = "TIME")]
    until: Option<WrittenTime>,
    /// The scheduler may act on an event up to this much later, such as 0.5 or 20us
    #[arg(long, value_name = "TIME")]
    latency: Option<WrittenTime>,
    /// Also draw the timeline around the first departure as a figure
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    input: InputFlags,
    /// A second key for the ties that are left: edf, rm or fifo
    #[arg(long, value_name = "RULE")]
    then_by: Option<TieBreak>,
}

impl Audit {
    pub fn run(self, out: &mut Output) -> Result<Status, String> {
        let inputs = [self.set.as_path(), self.log.as_path()];
        if inputs == [Path::new("-"); 2] {
            return Err("only one of the set and the log can come from standard input".into());
        }
        if let Some(path) = &self.svg {
            output::check_destination(path, FileKind::Svg, &inputs)?;
        }
        let (cases, status) = self.input.load(std::slice::from_ref(&self.set));
        let loaded = match &cases[..] {
            _ if status != Status::Pass => return Ok(status),
            [loaded] => loaded,
            _ => {
                let (name, count) = (input::name(&self.set), cases.len());
                return Err(format!("{name} has {count} sets; choose the log's own with --line"));
            }
        };
        let log_name = input::name(&self.log);
        let log = open_rereadable(&self.log).map_err(|error| format!("{log_name}: {error}"))?;
        let options = Options { then_by: self.then_by, until: self.until, latency: self.latency };
        let report = audit(&loaded.case, log, &options).map_err(|error| match error {
            Error::Log(_) => format!("{log_name}: {error}"),
            Error::Option { .. } => format!("--{error}"),
        })?;

        for warning in &report.warnings {
            output::note(format_args!("warning: {log_name}: {warning}"));
        }
        if out.json {
            // The report has the last word on `ticks_per_unit`, since the log may have finer ticks.
            let result = report.to_object().and(loaded.json());
            let result = result.with("ticks_per_unit", report.case.labels.scale.ticks_per_unit());
            out.print(&(result.with("log", &*self.log.to_string_lossy()).line() + "\n"));
        } else {
            let width = output::width();
            out.print(&format!("{log_name}: {}", report.to_text(width)));
            let table = loaded.table_lines(9);
            if !table.is_empty() {
                out.print(&format!("\n{}\n", wrapped(&table.join("\n"), width)));
            }
        }
        if let Some(path) = &self.svg {
            output::save(path, report.to_svg().as_bytes(), &inputs)?;
        }
        Ok(match report.outcome() {
            Outcome::Pass => Status::Pass,
            Outcome::Fail => Status::Fail,
            Outcome::Undecided => Status::Undecided,
        })
    }
}

/// An audit reads its log more than once, so what comes from a pipe is copied to a temporary file.
fn open_rereadable(path: &Path) -> io::Result<File> {
    let mut stream: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else if path.is_file() {
        return File::open(path);
    } else {
        Box::new(File::open(path)?)
    };
    let mut copy = tempfile::tempfile()?;
    io::copy(&mut stream, &mut copy)?;
    Ok(copy)
}
