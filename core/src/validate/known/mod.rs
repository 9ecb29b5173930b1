//! Known findings, which do not fail a run.
//!
//! A [`Folder`] holds a case for each finding, and a [`Record`] of the run that saved them.
//! [`Known::judge`] is the one rule that says whether a wrong reply is known. A [`Ledger`] counts
//! its judgements, and finds out from them which findings are mended.

mod cases;
mod folder;
mod ledger;
mod record;
mod rule;
mod saving;

pub use folder::{Folder, cases_in};
pub use ledger::{Balance, Ledger};
pub use record::{Outcome, Record, SuiteName};
pub use rule::{Known, Standing};
pub use saving::{file_name, save};
