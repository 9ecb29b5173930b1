use super::*;
use crate::corpus;
use crate::fixtures::{figure_1, set_of};
use crate::harness::{Depth, Property, Tally};
use crate::model::{MAX_TICKS, Rules, Task, Ticks, Trace, Window};
use crate::sim::{Budget, Fast, Simulator};

const SAMPLES: u64 = 2000;

fn random_bytes(index: u64) -> Vec<u8> {
    let mut dice = Dice::from_seed(99, index);
    (0..index % 100).map(|_| dice.within(0..=255) as u8).collect()
}

fn decoded<'a, G: Arbitrary<'a>>(bytes: &'a [u8]) -> G {
    G::arbitrary(&mut Unstructured::new(bytes)).unwrap()
}

/// Whether two jobs are released together with the same distance.
fn has_tie(Trace { releases, .. }: &Trace) -> bool {
    releases.windows(2).any(|it| (it[0].time, it[0].distance) == (it[1].time, it[1].distance))
}

#[test]
fn the_mix_of_small_sets_is_worth_testing() {
    let seeded = |index| Small::from_seed(1, index);
    let fuzzed = |index| decoded(&random_bytes(index));
    for source in [&seeded as &dyn Fn(u64) -> Small, &fuzzed] {
        let (mut tally, mut ties) = (Tally::default(), 0);
        for Small(set) in (0..SAMPLES).map(source) {
            Property::Agree.check(&set, Depth::Sampled, &mut tally).unwrap();
            let trace = Fast::DEFAULT.trace(&set, Window::until(24), &Budget::jobs(1000));
            ties += u64::from(has_tie(&trace.unwrap()));
        }
        let counts = tally.to_json();
        let floors = [
            ("schedulable", 30),
            ("violated", 30),
            ("long_period", 10),
            ("late_failure", 10),
            ("error_start", 10),
            ("short_deadline", 10),
        ];
        for (kind, percent) in floors {
            assert!(
                100 * counts["mix"][kind].as_u64().unwrap() >= percent * SAMPLES,
                "{kind}\n{tally}"
            );
        }
        assert!(
            100 * tally.all_three >= 90 * SAMPLES && 100 * ties >= 30 * SAMPLES,
            "{ties}\n{tally}"
        );
        assert_eq!(counts["rule_sets"], 16);
    }
}

#[test]
fn wide_sets_reach_each_edge() {
    let sets: Vec<_> = (0..SAMPLES).map(|index| Wide::from_seed(1, index).0).collect();
    let tasks = || sets.iter().flat_map(TaskSet::tasks);
    for k in [31, 32, 33, 63, 64, 65, 127, 128, 129, 1000] {
        assert!(tasks().any(|task| task.k == k), "k = {k}");
    }
    for count in [8, 9, 16, 17, 64, 65] {
        assert!(sets.iter().any(|set| set.tasks().len() == count), "{count} tasks");
    }
    assert!(tasks().any(|task| task.period == MAX_TICKS));
    assert!(sets.iter().any(|set| set.hyperperiod_time().is_none_or(|length| length >> 64 > 0)));
}

#[test]
fn every_byte_string_decodes_to_a_set() {
    let spelled = (0..300).map(|index| [&b"set:checksum"[..], &random_bytes(index)].concat());
    let uniform = [0, 1, 127, 128, 255].map(|byte| vec![byte; 4096]);
    for bytes in (0..300).map(random_bytes).chain(spelled).chain(uniform) {
        assert!(decoded::<Small>(&bytes).0.tasks().len() <= 6);
        assert!(decoded::<Wide>(&bytes).0.tasks().len() <= 70);
        assert!(decoded::<Tiny>(&bytes).0.tasks().iter().map(|task| task.k).sum::<usize>() <= 8);
    }
}

#[test]
fn a_corpus_case_reaches_the_fuzzer_unchanged() {
    let wide = (0..50).map(|index| Wide::from_seed(2, index).0);
    for set in corpus::cases().iter().map(|known| known.case.set.clone()).chain(wide) {
        assert_eq!(decoded::<Small>(&encode(&set)).0, set);
    }
}

#[test]
fn shrinking_reaches_fewer_tasks_smaller_k_and_smaller_times() {
    let large = set_of(&[(4000, 100, 20, 40), (1000, 800, 30, 64), (70, 7, 1, 9)]);
    assert_eq!(shrink(large.clone(), |_| true), set_of(&[(1, 1, 1, 1)]));
    let long_and_slow = |set: &TaskSet| set.tasks().iter().any(|it| it.k > 32 && it.wcet > 9);
    assert_eq!(shrink(large, long_and_slow), set_of(&[(1, 10, 1, 33)]));
    assert_eq!(shrink(figure_1(), |_| false), figure_1());
}

#[test]
fn shrinking_lowers_offsets_and_never_adds_one() {
    let delayed = |offsets: [Ticks; 2]| {
        let tasks = [Task::new(4, 1, 2, 4), Task::new(10, 8, 3, 4)].into_iter().zip(offsets);
        let tasks = tasks.map(|(task, offset)| task.with_offset(offset));
        TaskSet::new(Rules::default(), tasks.collect()).unwrap()
    };
    let late = delayed([MAX_TICKS, 1_000_003]);
    assert_eq!(shrink(late.clone(), |_| true), set_of(&[(1, 1, 1, 1)]));
    let keeps_phase = |set: &TaskSet| match set.tasks() {
        [first, second] => {
            *set == delayed([first.offset, second.offset])
                && second.offset > 20
                && second.offset % 10 == 3
        }
        _ => false,
    };
    assert_eq!(shrink(late, keeps_phase), delayed([0, 23]));
    assert!(simpler(&figure_1()).all(|set| !set.may_have_jobs_in_flight()));
}
