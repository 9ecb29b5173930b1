//! `dbp fuzz`: what the justfile needs around `cargo fuzz`. It is hidden, and may change.

use std::path::PathBuf;

use clap::Subcommand;

use super::output::{self, shown};
use super::{Output, Status};
use crate::harness::Property;
use crate::harness::triage::{PARSE, Triaged, seeds, triage};

#[derive(Subcommand)]
pub enum Fuzz {
    /// Write the corpus as inputs for each fuzz target
    Seed { folder: PathBuf },
    /// Shrink what a fuzz target failed on, and file it
    Triage {
        artifact: PathBuf,
        #[arg(long, value_name = "DIR", default_value = "corpus/regressions")]
        into: PathBuf,
    },
}

impl Fuzz {
    pub fn run(self, out: &mut Output) -> Result<Status, String> {
        let (artifact, into) = match self {
            Self::Triage { artifact, into } => (artifact, into),
            Self::Seed { folder } => {
                seeds()
                    .iter()
                    .try_for_each(|it| output::save(&folder.join(&it.path), &it.content, &[]))?;
                return Ok(Status::Pass);
            }
        };
        let bytes =
            std::fs::read(&artifact).map_err(|error| format!("{}: {error}", shown(&artifact)))?;
        // Shrinking a panic brings it about hundreds of times.
        std::panic::set_hook(Box::new(|_| {}));
        // cargo-fuzz keeps an artifact in a folder of its target's name, so that one goes first.
        let mut targets: Vec<_> =
            Property::ALL.map(Property::name).into_iter().chain([PARSE]).collect();
        targets.sort_by_key(|target| {
            !artifact.parent().is_some_and(|folder| folder.ends_with(target))
        });
        let Some(Triaged { detail, file }) = targets.into_iter().find_map(|it| triage(it, &bytes))
        else {
            out.print("No target fails on this input, so nothing was filed.\n");
            return Ok(Status::Undecided);
        };
        let path = into.join(&file.path);
        output::save(&path, &file.content, &[])?;
        out.print(&format!("{detail}\n\nFiled as {}.\n", shown(&path)));
        if path.extension().is_some_and(|extension| extension == "yaml") {
            out.print(&format!("\n{}\n", String::from_utf8_lossy(&file.content)));
            out.print("Any `expect` is what two simulators say. Work it out from docs/model.md before you commit.\n");
        }
        Ok(Status::Pass)
    }
}
