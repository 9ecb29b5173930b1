//! Sorts the failures that have no name by their likely cause.
//!
//! The plainest failure is shrunk. The traits that survive are what its bug needs, so every failure
//! of its kind that has them is set aside as its group, and the plainest of the rest comes next.

use super::evidence::{Evidence, Failure};
use super::example::Example;
use super::finding::Finding;
use super::shrink::{Bug, shrink};
use super::symptom::Kind;
use super::theory::{Fit, Theory};
use super::traits::{Facts, Trait};
use crate::model::Op;
use crate::validate::judge::{Exchange, Interview};

/// After this many cases have been shrunk, what is left is grouped by its kind alone.
const MAX_SHRUNK: usize = 24;
/// How many failures are shrunk to see whether a trait is needed, and how many must keep it.
const TRIED_FOR_SPLIT: usize = 4;
const KEPT_FOR_SPLIT: usize = 3;

/// Whatever causes unexplained failures of one kind.
pub struct UnnamedBug<'a> {
    pub kind: Kind,
    pub theory: &'a Theory,
}

impl Bug for UnnamedBug<'_> {
    fn background(&self) -> &Theory {
        self.theory
    }

    fn noise(&self, exchange: &Exchange) -> Option<u8> {
        let shows = self.theory.fit(exchange) == Fit::No
            && Kind::of(exchange, &self.theory.behaviour(&exchange.request)) == self.kind;
        shows.then(|| self.theory.noise(exchange))
    }
}

struct Group {
    kind: Kind,
    /// The traits that its bug needs.
    needs: Vec<Trait>,
    example: Example,
    failures: Vec<Failure>,
}

pub fn findings(
    interview: &mut Interview,
    evidence: &Evidence,
    failures: Vec<Failure>,
) -> Vec<Finding> {
    let mut sorter = Sorter { interview, evidence, shrunk: 0 };
    let mut groups = sorter.cover(failures);
    for index in 0..groups.len() {
        while let Some(hidden) = sorter.split_off(&mut groups[index]) {
            groups.push(hidden);
        }
    }
    let groups = merged(groups, Group::is_another_face_of);
    groups
        .into_iter()
        .map(|it| evidence.finding(it.example, &it.failures, evidence.theory))
        .collect()
}

struct Sorter<'a, 'b> {
    interview: &'a mut Interview<'b>,
    evidence: &'a Evidence<'a>,
    shrunk: usize,
}

impl Sorter<'_, '_> {
    fn cover(&mut self, mut left: Vec<Failure>) -> Vec<Group> {
        let theory = self.evidence.theory;
        left.sort_by_cached_key(|it| (theory.noise(&it.exchange), it.plainness()));
        let mut groups = Vec::new();
        while let Some(plainest) = left.first().cloned() {
            let mut group = self.group_for(&plainest);
            self.drop_needless_traits(&mut group, &left);
            // The first is taken in any case, so that the loop ends.
            group.failures.push(left.remove(0));
            let belongs =
                |it: &mut Failure| it.kind == group.kind && it.facts.has_all(&group.needs);
            let others: Vec<_> = left.extract_if(.., belongs).collect();
            group.failures.extend(others);
            groups.push(group);
        }
        merged(groups, Group::overlaps)
    }

    /// With no failures yet.
    fn group_for(&mut self, failure: &Failure) -> Group {
        let bug = self.bug(failure);
        self.shrunk += 1;
        let mut example = if self.shrunk > MAX_SHRUNK {
            Example::confirmed(self.interview, &bug, &failure.exchange)
        } else {
            Example::smallest(self.interview, &bug, &failure.exchange)
        };
        let mut needs = self.facts(&example.exchange).decisive();
        // Hangs take too long to tell apart, and what does not repeat has no traits to go by.
        if self.shrunk > MAX_SHRUNK || !example.repeats || failure.exchange.timed_out() {
            needs.clear();
        }
        // It may only have been slow. The first hang of the run had the full timeout.
        if !example.repeats
            && failure.exchange.timed_out()
            && let Some(first) = self.evidence.items.iter().find(|it| it.exchange.timed_out())
            && first.exchange.request != failure.exchange.request
        {
            example = Example::confirmed(self.interview, &bug, first.exchange);
        }
        Group { kind: failure.kind.clone(), needs, example, failures: Vec::new() }
    }

    /// Shrinking can get stuck with a trait. One without which failures of the kind are about as
    /// frequent is not needed.
    fn drop_needless_traits(&self, group: &mut Group, failures: &[Failure]) {
        let alike: Vec<_> = failures.iter().filter(|it| it.kind == group.kind).collect();
        let asked = self.evidence.asked_beside(alike.iter().copied());
        let failed: Vec<_> = alike.iter().map(|it| &it.facts).collect();
        for suspect in group.needs.clone() {
            let mut others = group.needs.clone();
            others.retain(|&it| it != suspect);
            let (with, without) = rates(suspect, &others, &failed, &asked);
            if without * 2.0 > with {
                group.needs = others;
            }
        }
    }

    /// A bug that needs no trait covers the failures of one that needs some. Those stand out by
    /// being far more frequent where the trait is, and by keeping it when they are shrunk.
    fn split_off(&mut self, group: &mut Group) -> Option<Group> {
        let can_hide_one = group.telling_needs().is_empty() && !group.example.exchange.timed_out();
        if !group.example.repeats || !can_hide_one {
            return None;
        }
        let mut suspects: Vec<Trait> = Vec::new();
        for found in group.failures.iter().flat_map(|it| it.facts.decisive()) {
            if found.is_telling() && !group.needs.contains(&found) && !suspects.contains(&found) {
                suspects.push(found);
            }
        }
        suspects.retain(|&it| self.stands_out(group, it));
        for suspect in suspects {
            if self.shrunk >= MAX_SHRUNK {
                return None;
            }
            if let Some(seed) = self.one_that_needs(suspect, group) {
                let mut hidden = self.group_for(&seed);
                if hidden.needs.contains(&suspect) {
                    hidden.failures = group
                        .failures
                        .extract_if(.., |it| it.facts.has_all(&hidden.needs))
                        .collect();
                    return Some(hidden);
                }
            }
        }
        None
    }

    fn stands_out(&self, group: &Group, suspect: Trait) -> bool {
        let asked = self.evidence.asked_beside(group.failures.iter());
        let failed: Vec<_> = group.failures.iter().map(|it| &it.facts).collect();
        let (with, without) = rates(suspect, &group.needs, &failed, &asked);
        let far_more =
            (with >= 0.2 && with >= 4.0 * without) || (with >= 0.9 && with >= 1.5 * without);
        far_more && without > 0.0
    }

    /// A failure of the group that keeps `suspect` when it is shrunk, if most of those tried do.
    fn one_that_needs(&mut self, suspect: Trait, group: &Group) -> Option<Failure> {
        self.shrunk += 1;
        let mut keep_it = Vec::new();
        let with_it = group.failures.iter().filter(|it| it.facts.has(suspect));
        for (tried, failure) in with_it.take(TRIED_FOR_SPLIT).enumerate() {
            if tried - keep_it.len() > TRIED_FOR_SPLIT - KEPT_FOR_SPLIT {
                break;
            }
            let shrunk = shrink(self.interview, &self.bug(failure), &failure.exchange);
            if self.facts(&shrunk).has(suspect) {
                keep_it.push(failure);
            }
        }
        (keep_it.len() >= KEPT_FOR_SPLIT).then(|| keep_it[0].clone())
    }

    fn facts(&self, exchange: &Exchange) -> Facts {
        Facts::of_failure(exchange, &self.evidence.theory.behaviour(&exchange.request))
    }
}

impl<'a> Sorter<'a, '_> {
    fn bug(&self, failure: &Failure) -> UnnamedBug<'a> {
        UnnamedBug { kind: failure.kind.clone(), theory: self.evidence.theory }
    }
}

impl Group {
    fn telling_needs(&self) -> Vec<Trait> {
        self.needs.iter().copied().filter(|it| it.is_telling()).collect()
    }

    /// Shrinking can stop with a trait that is not needed, and then finds one bug twice.
    fn overlaps(&self, other: &Self) -> bool {
        let covers = |one: &Self, other: &Self| one.needs.iter().all(|it| other.needs.contains(it));
        let share_a_rare_trait = self.telling_needs().iter().any(|it| other.needs.contains(it));
        self.kind == other.kind
            && self.example.repeats == other.example.repeats
            && (covers(self, other) || covers(other, self) || share_a_rare_trait)
    }

    /// One bug can show in several ways. It then needs the same rare traits each time, or a few
    /// more where it shows only seldom.
    fn is_another_face_of(&self, other: &Self) -> bool {
        // Any other failure that has its cause in a simpler op has been traced there.
        let related = match (self.kind.op, other.kind.op) {
            (Some(Op::Verdict), Some(Op::Trace)) | (Some(Op::Trace), Some(Op::Verdict)) => true,
            (mine, theirs) => mine.is_some() && mine == theirs,
        };
        let takes_in = |main: &Self, side: &Self| {
            let needs = main.telling_needs();
            !needs.is_empty()
                && needs.iter().all(|it| side.needs.contains(it))
                && (needs == side.telling_needs() || side.failures.len() * 4 <= main.failures.len())
        };
        related && (takes_in(self, other) || takes_in(other, self))
    }

    /// Keeps the example with the worse symptom, or else the one that needs less.
    fn absorb(&mut self, mut other: Self) {
        if (other.kind.symptom, other.needs.len()) < (self.kind.symptom, self.needs.len()) {
            std::mem::swap(self, &mut other);
        }
        self.needs.retain(|it| other.needs.contains(it));
        self.failures.extend(other.failures);
    }
}

/// The share of requests that failed among those with `suspect`, and among those without it. Only
/// requests with all the `given` traits count.
fn rates(suspect: Trait, given: &[Trait], failed: &[&Facts], asked: &[&Facts]) -> (f64, f64) {
    let rate = |with: bool| {
        let count = |all: &[&Facts]| {
            all.iter().filter(|it| it.has_all(given) && it.has(suspect) == with).count()
        };
        match count(asked) {
            0 => 0.0,
            all => (count(failed) as f64 / all as f64).min(1.0),
        }
    };
    (rate(true), rate(false))
}

fn merged(groups: Vec<Group>, same_cause: fn(&Group, &Group) -> bool) -> Vec<Group> {
    let mut merged: Vec<Group> = Vec::new();
    for mut group in groups {
        while let Some(index) = merged.iter().position(|earlier| same_cause(earlier, &group)) {
            let mut earlier = merged.remove(index);
            earlier.absorb(group);
            group = earlier;
        }
        merged.push(group);
    }
    merged
}
