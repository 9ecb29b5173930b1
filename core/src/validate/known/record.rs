//! The record of a run: which requests were sent, and what each wrong reply was.
//! `docs/known.md` describes its text.

use std::collections::BTreeMap;
use std::fmt;

use crate::format::text::quoted;
use crate::validate::judge::Digest;

const HEADING: &str =
    "# Written by `dbp validate --save`. Do not edit or merge it, but save again.";
/// The requests whose digests begin with the same two characters share a line.
const PREFIX: usize = 2;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Record {
    /// The suites that made the requests. Replayed cases have none.
    pub suites: Vec<SuiteName>,
    pub requests: BTreeMap<Digest, Outcome>,
}

/// Together with what is declared, this decides the requests of a suite.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SuiteName {
    pub seed: u64,
    pub cases: u64,
}

/// What became of a request. A later variant says more, and wins if the request came up twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// It was not sent, because of earlier failures.
    LeftOut,
    Skipped,
    Right,
    Wrong {
        reply: Digest,
        /// A finding goes by the digest of its case's request, so its file may be renamed.
        finding: Digest,
    },
}

impl Outcome {
    pub fn was_sent(self) -> bool {
        self != Self::LeftOut
    }
}

impl Record {
    pub const FILE_NAME: &str = "dbp.record";

    pub fn add(&mut self, request: Digest, outcome: Outcome) {
        let entry = self.requests.entry(request).or_insert(outcome);
        *entry = outcome.max(*entry);
    }

    /// Adds those requests of `other` that this record does not have.
    pub fn fill_from(&mut self, other: &Self) {
        for (&request, &outcome) in &other.requests {
            self.requests.entry(request).or_insert(outcome);
        }
    }

    /// Makes the wrong reply to `request` one of this finding.
    pub fn give(&mut self, request: Digest, owner: Digest) {
        if let Some(Outcome::Wrong { finding, .. }) = self.requests.get_mut(&request) {
            *finding = owner;
        }
    }

    /// Lists the findings that have a wrong reply, in order.
    pub fn findings(&self) -> Vec<Digest> {
        let mut findings = Vec::new();
        for outcome in self.requests.values() {
            if let Outcome::Wrong { finding, .. } = *outcome
                && !findings.contains(&finding)
            {
                findings.push(finding);
            }
        }
        findings.sort();
        findings
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        let mut record = Self::default();
        let mut findings = BTreeMap::new();
        let mut total = None;
        let mut has_format = false;
        for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
            let words: Vec<_> = line.split_whitespace().collect();
            let understood = match words[..] {
                [] => Some(()),
                [first, ..] if first.starts_with('#') => Some(()),
                ["finding", label, case] => {
                    Digest::parse(case).map(|case| _ = findings.insert(label, case))
                }
                ["format", "1"] => {
                    has_format = true;
                    Some(())
                }
                ["format", other] => {
                    let other = quoted(other);
                    return Err(format!("line {number}: this release has no format {other}"));
                }
                ["requests", prefix, ref requests @ ..] => {
                    record.parse_requests(prefix, requests, &findings)
                }
                ["suite", "seed", seed, "cases", cases] => record.parse_suite(seed, cases),
                ["total", count] => count.parse().ok().map(|count| total = Some(count)),
                _ => None,
            };
            if understood.is_none() {
                return Err(format!("line {number}: {} is no part of a record", quoted(line)));
            }
        }
        if !has_format || total != Some(record.requests.len()) {
            return Err("a part of the record is missing".into());
        }
        Ok(record)
    }

    fn parse_suite(&mut self, seed: &str, cases: &str) -> Option<()> {
        self.suites.push(SuiteName { seed: seed.parse().ok()?, cases: cases.parse().ok()? });
        Some(())
    }

    fn parse_requests(
        &mut self,
        prefix: &str,
        requests: &[&str],
        findings: &BTreeMap<&str, Digest>,
    ) -> Option<()> {
        for word in requests {
            let (rest, mark) = word.split_at_checked(size_of::<Digest>() - PREFIX)?;
            let outcome = match mark {
                "" => Outcome::Right,
                "?" => Outcome::Skipped,
                "-" => Outcome::LeftOut,
                _ => {
                    let (reply, label) = mark.strip_prefix('=')?.split_once(':')?;
                    Outcome::Wrong { reply: Digest::parse(reply)?, finding: *findings.get(label)? }
                }
            };
            self.add(Digest::parse(&format!("{prefix}{rest}"))?, outcome);
        }
        Some(())
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let findings = self.findings();
        // A label is as much of the digest as it takes, so that it stays when other findings go.
        let label = |finding: Digest| {
            let text = finding.to_string();
            let others = findings.iter().filter(|&&other| other != finding);
            let others: Vec<_> = others.map(Digest::to_string).collect();
            let is_unique =
                |&length: &usize| !others.iter().any(|it| it[..length] == text[..length]);
            text[..(PREFIX..text.len()).find(is_unique).unwrap_or(text.len())].to_owned()
        };
        let labels: BTreeMap<_, _> = findings.iter().map(|&it| (it, label(it))).collect();

        writeln!(f, "{HEADING}")?;
        for (finding, label) in &labels {
            writeln!(f, "finding {label} {finding}")?;
        }
        write!(f, "format 1")?;
        let mut last_prefix = String::new();
        for (request, outcome) in &self.requests {
            let request = request.to_string();
            let (prefix, rest) = request.split_at(PREFIX);
            if prefix != last_prefix {
                write!(f, "\nrequests {prefix}")?;
                last_prefix = prefix.into();
            }
            match outcome {
                Outcome::Right => write!(f, " {rest}")?,
                Outcome::Skipped => write!(f, " {rest}?")?,
                Outcome::LeftOut => write!(f, " {rest}-")?,
                Outcome::Wrong { reply, finding } => {
                    write!(f, " {rest}={reply}:{}", labels[finding])?
                }
            }
        }
        writeln!(f)?;
        for SuiteName { seed, cases } in &self.suites {
            writeln!(f, "suite seed {seed} cases {cases}")?;
        }
        writeln!(f, "total {}", self.requests.len())
    }
}
