//! Between the fuzzer's bytes and the readable corpus, in both directions.

use arbitrary::{Arbitrary, Unstructured};

use super::{Depth, Property, parse};
use crate::corpus;
use crate::format::Case;
use crate::generate::{Small, Tiny, Wide, encode, fingerprint};
use crate::model::{TaskSet, Verdict};
use crate::oracle::lineup;
use crate::sim::Budget;
use crate::validate::caught;

/// The fuzz target that takes bytes as they are.
pub const PARSE: &str = "parse";

/// The messages of the protocol, as starting points for the `parse` target.
const MESSAGES: &str = include_str!("../../tests/data/protocol.jsonl");

/// A file for the corpus, or for a fuzzer.
pub struct File {
    /// Relative to the folder that it is meant for.
    pub path: String,
    pub content: Vec<u8>,
}

/// A failure that an artifact brings about, as small as it would go.
pub struct Triaged {
    pub detail: String,
    pub file: File,
}

/// The corpus as inputs for each fuzz target, in a folder of the target's name.
pub fn seeds() -> Vec<File> {
    let file = |target: &str, content: Vec<u8>| File {
        path: format!("{target}/seed-{:016x}", fingerprint(&content)),
        content,
    };
    let mut files: Vec<_> = MESSAGES.lines().map(|line| file(PARSE, line.into())).collect();
    for known in corpus::cases() {
        files.extend([known.case.to_yaml(), known.case.to_json()].map(|it| file(PARSE, it.into())));
        // A deep case has far too many starts to try each.
        let affordable = |it: &Property| *it != Property::Explore || !known.is_deep();
        let targets = Property::ALL.into_iter().filter(affordable);
        files.extend(targets.map(|it| file(it.name(), encode(&known.case.set))));
    }
    files
}

/// Replays `artifact` as `target` does; `None` if nothing fails, or there is no such target.
pub fn triage(target: &str, artifact: &[u8]) -> Option<Triaged> {
    if target == PARSE {
        return triage_bytes(artifact);
    }
    let property = Property::ALL.into_iter().find(|it| it.name() == target)?;
    let bytes = &mut Unstructured::new(artifact);
    let set = match property {
        Property::Wide => Wide::arbitrary(bytes).ok()?.0,
        Property::Explore => Tiny::arbitrary(bytes).ok()?.0,
        _ => Small::arbitrary(bytes).ok()?.0,
    };
    let (set, disagreement) = property.shrink(&set, Depth::Sampled)?;
    let name = format!("{target}-{:08x}", fingerprint(&encode(&set)) >> 32);
    let (path, expect) = (format!("{name}.yaml"), majority(&set).map(Into::into));
    let about = Some(format!("Found by the {target} fuzz target."));
    let case = Case { name: Some(name), about, expect, ..set.into() };
    Some(Triaged {
        detail: disagreement.detail,
        file: File { path, content: case.to_yaml().into() },
    })
}

/// The verdict that at least two of the three simulators give.
fn majority(set: &TaskSet) -> Option<Verdict> {
    let verdict = |simulator: &dyn crate::sim::Simulator| {
        caught(|| simulator.verdict(set, &Budget::jobs(1_000_000))).ok().filter(Verdict::is_decided)
    };
    let verdicts: Vec<_> = lineup(&[]).into_iter().filter_map(verdict).collect();
    verdicts.iter().find(|&one| verdicts.iter().filter(|&other| one == other).count() >= 2).cloned()
}

fn triage_bytes(artifact: &[u8]) -> Option<Triaged> {
    let failure =
        |bytes: &[u8]| caught(|| parse(bytes).err().map(|it| it.detail)).unwrap_or_else(Some);
    let (mut content, mut detail) = (artifact.to_vec(), failure(artifact)?);
    for length in (0..=content.len().max(1).ilog2()).rev().map(|power| 1 << power) {
        let mut start = 0;
        while start + length <= content.len() {
            let shorter = [&content[..start], &content[start + length..]].concat();
            match failure(&shorter) {
                Some(still) => (content, detail) = (shorter, still),
                None => start += length,
            }
        }
    }
    let path = format!("{PARSE}-{:08x}.bin", fingerprint(&content) >> 32);
    Some(Triaged { detail, file: File { path, content } })
}
