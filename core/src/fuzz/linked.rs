//! Fuzzes the functions of `dbp.h` that are linked into this program. It is public for `fuzz/c`
//! only, and may change in any release.
//!
//! A process that crashes or hangs cannot say on which set. So libFuzzer runs in a worker process,
//! which records each input in a file, and its parent reports on the last one.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::os::unix::process::parent_id;
use std::process::{self, Command};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;
use std::{env, fmt};

use super::field::FuzzerMutate;
use super::{save_with_artifacts, seed_corpus, target};
use crate::generate::{Any, InFlight};
use crate::validate::subject::Host;
use crate::validate::subject::library::Library;
use crate::validate::subject::process::{Process, die_with_us};
use crate::validate::{Conclusion, Options, check_subject};

/// Each set is fitted to what `dbp_describe` declares.
pub type Input = super::Input<InFlight<Any>>;

/// In a worker, the process id of its parent. The processes of libFuzzer's `-jobs` inherit it but
/// have another parent, so each gets a worker of its own.
const PARENT: &str = "DBP_FUZZ_PARENT";

/// libFuzzer's status when it is told to stop.
const INTERRUPTED: i32 = 72;

static WORKER: OnceLock<Mutex<Worker>> = OnceLock::new();

struct Worker {
    library: Library,
    /// The number of replies compared so far, in eight bytes, and then the input being tested.
    record: File,
    compared: u64,
}

/// The body of `LLVMFuzzerInitialize`. It returns only in the worker.
pub fn start() {
    if env::var(PARENT) != Ok(parent_id().to_string()) {
        process::exit(or_exit(run_worker()));
    }
    let library = or_exit(Library::linked());
    let record = or_exit(io::stdin().as_fd().try_clone_to_owned()).into();
    WORKER.get_or_init(|| Mutex::new(Worker { library, record, compared: 0 }));
    seed_corpus(Input::seeds);
}

/// The body of `LLVMFuzzerTestOneInput`. It aborts on a wrong answer.
pub fn test(bytes: &[u8], fuzzer_mutate: FuzzerMutate) {
    let worker = WORKER.get().expect("libFuzzer calls `start` first");
    let Worker { library, record, compared } =
        &mut *worker.lock().unwrap_or_else(PoisonError::into_inner);
    let entry = [&compared.to_le_bytes(), bytes].concat();
    or_exit(record.write_all_at(&entry, 0).and_then(|()| record.set_len(entry.len() as u64)));

    let report = target::test(library, Input::from_bytes(bytes).set(), fuzzer_mutate, || {});
    if report.conclusion() == Conclusion::Fail {
        or_exit(record.set_len(0));
        process::abort();
    }
    *compared += report.compared();
    or_exit(record.write_all_at(&compared.to_le_bytes(), 0));
}

/// Runs this program again as the worker, reports on its end, and gives the status to exit with.
fn run_worker() -> io::Result<i32> {
    let mut record = tempfile::tempfile()?;
    let mut worker = Command::new(env::current_exe()?);
    worker.args(env::args_os().skip(1)).env(PARENT, process::id().to_string());
    die_with_us(worker.stdin(record.try_clone()?));
    let status = worker.status()?.code().unwrap_or(1);

    let mut entry = Vec::new();
    record.read_to_end(&mut entry)?;
    let Some((compared, last_input)) = entry.split_first_chunk() else { return Ok(status) };
    match (status, u64::from_le_bytes(*compared)) {
        (0, 0) => {
            eprintln!("undecided: every request was skipped or outside the declared limits");
            return Ok(3);
        }
        (0 | INTERRUPTED, compared) => eprintln!("Nothing was found in {compared} replies."),
        _ => report_crash(&Input::from_bytes(last_input))?,
    }
    Ok(status)
}

/// Shrinks the set as `dbp validate --library` would, in processes that may crash.
fn report_crash(input: &Input) -> io::Result<()> {
    // The worker's report has the names of the functions. To look them up again takes a second.
    let quick = ["ASAN_OPTIONS", "UBSAN_OPTIONS"]
        .map(|name| format!("{name}={}:symbolize=0", env::var(name).unwrap_or_default()).into());
    let serve = [env::current_exe()?.into(), "serve".into(), "--linked".into()];
    let command = ["env".into()].into_iter().chain(quick).chain(serve).collect();
    let (timeout, patience) = (Duration::from_secs(2), Duration::from_secs(10));
    let options = Options { timeout, patience, ..Options::default() };
    eprintln!("\nThe last input, before it was fitted to dbp_describe:\n\n{input:?}");
    let report = check_subject(&mut Process::new(command, Host::Library), &options, input.set());
    match report.counterexample() {
        Some(case) => {
            eprintln!("Shrunk:\n\n{}", case.to_yaml());
            save_with_artifacts(&case);
        }
        None => eprintln!("No one request fails on it in a fresh process, so it is not shrunk."),
    }
    Ok(())
}

fn or_exit<T>(result: Result<T, impl fmt::Display>) -> T {
    result.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        process::exit(2)
    })
}
