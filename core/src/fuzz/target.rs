//! A whole fuzz target for another implementation, and what it needs from the libFuzzer process that
//! it runs in: its folders and its panic hook.

use std::ffi::{OsStr, OsString};
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::{env, fs, io, process};

use super::arguments::{Arguments, Settings, or_exit};
use super::counters::{self, Action};
use super::field::{ComparisonCapture, FuzzerMutate};
use crate::format::Case;
use crate::generate::fingerprint;
use crate::model::TaskSet;
use crate::validate::subject::{Direct, Subject};
use crate::validate::{Conclusion, Finding, Implementation, Options, Report};

/// Defines a libFuzzer target, with seeds and mutators, for the
/// [`Implementation`](crate::validate::Implementation) that a closure makes. Your fuzz crate needs
/// libfuzzer-sys 0.4.9 or later.
///
/// ```ignore
/// #![no_main]
/// dbp::fuzz_implementation!(|| mine::Mine);
/// ```
///
/// The sets are of every family, and are fitted to what the implementation declares. A wrong answer
/// or a panic prints the report, and saves the shrunk case among the artifacts. A second argument
/// keeps to one [generator](crate::generate), such as `dbp::generate::Small`.
///
/// The target takes `--known=DIR`, and each flag of `dbp validate` that declares rules or limits,
/// written with `=`. A saved case as its argument is replayed.
#[macro_export]
macro_rules! fuzz_implementation {
    ($make:expr $(,)?) => {
        $crate::fuzz_implementation!($make, $crate::generate::InFlight<$crate::generate::Any>);
    };
    ($make:expr, $generator:ty $(,)?) => {
        $crate::task_set_target!($generator, |set| {
            $crate::fuzz::test_implementation($make, set, ::libfuzzer_sys::fuzzer_mutate)
        });
    };
}

/// Defines a libFuzzer target that calls `$body` on a generator's sets, with seeds and mutators.
#[doc(hidden)]
#[macro_export]
macro_rules! task_set_target {
    ($generator:ty, $body:expr) => {
        ::libfuzzer_sys::fuzz_target!(
            init: $crate::fuzz::seed_corpus($crate::fuzz::Input::<$generator>::seeds),
            |input: $crate::fuzz::Input<$generator>| {
                let body: fn(&$crate::model::TaskSet) = $body;
                body(input.set());
            }
        );

        ::libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
            $crate::fuzz::Input::<$generator>::mutate(data, size, max_size, seed)
        });

        ::libfuzzer_sys::fuzz_crossover!(|first: &[u8], second: &[u8], out: &mut [u8], seed: u32| {
            $crate::fuzz::Input::<$generator>::cross_over(first, second, out, seed)
        });
    };
}

/// This is the body of [`fuzz_implementation!`].
#[doc(hidden)]
pub fn test_implementation<I: Implementation>(
    make: impl Fn() -> I,
    set: &TaskSet,
    fuzzer_mutate: FuzzerMutate,
) {
    static SETTINGS: OnceLock<Settings> = OnceLock::new();
    let subject = &mut Direct::new(make);
    let settings = SETTINGS.get_or_init(|| {
        let arguments = or_exit(Arguments::of_this_process());
        // Arguments of this form may be meant for the target's own code.
        arguments
            .unknown
            .iter()
            .for_each(|flag| eprintln!("warning: the harness has no flag {flag}"));
        if !arguments.cases.is_empty() {
            process::exit(with_unwinding_panics(|| arguments.replay(subject, Options::default())));
        }
        or_exit(with_unwinding_panics(|| arguments.settings(subject, Options::default())))
    });
    let report =
        with_unwinding_panics(|| test(subject, set, settings, fuzzer_mutate, counters::apply));
    if report.conclusion() == Conclusion::Fail {
        report_failure(&report);
        panic!("the implementation fails; see the report above");
    }
}

/// Prints the report, and saves each case on which a fresh instance fails again.
pub(super) fn report_failure(report: &Report) {
    eprintln!("{report}");
    let repeating = report.findings().iter().filter(|finding| finding.repeats());
    repeating.filter_map(Finding::case).for_each(|case| save_with_artifacts(&case));
}

/// Tests one input, and now and then prints the counts.
pub(super) fn test(
    subject: &mut dyn Subject,
    set: &TaskSet,
    settings: &Settings,
    fuzzer_mutate: FuzzerMutate,
    counters: fn(Action),
) -> Report {
    static INPUTS: AtomicU64 = AtomicU64::new(0);
    static COMPARED: AtomicU64 = AtomicU64::new(0);
    static KNOWN: AtomicU64 = AtomicU64::new(0);
    let inputs = INPUTS.fetch_add(1, Relaxed) + 1;
    let mut subject = ComparisonCapture::new(subject, fuzzer_mutate, counters, inputs);
    counters(Action::Reset);
    let report = settings.check(&mut subject, set);
    counters(Action::Restore);
    COMPARED.fetch_add(u64::from(report.compared() > 0), Relaxed);
    KNOWN.fetch_add(report.coverage.known_failures, Relaxed);
    if inputs >= 1024 && inputs.is_power_of_two() {
        eprintln!("{} of {inputs} inputs had a reply that was compared", COMPARED.load(Relaxed));
        if !settings.known.findings.is_empty() {
            eprintln!("Known findings have covered {} requests", KNOWN.load(Relaxed));
        }
    }
    report
}

/// Writes `seeds` to the target's corpus before libFuzzer reads it. Call it in the `init` of a
/// `fuzz_target!`.
///
/// It acts only on cargo-fuzz's default folder, `corpus/TARGET`. A run that is given another folder
/// starts from what that folder holds, even if it is empty.
pub fn seed_corpus(seeds: impl FnOnce() -> Vec<Vec<u8>>) {
    let arguments: Vec<_> = env::args_os().collect();
    if let Some(folder) = default_corpus(&arguments) {
        write_seeds(folder, seeds());
    }
}

pub(super) fn write_seeds(folder: &Path, seeds: Vec<Vec<u8>>) {
    for seed in seeds {
        let path = folder.join(format!("seed-{:016x}", fingerprint(&seed)));
        // Another worker of the same run may be reading it.
        if path.exists() {
            continue;
        }
        if let Err(error) = fs::write(&path, seed) {
            eprintln!("warning: cannot seed {}: {error}", folder.display());
            return;
        }
    }
}

/// Runs `work` with libFuzzer's panic hook set aside. That hook aborts the process at once, so
/// nothing under it can catch a panic, report it or shrink its cause.
///
/// # Panics
///
/// If `work` does not catch a panic, it is raised again under libFuzzer's hook.
pub fn with_unwinding_panics<T>(work: impl FnOnce() -> T) -> T {
    let usual_hook = panic::take_hook();
    // Shrinking triggers the same panic hundreds of times, so panics are not printed.
    panic::set_hook(Box::new(|_| {}));
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    panic::set_hook(usual_hook);
    result.unwrap_or_else(|payload| {
        let literal = payload.downcast_ref::<&str>().copied();
        let message = literal.or(payload.downcast_ref::<String>().map(String::as_str));
        panic!("{}", message.unwrap_or("a panic without a message"))
    })
}

/// Writes `case` as YAML to the folder `shrunk` among libFuzzer's artifacts, and says so on stderr.
pub fn save_with_artifacts(case: &Case) {
    let arguments: Vec<_> = env::args_os().collect();
    match save(case, artifact_prefix(&arguments)) {
        Ok(path) => eprintln!("The shrunk case is saved as {}", path.display()),
        Err(error) => eprintln!("warning: cannot save this case: {error}\n{}", case.to_yaml()),
    }
}

pub(super) fn save(case: &Case, prefix: &str) -> io::Result<PathBuf> {
    let yaml = case.to_yaml();
    // cargo-fuzz would mistake a file next to the artifacts for another failing input.
    let folder = PathBuf::from(format!("{prefix}shrunk"));
    fs::create_dir_all(&folder)?;
    let path = folder.join(format!("{:08x}.yaml", fingerprint(yaml.as_bytes()) >> 32));
    fs::write(&path, yaml)?;
    Ok(path)
}

/// Returns the first folder on libFuzzer's command line, if it is `corpus/PROGRAM`.
pub(super) fn default_corpus(arguments: &[OsString]) -> Option<&Path> {
    let (program, rest) = arguments.split_first()?;
    let default = Path::new("corpus").join(Path::new(program).file_stem()?);
    let is_flag = |argument: &OsStr| argument.as_encoded_bytes().starts_with(b"-");
    let first = Path::new(rest.iter().find(|argument| !is_flag(argument))?);
    first.ends_with(default).then_some(first)
}

/// As in libFuzzer, the last `-artifact_prefix` wins, and the default is the working folder.
pub(super) fn artifact_prefix(arguments: &[OsString]) -> &str {
    let mut flags = arguments.iter().rev().filter_map(|argument| argument.to_str());
    flags.find_map(|flag| flag.strip_prefix("-artifact_prefix=")).unwrap_or("")
}
