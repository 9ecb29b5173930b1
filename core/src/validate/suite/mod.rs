//! Which task sets an implementation is asked about: the corpus, then the smallest sets, then
//! generated ones, under each rule set that it declares.

mod kinds;
mod trial;

pub use trial::{Trial, choices};

use super::implementation::RuleSet;
use super::protocol::Problem;
use super::{Capabilities, Options};
use crate::corpus;
use crate::format::Case;
use crate::generate::{Dice, Enumeration};
use crate::model::TieBreak;

/// What a run goes through.
#[derive(Clone, Copy)]
pub enum Selection<'a> {
    Suite,
    Trials(&'a [Trial]),
    /// Saved cases, under their own rules.
    Replay(&'a [Case]),
}

pub struct Suite<'a> {
    declared: &'a Capabilities,
    seed: u64,
    corpus: Vec<Trial>,
    /// Asked under every rule set.
    smallest: Enumeration,
    /// Dealt out among the rule sets.
    next_smallest: Enumeration,
    enumerated: u64,
}

impl<'a> Suite<'a> {
    pub fn new(declared: &'a Capabilities, options: &Options) -> Self {
        let mut corpus = Self::known(declared.rule_sets.iter().copied(), true);
        // However few the cases, each stage gets some.
        corpus.truncate(usize::try_from(options.cases.div_ceil(2)).unwrap_or(usize::MAX));
        let [smallest, next_smallest] =
            [1, 2].map(|k| Enumeration::new(2, 2, k).expect("these bounds are small"));
        let all = smallest.len() * declared.rule_sets.len() as u64 + next_smallest.len();
        let enumerated = all.min((options.cases - corpus.len() as u64) / 3 * 2);
        Self { declared, seed: options.seed, corpus, smallest, next_smallest, enumerated }
    }

    /// The corpus under each of `rule_sets`. A deep case is deep only under its own rules.
    pub fn known(rule_sets: impl Iterator<Item = RuleSet> + Clone, deep: bool) -> Vec<Trial> {
        let trials = corpus::cases().iter().flat_map(|known| {
            let own = known.case.set.rules();
            let applies = move |rule_set: &RuleSet| match rule_set.any_tie {
                _ if !known.is_deep() => true,
                true => {
                    deep && own.tie_break == TieBreak::Edf && RuleSet::any_tie(own) == *rule_set
                }
                false => deep && own == rule_set.rules,
            };
            rule_sets.clone().filter(applies).map(|rule_set| {
                let problem = Problem::new(known.case.set.clone(), rule_set);
                Trial::new(problem, if known.is_deep() { Trial::DEEP } else { Trial::LONG })
            })
        });
        trials.collect()
    }

    /// The trial with this number; `None` if the declared limits leave no room for one.
    pub fn get(&self, number: u64) -> Option<Trial> {
        let Some(number) = number.checked_sub(self.corpus.len() as u64) else {
            return Some(self.corpus[number as usize].clone());
        };
        let rule_sets = &self.declared.rule_sets;
        let count = rule_sets.len() as u64;
        let rule_set = *rule_sets.get(number.checked_rem(count)? as usize)?;
        if let Some(number) = number.checked_sub(self.enumerated) {
            let mut dice = Dice::from_seed(self.seed, number);
            return kinds::trial(self.declared, rule_set, number / count, &mut dice);
        }
        let set = match number.checked_sub(self.smallest.len() * count) {
            None => self.smallest.get(number / count, rule_set.rules),
            // A stride that shares no factor with the count spreads a partial pass over all sets.
            Some(nth) => {
                self.next_smallest.get(nth * 1999 % self.next_smallest.len(), rule_set.rules)
            }
        };
        Some(Trial::new(Problem::new(set, rule_set), Trial::SHORT))
    }

    /// A generated trial of any kind, under any declared rules.
    pub fn rolled(declared: &Capabilities, dice: &mut Dice) -> Option<Trial> {
        let rule_set = declared.rule_sets[dice.count(0..=declared.rule_sets.len().checked_sub(1)?)];
        kinds::trial(declared, rule_set, dice.within(0..=255), dice)
    }

    /// Small trials and a few long sequences under one rule set: the evidence for a diagnosis.
    pub fn survey(declared: &Capabilities, rule_set: RuleSet) -> impl Iterator<Item = Trial> {
        let generated = (0..300).filter_map(move |number| {
            kinds::for_survey(declared, rule_set, number, &mut Dice::from_seed(0, number))
        });
        Self::known([rule_set].into_iter(), false).into_iter().chain(generated)
    }
}
