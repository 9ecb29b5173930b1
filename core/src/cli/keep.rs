//! `dbp keep`: how `dbp validate` runs the command under test. It is hidden, and may change.

use std::ffi::OsString;

use clap::Args;

use super::output::Status;
use crate::validate::subject::process::{cannot_start, keep};

#[derive(Args)]
pub struct Keep {
    /// The process whose end is the command's too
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
