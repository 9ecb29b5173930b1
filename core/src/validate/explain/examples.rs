//! Makes a finding of each group, with one small case that is confirmed.

use super::advice::natural_limit;
use super::blame::Origin;
use super::cause::Cause;
use super::failure::{Category, Failure, Novelty, Symptom};
use super::finding::{Diagnosis, Finding};
use super::groups::{Group, Groups};
use super::names::{Name, follows_from};
use super::shrink::{Counterexample, Repeat, Shrinker};
use crate::validate::declared::RuleChanges;
use crate::validate::judge::{Order, Session};
use crate::validate::subject::{Fault, FaultKind, Host};

/// A doubled reply is looked for among this many requests before a failure that does not repeat.
const SUSPECTS: usize = 8;

impl Groups<'_> {
    pub fn findings(mut self, session: &mut Session, shrinker: &mut Shrinker) -> Vec<Finding> {
        let mut findings = Vec::new();
        let mut unrepeated = Vec::new();
        let mut blame = std::mem::take(&mut self.blame);
        for group in &self.all {
            let clearest = self.clearest_member(group);
            let shows_alike = self.shows_alike(group, clearest);
            let example = shrinker.counterexample(session, clearest, &mut |session, smaller| {
                shows_alike(smaller) && !matches!(blame.origin(session, smaller), Origin::Reply(_))
            });
            if example.repeat == Repeat::No {
                unrepeated.push((example, group));
                continue;
            }
            let has_right_schedule = group.category == Category::Verdict
                && blame.clears_simpler_ops(session, &example.failure);
            findings.push(Finding { has_right_schedule, ..self.finding(group, example) });
        }
        findings.extend(self.unrepeated_findings(session, unrepeated));
        findings
    }

    fn finding(&self, group: &Group, example: Counterexample) -> Finding {
        let case = &example.failure;
        let members: Vec<_> = group.members.iter().chain([case]).collect();
        let mut order = None;
        if case.symptom == Symptom::WrongDistance {
            // The order is judged without the wrong distances that belong to other findings.
            let wrong = members.iter().map(|member| &member.exchange);
            order = Some(Order::of(self.log.right.iter().chain(wrong)));
        }
        let name = if group.is_predicted(case) { group.confirmed_name() } else { None };
        let mut finding = Finding {
            diagnosis: mistakes(name),
            order,
            cause: Some(self.cause(group, Some(case), name)),
            limit: natural_limit(case, name, order, &members),
            failed: 0,
            ..Finding::of(example.clone())
        };
        finding.count(group.failures());
        finding
    }

    /// The finding for one failure, shrunk or as it is. The groups and `other_rules` serve to name it.
    pub fn finding_for(
        &self,
        session: &mut Session,
        shrinker: Option<&mut Shrinker>,
        failure: &Failure,
        other_rules: RuleChanges,
    ) -> Finding {
        let of_rules = Diagnosis::of_rules(other_rules, &session.declared.rule_sets);
        let diagnosis = self.diagnosis(failure, other_rules, &of_rules);
        let example = match shrinker {
            Some(shrinker) => shrinker.counterexample(session, failure, &mut |_, smaller| {
                (smaller.category(), smaller.symptom) == (failure.category(), failure.symptom)
                    && (self.novelty)(smaller) != Novelty::Explained
                    && self.diagnosis(smaller, other_rules, &of_rules) == diagnosis
            }),
            None => Counterexample::confirmed(session, failure),
        };
        let case = &example.failure;
        let mut order = None;
        if case.symptom == Symptom::WrongDistance {
            order = Some(Order::of(self.log.all().chain([&case.exchange])));
        }
        let is_about_rules = !of_rules.is_empty() && diagnosis == of_rules;
        let cause = if is_about_rules { Cause::Rules(other_rules) } else { self.cause_of(case) };
        let requests = failure.requests.clone();
        Finding { diagnosis, order, cause: Some(cause), requests, ..Finding::of(example) }
    }

    fn diagnosis(
        &self,
        failure: &Failure,
        other_rules: RuleChanges,
        of_rules: &[Diagnosis],
    ) -> Vec<Diagnosis> {
        let exchange = &failure.exchange;
        if !of_rules.is_empty()
            && follows_from(other_rules.applied_to(exchange.request.rule_set), exchange)
        {
            return of_rules.to_vec();
        }
        mistakes(self.name_of(failure))
    }

    /// The cause of the group that the case would belong to, if there is one.
    fn cause_of(&self, case: &Failure) -> Cause {
        let name = self.name_of(case);
        for group in self.all.iter().filter(|group| group.category == case.category()) {
            let belongs = match name {
                Some(_) => group.is_predicted(case),
                None => self.cause(group, None, None).covers(case),
            };
            if belongs {
                return self.cause(group, Some(case), name);
            }
        }
        Cause::of_case(case, name.map(|name| name.mistakes[0]))
    }

    /// Wrong answers that a fresh instance does not give have one cause, whatever they are. If an
    /// earlier reply was doubled, then that is the cause, and also of the faults that do not repeat.
    fn unrepeated_findings(
        &self,
        session: &mut Session,
        unrepeated: Vec<(Counterexample, &Group)>,
    ) -> Vec<Finding> {
        let members = unrepeated.iter().flat_map(|(_, group)| &group.members);
        let Some(first) = members.map(|member| member.position).min() else { return Vec::new() };
        let mut findings = Vec::from_iter(self.doubled_reply(session, first).map(Finding::of));
        let is_doubled = !findings.is_empty();
        for (mut example, group) in unrepeated {
            if example.failure.exchange.timed_out() {
                // Only a request that had the full timeout is evidence of a hang.
                let in_full = Fault::timeout(session.timeout).what;
                let had_full_timeout = |member: &&Failure| {
                    member.exchange.fault().is_some_and(|fault| fault.what == in_full)
                };
                let Some(hang) = group.members.iter().find(had_full_timeout) else { continue };
                example = Counterexample::confirmed(session, hang);
            }
            let is_answer = example.failure.exchange.fault().is_none();
            let same_cause = findings
                .iter()
                .position(|other| is_doubled || (is_answer && other.fault().is_none()));
            let index = same_cause.unwrap_or(findings.len());
            if same_cause.is_none() {
                findings.push(Finding { failed: 0, ..Finding::of(example) });
            }
            findings[index].count(group.failures());
        }
        findings
    }

    /// A request shortly before `position` to which a fresh instance gives more than one line.
    fn doubled_reply(&self, session: &mut Session, position: usize) -> Option<Counterexample> {
        if session.host() != Host::Process {
            return None;
        }
        for suspect in self.log.right[..position].iter().rev().take(SUSPECTS) {
            let (again, _) = session.ask_afresh(suspect.probe.clone())?;
            if again.fault().is_some_and(|fault| fault.kind == FaultKind::Stray) {
                return Some(Counterexample::new(Failure::new(again), Repeat::Yes));
            }
        }
        None
    }
}

fn mistakes(name: Option<&Name>) -> Vec<Diagnosis> {
    let Some(name) = name else { return Vec::new() };
    name.mistakes.iter().map(|mistake| Diagnosis::of_mistake(mistake)).collect()
}
