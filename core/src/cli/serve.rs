//! `dbp serve`

use std::io::{self, BufRead, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::PossibleValuesParser;

use super::Status;
use super::engine::Engine;
use super::output::{self, shown};
use crate::format::MAX_FILE_BYTES;
use crate::format::json::Object;
use crate::format::text::printable;
use crate::validate::builtin::Builtin;
use crate::validate::library::Library;
use crate::validate::mistakes::{Faulty, MISTAKES};
use crate::validate::protocol::{Responder, serve_line};

/// How the message starts by which `dbp validate` tells a library that does not load from a crash.
pub const CANNOT_LOAD: &str = "cannot load the library";

/// The built-in simulators behind the protocol
///
/// It answers one JSON request a line on stdin; see `dbp validate --help`. A request that takes
/// more than a fraction of a second, or than --max-jobs, is skipped.
#[derive(Args)]
pub struct Serve {
    #[command(flatten)]
    engine: Engine,
    /// Serve a scheduler with a known mistake, to see what `dbp validate` makes of it
    #[arg(long, value_name = "NAME", conflicts_with_all = ["engine", "max_jobs"])]
    #[arg(value_parser = PossibleValuesParser::new(MISTAKES.map(|mistake| mistake.name)))]
    mistake: Option<String>,
    /// Serve a C library
    #[arg(long, value_name = "FILE", conflicts_with_all = ["engine", "max_jobs", "mistake"])]
    library: Option<PathBuf>,
}

impl Serve {
    pub fn run(self) -> Result<Status, String> {
        let mistake = MISTAKES.iter().find(|it| Some(it.name) == self.mistake.as_deref());
        let served = if let Some(path) = &self.library {
            let mut replies = stdout_for_replies().map_err(|error| cannot_load(path, error))?;
            let mut library = Library::load(path).map_err(|error| cannot_load(path, error))?;
            serve(&mut library, &mut replies)
        } else if let Some(mistake) = mistake {
            serve(&mut Faulty::with(mistake.forms[0]), &mut io::stdout())
        } else {
            let (simulator, max_jobs) = (self.engine.simulator(), self.engine.max_jobs);
            serve(&mut Builtin { simulator, max_jobs }, &mut io::stdout())
        };
        served.or_else(|error| match error.kind() {
            ErrorKind::BrokenPipe => Ok(Status::Pass),
            _ => Err(error.to_string()),
        })
    }
}

fn cannot_load(path: &Path, error: impl ToString) -> String {
    format!("{CANNOT_LOAD} {}: {}", shown(path), printable(&error.to_string()))
}

/// A bad request gets a line too, so that the replies stay in step.
fn serve(responder: &mut dyn Responder, replies: &mut dyn Write) -> io::Result<Status> {
    let (mut requests, mut line, mut status) = (io::stdin().lock(), Vec::new(), Status::Pass);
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
        let reply = serve_line(responder, &line).unwrap_or_else(|problem| {
            status = output::error(format_args!("line {number}: {}", printable(&problem)));
            Object::new().with("error", problem).line()
        });
        replies.write_all((reply + "\n").as_bytes())?;
        replies.flush()?;
    }
    Ok(status)
}

/// Keeps stdout for the replies, and sends whatever the library prints to stderr.
#[cfg(unix)]
fn stdout_for_replies() -> io::Result<impl Write> {
    let replies = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?;
    rustix::stdio::dup2_stdout(io::stderr())?;
    Ok(std::fs::File::from(replies))
}

#[cfg(not(unix))]
fn stdout_for_replies() -> io::Result<impl Write> {
    Ok(io::stdout())
}
