//! Sorts failures by their likely cause, and makes a finding of each group.

use std::collections::BTreeMap;

use super::advice::natural_limit;
use super::blame::{Blame, Origin};
use super::cause::Cause;
use super::conditions::{Avoided, Leeway, Part};
use super::facts::{Condition, Facts};
use super::failure::{Category, Failure, Novelty, Symptom};
use super::finding::{Diagnosis, Finding};
use super::log::Log;
use super::names::{Fit, Name, Names, follows_from};
use super::shrink::{Counterexample, Repeat, Shrinker};
use crate::model::Op;
use crate::validate::declared::RuleChanges;
use crate::validate::judge::{Exchange, Order, Session};
use crate::validate::subject::{Fault, FaultKind, Host};

/// A doubled reply is looked for among this many requests before a failure that does not repeat.
const SUSPECTS: usize = 8;

/// The failures of a run, in groups that most likely have one cause each.
pub struct Groups<'a> {
    log: &'a Log,
    blame: Blame,
    names: Names,
    groups: Vec<Group>,
    avoided: BTreeMap<Category, Avoided>,
    novelty: &'a dyn Fn(&Failure) -> Novelty,
}

struct Group {
    category: Category,
    name: Option<Name>,
    members: Vec<Failure>,
    part: Part,
    /// These are the failures of more complex ops that have the same known mistake.
    in_other_ops: Vec<Failure>,
}

impl<'a> Groups<'a> {
    pub fn new(
        session: &mut Session,
        log: &'a Log,
        novelty: &'a dyn Fn(&Failure) -> Novelty,
    ) -> Self {
        let mut blame = Blame::new(log);
        let failures = blame.root_failures(session, log, novelty);
        let names = Names::new(log, &failures);
        let mut by_category: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for failure in failures {
            by_category.entry(failure.category()).or_default().push(failure);
        }
        let mut sorted =
            Self { log, blame, names, groups: Vec::new(), avoided: BTreeMap::new(), novelty };
        for (category, failures) in by_category {
            let ops: Vec<_> =
                Op::ALL.into_iter().filter(|&op| failures.iter().any(|it| it.op() == op)).collect();
            let avoided = Avoided::new(log, &category, &ops);
            for group in sorted.groups_of(&category, failures, &avoided) {
                match sorted.groups.iter_mut().find(|simpler| simpler.has_name(group.name.as_ref()))
                {
                    Some(simpler) => simpler.in_other_ops.extend(group.members),
                    None => sorted.groups.push(group),
                }
            }
            sorted.avoided.insert(category, avoided);
        }
        sorted
    }

    /// Each known mistake has a group, and the other failures are split by their conditions.
    fn groups_of(
        &self,
        category: &Category,
        failures: Vec<Failure>,
        avoided: &Avoided,
    ) -> Vec<Group> {
        let mut named: Vec<(Option<Name>, Vec<Failure>)> = Vec::new();
        let mut unnamed = Vec::new();
        for failure in failures {
            match self.names.of(&failure) {
                None => unnamed.push(failure),
                name => match named.iter_mut().find(|(other, _)| are_same(name, other.as_ref())) {
                    Some((_, members)) => members.push(failure),
                    None => named.push((name.cloned(), vec![failure])),
                },
            }
        }
        let parts = match category {
            Category::Fault(_) if !unnamed.is_empty() => vec![unnamed],
            _ => avoided.split(unnamed),
        };
        let group = |(name, members): (Option<Name>, Vec<Failure>)| Group {
            category: category.clone(),
            name,
            part: avoided.part(&members),
            members,
            in_other_ops: Vec::new(),
        };
        let mut groups: Vec<_> =
            named.into_iter().chain(parts.into_iter().map(|it| (None, it))).map(group).collect();
        groups.sort_by_key(|group| !group.is_certain());
        while let Some((first, second)) = closest_pair(&groups, avoided) {
            let Group { members, .. } = groups.remove(second);
            let joined = &mut groups[first];
            // A name that fits only a part of a bug is not its name.
            if let Some(name) = &mut joined.name {
                name.is_certain &= 3 * members.len() <= joined.members.len();
            }
            joined.members.extend(members);
            joined.part = avoided.part(&joined.members);
        }
        groups
    }

    /// A finding for each group, with its smallest case.
    pub fn findings(mut self, session: &mut Session, shrinker: &mut Shrinker) -> Vec<Finding> {
        let mut findings = Vec::new();
        let mut unrepeated: Vec<(Counterexample, &Group)> = Vec::new();
        let mut blame = std::mem::take(&mut self.blame);
        for group in &self.groups {
            let clearest = self.clearest_member(group);
            let mut shows = |session: &mut Session, it: &Failure| {
                self.shows_alike(group, clearest, it)
                    && !matches!(blame.origin(session, it), Origin::Reply(_))
            };
            let example = shrinker.counterexample(session, clearest, &mut shows);
            if example.repeat == Repeat::No {
                unrepeated.push((example, group));
            } else {
                let has_right_schedule = group.category == Category::Verdict
                    && matches!(blame.origin(session, &example.failure), Origin::Itself);
                findings.push(Finding { has_right_schedule, ..self.finding(group, example) });
            }
        }
        findings.extend(self.unrepeated_findings(session, unrepeated));
        findings
    }

    /// The finding for one failure, shrunk or as it is. The groups and `closest` serve to name it.
    pub fn finding_for(
        &self,
        session: &mut Session,
        shrinker: Option<&mut Shrinker>,
        failure: &Failure,
        closest: RuleChanges,
    ) -> Finding {
        let of_rules = Diagnosis::of_rules(closest, &session.declared.rule_sets);
        let diagnosis = |it: &Failure| {
            if !of_rules.is_empty()
                && follows_from(closest.applied_to(it.exchange.request.rule_set), &it.exchange)
            {
                return of_rules.clone();
            }
            self.certain_name(it).map_or(Vec::new(), mistakes)
        };
        let diagnosed = diagnosis(failure);
        let mut shows = |_: &mut Session, it: &Failure| {
            (it.category(), it.symptom) == (failure.category(), failure.symptom)
                && diagnosis(it) == diagnosed
                && (self.novelty)(it) != Novelty::Explained
        };
        let example = match shrinker {
            Some(shrinker) => shrinker.counterexample(session, failure, &mut shows),
            None => Counterexample::confirmed(session, failure),
        };
        let order = (failure.symptom == Symptom::WrongDistance)
            .then(|| Order::of(self.log.all().chain([&example.failure.exchange])));
        let case = &example.failure;
        let is_its_group = |group: &&Group| {
            group.category == case.category() && self.cause(group, None, None).covers(case)
        };
        let mut cause = match self.groups.iter().find(is_its_group) {
            Some(group) => self.cause(group, Some(case), None),
            None => Cause::of_case(case),
        };
        if let (Cause::Bug { mistake, .. }, Some(name)) = (&mut cause, self.certain_name(case)) {
            *mistake = Some(name.mistakes[0]);
        }
        if matches!(diagnosed.first(), Some(Diagnosis::Rule { .. })) {
            cause = Cause::Rules(closest);
        }
        let requests = failure.requests.clone();
        Finding {
            diagnosis: diagnosed.clone(),
            order,
            cause: Some(cause),
            requests,
            ..Finding::of(example)
        }
    }

    fn certain_name(&self, failure: &Failure) -> Option<&Name> {
        let mut names = self.groups.iter().filter_map(|group| group.name.as_ref());
        names.find(|name| name.is_certain && name.fit(failure) == Fit::Predicts)
    }

    /// What the members of the group and its `case` have in common.
    fn cause(&self, group: &Group, case: Option<&Failure>, name: Option<&Name>) -> Cause {
        let members: Vec<_> = group.members.iter().chain(case).collect();
        Cause::Bug {
            mistake: name.map(|name| name.mistakes[0]),
            kinds: members.iter().map(|member| member.kind()).collect(),
            conditions: only_when(&members, group.members.len(), &self.avoided[&group.category]),
        }
    }

    /// The member that shows the group's cause and no other, as plainly as possible.
    fn clearest_member<'g>(&self, group: &'g Group) -> &'g Failure {
        let mut members: Vec<_> = group.members.iter().collect();
        members.sort_by_cached_key(|it| {
            let is_typical = it.facts.has_all(group.part.conditions);
            // A drawn schedule says more than a pick. Among verdicts, the worst symptom says most.
            let symptom = Some(it.symptom).filter(|_| it.op() == Op::Verdict);
            let novelty = (self.novelty)(it);
            (
                novelty,
                !is_typical,
                self.rivals(group, it),
                it.op() == Op::Pick,
                symptom,
                it.plainness(),
            )
        });
        let is_predicted =
            |it: &&&Failure| group.name.as_ref().is_some_and(|name| name.fit(it) == Fit::Predicts);
        let best = (self.novelty)(members[0]);
        members.retain(|member| (self.novelty)(member) == best);
        members.iter().find(is_predicted).unwrap_or(&members[0])
    }

    /// How many other groups may have a part in this failure, by their conditions or their names.
    fn rivals(&self, group: &Group, failure: &Failure) -> usize {
        let has_a_part = |other: &&Group| {
            (other.category == group.category && failure.facts.has_all(other.part.conditions))
                || other.name.as_ref().is_some_and(|name| name.fit(failure) != Fit::Unaffected)
        };
        self.groups.iter().filter(|other| !std::ptr::eq(*other, group)).filter(has_a_part).count()
    }

    /// Whether a `smaller` failure still shows the cause that the group's `clearest` member does.
    fn shows_alike(&self, group: &Group, clearest: &Failure, smaller: &Failure) -> bool {
        let keeps_cause = match &group.name {
            Some(name) if name.fit(clearest) == Fit::Predicts => name.fit(smaller) == Fit::Predicts,
            // Sizes may only make a bug more likely, so they are free to shrink.
            _ => {
                let needed = (group.part.conditions & clearest.facts)
                    .iter()
                    .filter(|&it| Facts::size(it).is_none());
                smaller.facts.has_all(needed.collect()) && self.names.of(smaller).is_none()
            }
        };
        smaller.category() == group.category
            && (smaller.symptom == clearest.symptom || group.category == Category::Decision)
            && keeps_cause
            && (self.novelty)(smaller) != Novelty::Explained
            && self.rivals(group, smaller) <= self.rivals(group, clearest)
    }

    fn finding(&self, group: &Group, example: Counterexample) -> Finding {
        let shown = &example.failure;
        let members: Vec<_> = group.members.iter().chain([shown]).collect();
        let all = || group.members.iter().chain(&group.in_other_ops);
        // The order is judged without the wrong distances that belong to other findings.
        let distances = self.log.right.iter().chain(members.iter().map(|it| &it.exchange));
        let order = (shown.symptom == Symptom::WrongDistance).then(|| Order::of(distances));
        let name =
            group.name.as_ref().filter(|name| name.is_certain && name.fit(shown) == Fit::Predicts);
        Finding {
            worst: all().map(|it| it.worst).fold(shown.symptom, Symptom::min),
            failed: all().map(|it| it.requests.len()).sum(),
            requests: all().flat_map(|it| it.requests.clone()).collect(),
            diagnosis: name.map_or(Vec::new(), mistakes),
            order,
            cause: Some(self.cause(group, Some(shown), name)),
            limit: natural_limit(shown, name, order, &members),
            ..Finding::of(example.clone())
        }
    }

    /// Wrong answers that a fresh instance does not give have one cause, whatever they are. If an
    /// earlier reply was doubled, then that is the cause, and also of the faults that do not repeat.
    fn unrepeated_findings(
        &self,
        session: &mut Session,
        unrepeated: Vec<(Counterexample, &Group)>,
    ) -> Vec<Finding> {
        let members = unrepeated.iter().flat_map(|(_, group)| &group.members);
        let doubled = members
            .map(|it| it.position)
            .min()
            .and_then(|first| self.doubled_reply(session, first));
        let mut findings: Vec<_> = doubled.iter().map(|it| Finding::of(it.clone())).collect();
        for (mut example, group) in unrepeated {
            if example.failure.exchange.timed_out() {
                // Only a request that had the full timeout is evidence of a hang.
                let in_full = Fault::timeout(session.timeout).what;
                let waited =
                    |it: &&Failure| it.exchange.fault().is_some_and(|fault| fault.what == in_full);
                let Some(hang) = group.members.iter().find(waited) else { continue };
                example = Counterexample::confirmed(session, hang);
            }
            let members = group.members.iter().chain(&group.in_other_ops);
            let requests: Vec<_> = members.flat_map(|it| it.requests.clone()).collect();
            let failed = requests.len();
            let is_answer = example.failure.exchange.fault().is_none();
            match findings
                .iter_mut()
                .find(|it| doubled.is_some() || (is_answer && it.fault().is_none()))
            {
                Some(same_cause) => {
                    same_cause.failed += failed;
                    same_cause.requests.extend(requests);
                }
                None => findings.push(Finding { failed, requests, ..Finding::of(example) }),
            }
        }
        findings
    }

    /// A request shortly before `position` to which a fresh instance gives more than one line.
    fn doubled_reply(&self, session: &mut Session, position: usize) -> Option<Counterexample> {
        let is_stray =
            |it: &Exchange| it.fault().is_some_and(|fault| fault.kind == FaultKind::Stray);
        let suspects = if session.host() == Host::Process { SUSPECTS } else { 0 };
        let mut before = self.log.right[..position].iter().rev().take(suspects);
        let stray = before
            .find_map(|it| session.ask_afresh(it.probe.clone()).filter(|(it, _)| is_stray(it)))?;
        Some(Counterexample::new(Failure::new(stray.0), Repeat::Yes))
    }
}

impl Group {
    /// What it costs to take in the failures of `other`; `None` if they have another cause.
    fn loss_by_taking(&self, other: &Self, avoided: &Avoided) -> Option<f64> {
        if other.is_certain()
            || self.part.stands_out_from(&other.part)
            || other.part.stands_out_from(&self.part)
        {
            return None;
        }
        // A verdict says too little for conditions alone to part its bugs. So wrong verdicts with two
        // names stay apart, and a few without a name join one only if they meet its conditions.
        if self.category == Category::Verdict && self.name.is_some() {
            let conditions = self.part.conditions;
            let are_telling = conditions.iter().any(|fact| !Facts::repeats_symptom(fact));
            if other.name.is_none() && are_telling && other.part.typical.has_all(conditions) {
                return Some(0.0);
            } else if other.name.is_some() || 3 * other.members.len() <= self.members.len() {
                return None;
            }
        }
        let leeway = match (&self.name, &other.name) {
            (None, None) => Leeway::Full,
            (Some(_), Some(_)) => Leeway::None,
            _ if self.is_certain() || !self.part.is_akin_to(&other.part) => Leeway::None,
            _ => Leeway::ForRareFacts,
        };
        Some(avoided.loss_by_joining(&self.part, &other.part, leeway)).filter(|&loss| loss <= 0.0)
    }

    fn is_certain(&self) -> bool {
        self.name.as_ref().is_some_and(|name| name.is_certain)
    }

    fn has_name(&self, name: Option<&Name>) -> bool {
        are_same(self.name.as_ref(), name)
    }
}

fn are_same(one: Option<&Name>, other: Option<&Name>) -> bool {
    one.zip(other)
        .is_some_and(|(one, other)| one.mistakes.iter().any(|it| other.mistakes.contains(it)))
}

/// The two groups that most likely have one cause, if any do. The second has no certain name.
fn closest_pair(groups: &[Group], avoided: &Avoided) -> Option<(usize, usize)> {
    let pairs = (0..groups.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let losses = pairs.filter_map(|(first, second)| {
        Some((groups[first].loss_by_taking(&groups[second], avoided)?, (first, second)))
    });
    losses.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, pair)| pair)
}

fn mistakes(name: &Name) -> Vec<Diagnosis> {
    name.mistakes.iter().map(|mistake| Diagnosis::of_mistake(mistake)).collect()
}

/// The conditions that every one of the `members` meets. So many of them came up `independently`.
fn only_when(members: &[&Failure], independently: usize, avoided: &Avoided) -> Vec<Condition> {
    let shared =
        members.iter().map(|it| it.facts).reduce(|one, other| one & other).unwrap_or_default();
    let mut conditions = Vec::new();
    for fact in avoided.conditions(shared, independently) {
        if let Condition::Above(size, _) = Condition::of(fact) {
            let size_of = |it: &&Failure| size.of(&it.exchange.request, it.exchange.counts_until());
            let least = members.iter().map(size_of).min().unwrap_or(1);
            conditions.push(Condition::Above(size, least - 1));
        } else if !Facts::repeats_symptom(fact) {
            conditions.push(Condition::Fact(fact));
        }
    }
    conditions
}
