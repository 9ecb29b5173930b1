//! The task sets of a run, in order: the paper's and the regressions, the smallest sets, the deep
//! ones, and then generated ones, under each declared rule set.

use super::deep::deep_trials;
use super::kinds;
use super::trial::Trial;
use crate::corpus;
use crate::generate::{Dice, Enumeration};
use crate::model::{Rules, TaskSet};
use crate::validate::declared::Capabilities;

/// It takes about this many generated sets for every kind of hard input to come up.
const GENERATED_PER_RULE_SET: usize = 200;
/// How many sets a survey has.
const SURVEY: u64 = 500;

pub struct Suite<'a> {
    declared: &'a Capabilities,
    seed: u64,
    /// The trials before the generated ones.
    listed: Vec<Trial>,
}

impl<'a> Suite<'a> {
    pub fn new(declared: &'a Capabilities, seed: u64, cases: u64) -> Self {
        // However few the cases, each stage gets some.
        let cases = usize::try_from(cases).unwrap_or(usize::MAX);
        let mut listed = examples(declared);
        listed.truncate(cases.div_ceil(3));
        let deep = declared.rule_sets.iter().flat_map(|&it| deep_trials(it, declared, seed));
        let deep: Vec<_> = deep.take((cases - listed.len()) / 3).collect();
        let left = cases - listed.len() - deep.len();
        let spare = left.saturating_sub(GENERATED_PER_RULE_SET * declared.rule_sets.len());
        listed.extend(smallest(declared).take(spare.clamp(left / 3, left / 3 * 2)));
        // These come late, so that an implementation's own rules are known by then. Under other
        // rules a deep case may have no end in reach.
        listed.extend(deep);
        Self { declared, seed, listed }
    }

    /// The trial with this number; `None` if the declared limits leave no room for one.
    pub fn get(&self, number: u64) -> Option<Trial> {
        let Some(generated) = number.checked_sub(self.listed.len() as u64) else {
            return Some(self.listed[number as usize].clone());
        };
        let count = self.declared.rule_sets.len() as u64;
        let rule_set = self.declared.rule_sets[generated.checked_rem(count)? as usize];
        let mut dice = Dice::from_seed(self.seed, generated);
        kinds::trial(self.declared, rule_set, generated / count, &mut dice)
    }

    /// A generated trial of any kind, under any declared rules.
    pub fn rolled(declared: &Capabilities, dice: &mut Dice) -> Option<Trial> {
        let rule_set = declared.rule_sets[dice.count(0..=declared.rule_sets.len().checked_sub(1)?)];
        kinds::trial(declared, rule_set, dice.within(0..=255), dice)
    }

    /// Small sets and a few long sequences: quick evidence on what an implementation does.
    pub fn survey(declared: &Capabilities) -> impl Iterator<Item = Trial> {
        let count = declared.rule_sets.len() as u64;
        // Each of many rule sets needs evidence of its own, though less than a single one does.
        let numbers = 0..SURVEY.max(SURVEY / 5 * count);
        let generated = numbers.filter_map(move |number| {
            let rule_set = declared.rule_sets[number.checked_rem(count)? as usize];
            kinds::for_survey(declared, rule_set, number / count, &mut Dice::from_seed(0, number))
        });
        generated.chain(examples(declared))
    }
}

/// The corpus without its deep cases, under every declared rule set.
fn examples(declared: &Capabilities) -> Vec<Trial> {
    let mut trials = Vec::new();
    for known in corpus::all_cases() {
        let set = &known.case.set;
        if !known.is_deep() && declared.limits.admit(set) {
            let under = |&rule_set| Trial::new(set.clone(), rule_set, Trial::LONG);
            trials.extend(declared.rule_sets.iter().map(under));
        }
    }
    trials
}

/// All sets of two tasks with T ≤ 2: those with k = 1 under every rule set, and then those with
/// k ≤ 2 dealt out among the rule sets.
fn smallest(declared: &Capabilities) -> impl Iterator<Item = Trial> {
    let sets = |max_k| {
        let all = Enumeration::new(2, 2, max_k).expect("these bounds are small");
        // A stride that shares no factor with the count spreads a partial pass over all sets.
        let sets = (0..all.len()).map(move |nth| all.get(nth * 1999 % all.len(), Rules::default()));
        sets.filter(|set| declared.limits.admit(set))
    };
    let trial = |set: &TaskSet, rule_set| Trial::new(set.clone(), rule_set, Trial::SHORT);
    let under_each = move |set| declared.rule_sets.iter().map(move |&it| trial(&set, it));
    let dealt = sets(2).zip(declared.rule_sets.iter().cycle());
    sets(1).flat_map(under_each).chain(dealt.map(move |(set, &it)| trial(&set, it)))
}
