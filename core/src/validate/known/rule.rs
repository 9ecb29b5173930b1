//! The rule that says whether a wrong reply is known.

use std::path::PathBuf;

use super::record::{Outcome, Record};
use crate::validate::declared::{Capabilities, RuleSet};
use crate::validate::explain::{Blame, Cause, Failure, Kind, Novelty, Origin, is_made_by_all};
use crate::validate::judge::Digest;
use crate::validate::judge::{Exchange, Session};
use crate::validate::protocol::Request;
use crate::validate::subject::Fault;
use crate::validate::suite::Probe;

/// The findings of a folder, as they stand once their cases have been asked again.
#[derive(Clone, Debug, Default)]
pub struct Known {
    pub findings: Vec<KnownFinding>,
    pub record: Option<Record>,
    /// If this is set, nothing is known by likeness.
    pub is_strict: bool,
}

#[derive(Clone, Debug)]
pub struct KnownFinding {
    pub id: Digest,
    /// The file of the case, unless the user has removed it.
    pub path: Option<PathBuf>,
    /// What a failure must be like. A finding whose case passes has nothing to be like.
    pub cause: Option<Cause>,
    pub case: CaseResult,
}

#[derive(Clone, Debug)]
pub enum CaseResult {
    Fails(Box<Exchange>),
    Passes(Box<Exchange>),
    NotAsked(&'static str),
    Removed,
}

/// What the known findings say about a wrong reply. The numbers index [`Known::findings`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// It is the recorded reply.
    Recorded(usize),
    /// The record says nothing about it, and it is like this finding.
    Alike(usize),
    /// It is not the recorded reply, but is like this finding. It is new unless one is mended.
    Changed(usize),
    New,
}

impl Known {
    /// Says whether a wrong reply is known. `blame` may ask simpler ops, to see if it follows from
    /// a known wrong reply to one of those.
    pub fn judge(&self, exchange: &Exchange, session: &mut Session, blame: &mut Blame) -> Standing {
        if self.findings.is_empty() {
            return Standing::New;
        }
        self.standing(self.recorded(&exchange.request), Digest::of_reply(exchange), || {
            let failure = Failure::new(exchange.clone());
            if let Some(finding) = self.finding_like(&failure) {
                return Some(finding);
            }
            let Origin::Reply(simpler) = blame.origin(session, &failure) else { return None };
            self.judge(&simpler, session, blame).finding()
        })
    }

    /// The same rule for a fault as an instance ends, which is like a case that ends in that way.
    pub fn judge_exit(&self, fault: &Fault) -> Standing {
        let ends_alike = |finding: &KnownFinding| match &finding.case {
            CaseResult::Fails(case) => case.fault().is_some_and(|it| it.kind == fault.kind),
            _ => false,
        };
        self.standing(self.outcome(Digest::EXIT), Digest::of_fault(fault), || {
            self.findings.iter().position(ends_alike)
        })
    }

    fn standing(
        &self,
        recorded: Option<Outcome>,
        reply: Digest,
        finding_like: impl FnOnce() -> Option<usize>,
    ) -> Standing {
        let mut has_changed = recorded.is_some_and(Outcome::was_sent);
        let mut needs_record = self.is_strict;
        if let Some(Outcome::Wrong { reply: old_reply, finding }) = recorded {
            if old_reply == reply {
                return self.in_folder(finding).map_or(Standing::New, Standing::Recorded);
            }
            // Whether a wrong reply comes in time depends on the machine.
            if old_reply == Digest::TIMEOUT || reply == Digest::TIMEOUT {
                (has_changed, needs_record) = (false, false);
            }
        }
        if reply == Digest::TIMEOUT {
            has_changed = false;
        }
        if needs_record || (has_changed && self.is_intact()) {
            return Standing::New;
        }
        match finding_like() {
            Some(finding) if has_changed => Standing::Changed(finding),
            Some(finding) => Standing::Alike(finding),
            None => Standing::New,
        }
    }

    fn finding_like(&self, failure: &Failure) -> Option<usize> {
        let covers = |it: &KnownFinding| it.cause.as_ref().is_some_and(|it| it.covers(failure));
        if let Some(finding) = self.findings.iter().position(covers) {
            return Some(finding);
        }
        let mistake = |finding: &KnownFinding| finding.cause.as_ref()?.mistake();
        let mistakes: Vec<_> = self.findings.iter().filter_map(mistake).collect();
        if is_made_by_all(&mistakes, failure) {
            return self.findings.iter().position(|finding| mistake(finding).is_some());
        }
        None
    }

    fn in_folder(&self, id: Digest) -> Option<usize> {
        self.findings.iter().position(|finding| finding.id == id && finding.path.is_some())
    }

    pub fn recorded(&self, request: &Request) -> Option<Outcome> {
        self.record.as_ref()?.requests.get(&Digest::of_request(request)).copied()
    }

    pub fn outcome(&self, request: Digest) -> Option<Outcome> {
        self.record.as_ref()?.requests.get(&request).copied()
    }

    /// Says whether no case passes and none is removed, so that no finding can be mended.
    pub fn is_intact(&self) -> bool {
        !self.findings.iter().any(KnownFinding::is_gone)
    }

    /// Says whether [`judge`](Self::judge) may have to send requests of its own.
    pub fn needs_session(&self) -> bool {
        !self.is_strict && !self.findings.is_empty()
    }

    pub fn replies_to_cases(&self) -> impl Iterator<Item = &Exchange> {
        self.findings.iter().filter_map(|finding| match &finding.case {
            CaseResult::Fails(exchange) | CaseResult::Passes(exchange) => Some(&**exchange),
            CaseResult::NotAsked(_) | CaseResult::Removed => None,
        })
    }

    /// Says how well a failure shows a new bug. That only chooses the case that a report shows.
    pub fn novelty(&self, failure: &Failure) -> Novelty {
        let is_alike = || self.finding_like(failure).is_some();
        match self.recorded(&failure.exchange.request) {
            Some(Outcome::Right) => Novelty::WasRight,
            Some(Outcome::Wrong { reply, finding })
                if reply == Digest::of_reply(&failure.exchange) =>
            {
                if self.in_folder(finding).is_some() { Novelty::Explained } else { Novelty::Unlike }
            }
            _ if is_alike() => Novelty::Explained,
            _ => Novelty::Unlike,
        }
    }

    /// Says whether a known bug gives wrong answers, and so may keep an exact test running long
    /// after the right verdict.
    pub fn may_spoil_verdicts(&self) -> bool {
        let mut causes = self.findings.iter().filter_map(|finding| finding.cause.as_ref());
        causes.any(|cause| cause.mistake().is_some() || cause.has_kind(|kind| !kind.is_fault()))
    }

    /// Says whether the request is likely to end in a known fault.
    pub fn would_crash(&self, probe: &Probe) -> bool {
        let recorded = self.recorded(&probe.request);
        self.findings.iter().any(|finding| match (&finding.cause, recorded) {
            (None, _) | (_, Some(Outcome::Right)) => false,
            (Some(cause), Some(Outcome::Wrong { finding: id, .. })) => {
                id == finding.id && cause.has_kind(Kind::is_fault)
            }
            (Some(cause), _) => cause.would_crash(&probe.request, probe.horizon()),
        })
    }

    /// Returns what is declared, under the rules that a known finding says are followed.
    pub fn followed(&self, declared: &Capabilities) -> Capabilities {
        let rule_sets = declared.rule_sets.iter().map(|&it| self.followed_in_place_of(it));
        declared.clone().with_rule_sets(rule_sets)
    }

    pub fn followed_in_place_of(&self, mut rule_set: RuleSet) -> RuleSet {
        for finding in &self.findings {
            if let Some(Cause::Rules(changes)) = finding.cause {
                rule_set = changes.applied_to(rule_set);
            }
        }
        rule_set
    }
}

impl KnownFinding {
    pub fn is_gone(&self) -> bool {
        matches!(self.case, CaseResult::Passes(_) | CaseResult::Removed)
    }
}

impl Standing {
    /// The finding that covers the reply, if that is certain.
    pub fn finding(self) -> Option<usize> {
        match self {
            Self::Recorded(finding) | Self::Alike(finding) => Some(finding),
            Self::Changed(_) | Self::New => None,
        }
    }
}
