//! `dbp keep` runs the command under test for `dbp validate`, and ends it when the harness ends. It
//! is hidden, and may change.

use std::ffi::OsString;

use clap::Args;

use super::output::Status;
use crate::validate::subject::process::{cannot_start, keep};

#[derive(Args)]
pub struct Keep {
    /// The process ID of the harness. The command is ended when that process ends
    harness: i32,
    #[arg(last = true, required = true)]
    command: Vec<OsString>,
}

impl Keep {
    pub fn run(self) -> Result<Status, String> {
        let Err(error) = keep(self.harness, &self.command);
        Err(cannot_start(&self.command, &error))
    }
}
