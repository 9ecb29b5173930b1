//! Sorts failures by their likely cause.

use std::collections::BTreeMap;

use super::blame::Blame;
use super::cause::Cause;
use super::conditions::{Avoided, Part};
use super::facts::{Condition, Facts, Size};
use super::failure::{Category, Failure, Novelty};
use super::log::Log;
use super::names::{Fit, Name, Names};
use crate::model::Op;
use crate::validate::judge::Session;

/// The failures of a run, in groups that most likely have one cause each.
pub struct Groups<'a> {
    pub(super) log: &'a Log,
    pub(super) blame: Blame,
    pub(super) all: Vec<Group>,
    pub(super) novelty: &'a dyn Fn(&Failure) -> Novelty,
    names: Names,
    avoided: BTreeMap<Category, Avoided>,
}

pub struct Group {
    pub category: Category,
    pub name: Option<Name>,
    pub members: Vec<Failure>,
    /// Failures of more complex ops that are laid to the same bug.
    pub in_other_ops: Vec<Failure>,
    part: Part,
}

impl<'a> Groups<'a> {
    /// An implementation that `is_broken` gets even plain schedules wrong. Nothing can be told
    /// apart behind such a bug, so all its wrong choices and verdicts without a name are one group.
    pub fn new(
        session: &mut Session,
        log: &'a Log,
        is_broken: bool,
        novelty: &'a dyn Fn(&Failure) -> Novelty,
    ) -> Self {
        let mut blame = Blame::new(log);
        let failures = blame.root_failures(session, log, novelty);
        let names = Names::new(log, &failures);
        let mut groups =
            Self { log, blame, all: Vec::new(), novelty, names, avoided: BTreeMap::new() };
        groups.sort(failures, is_broken);
        groups
    }

    fn sort(&mut self, failures: Vec<Failure>, is_broken: bool) {
        let mut by_category: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for failure in failures {
            by_category.entry(failure.category()).or_default().push(failure);
        }
        for (category, failures) in by_category {
            let mut ops = Op::ALL.to_vec();
            ops.retain(|&op| failures.iter().any(|failure| failure.op() == op));
            let avoided = Avoided::new(self.log, &category, &ops);
            let is_split = !is_broken && !matches!(category, Category::Fault(_));
            for group in self.groups_of(&category, failures, &avoided, is_split) {
                let is_behind_crude_bug =
                    is_broken && group.confirmed_name().is_none() && category == Category::Verdict;
                let takes_it = |simpler: &&mut Group| {
                    have_same_name(simpler.name.as_ref(), group.name.as_ref())
                        || (is_behind_crude_bug && simpler.confirmed_name().is_none())
                };
                match self.all.iter_mut().find(takes_it) {
                    Some(simpler) => simpler.in_other_ops.extend(group.members),
                    None => self.all.push(group),
                }
            }
            self.avoided.insert(category, avoided);
        }
    }

    /// Each known mistake has a group. The other failures are one more, unless it `is_split`.
    fn groups_of(
        &self,
        category: &Category,
        failures: Vec<Failure>,
        avoided: &Avoided,
        is_split: bool,
    ) -> Vec<Group> {
        let mut parts: Vec<(Option<&Name>, Vec<Failure>)> = Vec::new();
        let mut unnamed = Vec::new();
        for failure in failures {
            let name = self.names.of(&failure);
            if name.is_none() {
                unnamed.push(failure);
            } else if let Some((_, members)) =
                parts.iter_mut().find(|(other, _)| have_same_name(name, *other))
            {
                members.push(failure);
            } else {
                parts.push((name, vec![failure]));
            }
        }
        if is_split {
            parts.extend(avoided.split(unnamed).into_iter().map(|members| (None, members)));
        } else if !unnamed.is_empty() {
            parts.push((None, unnamed));
        }
        let mut groups = Vec::new();
        for (name, members) in parts {
            let (category, part) = (category.clone(), avoided.part(&members));
            groups.push(Group {
                category,
                name: name.cloned(),
                members,
                in_other_ops: Vec::new(),
                part,
            });
        }
        while let Some((first, second)) = closest_pair(&groups, avoided) {
            let Group { members, .. } = groups.remove(second);
            let joined = &mut groups[first];
            // A name that fits only a part of a bug is not its name.
            if let Some(name) = &mut joined.name {
                name.is_confirmed &= 3 * members.len() <= joined.members.len();
            }
            joined.members.extend(members);
            joined.part = avoided.part(&joined.members);
        }
        groups
    }

    /// The name, among those of the groups, that predicts this failure.
    pub(super) fn name_of(&self, failure: &Failure) -> Option<&Name> {
        let mut names = self.all.iter().filter_map(Group::confirmed_name);
        names.find(|name| name.fit(failure) == Fit::Predicts)
    }

    /// What all failures of the group, and its `case`, have in common.
    pub(super) fn cause(
        &self,
        group: &Group,
        case: Option<&Failure>,
        name: Option<&Name>,
    ) -> Cause {
        let mut failures: Vec<_> = group.members.iter().chain(case).collect();
        if name.is_none() {
            failures.extend(&group.in_other_ops);
        }
        let mut shared = failures[0].facts;
        for failure in &failures {
            shared = shared & failure.facts;
        }
        let mut conditions = Vec::new();
        for fact in self.avoided[&group.category].conditions(shared, group.members.len()) {
            match Condition::of(fact) {
                // Shrinking finds the true bound of these sizes. Of the others it is mostly too high.
                Condition::Above(size @ (Size::K | Size::Tasks | Size::Jobs), _) => {
                    let sizes = failures.iter().map(|failure| failure.size(size));
                    conditions.push(Condition::Above(size, sizes.min().unwrap_or(1) - 1));
                }
                _ if Facts::repeats_symptom(fact) => {}
                condition => conditions.push(condition),
            }
        }
        let kinds = failures.iter().map(|failure| failure.kind()).collect();
        Cause::Bug { mistake: name.map(|name| name.mistakes[0]), kinds, conditions }
    }

    /// The member that shows the group's cause and no other, as plainly as possible.
    pub(super) fn clearest_member<'g>(&self, group: &'g Group) -> &'g Failure {
        let key = |member: &&Failure| {
            let is_predicted = group.is_predicted(member);
            let is_typical = member.facts.has_all(group.part.conditions);
            let fit =
                ((self.novelty)(member), !is_predicted, !is_typical, self.rivals(group, member));
            // A drawn schedule says more than a pick. Among verdicts, the worst symptom says most.
            let symptom = if member.op() == Op::Verdict { Some(member.symptom) } else { None };
            (fit, member.op() == Op::Pick, symptom, member.plainness())
        };
        group.members.iter().min_by_key(key).expect("no group is empty")
    }

    /// How many other groups may have a part in this failure, by their conditions or their names.
    fn rivals(&self, group: &Group, failure: &Failure) -> usize {
        let mut rivals = 0;
        for other in self.all.iter().filter(|&other| !std::ptr::eq(other, group)) {
            let meets =
                other.category == group.category && failure.facts.has_all(other.part.conditions);
            if meets || other.name.as_ref().is_some_and(|name| name.fit(failure) != Fit::Unaffected)
            {
                rivals += 1;
            }
        }
        rivals
    }

    /// Returns the test of whether a smaller failure still shows what the group's `clearest` does.
    pub(super) fn shows_alike(
        &self,
        group: &Group,
        clearest: &Failure,
    ) -> impl Fn(&Failure) -> bool {
        let (is_predicted, rivals) = (group.is_predicted(clearest), self.rivals(group, clearest));
        // Sizes may only make a bug more likely, so they are free to shrink.
        let conditions = (group.part.conditions & clearest.facts).iter();
        let needed =
            conditions.filter(|&fact| Condition::of(fact) == Condition::Fact(fact)).collect();
        move |smaller| {
            if smaller.category() != group.category
                || (smaller.symptom != clearest.symptom && group.category != Category::Decision)
                || (self.novelty)(smaller) == Novelty::Explained
                || self.rivals(group, smaller) > rivals
            {
                return false;
            }
            if is_predicted { group.is_predicted(smaller) } else { smaller.facts.has_all(needed) }
        }
    }
}

impl Group {
    pub fn confirmed_name(&self) -> Option<&Name> {
        self.name.as_ref().filter(|name| name.is_confirmed)
    }

    pub fn is_predicted(&self, failure: &Failure) -> bool {
        self.name.as_ref().is_some_and(|name| name.fit(failure) == Fit::Predicts)
    }

    /// The members, and the failures in other ops.
    pub fn failures(&self) -> impl Iterator<Item = &Failure> {
        self.members.iter().chain(&self.in_other_ops)
    }
}

fn have_same_name(one: Option<&Name>, other: Option<&Name>) -> bool {
    let (Some(one), Some(other)) = (one, other) else { return false };
    one.mistakes.iter().any(|mistake| other.mistakes.contains(mistake))
}

/// The two groups that most likely have one cause, if any do. The second has no name.
fn closest_pair(groups: &[Group], avoided: &Avoided) -> Option<(usize, usize)> {
    let mut closest = None;
    let mut least_loss = 0.0;
    for second in (0..groups.len()).filter(|&second| groups[second].name.is_none()) {
        for first in 0..second {
            let loss = avoided.loss_by_joining(&groups[first].part, &groups[second].part);
            if loss < least_loss {
                (closest, least_loss) = (Some((first, second)), loss);
            }
        }
    }
    closest
}
