//! What holds of all three simulators alike.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::*;
use crate::fixtures::{figure_1, figure_4, set_of};
use crate::format::{Overrides, read};
use crate::generate::{Small, Wide};
use crate::harness::{Property, Tally, Thoroughness};
use crate::model::{MAX_TICKS, Verdict, Window};
use crate::oracle::lineup;

/// The answers come from a separate model of the same rules.
#[test]
fn known_answers_under_all_rules() {
    let file = include_bytes!("../../tests/data/known-answers.jsonl");
    let mut decided = [0; 3];
    for entry in read(file, None, &Overrides::default()).entries {
        let case = entry.unwrap().case;
        for (simulator, decided) in lineup(&[]).into_iter().zip(&mut decided) {
            let verdict = simulator.verdict(&case.set, &Budget::jobs(3000));
            let right = case.expect.as_ref().unwrap().matches(&verdict);
            assert!(
                right || !verdict.is_decided(),
                "{}: {verdict}\n{}",
                simulator.name(),
                case.to_yaml()
            );
            *decided += u32::from(right);
        }
    }
    // The naive simulator cannot afford the full bound of them all.
    assert!(decided[..2] == [600, 600] && decided[2] >= 400, "{decided:?}");
}

#[test]
fn known_answers_with_jobs_in_flight() {
    let file = include_bytes!("../../tests/data/in-flight.jsonl");
    let entries = read(file, None, &Overrides::with_jobs_in_flight()).entries;
    assert_eq!(entries.len(), 400);
    for entry in entries {
        let case = entry.unwrap().case;
        let variants = Fast::variants(&case.set);
        let variants = variants.iter().step_by(4).map(|variant| variant as &dyn Simulator);
        for simulator in variants.chain([&Fast::DEFAULT as &dyn Simulator, &Reference]) {
            let verdict = simulator.verdict(&case.set, &Budget::jobs(100_000));
            let right = case.expect.as_ref().unwrap().matches(&verdict);
            assert!(right, "{}: {verdict}\n{}", simulator.name(), case.to_yaml());
        }
    }
}

#[test]
fn agreement_on_every_path() {
    let mut tally = Tally::default();
    for index in 0..150 {
        Property::Agree
            .check(&Small::from_seed(7, index).0, Thoroughness::EveryPath, &mut tally)
            .unwrap();
    }
    assert!(tally.all_three >= 135);
    for index in 0..40 {
        Property::Wide
            .check(&Wide::from_seed(7, index).0, Thoroughness::EveryPath, &mut tally)
            .unwrap();
    }
    assert_eq!(tally.uncompared, 0);
}

#[test]
fn the_jobs_needed_are_enough_and_no_fewer_would_do() {
    let scaled = [figure_1(), figure_4()].map(|set| set.scaled(1000).unwrap());
    // This set has so many states that the reference simulator's search through them is its main
    // cost.
    let drifting = set_of(&[(1, 2, 1, 200)]);
    let generated = (0..60).map(|index| Small::from_seed(8, index).0);
    for set in generated.chain(scaled).chain([drifting]) {
        let verdict = Fast::DEFAULT.verdict(&set, &Budget::jobs(100_000));
        for simulator in lineup(&[]) {
            let jobs = simulator.jobs_needed(&set, &verdict);
            if jobs < 10_000 {
                assert_eq!(simulator.verdict(&set, &Budget::jobs(jobs)), verdict);
                let short = simulator.verdict(&set, &Budget::jobs(jobs - 1));
                assert!(
                    !short.is_decided(),
                    "{} needs less than {jobs} for {set:?}",
                    simulator.name()
                );
                assert!(
                    short.horizon() < verdict.horizon()
                        || !matches!(verdict, Verdict::Violated { .. })
                );
            }
        }
    }
}

#[test]
fn a_spent_budget_says_how_far_it_got() {
    for simulator in lineup(&[]) {
        let reach = |jobs| simulator.verdict(&figure_1(), &Budget::jobs(jobs));
        let expected = [0, 0, 4, 8, 10, 12].map(|clean_until| Verdict::Undecided { clean_until });
        assert_eq!([0, 1, 2, 3, 4, 5].map(reach), expected, "{}", simulator.name());
        let reach = simulator.verdict(&figure_4().scaled(5).unwrap(), &Budget::jobs(7));
        assert_eq!(reach, Verdict::Undecided { clean_until: 45 });
        let traced = |jobs| simulator.trace(&figure_1(), Window::until(20), &Budget::jobs(jobs));
        assert_eq!([6, 7, 8].map(|jobs| traced(jobs).is_some()), [false, true, true]);
    }
}

#[test]
fn a_hyperperiod_off_the_time_axis_still_shows_its_violation() {
    let top = MAX_TICKS;
    let set = set_of(&[(top, top / 2, 1, 2), (top - 1, top - 9, 1, 2), (top - 2, top - 9, 2, 3)]);
    assert_eq!(set.hyperperiod_time(), None);
    let verdict = Naive.verdict(&set, &Budget::jobs(1000));
    assert!(matches!(verdict, Verdict::Violated { time, .. } if time > top.into()), "{verdict}");
    assert_eq!(Fast::DEFAULT.verdict(&set, &Budget::jobs(1000)), verdict);
    assert!(!Reference.verdict(&set, &Budget::jobs(1000)).is_decided());
}

#[test]
fn progress_is_reported_during_a_run() {
    // The first has many short hyperperiods, and the second a single long one.
    let many = set_of(&[(1, 2, 1, 1000); 8]);
    let long = set_of(&[(3, 1, 1, 2), (1_000_003, 1, 1, 2)]);
    let preemptive = crate::model::Rules { preemptive: true, ..Default::default() };
    let runs = lineup(&[]).into_iter().map(|simulator| (simulator, long.clone(), 70_000));
    let fast: &dyn Simulator = &Fast::DEFAULT;
    let queued = set_of(&[(3, 1, 1, 2), (10_000_019, 1, 1, 2)]).with_rules(preemptive);
    for (simulator, set, jobs) in runs.chain([(fast, many, 2100), (fast, queued, 140_000)]) {
        let counter = Arc::new(AtomicU64::new(0));
        simulator.verdict(&set, &Budget::jobs(jobs).with_progress(Arc::clone(&counter)));
        let done = counter.load(Ordering::Relaxed);
        assert!((jobs / 10 * 9..=jobs).contains(&done), "{}: {done} of {jobs}", simulator.name());
    }
    let counter = Arc::new(AtomicU64::new(0));
    let back_to_back = set_of(&[(1, 2, 1, 6)]);
    Reference.verdict(&back_to_back, &Budget::jobs(1000).with_progress(Arc::clone(&counter)));
    assert_eq!(counter.load(Ordering::Relaxed), 6);
}

#[test]
fn names_are_those_of_the_engine_flag() {
    let names: Vec<_> = lineup(&[]).iter().map(|simulator| simulator.name()).collect();
    assert_eq!(names, ["fast", "reference", "naive"]);
}

/// A default budget decides where `undecided` begins, so it must not change by accident.
#[test]
fn default_budgets() {
    let sets = [
        figure_1(),
        set_of(&[(1, 1, 1, 1)]),
        set_of(&[(50, 1, 9, 100); 30]),
        set_of(&[(7, 1, 1, 1000); 1000]),
    ];
    let budgets =
        |simulator: &dyn Simulator| sets.each_ref().map(|set| simulator.default_jobs(set));
    assert_eq!(budgets(&Reference), [22_364_217, 27_667_984, 2_625_065, 58_398]);
    // Here it is the memory for the list of states that sets the limit.
    let by_memory =
        [100, 50].map(|tasks| Reference.default_jobs(&set_of(&vec![(9, 1, 1, 100); tasks])));
    assert_eq!(by_memory, [6710 * 100, 13_421 * 13_421 / 128]);
    assert_eq!(budgets(&Naive), [600_000_000, 750_000_000, 90_909_090, 2_991_026]);
}
