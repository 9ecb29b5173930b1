//! Writes the cases and the record of a run to a folder.

use std::fs;
use std::path::{Path, PathBuf};

use super::folder::{at, saved_cases};
use super::ledger::Balance;
use super::record::{Outcome, Record};
use super::rule::{CaseResult, Known};
use crate::generate::fingerprint;
use crate::validate::explain::Finding;
use crate::validate::judge::{Digest, Exchange};

/// Saves a case for each of the new `findings`, and the `record` with each wrong reply given to its
/// finding. If `folder` is that of the `known` findings, the cases that it no longer needs go.
pub fn save(
    folder: &Path,
    findings: &mut [Finding],
    mut record: Record,
    known: &Known,
    balance: &Balance,
) -> Result<(), String> {
    fs::create_dir_all(folder)
        .map_err(|error| at(folder, format!("cannot write there: {error}")))?;
    let mut owners = Vec::new();
    for finding in findings {
        let Some(case) = finding.exchange() else { continue };
        let id = Digest::of_request(&case.request);
        for &request in &finding.requests {
            record.give(request, id);
        }
        if finding.may_repeat() {
            add_case(&mut record, case);
        }
        owners.push(id);
        // A case that is there already stays as the user has left it.
        let same_case =
            known.findings.iter().find(|known| balance.is_brought_up_to_date && known.id == id);
        finding.file = match same_case.and_then(|known| known.path.clone()) {
            Some(path) => Some(path),
            None => Some(write_case(folder, finding, id)?),
        };
    }
    for finding in &known.findings {
        if let CaseResult::Fails(case) = &finding.case {
            add_case(&mut record, case);
        }
    }
    // A few failures are in no group, as when the log was full.
    record.requests.retain(|_, outcome| {
        if let Outcome::Wrong { finding, .. } = outcome
            && *finding == Digest::NO_FINDING
        {
            let Some(&owner) = owners.first() else { return false };
            *finding = owner;
        }
        true
    });

    let path = folder.join(Record::FILE_NAME);
    fs::write(&path, record.to_string())
        .map_err(|error| at(&path, format!("cannot write it: {error}")))?;
    if balance.is_brought_up_to_date {
        for path in balance.mended.iter().chain(&balance.outdated) {
            fs::remove_file(path)
                .map_err(|error| at(path, format!("cannot remove it: {error}")))?;
        }
    }
    Ok(())
}

fn add_case(record: &mut Record, case: &Exchange) {
    let id = Digest::of_request(&case.request);
    record.requests.insert(id, Outcome::Wrong { reply: Digest::of_reply(case), finding: id });
}

/// The name under which the `yaml` of a finding's case is saved.
pub fn file_name(finding: &Finding, yaml: &str) -> String {
    format!("{}-{:08x}.yaml", finding.place(), fingerprint(yaml.as_bytes()) >> 32)
}

fn write_case(folder: &Path, finding: &Finding, id: Digest) -> Result<PathBuf, String> {
    let yaml = finding.case().map(|case| case.to_yaml()).unwrap_or_default();
    let path = folder.join(file_name(finding, &yaml));
    if !path.exists() {
        fs::write(&path, yaml).map_err(|error| at(&path, format!("cannot write it: {error}")))?;
    } else if !saved_cases(&path).is_ok_and(|cases| cases.iter().any(|case| case.id == id)) {
        return Err(at(&path, "it holds something else, and is not overwritten"));
    }
    Ok(path)
}
