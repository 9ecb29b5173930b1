//! The bodies of the fuzz targets on task sets.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{LazyLock, Mutex, PoisonError};

use super::niche::{Ending, Find, Niche};
use super::property::Property;
use super::sample::Depth;
use super::tally::Tally;
use crate::corpus;
use crate::format::Case;
use crate::model::TaskSet;

/// How many steps of depth the fuzzer is told of for each doubling.
const STEPS_PER_DOUBLING: f64 = 8.0;
const STEPS_PER_NICHE: usize = 128;

/// How many counters [`fuzz_deep`] may name.
pub const DEEP_COUNTERS: usize = 1 << 16;

/// The body of a fuzz target. Now and then it prints what the run has covered.
///
/// # Panics
///
/// With the set as YAML, if the property does not hold.
pub fn fuzz(property: Property, set: &TaskSet) {
    static SO_FAR: LazyLock<Mutex<(u64, Tally)>> = LazyLock::new(Mutex::default);
    let (inputs, tally) = &mut *SO_FAR.lock().unwrap_or_else(PoisonError::into_inner);
    if let Err(disagreement) = property.check(set, Depth::Fuzzed, tally) {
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
/// that `set` reaches in its niche, so that only a deeper set has one that is new.
///
/// # Panics
///
/// As [`fuzz`] does. Only a set that is the deepest so far in its niche is checked.
pub fn fuzz_deep(set: &TaskSet) -> Range<usize> {
    static RECORDS: Mutex<Records> = Mutex::new(Records(BTreeMap::new()));
    let Some(find) = Find::of(set) else { return 0..0 };
    let mut records = RECORDS.lock().unwrap_or_else(PoisonError::into_inner);
    if records.is_beaten_by(find) {
        fuzz(Property::Deep, set);
        eprint!("{}", records.add(find));
    }
    counters(find)
}

fn counters(find: Find) -> Range<usize> {
    let steps = (find.hyperperiods.max(1) as f64).log2() * STEPS_PER_DOUBLING;
    let first = find.niche.number() * STEPS_PER_NICHE;
    first..first + (steps as usize).min(STEPS_PER_NICHE)
}

/// The most hyperperiods so far in each niche.
struct Records(BTreeMap<Niche, u64>);

impl Records {
    fn is_beaten_by(&self, find: Find) -> bool {
        self.0.get(&find.niche).is_none_or(|&record| find.hyperperiods > record)
    }

    /// Gives the lines to print, if it beats the other niches too.
    fn add(&mut self, Find { niche, hyperperiods }: Find) -> String {
        let beats = |ending| {
            let mut rivals = self.0.iter().filter(|(other, _)| other.ending == ending);
            rivals.all(|(_, &record)| hyperperiods > record)
        };
        let mut lines = String::new();
        if beats(niche.ending) {
            let title = match niche.ending {
                Ending::Failure => "latest failure",
                Ending::Cycle => "longest cycle",
            };
            lines += &format!("{title}: {hyperperiods} hyperperiods\n");
        }
        if beats(Ending::Failure) && beats(Ending::Cycle) {
            lines += &format!("deepest: {hyperperiods} hyperperiods\n");
        }
        self.0.insert(niche, hyperperiods);
        lines
    }
}

/// Starting points for the `parse` target: the protocol's messages, and corpus cases as files.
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
    use crate::harness::niche::LIMITS;
    use crate::model::Rules;

    fn find(set: &TaskSet, hyperperiods: u64) -> Find {
        Find { hyperperiods, ..Find::of(set).unwrap() }
    }

    #[test]
    fn a_deeper_set_has_more_counters_and_niches_share_none() {
        let lengths = [0, 1, 2, 1024, u64::MAX].map(|it| counters(find(&figure_1(), it)).len());
        assert_eq!(lengths, [0, 0, 8, 80, STEPS_PER_NICHE]);
        assert_eq!(counters(find(&figure_1(), u64::MAX)).end, counters(find(&figure_4(), 2)).start);
        let niches = Rules::all_with_overrun().count() * LIMITS.len() * 2;
        assert!(niches * STEPS_PER_NICHE <= DEEP_COUNTERS);
    }

    #[test]
    fn failures_and_cycles_have_records_of_their_own() {
        let mut records = Records(BTreeMap::new());
        let both = "latest failure: 9 hyperperiods\ndeepest: 9 hyperperiods\n";
        assert_eq!(records.add(find(&figure_1(), 9)), both);
        assert_eq!(records.add(find(&figure_4(), 5)), "longest cycle: 5 hyperperiods\n");
        assert_eq!([5, 6].map(|it| records.is_beaten_by(find(&figure_4(), it))), [false, true]);
    }
}
