//! Reads the harness's arguments to a fuzzer. libFuzzer ignores flags that begin with two dashes.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fmt, process};

use crate::format::text::printable;
use crate::format::{Case, FileFormat, files_below};
use crate::model::TaskSet;
use crate::validate::declared::{Flag, Flags};
use crate::validate::judge::Session;
use crate::validate::known::{Folder, Known, cases_in};
use crate::validate::run::{Plan, run};
use crate::validate::subject::Subject;
use crate::validate::{Conclusion, Options, Report};

#[derive(Default)]
pub struct Arguments {
    pub flags: Flags,
    pub known: Option<PathBuf>,
    /// These cases come from the task-set files and folders on the command line.
    pub cases: Vec<Case>,
    /// All other files and folders are left to libFuzzer.
    pub inputs: Vec<PathBuf>,
    pub unknown: Vec<String>,
}

#[derive(Default)]
pub struct Settings {
    pub flags: Flags,
    pub options: Options,
    pub known: Known,
}

impl Arguments {
    pub fn of_this_process() -> Result<Self, String> {
        Self::parse(env::args_os().skip(1))
    }

    pub fn parse(arguments: impl Iterator<Item = OsString>) -> Result<Self, String> {
        let mut parsed = Self::default();
        for argument in arguments {
            let text = argument.to_string_lossy();
            if let Some(flag) = text.strip_prefix("--") {
                parsed
                    .take_flag(flag)
                    .map_err(|problem| format!("{}: {problem}", printable(&text)))?;
            } else if !text.starts_with('-') {
                parsed.take_path(Path::new(&argument))?;
            }
        }
        parsed.flags.rules.overrides.check()?;
        Ok(parsed)
    }

    fn take_flag(&mut self, flag: &str) -> Result<(), String> {
        let (name, value) =
            flag.split_once('=').map_or((flag, None), |(name, it)| (name, Some(it)));
        let declaring = Flag::all().find(|it| it.key.replace('_', "-") == name);
        match (declaring, value) {
            (Some(flag), Some(value)) => self.flags.set(flag.key, value)?,
            (Some(flag), None) if flag.value_name == "BOOL" => self.flags.set(flag.key, "true")?,
            (None, Some(folder)) if name == "known" => self.known = Some(folder.into()),
            (None, _) if name != "known" => self.unknown.push(format!("--{}", printable(flag))),
            _ => return Err("it needs a value, written after `=`".into()),
        }
        Ok(())
    }

    fn take_path(&mut self, path: &Path) -> Result<(), String> {
        let mut files = vec![path.to_owned()];
        if path.is_dir() {
            files = files_below(path).into_iter().collect::<Result<_, _>>()?;
        }
        // libFuzzer names its files without a dot.
        let has_bytes = files
            .iter()
            .any(|it| it.file_name().is_some_and(|name| !name.as_encoded_bytes().contains(&b'.')));
        files.retain(|file| FileFormat::of_path(file).is_some());
        if files.is_empty() || has_bytes {
            self.inputs.push(path.into());
            return Ok(());
        }
        files.iter().try_for_each(|file| cases_in(file).map(|cases| self.cases.extend(cases)))
    }

    /// Replays the cases, prints the report, and returns the exit status that `dbp validate` would.
    pub fn replay(&self, subject: &mut dyn Subject, options: Options) -> i32 {
        let report = run(
            subject,
            &self.flags,
            &self.with_known(options),
            Plan::Replay(&self.cases),
            &|_| {},
        );
        eprint!("{report}");
        match report.conclusion() {
            Conclusion::Pass => 0,
            Conclusion::Fail => 1,
            Conclusion::NothingCompared => 3,
        }
    }

    /// Finds out which known findings `subject` still has, and prints them.
    pub fn settings(
        &self,
        subject: &mut dyn Subject,
        options: Options,
    ) -> Result<Settings, String> {
        let mut known = Known::default();
        if let Some(folder) = &self.known {
            let folder = Folder::read(folder)?;
            // If the subject does not start, the first input will report that.
            if let Ok(own) = subject.start(options.timeout) {
                let session =
                    &mut Session::new(subject, self.flags.applied_to(own), options.timeout);
                known = Known::new(folder, false, session);
                eprint!("{}", Report::of_saved_cases(&known));
            }
        }
        Ok(Settings { flags: self.flags.clone(), options, known })
    }

    fn with_known(&self, options: Options) -> Options {
        self.known.as_ref().map_or(options, |folder| options.with_known(folder))
    }
}

impl Settings {
    pub fn check(&self, subject: &mut dyn Subject, set: &TaskSet) -> Report {
        run(subject, &self.flags, &self.options, Plan::One(set, &self.known), &|_| {})
    }
}

pub fn or_exit<T>(result: Result<T, impl fmt::Display>) -> T {
    result.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        process::exit(2)
    })
}
