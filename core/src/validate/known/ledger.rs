//! Compares the replies of a run with the record, and makes the next record.

use std::collections::HashSet;
use std::path::PathBuf;

use super::record::{Outcome, Record};
use super::rule::{CaseResult, Known, KnownFinding, Standing};
use crate::validate::explain::{Acceptance, Failure, Finding};
use crate::validate::judge::{Digest, Exchange};
use crate::validate::protocol::Request;

pub struct Ledger<'a> {
    known: &'a Known,
    /// One for each known finding.
    accounts: Vec<Account>,
    /// The requests that have been counted. Two suites have some in common.
    seen: HashSet<Digest>,
    /// The record of this run. A new failure belongs to [`Digest::NO_FINDING`] until it is saved.
    pub record: Record,
    pub balance: Balance,
}

#[derive(Clone, Default)]
struct Account {
    recorded: usize,
    by_likeness: usize,
    /// Changed replies that are like the finding. It takes them if another finding is mended.
    changed: usize,
    /// Of the requests that the record gives to the finding, so many are now right, and so many not.
    now_right: usize,
    not_right: usize,
    example: Option<Exchange>,
}

/// How a run compares with the known findings.
#[derive(Clone, Debug, Default)]
pub struct Balance {
    pub is_strict: bool,
    /// The run is saved in the folder of its known findings.
    pub is_brought_up_to_date: bool,
    /// There are known findings, and no record.
    pub lacks_record: bool,
    /// So many replies are wrong that the record has as right.
    pub right_before: u64,
    /// So many replies are wrong, and the record has another wrong reply or a skip.
    pub wrong_otherwise: u64,
    pub now_right: u64,
    /// The recorded suite has made so many requests that the record does not have.
    pub unrecorded: u64,
    /// The recorded suite no longer makes so many of the recorded requests.
    pub not_made: u64,
    /// So many recorded requests were left out, after new crashes or hangs.
    pub left_out: u64,
    pub mended: Vec<PathBuf>,
    /// The cases that say nothing about their finding, each with the reason.
    pub unchecked: Vec<(PathBuf, &'static str)>,
    /// The cases that now pass and cover no reply, although their finding is not mended.
    pub outdated: Vec<PathBuf>,
}

impl<'a> Ledger<'a> {
    pub fn new(known: &'a Known) -> Self {
        Self {
            known,
            accounts: vec![Account::default(); known.findings.len()],
            seen: HashSet::new(),
            record: Record::default(),
            balance: Balance::default(),
        }
    }

    /// `standing` is `None` unless the exchange has failed.
    pub fn enter(&mut self, exchange: &Exchange, standing: Option<Standing>) {
        let request = Digest::of_request(&exchange.request);
        let outcome = match standing {
            Some(standing) => self.wrong(Digest::of_reply(exchange), standing),
            None if exchange.reply().is_some() => Outcome::Right,
            None => Outcome::Skipped,
        };
        self.record.add(request, outcome);
        if !self.seen.insert(request) {
            return;
        }
        self.compare_with_record(request, outcome);
        if let Some(account) = standing.and_then(|standing| self.count(standing)) {
            account.example.get_or_insert_with(|| exchange.clone());
        }
    }

    pub fn enter_left_out(&mut self, request: &Request) {
        let request = Digest::of_request(request);
        self.record.add(request, Outcome::LeftOut);
        if self.seen.insert(request) {
            let recorded = self.known.outcome(request);
            self.balance.left_out += u64::from(recorded.is_some_and(Outcome::was_sent));
        }
    }

    pub fn enter_exit(&mut self, reply: Digest, standing: Standing) {
        self.record.add(Digest::EXIT, self.wrong(reply, standing));
        self.count(standing);
    }

    fn wrong(&self, reply: Digest, standing: Standing) -> Outcome {
        let finding = match standing {
            Standing::Recorded(index) | Standing::Alike(index) | Standing::Changed(index) => {
                self.known.findings[index].id
            }
            Standing::New => Digest::NO_FINDING,
        };
        Outcome::Wrong { reply, finding }
    }

    fn count(&mut self, standing: Standing) -> Option<&mut Account> {
        let (Standing::Recorded(index) | Standing::Alike(index) | Standing::Changed(index)) =
            standing
        else {
            return None;
        };
        let account = &mut self.accounts[index];
        match standing {
            Standing::Recorded(_) => account.recorded += 1,
            Standing::Alike(_) => account.by_likeness += 1,
            _ => account.changed += 1,
        }
        Some(account)
    }

    fn compare_with_record(&mut self, request: Digest, now: Outcome) {
        let Some(before) = self.known.outcome(request) else { return };
        match (before, now) {
            (Outcome::Right, Outcome::Wrong { .. }) => self.balance.right_before += 1,
            (Outcome::Skipped, Outcome::Wrong { .. }) => self.balance.wrong_otherwise += 1,
            (Outcome::Wrong { reply: old, .. }, Outcome::Wrong { reply, .. }) if reply != old => {
                self.balance.wrong_otherwise += 1;
            }
            (Outcome::Wrong { .. }, Outcome::Right) => self.balance.now_right += 1,
            _ => {}
        }
        let Outcome::Wrong { finding: id, .. } = before else { return };
        for (finding, account) in self.known.findings.iter().zip(&mut self.accounts) {
            if finding.id == id && now == Outcome::Right {
                account.now_right += 1;
            } else if finding.id == id {
                account.not_right += 1;
            }
        }
    }

    /// Notes how the recorded suite, which has just been sent, differs from the record.
    pub fn end_recorded_suite(&mut self, was_whole: bool) {
        let Some(record) = &self.known.record else { return };
        // The cases are not a part of the suite.
        let mut others: HashSet<_> = self.known.findings.iter().map(|finding| finding.id).collect();
        others.insert(Digest::EXIT);
        let unrecorded =
            self.seen.difference(&others).filter(|it| !record.requests.contains_key(it));
        self.balance.unrecorded = unrecorded.count() as u64;
        if was_whole {
            let is_missing = |it: &&Digest| !self.seen.contains(it) && !others.contains(it);
            self.balance.not_made = record.requests.keys().filter(is_missing).count() as u64;
        }
    }

    /// Carries over what the old record says about the requests that this run has not sent.
    pub fn keep_old_record(&mut self) {
        if let Some(old) = &self.known.record {
            self.record.fill_from(old);
        }
    }

    /// Says whether the recorded requests of some finding may yet all turn out right.
    pub fn may_have_mended(&self) -> bool {
        self.with_accounts().any(|(finding, account)| finding.is_gone() && account.not_right == 0)
    }

    /// Says whether they have. The code has then changed on purpose.
    pub fn has_mended(&self) -> bool {
        self.with_accounts().any(|(finding, account)| {
            finding.is_gone() && account.not_right == 0 && account.now_right > 0
        })
    }

    fn with_accounts(&self) -> impl Iterator<Item = (&KnownFinding, &Account)> {
        self.known.findings.iter().zip(&self.accounts)
    }

    /// Returns the findings that still have a wrong reply, and completes the balance.
    pub fn close(&mut self) -> Vec<Finding> {
        let takes_changes = self.has_mended();
        let in_record = self.known.record.as_ref().map_or(Vec::new(), Record::findings);
        let balance = &mut self.balance;
        balance.is_strict = self.known.is_strict;
        balance.lacks_record = self.known.record.is_none() && !self.known.findings.is_empty();
        let mut findings = Vec::new();
        let mut still_needed = Vec::new();
        for (finding, account) in self.known.findings.iter().zip(&self.accounts) {
            let Some(path) = finding.path.clone() else { continue };
            let mut example = account.example.as_ref();
            match &finding.case {
                CaseResult::Fails(case) => example = Some(case),
                CaseResult::NotAsked(why) => balance.unchecked.push((path.clone(), why)),
                _ if example.is_some() => {}
                _ if account.not_right > 0 => {
                    balance.outdated.push(path);
                    continue;
                }
                _ if account.now_right > 0 || !in_record.contains(&finding.id) => {
                    balance.mended.push(path);
                    continue;
                }
                _ => balance.unchecked.push((path.clone(), "it fails only after earlier calls")),
            }
            still_needed.push(path.clone());
            if let Some(example) = example {
                let by_likeness =
                    account.by_likeness + if takes_changes { account.changed } else { 0 };
                let acceptance = Acceptance { file: path, recorded: account.recorded, by_likeness };
                let failure = Failure::new(example.clone());
                findings.push(Finding::known(failure, finding.cause.clone(), acceptance));
            }
        }
        // A file may hold several cases.
        for files in [&mut balance.mended, &mut balance.outdated] {
            files.retain(|path| !still_needed.contains(path));
            files.sort();
            files.dedup();
        }
        findings
    }
}
