//! The bodies of the fuzz targets on task sets.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{LazyLock, Mutex, PoisonError};

use super::category::{Category, Ending, Score};
use super::property::Property;
use super::selection::Thoroughness;
use super::tally::Tally;
use crate::corpus;
use crate::format::Case;
use crate::model::TaskSet;

/// The fuzzer is rewarded this many times while the depth doubles.
const STEPS_PER_DOUBLING: f64 = 8.0;
const STEPS_PER_CATEGORY: usize = 128;

/// [`fuzz_deep`] returns counter indices below this.
pub const DEEP_COUNTERS: usize = 1 << 16;

/// The body of a fuzz target. Now and then it prints what the run has covered.
///
/// # Panics
///
/// With the set as YAML, if the property does not hold.
pub fn fuzz(property: Property, set: &TaskSet) {
    static SO_FAR: LazyLock<Mutex<(u64, Tally)>> = LazyLock::new(Mutex::default);
    let (inputs, tally) = &mut *SO_FAR.lock().unwrap_or_else(PoisonError::into_inner);
    if let Err(disagreement) = property.check(set, Thoroughness::Fuzzed, tally) {
        let yaml = Case::from(set.clone()).to_yaml();
        panic!("{} fails: {disagreement}\n\n{yaml}", property.name());
    }
    *inputs += 1;
    // libFuzzer ends the process itself, so there is no last moment at which to print.
    if (*inputs >= 1024 && inputs.is_power_of_two()) || *inputs % (1 << 17) == 0 {
        eprint!("{}, after {inputs} inputs:\n{tally}", property.name());
    }
}

/// The body of the `deep` target. Gives the coverage counters to set: one for each step of depth
/// that `set` reaches in its category, so that only a deeper set has one that is new.
///
/// # Panics
///
/// As [`fuzz`] does. Only a set that is the deepest so far in its category is checked.
pub fn fuzz_deep(set: &TaskSet) -> Range<usize> {
    static RECORDS: Mutex<Records> = Mutex::new(Records(BTreeMap::new()));
    let Some(score) = Score::of(set) else { return 0..0 };
    let mut records = RECORDS.lock().unwrap_or_else(PoisonError::into_inner);
    if records.is_beaten_by(score) {
        fuzz(Property::Deep, set);
        eprint!("{}", records.add(score));
    }
    counters(score)
}

fn counters(score: Score) -> Range<usize> {
    let steps = (score.hyperperiods.max(1) as f64).log2() * STEPS_PER_DOUBLING;
    let first = score.category.number() * STEPS_PER_CATEGORY;
    first..first + (steps as usize).min(STEPS_PER_CATEGORY)
}

/// The most hyperperiods so far in each category.
struct Records(BTreeMap<Category, u64>);

impl Records {
    fn is_beaten_by(&self, score: Score) -> bool {
        self.0.get(&score.category).is_none_or(|&record| score.hyperperiods > record)
    }

    /// Stores a new record. Gives the lines to print if it also beats the records of the other
    /// categories.
    fn add(&mut self, Score { category, hyperperiods }: Score) -> String {
        let beats = |ending| {
            let mut rivals = self.0.iter().filter(|(other, _)| other.ending == ending);
            rivals.all(|(_, &record)| hyperperiods > record)
        };
        let mut lines = String::new();
        if beats(category.ending) {
            let title = match category.ending {
                Ending::Failure => "latest failure",
                Ending::Cycle => "longest cycle",
            };
            lines += &format!("{title}: {hyperperiods} hyperperiods\n");
        }
        if beats(Ending::Failure) && beats(Ending::Cycle) {
            lines += &format!("deepest: {hyperperiods} hyperperiods\n");
        }
        self.0.insert(category, hyperperiods);
        lines
    }
}

/// The `parse` target starts from these inputs, which are the protocol's messages and the corpus
/// cases as files.
pub fn parse_seeds() -> Vec<Vec<u8>> {
    let messages = include_str!("../../tests/data/protocol.jsonl").lines().map(String::from);
    let cases = corpus::all_cases().iter().filter(|known| !known.is_deep());
    let files = cases.flat_map(|known| [known.case.to_yaml(), known.case.to_json()]);
    messages.chain(files).map(String::into_bytes).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{figure_1, figure_4};
    use crate::harness::category::LIMITS;
    use crate::model::Rules;

    fn score(set: &TaskSet, hyperperiods: u64) -> Score {
        Score { hyperperiods, ..Score::of(set).unwrap() }
    }

    #[test]
    fn a_deeper_set_has_more_counters_and_categories_share_none() {
        let lengths = [0, 1, 2, 1024, u64::MAX].map(|it| counters(score(&figure_1(), it)).len());
        assert_eq!(lengths, [0, 0, 8, 80, STEPS_PER_CATEGORY]);
        assert_eq!(
            counters(score(&figure_1(), u64::MAX)).end,
            counters(score(&figure_4(), 2)).start
        );
        let categories = Rules::all_with_overrun().count() * LIMITS.len() * 2;
        assert!(categories * STEPS_PER_CATEGORY <= DEEP_COUNTERS);
    }

    #[test]
    fn failures_and_cycles_have_records_of_their_own() {
        let mut records = Records(BTreeMap::new());
        let both = "latest failure: 9 hyperperiods\ndeepest: 9 hyperperiods\n";
        assert_eq!(records.add(score(&figure_1(), 9)), both);
        assert_eq!(records.add(score(&figure_4(), 5)), "longest cycle: 5 hyperperiods\n");
        assert_eq!([5, 6].map(|it| records.is_beaten_by(score(&figure_4(), it))), [false, true]);
    }
}
