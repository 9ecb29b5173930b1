use std::ffi::OsString;
use std::path::Path;

use super::field::Field;
use super::target::{artifact_prefix, default_corpus, save};
use super::*;
use crate::corpus;
use crate::fixtures::figure_1;
use crate::format::Case;
use crate::generate::bytes::encode;
use crate::generate::{Deep, Generator, InFlight, Mixed, Small, Tiny, Wide, complexity};
use crate::model::{Expectation, Rules, Slice, Task, TaskSet, Time, VerdictKind};
use crate::sim::{Budget, Fast, Simulator};
use crate::validate::{Answer, Capabilities, Implementation, Op, Skip, check_set};

const ROOM: usize = 4096;

fn mutated<G: Generator>(input: &[u8], max_size: usize, seed: u32) -> Vec<u8> {
    let mut data = input.to_vec();
    data.resize(max_size.max(input.len()), 0);
    let size = Input::<G>::mutate(&mut data, input.len(), max_size, seed);
    assert!((1..=max_size).contains(&size));
    data.truncate(size);
    data
}

fn set_of<G: Generator>(bytes: &[u8]) -> TaskSet {
    Input::<G>::from_bytes(bytes).set().clone()
}

/// Says whether at most one task was changed, added or removed.
fn are_neighbours(one: &TaskSet, other: &TaskSet) -> bool {
    let one = one.tasks();
    let other = other.tasks();
    let same_front = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    let backwards = one[same_front..].iter().rev().zip(other[same_front..].iter().rev());
    let same_back = backwards.take_while(|(a, b)| a == b).count();
    one.len().max(other.len()) - same_front - same_back <= 1
}

/// Counts how many of 1,000 successive mutations were local, and how many allow jobs in flight.
fn walk<G: Generator>() -> (usize, usize) {
    let mut bytes = b"\n".to_vec();
    let mut local = 0;
    let mut in_flight = 0;
    for seed in 0..1000 {
        let before = set_of::<G>(&bytes);
        bytes = mutated::<G>(&bytes, ROOM, seed);
        let after = set_of::<G>(&bytes);
        local += usize::from(before != after && are_neighbours(&before, &after));
        in_flight += usize::from(after.may_have_jobs_in_flight());
    }
    (local, in_flight)
}

#[test]
fn most_mutations_change_one_task_and_only_in_flight_brings_offsets() {
    for (local, in_flight) in [walk::<Small>(), walk::<Wide>(), walk::<Tiny>(), walk::<Mixed>()] {
        assert!(local >= 800 && in_flight == 0, "{local} local, {in_flight} in flight");
    }
    for (local, in_flight) in [walk::<InFlight<Small>>(), walk::<InFlight<Deep>>()] {
        assert!(local >= 800 && in_flight >= 500, "{local} local, {in_flight} in flight");
    }
}

#[test]
fn an_encoded_set_comes_back_whole_or_without_what_was_not_asked_for() {
    let known = corpus::all_cases().iter().map(|known| known.case.set.clone());
    let wide = (0..100).map(|index| InFlight::<Wide>::from_seed(2, index).0.0);
    for set in known.chain(wide) {
        let bytes = encode(&set);
        assert_eq!(set_of::<InFlight<Small>>(&bytes), set);
        let plain = set_of::<Small>(&bytes);
        assert!(!plain.may_have_jobs_in_flight() && plain.tasks().len() == set.tasks().len());
    }
    assert_eq!(Input::<Mixed>::seeds().len(), corpus::cases().len() + 100);
    assert_eq!(Input::<InFlight<Mixed>>::seeds().len(), corpus::all_cases().len() + 100);
}

#[test]
fn a_flipped_bit_in_a_task_changes_only_that_task() {
    let set = InFlight::<Deep>::from_seed(1, 0).0.0;
    let bytes = encode(&set);
    for position in 10..bytes.len() {
        for bit in 0..8 {
            let mut damaged = bytes.clone();
            damaged[position] ^= 1 << bit;
            let damaged = set_of::<InFlight<Deep>>(&damaged);
            assert!(are_neighbours(&set, &damaged), "{damaged:?}");
        }
    }
}

#[test]
fn deep_seeds_survive_mutation() {
    let stays_deep = |(seed, bytes): &(u32, Vec<u8>)| {
        let set = set_of::<Deep>(&mutated::<Deep>(bytes, ROOM, *seed));
        let horizon = Fast::DEFAULT.verdict(&set, &Budget::jobs(3000)).horizon();
        horizon > 30 * set.hyperperiod_time().unwrap()
    };
    let mut seeds = Input::<Deep>::seeds();
    seeds.truncate(seeds.len() - 100);
    let count = seeds.len();
    let survivors = (0..).zip(seeds).filter(stays_deep).count();
    assert!(5 * survivors >= count, "{survivors} of {count}");
}

#[test]
fn with_less_room_a_mutation_simplifies() {
    let bytes = encode(&figure_1());
    let shorter = (0..50).map(|seed| mutated::<Small>(&bytes, bytes.len() - 1, seed));
    let sets: Vec<_> = shorter.map(|bytes| set_of::<Small>(&bytes)).collect();
    assert!(sets.iter().any(|set| set.tasks() == &figure_1().tasks()[..1]));
    assert!(sets.iter().all(|set| complexity(set) <= complexity(&figure_1())));
    assert_eq!(mutated::<Small>(&bytes, 1, 0), bytes[..1]);
}

#[test]
fn a_crossover_takes_one_task_of_the_second_parent() {
    let donor = crate::fixtures::figure_4();
    let [first, second] = [&figure_1(), &donor].map(encode);
    let mut children = 0;
    for seed in 0..200 {
        let mut out = [0; ROOM];
        let size = Input::<Wide>::cross_over(&first, &second, &mut out, seed);
        if size > 0 {
            let child = set_of::<Wide>(&out[..size]);
            assert!(are_neighbours(&figure_1(), &child));
            assert!(child.tasks().contains(&donor.tasks()[0]));
            children += 1;
        }
    }
    assert!(children >= 10);
}

#[test]
fn only_the_default_corpus_is_seeded() {
    let seeded = |line: &str| {
        let arguments: Vec<OsString> = line.split(' ').map(Into::into).collect();
        default_corpus(&arguments).map(Path::to_owned)
    };
    assert_eq!(seeded("bin/deep -runs=1 fuzz/corpus/deep"), Some("fuzz/corpus/deep".into()));
    for line in ["bin/deep", "bin/deep empty fuzz/corpus/deep", "bin/deep fuzz/corpus/deep/one"] {
        assert_eq!(seeded(line), None, "{line}");
    }
}

#[test]
fn a_case_is_saved_with_the_artifacts() {
    let folder = tempfile::tempdir().unwrap();
    let last = format!("-artifact_prefix={}/", folder.path().display());
    let arguments = ["mine", "-artifact_prefix=other/", &last].map(OsString::from);
    let case = Case::from(figure_1());
    let path = save(&case, artifact_prefix(&arguments)).unwrap();
    assert_eq!(path.parent(), Some(&*folder.path().join("shrunk")));
    assert_eq!(std::fs::read_to_string(path).unwrap(), case.to_yaml());
}

#[test]
fn the_rest_of_a_task_gives_way_to_a_new_value() {
    for field in Field::ALL {
        for value in [1, 3, 9, 1000] {
            let mut task = figure_1().tasks()[1].clone();
            field.set(&mut task, value);
            assert!(field.of(&task) == value && task.wcet <= task.deadline, "{field:?}: {task:?}");
            TaskSet::new(figure_1().rules(), vec![task]).unwrap();
        }
    }
}

#[test]
fn a_value_from_libfuzzer_reaches_every_field() {
    struct Skipping;
    impl Implementation for Skipping {
        fn capabilities(&self) -> Capabilities {
            Capabilities::new("skipping", [Op::Trace])
        }

        fn trace(&mut self, _: &TaskSet, _: Time) -> Answer<Vec<Slice>> {
            Err(Skip("only the request matters".into()))
        }
    }
    let bytes = encode(&figure_1());
    let mut tasks = Vec::new();
    for seed in 0..200 {
        target::test(
            &mut crate::validate::subject::Direct::new(|| Skipping),
            &figure_1(),
            &arguments::Settings::default(),
            |field, size, _| {
                field[..2].copy_from_slice(&777_u16.to_le_bytes());
                size
            },
            |_| {},
        );
        let changed = mutated::<InFlight<Mixed>>(&bytes, ROOM, seed);
        tasks.extend_from_slice(set_of::<InFlight<Mixed>>(&changed).tasks());
    }
    for field in Field::ALL {
        assert!(tasks.iter().any(|task| field.of(task) == 777), "{field:?}");
    }
    assert!(tasks.iter().any(|task| task.wcet == 777 && task.period == 777));
}

#[test]
fn no_verdict_is_asked_for_that_a_plain_scheduler_would_take_for_ever_to_reach() {
    struct Asked;
    impl Implementation for Asked {
        fn capabilities(&self) -> Capabilities {
            Capabilities::new("asked", [Op::Verdict]).with_offsets(true)
        }

        fn verdict(&mut self, _: &TaskSet) -> Answer<Expectation> {
            Ok(VerdictKind::Schedulable.into())
        }
    }
    let compared = |offset| {
        let tasks = vec![Task::new(7, 2, 1, 1).with_offset(offset)];
        check_set(|| Asked, &TaskSet::new(Rules::default(), tasks).unwrap()).compared()
    };
    assert_eq!([700, 1 << 41].map(compared), [1, 0]);

    // The second task is violated at 16, while the first job still runs.
    let compared = |wcet| {
        let tasks = vec![Task::new(1 << 51, wcet, 1, 1), Task::new(4, 1, 1, 4)];
        check_set(|| Asked, &TaskSet::new(Rules::default(), tasks).unwrap()).compared()
    };
    assert_eq!([100, 1 << 50].map(compared), [1, 0]);
}
