//! The fuzz targets' oracles as quickcheck properties.
//!
//! `QUICKCHECK_SEED` replaces the fixed seed, and `QUICKCHECK_TESTS` each property's number of sets.

use std::marker::PhantomData;
use std::{env, fmt};

use dbp::format::Case;
use dbp::generate::{Deep, Edge, Generator, InFlight, Mixed, Small, System, Tiny, Wide, simpler};
use dbp::harness::{Property, Tally, Thoroughness, parse};
use dbp::model::{TaskSet, Window};
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult, Testable};

/// A set from `InFlight<G>`, which shrinks to fewer tasks, smaller k and smaller times.
#[derive(Clone)]
struct Set<G>(TaskSet, PhantomData<G>);

impl<G: Generator + Clone + 'static> Arbitrary for Set<G> {
    fn arbitrary(source: &mut Gen) -> Self {
        // quickcheck often gives the extremes of a type, which would repeat sets if they were seeds.
        let [seed, index] = <[[u8; 8]; 2]>::arbitrary(source).map(u64::from_le_bytes);
        Self(InFlight::<G>::from_seed(seed, index).as_ref().clone(), PhantomData)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(simpler(&self.0).map(|set| Self(set, PhantomData)))
    }
}

impl<G> fmt::Debug for Set<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", Case::from(self.0.clone()).to_yaml())
    }
}

fn setting(name: &str, default: u64) -> u64 {
    let Some(value) = env::var_os(name) else { return default };
    let number = value.to_str().and_then(|digits| digits.parse().ok());
    number.unwrap_or_else(|| panic!("{name} is {value:?}; it must be a whole number"))
}

fn runner(seed: u64, tests: u64) -> QuickCheck {
    let source = Gen::from_size_and_seed(64, seed);
    QuickCheck::new().rng(source).tests(tests).max_tests(tests).min_tests_passed(tests)
}

fn check(default_tests: u64, property: impl Testable) {
    let seed = setting("QUICKCHECK_SEED", 1);
    let tests = setting("QUICKCHECK_TESTS", default_tests);
    assert!(tests > 0, "QUICKCHECK_TESTS is 0, so nothing would be checked");
    println!("QUICKCHECK_SEED={seed} QUICKCHECK_TESTS={tests}");
    runner(seed, tests).quickcheck(property);
}

fn holds(property: Property, set: &TaskSet) -> TestResult {
    match property.check(set, Thoroughness::EveryPath, &mut Tally::default()) {
        Ok(_) => TestResult::passed(),
        Err(disagreement) => TestResult::error(disagreement.detail),
    }
}

/// A test of each name: the property holds on so many sets of that generator.
macro_rules! properties {
    ($($name:ident: $property:ident on $count:literal $generator:ty;)+) => {$(
        #[test]
        fn $name() {
            check($count, (|set| holds(Property::$property, &set.0)) as fn(Set<$generator>) -> _);
        }
    )+};
}

properties! {
    agree: Agree on 500 Small;
    period_bound: PeriodBound on 1000 Small;
    metamorphic: Metamorphic on 500 Small;
    wide: Wide on 100 Wide;
    edges: Wide on 100 Edge;
    systems: System on 30 System;
    explore_matches_every_start: Explore on 300 Tiny;
    audit: Audit on 400 Small;
    deep: Deep on 100 Deep;
    floors: Floors on 1000 Mixed;
    exhaustive: Exhaustive on 500 Small;
}

#[test]
fn a_set_with_any_name_reads_back_the_same() {
    fn property(set: Set<Wide>, name: String) -> bool {
        let mut case = Case::from(set.0);
        case.name = Some(format!("<{name}>"));
        let written = [case.to_yaml(), case.to_json()];
        written
            .iter()
            .all(|text| crate::cases(text) == [case.clone()] && parse(text.as_bytes()).is_ok())
    }
    check(100, property as fn(_, _) -> _);
}

#[test]
fn any_set_draws_within_its_width_and_as_sound_xml() {
    fn property(set: Set<Wide>, width: u8, start: u8, length: u8) -> bool {
        let shortest = set.0.tasks().iter().map(|task| u128::from(task.period)).min().unwrap();
        let from = shortest * u128::from(start) / 16;
        let window = Window { from, until: from + shortest * u128::from(length) / 16 };
        let (text, svg) = crate::drawn(&set.0.into(), window, width.into());
        text.lines().all(|line| line.chars().count() <= width.max(32).into())
            && roxmltree::Document::parse(&svg).is_ok()
            && !svg.contains("NaN")
    }
    check(200, property as fn(_, _, _, _) -> _);
}

#[test]
fn a_failure_is_shrunk() {
    let has_short_sequences: fn(Set<Wide>) -> bool = |set| set.0.tasks().iter().all(|it| it.k < 40);
    let failure = format!("{:?}", runner(1, 100).quicktest(has_short_sequences).unwrap_err());
    assert!(failure.contains(r"tasks:\n  - {period: 1, wcet: 1, m: 1, k: 40}\n"), "{failure}");
}
