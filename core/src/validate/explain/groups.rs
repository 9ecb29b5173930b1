//! Sorts mismatches by their likely cause, and makes a finding of each group.
//!
//! Each known mistake has a group. Of what is left, the plainest is shrunk. The rare features that
//! survive are what its bug needs, so all that show like it and have them are its group.

use std::cmp::Reverse;

use super::advice::natural_limit;
use super::features::{Feature, Features, only_when};
use super::finding::{Diagnosis, Finding};
use super::log::Log;
use super::mismatch::{Mismatch, Symptom};
use super::names::{Name, Names, begins_like};
use super::shrink::{Counterexample, Shrinker};
use crate::model::Op;
use crate::validate::declared::GivenRules;
use crate::validate::judge::{Order, Session};
use crate::validate::scheduler::Behaviour;
use crate::validate::subject::Fault;

/// After so many unnamed groups, what is left is grouped by its symptom alone.
const MAX_GROUPS: usize = 24;

struct Group<'a> {
    name: Option<&'a Name>,
    example: Counterexample,
    /// The rare features that its bug needs.
    needs: Vec<Feature>,
    members: Vec<&'a Mismatch>,
    /// How many of them its known mistake does not predict.
    unnamed: usize,
}

/// A finding for each distinct cause.
pub fn findings(session: &mut Session, shrinker: &mut Shrinker, log: &Log) -> Vec<Finding> {
    let names = Names::new(log);
    let right: Vec<_> = log.right.iter().map(|it| (it.request.op(), Features::of(it))).collect();
    let mut sorter = Sorter { session, shrinker, names: &names, log, right };
    let mut named: Vec<_> = log.wrong.iter().map(|it| (it, names.of(it))).collect();
    let unnamed = named.extract_if(.., |(_, name)| name.is_none()).map(|(it, _)| it).collect();
    let named = named.into_iter().filter_map(|(it, name)| Some((it, name?))).collect();

    let mut groups = sorter.named_groups(named);
    for mut group in sorter.unnamed_groups(unnamed) {
        if let Some(index) = groups.iter().position(|earlier| earlier.has_the_cause_of(&group)) {
            group = groups.remove(index).joined(group);
        } else {
            groups.extend(sorter.hidden_in(&mut group));
        }
        // One bug can have a corner that looks like each of several known mistakes.
        while let Some(index) = groups.iter().position(|named| named.is_corner_of(&group)) {
            group.members.extend(groups.remove(index).members);
        }
        groups.push(group);
    }
    groups.into_iter().map(|group| sorter.finding(group)).collect()
}

/// The finding for one failure, shrunk or as it is. `survey` and `closest` serve only to name it.
pub fn finding_of(
    session: &mut Session,
    shrinker: Option<&mut Shrinker>,
    failure: &Mismatch,
    survey: &Log,
    closest: GivenRules,
) -> Finding {
    let names = Names::new(survey);
    let of_rules = Diagnosis::of_rules(closest, &session.declared);
    let diagnosis = |it: &Mismatch| {
        let follows = Behaviour::flawless(closest.applied_to(it.exchange.request.rule_set()));
        match begins_like(&follows, &it.exchange, u64::MAX) {
            Some(true) => of_rules.clone(),
            _ => names.of(it).map_or(Vec::new(), mistakes),
        }
    };
    let diagnosed = diagnosis(failure);
    let shows = |it: &Mismatch, like: &Mismatch| it.shows_like(like) && diagnosis(it) == diagnosed;
    let example = match shrinker {
        Some(shrinker) => shrinker.counterexample(session, failure, &shows),
        None => Counterexample::confirmed(session, failure, &shows),
    };
    let replies = survey.right.iter().chain(survey.wrong.iter().map(|it| &it.exchange));
    let order = (failure.symptom == Symptom::WrongDistance)
        .then(|| Order::of(replies.chain([&example.mismatch.exchange])));
    Finding { diagnosis: diagnosed.clone(), order, ..Finding::of(example) }
}

fn mistakes(name: &Name) -> Vec<Diagnosis> {
    name.mistakes.iter().map(|mistake| Diagnosis::of_mistake(mistake)).collect()
}

struct Sorter<'a, 'b> {
    session: &'a mut Session<'b>,
    shrinker: &'a mut Shrinker,
    names: &'a Names,
    log: &'a Log,
    /// The features of the requests that were answered rightly.
    right: Vec<(Op, Features)>,
}

impl<'a> Sorter<'a, '_> {
    fn named_groups(&mut self, mut left: Vec<(&'a Mismatch, &'a Name)>) -> Vec<Group<'a>> {
        // The simplest op shows a mistake best. Among verdicts, the worst symptom does.
        let clarity = |it: &Mismatch| match it.op() {
            Op::Distance => (0, None),
            Op::Trace => (1, None),
            Op::Pick => (2, None),
            Op::Verdict => (3, Some(it.symptom)),
        };
        left.sort_by_cached_key(|(it, _)| (clarity(it), it.plainness()));
        let mut groups = Vec::new();
        while let Some(&(first, name)) = left.first() {
            let is_same = |other: &Name| name.mistakes.iter().any(|it| other.mistakes.contains(it));
            let members: Vec<_> = left.extract_if(.., |it| is_same(it.1)).map(|it| it.0).collect();
            let like_first = members.iter().filter(|it| it.shows_like(first));
            let clearest = like_first.copied().find(|it| name.alone_leads_to(it));
            let shows = |it: &Mismatch, like: &Mismatch| match clearest {
                Some(_) => it.shows_like(like) && name.alone_leads_to(it),
                None => it.shows_like(like) && self.names.of(it).is_some_and(is_same),
            };
            let example =
                self.shrinker.counterexample(self.session, clearest.unwrap_or(first), &shows);
            let needs = example.mismatch.features.rare();
            groups.push(Group { name: Some(name), example, needs, members, unnamed: 0 });
        }
        groups
    }

    fn unnamed_groups(&mut self, mut left: Vec<&'a Mismatch>) -> Vec<Group<'a>> {
        left.sort_by_cached_key(|it| (it.plainness(), Reverse(it.symptom)));
        let mut groups = Vec::new();
        while let Some(&plainest) = left.first() {
            let mut group = self.group_around(plainest);
            // Hangs take too long to tell apart, and what does not repeat has no features to go by.
            if groups.len() >= MAX_GROUPS || !group.example.repeats || plainest.exchange.timed_out()
            {
                group.needs.clear();
            }
            let belongs =
                |it: &mut &Mismatch| it.shows_like(plainest) && it.features.has_all(&group.needs);
            group.members = left.extract_if(.., belongs).collect();
            if !group.example.repeats && plainest.exchange.timed_out() {
                // A wait that was cut short is no evidence of a hang.
                let in_full = Fault::timeout(self.session.timeout).what;
                let waited =
                    |it: &&&Mismatch| it.exchange.fault().is_some_and(|it| it.what == in_full);
                let Some(hang) = group.members.iter().find(waited) else { continue };
                group.example =
                    Counterexample::confirmed(self.session, hang, &Mismatch::shows_like);
            }
            groups.push(group);
        }
        groups
    }

    /// With no members yet.
    fn group_around(&mut self, failure: &Mismatch) -> Group<'a> {
        let names = self.names;
        let shows = |it: &Mismatch, like: &Mismatch| it.shows_like(like) && names.of(it).is_none();
        let example = self.shrinker.counterexample(self.session, failure, &shows);
        let mut needs = example.mismatch.features.rare();
        needs.retain(|&it| failure.features.has(it));
        Group { name: None, example, needs, members: Vec::new(), unnamed: 0 }
    }

    /// A bug that needs no rare feature hides one that shows like it and needs some. That one
    /// stands out in two ways: far more requests fail with its feature, and shrinking keeps it.
    fn hidden_in(&mut self, group: &mut Group<'a>) -> Vec<Group<'a>> {
        const SHRUNK: usize = 3;
        let mut hidden = Vec::new();
        if !group.needs.is_empty()
            || !group.example.repeats
            || group.example.mismatch.exchange.timed_out()
        {
            return hidden;
        }
        let mut suspects = Vec::new();
        for feature in group.members.iter().flat_map(|it| it.features.rare()) {
            if !suspects.contains(&feature) {
                suspects.push(feature);
            }
        }
        suspects
            .sort_by_cached_key(|&it| Reverse((self.failure_rates(group, it).0 * 100.0) as u32));
        for suspect in suspects {
            let having = group.members.iter().copied().filter(|it| it.features.has(suspect));
            let tried: Vec<_> = having.take(SHRUNK).collect();
            let (with, without) = self.failure_rates(group, suspect);
            let stands_out =
                (with >= 0.2 && with >= 4.0 * without) || (with >= 0.9 && with >= 1.5 * without);
            let names = self.names;
            let shows =
                |it: &Mismatch, like: &Mismatch| it.shows_like(like) && names.of(it).is_none();
            let mut keeps_it = |failure: &&Mismatch| {
                let (shrunk, finished) = self.shrinker.shrink(self.session, failure, &shows);
                finished && shrunk.features.has(suspect)
            };
            if stands_out && tried.len() == SHRUNK && tried.iter().all(&mut keeps_it) {
                let mut found = self.group_around(tried[0]);
                let belongs = |it: &mut &Mismatch| it.features.has(suspect);
                found.members = group.members.extract_if(.., belongs).collect();
                hidden.push(found);
            }
        }
        hidden
    }

    /// The share of requests that are in `group`, among those with `feature` and those without.
    fn failure_rates(&self, group: &Group, feature: Feature) -> (f64, f64) {
        let asked = self.asked_beside(group);
        let rate = |with: bool| {
            let failed = group.members.iter().filter(|it| it.features.has(feature) == with).count();
            failed as f64 / asked.iter().filter(|it| it.has(feature) == with).count().max(1) as f64
        };
        (rate(true), rate(false))
    }

    /// The features of all requests of the group's ops.
    fn asked_beside(&self, group: &Group) -> Vec<&Features> {
        let ops = Op::ALL.map(|op| group.members.iter().any(|it| it.op() == op));
        let wrong = self.log.wrong.iter().map(|it| (it.op(), &it.features));
        let all = self.right.iter().map(|(op, features)| (*op, features)).chain(wrong);
        all.filter(|&(op, _)| ops[op as usize]).map(|(_, features)| features).collect()
    }

    fn finding(&self, group: Group) -> Finding {
        let shown = &group.example.mismatch;
        let all = || group.members.iter().copied().chain([shown]);
        let features: Vec<_> = all().map(|it| &it.features).collect();
        // The wrong distances of other findings would spoil the picture.
        let distances = self.log.right.iter().chain(all().map(|it| &it.exchange));
        let mut finding = Finding {
            worst: all().map(|it| it.worst).fold(shown.symptom, Symptom::min),
            failed: group.members.len(),
            ..Finding::of(group.example.clone())
        };
        if group.example.repeats {
            finding.diagnosis = group.name.map_or(Vec::new(), mistakes);
            finding.only_when = only_when(&features, self.asked_beside(&group));
            finding.order = (shown.symptom == Symptom::WrongDistance).then(|| Order::of(distances));
            finding.limit = natural_limit(shown, group.name, finding.order, &features);
        }
        finding
    }
}

impl Group<'_> {
    /// Whether an unnamed group is most likely another face of this one's bug, or a near relative
    /// of its known mistake.
    fn has_the_cause_of(&self, other: &Self) -> bool {
        let (mine, theirs) = (&self.example.mismatch, &other.example.mismatch);
        if !self.example.repeats || !other.example.repeats {
            // Wrong answers that a fresh instance does not give have one cause, whatever they are.
            let are_answers = mine.exchange.fault().is_none() && theirs.exchange.fault().is_none();
            let are_alike = are_answers || mine.shows_like(theirs);
            return self.example.repeats == other.example.repeats && are_alike;
        }
        let is_schedule =
            |it: &Mismatch| it.op() != Op::Distance && it.symptom != Symptom::NoAnswer;
        let are_related = mine.shows_like(theirs) || (is_schedule(mine) && is_schedule(theirs));
        if !self.needs.is_empty() || !other.needs.is_empty() {
            // Groups come plainest first, so a later one that needs nothing shows that the earlier
            // got stuck in shrinking.
            let was_stuck =
                self.name.is_none() && other.needs.is_empty() && mine.shows_like(theirs);
            return was_stuck
                || (are_related && self.needs.iter().any(|it| other.needs.contains(it)));
        }
        let (larger, smaller) =
            if self.members.len() >= other.members.len() { (self, other) } else { (other, self) };
        if self.name.is_some() {
            let lies_within = larger.common().iter().all(|it| smaller.common().contains(it));
            let needs_history = |it: &Self| it.common().contains(&Feature::InitialMiss);
            return mine.shows_like(theirs)
                && lies_within
                && needs_history(self) <= needs_history(other);
        }
        // One wrong slice can look like a wrong choice in one set and a forbidden job in the next.
        let are_traces = (mine.op(), theirs.op()) == (Op::Trace, Op::Trace) && are_related;
        let need_the_same = self.common() == other.common() && !self.common().is_empty();
        mine.shows_like(theirs) || (are_traces && need_the_same)
    }

    /// The ordinary features that all its members have.
    fn common(&self) -> Vec<Feature> {
        let ordinary = [Feature::InitialMiss, Feature::Tie, Feature::Miss, Feature::Violation];
        let is_common = |it: &Feature| self.members.iter().all(|member| member.features.has(*it));
        ordinary.into_iter().filter(is_common).collect()
    }

    fn is_corner_of(&self, other: &Self) -> bool {
        self.name.is_some()
            && other.name.is_none()
            && 2 * self.members.len() <= other.members.len()
            && self.needs.iter().all(|it| other.needs.contains(it))
            && self.has_the_cause_of(other)
    }

    fn joined(mut self, mut other: Self) -> Self {
        self.unnamed += other.members.len();
        // A name that fits only a part of a bug is not its name.
        if self.name.is_some() && self.unnamed * 4 > self.members.len() + other.members.len() {
            std::mem::swap(&mut self, &mut other);
        }
        self.members.extend(other.members);
        self
    }
}
