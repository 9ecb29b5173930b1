//! `dbp validate`

use std::ffi::OsString;
use std::fs::File;
use std::io::{IsTerminal, Write};
use std::path::PathBuf;
use std::time::Duration;

use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use super::input::TableFlags;
use super::output;
use super::output::{FileKind, Output, Status, typed};
use super::progress::Progress;
use crate::format::Case;
use crate::format::decimal::parse_whole;
use crate::format::text::excerpt;
use crate::model::TieBreak;
use crate::shard::Shard;
use crate::validate::declared::{Flag, Flags, RuleChanges};
use crate::validate::explain::{Counterexample, Failure, Finding, Repeat};
use crate::validate::judge::Exchange;
use crate::validate::known::file_name;
use crate::validate::report::Stop;
use crate::validate::run::{Plan, Progress as Event, run};
use crate::validate::subject::library::mangled_exports;
use crate::validate::subject::process::{
    Process, end_children_on_signal, end_if_signalled, most_copies,
};
use crate::validate::subject::{FaultKind, Host};
use crate::validate::{Conclusion, Options, Report};

/// If a case's JSON is longer than this, the replay command names a file instead of quoting it.
const MAX_INLINE_CASE: usize = 320;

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
    /// How much time may go to hangs, crashes and restarts
    #[arg(long, value_name = "SECS", default_value_t = Options::default().patience.as_secs_f64(), value_parser = seconds)]
    patience: f64,
    /// Stop at the first failure, and report only that
    #[arg(long)]
    fail_fast: bool,
    /// Run part I of N, for a CI matrix
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Also write the report as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Save the case of each new finding, and a record of the replies, in this folder
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    /// Accept the findings whose cases --save has put in this folder
    #[arg(long, value_name = "DIR")]
    known: Option<PathBuf>,
    /// Accept only the recorded replies, and fail if a known finding is mended
    #[arg(long, requires = "known")]
    strict: bool,
    /// Stop asking after this time, and report what was found
    #[arg(long, value_name = "SECS", value_parser = seconds)]
    time_limit: Option<f64>,
    /// How many copies of the implementation answer at once
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=256))]
    jobs: u16,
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
    declaration: Declaration,
    #[command(flatten)]
    input: TableFlags,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e9).contains(seconds));
    seconds.ok_or("write a number of seconds from 0.001 to 1e9")
}

impl Validate {
    pub fn run(self, out: &mut Output) -> Result<Status, String> {
        let status = self.report(out);
        end_if_signalled();
        status
    }

    fn report(self, out: &mut Output) -> Result<Status, String> {
        if self.header {
            out.print(include_str!("../../include/dbp.h"));
            return Ok(Status::Pass);
        }
        if self.replay.is_empty() && self.input.any_given() {
            return Err("--mk and --columns go with --replay".into());
        }
        let flags = self.declaration.0.clone();
        flags.rules.overrides.check()?;
        let inputs: Vec<_> = self.replay.iter().map(PathBuf::as_path).collect();
        if let Some(path) = &self.junit {
            output::check_destination(path, FileKind::JUnit, &inputs)?;
        }
        let (loaded, status) = self.input.load(&self.replay);
        if loaded.is_empty() && status == Status::BadInput {
            return Ok(status);
        }
        let cases: Vec<Case> = loaded.into_iter().map(|it| it.case).collect();
        let mut report = self.test(&flags, &cases)?;

        for index in 0..report.findings.len() {
            let replay = self.replay_command(&report, &report.findings[index], &flags);
            report.findings[index].replay = Some(replay);
        }
        out.print(&if out.json { report.to_json() + "\n" } else { report.to_string() });
        if let Some(path) = &self.junit {
            let mut variant = flags.words();
            variant.extend(self.shard.map(|shard| format!("shard {shard}")));
            output::save(path, report.to_junit(&variant.join(" ")).as_bytes(), &inputs)?;
        }
        // The report is printed even if the run cannot be saved.
        report.saving.clone().transpose()?;
        Ok(status.max(match report.conclusion() {
            Conclusion::Pass => Status::Pass,
            Conclusion::Fail => Status::Fail,
            Conclusion::NothingCompared => Status::Undecided,
        }))
    }

    fn test(&self, flags: &Flags, saved: &[Case]) -> Result<Report, String> {
        let mut subject = self.subject()?;
        end_children_on_signal().map_err(|error| format!("cannot handle signals: {error}"))?;
        let mut options = Options {
            strict: self.strict,
            seed: self.seed,
            cases: self.cases,
            timeout: Duration::from_secs_f64(self.timeout),
            patience: Duration::from_secs_f64(self.patience),
            fail_fast: self.fail_fast,
            shard: self.shard.unwrap_or(Shard::WHOLE),
            time_limit: self.time_limit.map(Duration::from_secs_f64),
            jobs: most_copies().min(self.jobs.into()) as usize,
            ..Options::default()
        };
        if let Some(folder) = &self.known {
            options = options.with_known(folder);
        }
        if let Some(folder) = &self.save {
            options = options.with_save(folder);
        }
        let plan = if self.replay.is_empty() { Plan::Suite } else { Plan::Replay(saved) };
        let progress = Progress::new(0, "sets");
        let mut report = run(&mut subject, flags, &options, plan, &|event| match event {
            Event::Planned(sets) => progress.plan(sets),
            Event::SetDone => progress.add(1),
            Event::FirstFailure(exchange) if std::io::stderr().is_terminal() => {
                progress.suspend(|| eprintln!("{}", notice(exchange)));
            }
            Event::FirstFailure(_) => {}
        });

        if let Some(Stop::BadInput(problem)) = report.stop {
            return Err(problem);
        }
        let mut faults = report.findings.iter().filter_map(Finding::fault);
        if let Some(fault) = faults.find(|fault| fault.kind == FaultKind::CannotStart) {
            let is_quoted =
                matches!(&self.command[..], [only] if only.to_string_lossy().contains(' '));
            let hint = "; the command is one quoted word, so write it after -- without the quotes";
            return Err(fault.what.clone() + if is_quoted { hint } else { "" });
        }
        if options.jobs < self.jobs.into() {
            report.warnings.push(format!(
                "--jobs was lowered to {}, as `ulimit -n` allows no more open files",
                options.jobs
            ));
        }
        for function in self.library.iter().flat_map(|path| mangled_exports(path)) {
            report.warnings.push(format!(
                "{function} has a C++-mangled name, so it is never called; give it exactly the \
                 signature in dbp.h"
            ));
        }
        Ok(report)
    }

    /// A library is loaded in a child process, so that its crashes cannot end the harness.
    fn subject(&self) -> Result<Process, String> {
        let Some(library) = &self.library else {
            return Ok(Process::new(self.command.clone(), Host::Process));
        };
        let dbp = std::env::current_exe().map_err(|error| format!("cannot find dbp: {error}"))?;
        let mut flag = OsString::from("--library=");
        flag.push(library);
        Ok(Process::new(vec![dbp.into(), "serve".into(), flag], Host::Library))
    }

    fn replay_command(&self, report: &Report, finding: &Finding, flags: &Flags) -> String {
        let Some(example) = finding.example().filter(|example| example.repeat != Repeat::No) else {
            // Only the same requests in the same order can reproduce this failure.
            return std::env::args_os().map(typed).collect::<Vec<_>>().join(" ");
        };
        let mut flags = flags.clone();
        if report.needs_closest_rules(example) {
            flags.rules = RuleChanges::all_of(example.failure.exchange.request.rule_set);
            let mut rule_sets = report.declared.iter().flat_map(|declared| &declared.rule_sets);
            let has_second_key = rule_sets.any(|rule_set| rule_set.then_by.is_some());
            flags.rules.then_by.take_if(|key| *key == TieBreak::Index && !has_second_key);
        }
        let mut words = flags.words();
        if self.timeout != Options::default().timeout.as_secs_f64() {
            words.push(format!("--timeout {}", self.timeout));
        }
        match &self.library {
            Some(path) => words.push(format!("--library {}", typed(path))),
            None => words.extend(["--".into()].into_iter().chain(self.command.iter().map(typed))),
        }
        let rest = words.join(" ");
        let dbp = typed(std::env::args_os().next().unwrap_or_else(|| "dbp".into()));
        let case = example.failure.exchange.to_case().to_json();
        let mut file = finding.file.clone();
        if file.is_none() && case.len() > MAX_INLINE_CASE {
            file = save_in_temp_dir(finding);
        }
        match file {
            Some(path) => format!("{dbp} validate --replay {} {rest}", typed(path)),
            None => format!("echo '{case}' | {dbp} validate --replay - {rest}"),
        }
    }
}

/// Returns the terminal's notice about an op's first new failure.
fn notice(exchange: &Exchange) -> String {
    let failure = Failure::new(exchange.clone());
    let title = Finding::of(Counterexample::new(failure, Repeat::NotTried)).title();
    let request = excerpt(&exchange.request.to_json().line(), 400);
    format!("found  {title}; Ctrl-C gives the report so far\n       {request}")
}

/// Saves a case in the temporary folder. Other users can write there, so no file is overwritten.
fn save_in_temp_dir(finding: &Finding) -> Option<PathBuf> {
    let yaml = finding.case()?.to_yaml();
    let path = std::env::temp_dir().join(format!("dbp-{}", file_name(finding, &yaml)));
    if !std::fs::read(&path).is_ok_and(|there| there == yaml.as_bytes()) {
        let written = File::create_new(&path).and_then(|mut file| file.write_all(yaml.as_bytes()));
        if let Err(error) = written {
            eprintln!("warning: cannot save {}: {error}; try --save DIR", typed(&path));
            return None;
        }
    }
    Some(path)
}

/// This makes each flag of [`Flag::all`] an argument of the command.
struct Declaration(Flags);

impl Args for Declaration {
    fn augment_args(command: Command) -> Command {
        let argument = |Flag { key, value_name, help }| {
            let argument =
                Arg::new(key).long(key.replace('_', "-")).value_name(value_name).help(help);
            let check = move |text: &str| Flags::default().set(key, text).map(|()| text.to_owned());
            match value_name {
                "BOOL" => {
                    argument.num_args(0..=1).require_equals(true).default_missing_value("true")
                }
                "OPS" => argument.action(ArgAction::Append),
                _ => argument,
            }
            .value_parser(check)
        };
        let heading = "Declaring (each wins over hello, and a rule also over a replayed set's)";
        command.next_help_heading(heading).args(Flag::all().map(argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Declaration {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut declaration = Self(Flags::default());
        declaration.update_from_arg_matches(matches).map(|()| declaration)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for Flag { key, .. } in Flag::all() {
            for text in matches.get_many::<String>(key).into_iter().flatten() {
                self.0
                    .set(key, text)
                    .map_err(|it| clap::Error::raw(ErrorKind::InvalidValue, it))?;
            }
        }
        Ok(())
    }
}
