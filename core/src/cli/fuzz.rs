//! `dbp fuzz`: what the justfile needs around `cargo fuzz`. It is hidden, and may change.

use std::path::{Path, PathBuf};
use std::{fs, io};

use clap::Subcommand;
use strum::VariantArray;

use super::output::{self, Output, Status, shown};
use crate::corpus;
use crate::format::text::counted;
use crate::harness::Property;
use crate::harness::deep_corpus::{Deepened, deepen};
use crate::harness::triage::{PARSE, Triaged, triage};

#[derive(Subcommand)]
pub enum Fuzz {
    /// Shrink what a fuzz target failed on, and file it
    Triage {
        artifact: PathBuf,
        #[arg(long, value_name = "DIR", default_value = "corpus/regressions")]
        into: PathBuf,
    },
    /// File those inputs of the `deep` target that are deeper than the built-in corpus
    Deepen {
        folder: PathBuf,
        #[arg(long, value_name = "DIR", default_value = "corpus/deep")]
        into: PathBuf,
    },
}

impl Fuzz {
    pub fn run(self, out: &mut Output) -> Result<Status, String> {
        match self {
            Self::Triage { artifact, into } => file_artifact(&artifact, &into, out),
            Self::Deepen { folder, into } => file_deep_finds(&folder, &into, out),
        }
    }
}

fn file_artifact(artifact: &Path, into: &Path, out: &mut Output) -> Result<Status, String> {
    let bytes = fs::read(artifact).map_err(|error| format!("{}: {error}", shown(artifact)))?;
    // Shrinking a panic brings it about hundreds of times.
    std::panic::set_hook(Box::new(|_| {}));
    // cargo-fuzz keeps an artifact in a folder of its target's name, so that one goes first.
    let mut targets: Vec<_> =
        Property::VARIANTS.iter().map(|it| it.name()).chain([PARSE]).collect();
    targets.sort_by_key(|target| !artifact.parent().is_some_and(|folder| folder.ends_with(target)));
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
        out.print(
            "Any `expect` is what two simulators say. Work it out from docs/model.md before you \
             commit.\n",
        );
    }
    Ok(Status::Pass)
}

fn file_deep_finds(folder: &Path, into: &Path, out: &mut Output) -> Result<Status, String> {
    let inputs = contents(folder).map_err(|error| format!("{}: {error}", shown(folder)))?;
    let Deepened { files, cases, unconfirmed } = match deepen(corpus::all_cases(), &inputs) {
        Ok(deepened) => deepened,
        Err(disagreement) => {
            out.print(&format!("Nothing was filed, since {disagreement}"));
            return Ok(Status::Fail);
        }
    };
    for file in files {
        output::save(&into.join(file.path), &file.content, &[])?;
    }
    out.print(&format!("Filed {} in {}.\n", counted(cases, "deeper case"), shown(into)));
    if unconfirmed > 0 {
        out.print(&format!("Left out {unconfirmed}, whose verdict only one simulator reaches.\n"));
    }
    Ok(Status::Pass)
}

/// Of each file in `folder`, by name.
fn contents(folder: &Path) -> io::Result<Vec<Vec<u8>>> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    paths.iter().map(fs::read).collect()
}
