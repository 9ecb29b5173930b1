//! `dbp serve`

use std::io::{self, BufRead, ErrorKind, Read, Write};
use std::path::PathBuf;

use clap::Args;
use clap::builder::PossibleValuesParser;

use super::flags::Engine;
use super::output::{self, Status, shown};
use crate::format::MAX_FILE_BYTES;
use crate::format::json::Object;
use crate::format::text::printable;
use crate::validate::protocol::Request;
use crate::validate::scheduler::MISTAKES;
use crate::validate::subject::library::{self, Library};
use crate::validate::subject::process::CANNOT_LOAD;
use crate::validate::subject::{Builtin, Faulty, Responder};

/// The built-in simulators behind the protocol
///
/// It answers one JSON request a line on stdin; see `dbp validate --help`. A request that takes
/// more than a fraction of a second, or than --max-jobs, is skipped.
#[derive(Args)]
pub struct Serve {
    #[command(flatten)]
    engine: Engine,
    /// Serve a scheduler with a known mistake, to see what `dbp validate` makes of it. Give it
    /// more than once to combine mistakes
    #[arg(long, value_name = "NAME", conflicts_with_all = ["engine", "max_jobs"])]
    #[arg(value_parser = PossibleValuesParser::new(MISTAKES.iter().map(|mistake| mistake.name)))]
    mistake: Vec<String>,
    /// Serve a C library
    #[arg(long, value_name = "FILE", conflicts_with_all = ["engine", "max_jobs", "mistake"])]
    library: Option<PathBuf>,
    /// Serve the functions of dbp.h that this program exports, as a fuzzer of `fuzz/c` does
    #[arg(long, hide = true, exclusive = true)]
    linked: bool,
}

impl Serve {
    pub fn run(self) -> Result<Status, String> {
        let served = if let Some(path) = &self.library {
            let load = || {
                #[cfg(target_os = "linux")]
                library::restart_if_sanitized(path)?;
                serve_library(|| Library::load(path))
            };
            load()
                .map_err(|error| format!("{CANNOT_LOAD} {}: {}", shown(path), printable(&error)))?
        } else if self.linked {
            serve_library(Library::linked)?
        } else if self.mistake.is_empty() {
            let mut builtin =
                Builtin { simulator: self.engine.simulator(), max_jobs: self.engine.max_jobs };
            serve(&mut builtin, &mut io::stdout())
        } else {
            let named =
                MISTAKES.iter().filter(|it| self.mistake.iter().any(|name| name == it.name));
            let flaws = named.map(|mistake| mistake.forms[0]).collect();
            serve(&mut Faulty { flaws, ..Faulty::default() }, &mut io::stdout())
        };
        served.or_else(|error| match error.kind() {
            ErrorKind::BrokenPipe => Ok(Status::Pass),
            _ => Err(error.to_string()),
        })
    }
}

fn serve_library(
    load: impl Fn() -> Result<Library, String> + Sync,
) -> Result<io::Result<Status>, String> {
    let mut replies = library::stdout_for_replies().map_err(|error| error.to_string())?;
    let mut served = Ok(Ok(Status::Pass));
    let started = library::outside_any_handler(&mut || {
        served = load().map(|mut library| serve(&mut library, &mut replies));
    });
    started.map_err(|error| error.to_string())?;
    served
}

/// A bad request also gets a reply, so that the client can still pair replies with requests.
fn serve(responder: &mut dyn Responder, replies: &mut dyn Write) -> io::Result<Status> {
    let mut requests = io::stdin().lock();
    let mut line = Vec::new();
    let mut status = Status::Pass;
    for number in 1u64.. {
        line.clear();
        match requests.by_ref().take(MAX_FILE_BYTES as u64).read_until(b'\n', &mut line)? {
            0 => break,
            MAX_FILE_BYTES => {
                return Ok(output::error(format!("line {number}: it is over 128 MiB")));
            }
            _ if line.trim_ascii().is_empty() => continue,
            _ => {}
        }
        let reply = answer(responder, &line).unwrap_or_else(|problem| {
            status = output::error(format_args!("line {number}: {}", printable(&problem)));
            Object::new().with("error", problem).line()
        });
        replies.write_all((reply + "\n").as_bytes())?;
        replies.flush()?;
    }
    Ok(status)
}

fn answer(responder: &mut dyn Responder, line: &[u8]) -> Result<String, String> {
    Ok(match Request::parse(line)? {
        None => responder.describe().to_json().line(),
        Some(request) => responder.respond(&request)?.line(),
    })
}
