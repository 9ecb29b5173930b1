//! `dbp fuzz` saves what `cargo fuzz` has found, for the justfile's recipes. It is hidden, and may
//! change.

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
    /// Shrink the input that a fuzz target failed on, and save it as a regression case
    Triage {
        artifact: PathBuf,
        #[arg(long, value_name = "DIR", default_value = "corpus/regressions")]
        into: PathBuf,
    },
    /// Save the inputs of the `deep` target that take longer to decide than the built-in corpus
    Deepen {
        folder: PathBuf,
        #[arg(long, value_name = "DIR", default_value = "corpus/deep")]
        into: PathBuf,
    },
}

impl Fuzz {
    pub fn run(self, out: &mut Output) -> Result<Status, String> {
        match self {
            Self::Triage { artifact, into } => save_artifact(&artifact, &into, out),
            Self::Deepen { folder, into } => save_deep_cases(&folder, &into, out),
        }
    }
}

fn save_artifact(artifact: &Path, into: &Path, out: &mut Output) -> Result<Status, String> {
    let bytes = fs::read(artifact).map_err(|error| format!("{}: {error}", shown(artifact)))?;
    // Shrinking repeats a panic hundreds of times, so its message is silenced.
    std::panic::set_hook(Box::new(|_| {}));
    // cargo-fuzz keeps an artifact in a folder that has its target's name, so that target is tried
    // first.
    let mut targets: Vec<_> =
        Property::VARIANTS.iter().map(|it| it.name()).chain([PARSE]).collect();
    targets.sort_by_key(|target| !artifact.parent().is_some_and(|folder| folder.ends_with(target)));
    let Some(Triaged { detail, file }) = targets.into_iter().find_map(|it| triage(it, &bytes))
    else {
        out.print("No target fails on this input, so nothing was saved.\n");
        return Ok(Status::Undecided);
    };
    let path = into.join(&file.path);
    output::save(&path, &file.content, &[])?;
    out.print(&format!("{detail}\n\nSaved as {}.\n", shown(&path)));
    if path.extension().is_some_and(|extension| extension == "yaml") {
        out.print(&format!("\n{}\n", String::from_utf8_lossy(&file.content)));
        out.print(
            "Any `expect` in it is only what two simulators say. Check it against docs/model.md \
             before you commit it.\n",
        );
    }
    Ok(Status::Pass)
}

fn save_deep_cases(folder: &Path, into: &Path, out: &mut Output) -> Result<Status, String> {
    let inputs = contents(folder).map_err(|error| format!("{}: {error}", shown(folder)))?;
    let Deepened { files, cases, unconfirmed } = match deepen(corpus::all_cases(), &inputs) {
        Ok(deepened) => deepened,
        Err(disagreement) => {
            out.print(&format!("Nothing was saved, since {disagreement}"));
            return Ok(Status::Fail);
        }
    };
    for file in files {
        output::save(&into.join(file.path), &file.content, &[])?;
    }
    out.print(&format!("Saved {} in {}.\n", counted(cases, "deeper case"), shown(into)));
    if unconfirmed > 0 {
        out.print(&format!("Left out {unconfirmed}, whose verdict only one simulator reaches.\n"));
    }
    Ok(Status::Pass)
}

/// Reads each file in `folder`, in the order of their names.
fn contents(folder: &Path) -> io::Result<Vec<Vec<u8>>> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    paths.iter().map(fs::read).collect()
}
