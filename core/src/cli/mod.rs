//! The `dbp` command, with one module for each subcommand. It is public only so that the binary can
//! call it.

mod audit;
mod check;
mod crosscheck;
mod explore;
mod flags;
mod fuzz;
mod generate;
mod input;
#[cfg(unix)]
mod keep;
mod output;
mod progress;
mod serve;
mod stress;
mod trace;
mod validate;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use output::{Output, Status};

/// A fuzzing and regression harness for DBP scheduling of (m,k)-firm real-time tasks.
#[derive(Parser)]
#[command(name = "dbp", version, max_term_width = 100, after_help = output::HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print each result as a JSON object on one line
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    Crosscheck(crosscheck::Crosscheck),
    Validate(Box<validate::Validate>),
    Audit(audit::Audit),
    Check(check::Check),
    Stress(stress::Stress),
    Trace(trace::Draw),
    Explore(explore::Explore),
    Generate(generate::Generate),
    Serve(serve::Serve),
    #[command(subcommand, hide = true)]
    Fuzz(fuzz::Fuzz),
    #[cfg(unix)]
    #[command(hide = true)]
    Keep(keep::Keep),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let Cli { command, json } = Cli::parse();
    let mut out = Output::new(json);
    let result = match command {
        Command::Crosscheck(command) => command.run(&mut out),
        Command::Validate(command) => command.run(&mut out),
        Command::Audit(command) => command.run(&mut out),
        Command::Check(command) => Ok(command.run(&mut out)),
        Command::Stress(command) => command.run(&mut out),
        Command::Trace(command) => command.run(&mut out),
        Command::Explore(command) => command.run(&mut out),
        Command::Generate(command) => Ok(command.run(&mut out)),
        Command::Serve(command) => command.run(),
        Command::Fuzz(command) => command.run(&mut out),
        #[cfg(unix)]
        Command::Keep(command) => command.run(),
    };
    let status = result.unwrap_or_else(output::error);
    status.max(out.finish().map_or_else(output::error, |()| Status::Pass)).into()
}
