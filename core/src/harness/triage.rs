//! Turns a fuzzer's artifact into a small, readable case for the corpus.

use strum::VariantArray;

use super::parse::parse;
use super::property::Property;
use super::selection::Thoroughness;
use crate::format::Case;
use crate::fuzz::decode;
use crate::generate::{fingerprint, identity};
use crate::model::{TaskSet, Verdict};
use crate::oracle::lineup;
use crate::sim::{Budget, Simulator};
use crate::validate::caught;

/// The fuzz target that takes bytes as they are.
pub const PARSE: &str = "parse";

/// A file for the corpus.
pub struct File {
    /// This path is relative to the folder that the file is meant for.
    pub path: String,
    pub content: Vec<u8>,
}

/// The failure that an artifact causes, shrunk as far as possible.
pub struct Triaged {
    pub detail: String,
    pub file: File,
}

/// Replays `artifact` as `target` does. Gives `None` if nothing fails, or if there is no such
/// target.
pub fn triage(target: &str, artifact: &[u8]) -> Option<Triaged> {
    if target == PARSE {
        return triage_bytes(artifact);
    }
    let property = Property::VARIANTS.iter().copied().find(|it| it.name() == target)?;
    let set = decode(property.family(), artifact);
    let (set, disagreement) = property.shrink(&set, Thoroughness::Sampled)?;
    let name = format!("{target}-{:08x}", identity(&set) >> 32);
    let path = format!("{name}.yaml");
    let expect = majority(&set).map(Into::into);
    let about = Some(format!("Found by the {target} fuzz target."));
    let case = Case { name: Some(name), about, expect, ..set.into() };
    Some(Triaged {
        detail: disagreement.detail,
        file: File { path, content: case.to_yaml().into() },
    })
}

/// The verdict that at least two of the three simulators give.
fn majority(set: &TaskSet) -> Option<Verdict> {
    let verdict = |simulator: &dyn Simulator| {
        caught(|| simulator.verdict(set, &Budget::jobs(1_000_000))).ok().filter(Verdict::is_decided)
    };
    let verdicts: Vec<_> = lineup(&[]).into_iter().filter_map(verdict).collect();
    verdicts.iter().find(|&one| verdicts.iter().filter(|&other| one == other).count() >= 2).cloned()
}

fn triage_bytes(artifact: &[u8]) -> Option<Triaged> {
    let failure =
        |bytes: &[u8]| caught(|| parse(bytes).err().map(|it| it.detail)).unwrap_or_else(Some);
    let mut detail = failure(artifact)?;
    let mut content = artifact.to_vec();
    for length in (0..=content.len().max(1).ilog2()).rev().map(|power| 1 << power) {
        let mut start = 0;
        while start + length <= content.len() {
            let shorter = [&content[..start], &content[start + length..]].concat();
            match failure(&shorter) {
                Some(still) => {
                    content = shorter;
                    detail = still;
                }
                None => start += length,
            }
        }
    }
    let path = format!("{PARSE}-{:08x}.bin", fingerprint(&content) >> 32);
    Some(Triaged { detail, file: File { path, content } })
}
