//! Asks the saved cases again, to see how each known finding stands.

use std::time::Duration;

use super::folder::{Folder, SavedCase};
use super::record::Record;
use super::rule::{CaseResult, Known, KnownFinding};
use crate::format::Case;
use crate::validate::declared::{Capabilities, RuleChanges};
use crate::validate::explain::{self, Cause, Failure};
use crate::validate::judge::Digest;
use crate::validate::judge::Session;
use crate::validate::suite::{NotAsked, Probe, replayed, request_of};

/// A case that is known to hang need not take a whole timeout in every run.
const WAIT_FOR_HANG: Duration = Duration::from_secs(1);

impl Known {
    /// Asks each case. Those about rules come first, as the others were saved under those rules.
    pub fn new(folder: Folder, is_strict: bool, session: &mut Session) -> Self {
        let mut known = Self { findings: Vec::new(), record: folder.record, is_strict };
        let mut cases = folder.cases;
        find_cases_about_rules(&mut cases, session);
        cases.sort_by_key(|saved| !matches!(saved.cause, Some(Cause::Rules(_))));
        for saved in cases {
            let case = known.ask(&saved, session);
            let cause = match &case {
                CaseResult::Fails(exchange) => {
                    let failure = Failure::new((**exchange).clone());
                    Some(
                        saved
                            .cause
                            .map_or(Cause::of_case(&failure, None), |it| it.completed(&failure)),
                    )
                }
                // Rules are taken on only if their case confirms them.
                CaseResult::NotAsked(_) if !matches!(saved.cause, Some(Cause::Rules(_))) => {
                    saved.cause
                }
                _ => None,
            };
            known.findings.push(KnownFinding { id: saved.id, path: Some(saved.path), cause, case });
        }
        known.add_removed_findings();
        known
    }

    /// Makes the same findings in another process, from what [`causes`](Self::causes) gave here.
    pub fn from_causes(record: Option<Record>, causes: &[(String, Vec<String>)]) -> Self {
        let mut known = Self { record, ..Self::default() };
        for (id, words) in causes {
            known.findings.extend(Digest::parse(id).map(|id| KnownFinding {
                id,
                path: Some(Default::default()),
                cause: Cause::from_words(words),
                case: CaseResult::NotAsked("another process has asked it"),
            }));
        }
        known.add_removed_findings();
        known
    }

    /// Returns the id and the cause of each finding that is not mended.
    pub fn causes(&self) -> Vec<(String, Vec<String>)> {
        let mut causes = Vec::new();
        for finding in &self.findings {
            if matches!(finding.case, CaseResult::Fails(_) | CaseResult::NotAsked(_)) {
                let words = finding.cause.as_ref().map_or(Vec::new(), Cause::words);
                causes.push((finding.id.to_string(), words));
            }
        }
        causes
    }

    fn add_removed_findings(&mut self) {
        for id in self.record.as_ref().map_or(Vec::new(), |record| record.findings()) {
            if self.findings.iter().all(|finding| finding.id != id) {
                let case = CaseResult::Removed;
                self.findings.push(KnownFinding { id, path: None, cause: None, case });
            }
        }
    }

    /// Returns the probes of a case: under the declared rules if it has those, and else under the
    /// rules that are known to be followed.
    pub fn probes_of(
        &self,
        case: &Case,
        given: RuleChanges,
        declared: &Capabilities,
    ) -> Vec<Result<Probe, NotAsked>> {
        let own_rules = match request_of(case) {
            Some(request) => request.rule_set,
            None => case.set.rules().into(),
        };
        if declared.rule_sets.contains(&given.applied_to(own_rules)) {
            replayed(case, given, declared)
        } else {
            replayed(case, given, &self.followed(declared))
        }
    }

    fn ask(&self, saved: &SavedCase, session: &mut Session) -> CaseResult {
        let probe = match self
            .probes_of(&saved.case, RuleChanges::default(), &session.declared)
            .remove(0)
        {
            Ok(probe) => probe,
            Err(why) => return CaseResult::NotAsked(why.reason()),
        };
        let hangs = saved.cause.as_ref().is_some_and(Cause::is_timeout);
        let wait = if hangs { session.timeout.min(WAIT_FOR_HANG) } else { session.timeout };
        match session.ask_afresh_within(probe, wait) {
            None => CaseResult::NotAsked("the run was over"),
            Some((exchange, _)) if exchange.has_failed() => CaseResult::Fails(exchange.into()),
            Some((exchange, _)) if exchange.reply().is_some() => {
                CaseResult::Passes(exchange.into())
            }
            Some(_) => CaseResult::NotAsked("the implementation skips it"),
        }
    }
}

/// A case without a cause is about rules if it is right under other rules that are confirmed.
fn find_cases_about_rules(cases: &mut [SavedCase], session: &mut Session) {
    if cases.iter().all(|saved| saved.cause.is_some()) {
        return;
    }
    let other = explain::followed_rules(session);
    if other.evidence.is_empty() {
        return;
    }
    for saved in cases.iter_mut().filter(|saved| saved.cause.is_none()) {
        let probe = replayed(&saved.case, RuleChanges::default(), &session.declared).remove(0);
        if let Some(exchange) = probe.ok().and_then(|probe| session.ask(probe))
            && exchange.has_failed()
            && explain::is_right_under(other.changes, &exchange)
        {
            saved.cause = Some(Cause::Rules(other.changes));
            return;
        }
    }
}
