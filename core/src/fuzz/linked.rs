//! Fuzzes the functions of `dbp.h` that are linked into this program. It is public for `fuzz/c`
//! only, and may change in any release.
//!
//! A process that crashes or hangs cannot say on which set. So libFuzzer runs in a worker process,
//! and so do the further processes that it starts itself. Each keeps a record in a file. The first
//! process supervises them: it reads the records at the end, and explains a failure in fresh
//! processes, as `dbp validate --library` would.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{self, Command, ExitStatus};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;
use std::{env, thread};

use rustix::process::{Pid, Signal, kill_process};
use signal_hook::iterator::Signals;

use super::arguments::{Arguments, Settings, or_exit};
use super::field::FuzzerMutate;
use super::record::{Record, State};
use super::target::{self, report_failure, write_seeds};
use crate::generate::{Any, InFlight};
use crate::validate::known::{Folder, Known};
use crate::validate::subject::Host;
use crate::validate::subject::library::Library;
use crate::validate::subject::process::{Process, die_with_us, heeded_endings};
use crate::validate::{Conclusion, Options};

/// Each set is fitted to what `dbp_describe` declares.
pub type Input = super::Input<InFlight<Any>>;

/// In a worker, this variable names the folder for its record.
const RECORDS: &str = "DBP_FUZZ_RECORDS";
/// In a worker, this variable holds the causes of the known findings as JSON.
const KNOWN: &str = "DBP_FUZZ_KNOWN";

/// libFuzzer's exit status when it is told to stop.
const INTERRUPTED: i32 = 72;

static WORKER: OnceLock<Mutex<Worker>> = OnceLock::new();

struct Worker {
    library: Library,
    settings: Settings,
    record: Record,
    file: File,
}

/// The body of `LLVMFuzzerInitialize`. It returns only in a worker.
pub fn start() {
    let Some(folder) = env::var_os(RECORDS) else { process::exit(or_exit(supervise())) };
    let causes: Vec<_> = or_exit(serde_json::from_str(&env::var(KNOWN).unwrap_or_default()));
    let flags = env::args_os().filter(|argument| argument.as_encoded_bytes().starts_with(b"--"));
    let arguments = or_exit(Arguments::parse(flags));
    let record = arguments.known.and_then(|folder| or_exit(Folder::read(&folder)).record);
    let settings = Settings {
        flags: arguments.flags,
        options: Options { only_detects: true, ..Options::default() },
        known: Known::from_causes(record, &causes),
    };
    let (file, _) = or_exit(or_exit(tempfile::NamedTempFile::new_in(folder)).keep());
    let library = or_exit(Library::linked());
    WORKER
        .get_or_init(|| Mutex::new(Worker { library, settings, record: Record::default(), file }));
}

/// The body of `LLVMFuzzerTestOneInput`. It aborts on a wrong answer.
pub fn test(bytes: &[u8], fuzzer_mutate: FuzzerMutate) {
    let worker = WORKER.get().expect("libFuzzer calls `start` first");
    let Worker { library, settings, record, file } =
        &mut *worker.lock().unwrap_or_else(PoisonError::into_inner);
    (record.state, record.input) = (State::Testing, bytes.to_vec());
    or_exit(record.write(file));
    let report =
        target::test(library, Input::from_bytes(bytes).set(), settings, fuzzer_mutate, |_| {});
    if let Some(finding) = report.findings().first() {
        eprintln!("Found: {}", finding.title());
        process::abort();
    }
    (record.state, record.input) = (State::BetweenInputs, Vec::new());
    record.compared += report.compared();
    record.known_failures += report.coverage.known_failures;
    or_exit(record.write(file));
}

/// For `atexit`. If the code under test has called `exit`, the worker is locked and nothing is noted.
pub fn end() {
    if let Some(mut worker) = WORKER.get().and_then(|worker| worker.try_lock().ok()) {
        worker.record.state = State::Ended;
        worker.record.write(&worker.file).ok();
    }
}

/// Runs this program again as a worker, reports on its end, and gives the status to exit with.
fn supervise() -> Result<i32, Box<dyn std::error::Error>> {
    let arguments = Arguments::of_this_process()?;
    if let Some(flag) = arguments.unknown.first() {
        return Err(format!("there is no flag {flag}; libFuzzer's own flags have one dash").into());
    }
    let (timeout, patience) = (Duration::from_secs(2), Duration::from_secs(10));
    let options = Options { timeout, patience, ..Options::default() };
    if !arguments.cases.is_empty() {
        return Ok(arguments.replay(&mut fresh_process(true)?, Options::default()));
    }
    let settings = arguments.settings(&mut fresh_process(false)?, options)?;
    let scratch = tempfile::tempdir()?;
    let status = run_worker(&arguments, &settings, scratch.path())?;
    let records = Record::read_all(&scratch.path().join("records"))?;

    let was_interrupted = status.code() == Some(INTERRUPTED);
    let unfinished = records.iter().filter(|it| it.state == State::Testing && !was_interrupted);
    if let Some(record) = unfinished.min_by_key(|it| it.input.len()) {
        explain(&Input::from_bytes(&record.input), &settings)?;
        return Ok(status.code().filter(|&code| code != 0).unwrap_or(1));
    }
    if !was_interrupted && (!status.success() || records.iter().any(|it| it.state != State::Ended))
    {
        eprintln!("fail: the fuzzer ended outside any request ({status}); see above for the cause");
        return Ok(status.code().filter(|&code| code != 0).unwrap_or(1));
    }
    let compared: u64 = records.iter().map(|it| it.compared).sum();
    if env::args_os().any(|argument| argument == "-help=1") {
        return Ok(0);
    } else if compared == 0 {
        eprintln!(
            "undecided: no reply was compared; all were skipped or outside the declared limits"
        );
        return Ok(3);
    }
    if settings.known.findings.is_empty() {
        eprintln!("Nothing was found in {compared} replies.");
    } else {
        let covered: u64 = records.iter().map(|it| it.known_failures).sum();
        eprintln!(
            "Nothing new was found in {compared} replies. Known findings covered {covered} of them."
        );
    }
    Ok(status.code().unwrap_or(1))
}

fn run_worker(
    arguments: &Arguments,
    settings: &Settings,
    scratch: &Path,
) -> io::Result<ExitStatus> {
    let (records, seeds) = (scratch.join("records"), scratch.join("seeds"));
    fs::create_dir(&records)?;
    let mut worker = Command::new(env::current_exe()?);
    // libFuzzer would wait twenty minutes for a hang. Of two such flags, the later one wins.
    worker.arg("-timeout=10").args(env::args_os().skip(1));
    worker.env(RECORDS, records).env(KNOWN, serde_json::to_string(&settings.known.causes())?);
    // libFuzzer reads each folder that it is given, and writes only to the first.
    let merges = env::args_os().any(|argument| argument.to_string_lossy().contains("merge="));
    if arguments.inputs.iter().all(|path| path.is_dir()) && !merges {
        fs::create_dir(&seeds)?;
        write_seeds(&seeds, Input::seeds());
        worker.arg(seeds);
    }
    die_with_us(&mut worker);

    // A signal to this process is meant for the fuzzer, and the summary must still be printed.
    let mut signals = Signals::new(heeded_endings())?;
    let mut worker = worker.spawn()?;
    let pid = Pid::from_child(&worker);
    let has_ended = signals.handle();
    thread::spawn(move || {
        for _ in signals.forever() {
            kill_process(pid, Signal::INT).ok();
        }
    });
    let status = worker.wait();
    has_ended.close();
    // From here on, a signal ends this process as usual.
    for signal in heeded_endings() {
        signal_hook::flag::register_conditional_default(signal, Arc::new(true.into()))?;
    }
    status
}

/// This program as a server of its own functions.
fn fresh_process(names_functions: bool) -> io::Result<Process> {
    // Looking up the names in a sanitizer's report takes a second each time.
    let symbolize = u8::from(names_functions);
    let options = ["ASAN_OPTIONS", "UBSAN_OPTIONS"].map(|name| {
        format!("{name}={}:symbolize={symbolize}", env::var(name).unwrap_or_default()).into()
    });
    let serve = [env::current_exe()?.into(), "serve".into(), "--linked".into()];
    Ok(Process::new(
        ["env".into()].into_iter().chain(options).chain(serve).collect(),
        Host::Library,
    ))
}

fn explain(input: &Input, settings: &Settings) -> io::Result<()> {
    let report = settings.check(&mut fresh_process(false)?, input.set());
    if report.conclusion() == Conclusion::Fail {
        report_failure(&report);
    } else if report.coverage.known_faults > 0 {
        eprintln!(
            "fail: the fuzzer ran into a known crash or hang, which it cannot survive. Mend that \
             first, or declare limits that avoid it. The set was:\n\n{input:?}"
        );
    } else {
        eprintln!(
            "fail: the fuzzer stopped on this set, before it was fitted to dbp_describe:\n\n{input:?}"
        );
        eprintln!(
            "A fresh process passes on it. So the failure needs earlier calls, and no case is saved."
        );
    }
    Ok(())
}
