use std::collections::BTreeSet;

use arbitrary::{Arbitrary, Unstructured};

use super::limits::Limits;
use super::*;
use crate::fixtures::{figure_1, set_of};
use crate::harness::{Property, Tally, Thoroughness};
use crate::model::{MAX_TICKS, Rules, Task, TaskSet, Ticks, Trace, Window, longest_k};
use crate::sim::{Budget, Fast, Simulator};

const SAMPLES: u64 = 2000;

fn random_bytes(index: u64) -> Vec<u8> {
    let mut dice = Dice::from_seed(99, index);
    (0..20 + index % 100).map(|_| dice.within(0..=255) as u8).collect()
}

fn decoded<'a, G: Arbitrary<'a>>(bytes: &'a [u8]) -> G {
    G::arbitrary(&mut Unstructured::new(bytes)).unwrap()
}

/// Whether two jobs are released together with the same distance.
fn has_tie(Trace { releases, .. }: &Trace) -> bool {
    releases.windows(2).any(|it| (it[0].time, it[0].distance) == (it[1].time, it[1].distance))
}

/// Holds `source` to the mix that `docs/fuzzing.md` states, and gives its counts.
fn mix_of(source: impl Fn(u64) -> TaskSet) -> serde_json::Value {
    let mut tally = Tally::default();
    let mut ties = 0;
    for set in (0..SAMPLES).map(source) {
        Property::Agree.check(&set, Thoroughness::Sampled, &mut tally).unwrap();
        let trace = Fast::DEFAULT.trace(&set, Window::until(24), &Budget::jobs(1000));
        ties += u64::from(has_tie(&trace.unwrap()));
    }
    println!("{tally}");
    let counts = serde_json::Value::from(tally.fields());
    let least_shares = [
        ("schedulable", 30),
        ("violated", 30),
        ("long_period", 10),
        ("late_failure", 10),
        ("error_start", 10),
        ("short_deadline", 10),
    ];
    for (kind, percent) in least_shares {
        assert!(100 * counts["mix"][kind].as_u64().unwrap() >= percent * SAMPLES, "{kind}");
    }
    assert!(100 * tally.all_three >= 90 * SAMPLES && 100 * ties >= 30 * SAMPLES, "{ties} ties");
    counts
}

#[test]
fn the_mix_of_small_sets_is_worth_testing() {
    let seeded = mix_of(|index| Small::from_seed(1, index).0);
    let fuzzed = mix_of(|index| decoded::<Small>(&random_bytes(index)).0);
    for counts in [seeded, fuzzed] {
        assert_eq!(counts["rule_sets"], Rules::all().count());
        assert_eq!(counts["mix"]["offsets"], 0);
    }
}

#[test]
fn a_third_of_the_in_flight_sets_have_a_job_in_flight() {
    let counts = mix_of(|index| InFlight::<Small>::from_seed(1, index).0.0);
    assert_eq!(counts["rule_sets"], Rules::all_with_overrun().count());
    assert!(3 * counts["mix"]["job_in_flight"].as_u64().unwrap() >= SAMPLES);
}

#[test]
fn released_seeds_keep_their_sets() {
    let stream = |set: fn(u64) -> TaskSet| {
        fingerprint(
            &(0..500)
                .flat_map(|index| dice::canonical_text(&set(index)).into_bytes())
                .collect::<Vec<_>>(),
        )
    };
    let streams = [
        stream(|index| Small::from_seed(1, index).0),
        stream(|index| Wide::from_seed(1, index).0),
        stream(|index| Tiny::from_seed(1, index).0),
    ];
    assert_eq!(streams, [8865342654099388088, 18339160706625254711, 17008479848885919819]);
}

#[test]
fn offsets_go_beyond_the_period_and_the_hyperperiod() {
    let sets: Vec<_> = (0..200).map(|index| InFlight::<Mixed>::from_seed(1, index).0.0).collect();
    let some_task = |test: fn(&Task, Ticks) -> bool| {
        sets.iter().any(|set| {
            let hyperperiod = Ticks::try_from(set.hyperperiod()).unwrap_or(Ticks::MAX);
            set.tasks().iter().any(|task| test(task, hyperperiod))
        })
    };
    assert!(some_task(|task, hyperperiod| task.period < task.offset && task.offset < hyperperiod));
    assert!(some_task(|task, hyperperiod| task.offset > hyperperiod));
    assert!(some_task(|task, _| task.offset > 1 << 32));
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
fn systems_have_the_size_and_the_make_of_real_ones() {
    let sets: Vec<_> = (0..1000).map(|index| InFlight::<System>::from_seed(1, index).0.0).collect();
    let per_cent = |has: &dyn Fn(&TaskSet) -> bool| sets.iter().filter(|it| has(it)).count() / 10;
    let tasks = |set: &TaskSet| set.tasks().len();
    let periods = |set: &TaskSet| set.tasks().iter().map(|it| it.period).collect::<BTreeSet<_>>();
    let load = |set: &TaskSet| -> f64 {
        set.tasks().iter().map(|it| it.wcet as f64 / it.period as f64).sum()
    };
    let spread = |set: &TaskSet| periods(set).last().unwrap() / periods(set).first().unwrap();
    assert_eq!(per_cent(&|set| (5..=64).contains(&tasks(set))), 100);
    type Test<'a> = &'a dyn Fn(&TaskSet) -> bool;
    let least_shares: [(&str, usize, Test); 15] = [
        ("up to 8 tasks", 15, &|set| tasks(set) <= 8),
        ("over 16 tasks", 35, &|set| tasks(set) > 16),
        ("over 32 tasks", 10, &|set| tasks(set) > 32),
        ("64 tasks", 1, &|set| tasks(set) == 64),
        ("4 distinct periods", 75, &|set| periods(set).len() >= 4),
        ("16 distinct periods", 15, &|set| periods(set).len() >= 16),
        ("many tasks to a period", 15, &|set| tasks(set) >= 4 * periods(set).len()),
        ("over two decades", 20, &|set| spread(set) > 100),
        ("the load that was drawn", 90, &|set| (0.45..2.2).contains(&load(set))),
        ("no overload", 20, &|set| load(set) < 1.0),
        ("k over 20", 5, &|set| longest_k(set.tasks()) > 20),
        ("D < T", 35, &|set| set.tasks().iter().any(|it| it.deadline < it.period)),
        ("offsets", 25, &TaskSet::has_offsets),
        ("5,000 jobs", 50, &|set| jobs_to_follow(set) >= 5000),
        ("tens of thousands", 4, &|set| jobs_to_follow(set) >= 20_000),
    ];
    for (kind, least, has) in least_shares {
        assert!(per_cent(has) >= least, "{kind}: {}%", per_cent(has));
    }
}

#[test]
fn narrow_limits_get_the_biggest_systems_within_them() {
    for max_time in [1, 3, 255, 65_535] {
        let limits = Limits { max_tasks: 12, max_k: 8, max_time, ..Limits::default() };
        let draw = |index| system(&mut Dice::from_seed(1, index), Rules::default(), &limits);
        let sets: Vec<_> = (0..100).map(|index| draw(index).unwrap()).collect();
        assert!(sets.iter().all(|set| limits.admit(set)));
        let biggest = |set: &&TaskSet| set.tasks().len() == 12 && longest_k(set.tasks()) == 8;
        assert!(sets.iter().filter(biggest).count() >= 30);
    }
}

#[test]
fn every_byte_string_decodes_to_a_set_of_its_kind() {
    let uniform = [0, 1, 127, 128, 255].map(|byte| vec![byte; 4096]);
    for bytes in (0..300).map(random_bytes).chain(uniform) {
        let Small(small) = decoded(&bytes);
        let Wide(wide) = decoded(&bytes);
        let Tiny(tiny) = decoded(&bytes);
        let Deep(deep) = decoded(&bytes);
        assert!((5..=64).contains(&decoded::<System>(&bytes).0.tasks().len()));
        assert!(decoded::<InFlight<Any>>(&bytes).0.0.tasks().len() <= 70);
        assert!(small.tasks().len() <= 5 && wide.tasks().len() <= 70);
        assert!(small::is_tiny(&tiny) && deep::has_deep_shape(&deep));
        assert!(![small, wide, tiny, deep].iter().any(TaskSet::may_have_jobs_in_flight));
    }
}

#[test]
fn the_first_bytes_leave_every_field_open() {
    let set = |index: u64| {
        let mut dice = Dice::from_seed(5, index);
        let bytes = [0, 1, 6].into_iter().chain((0..22).map(|_| dice.within(0..=255) as u8));
        decoded::<Small>(&bytes.collect::<Vec<_>>()).0
    };
    let constraints = (0..SAMPLES).map(set).map(|set| (set.tasks()[0].m, set.tasks()[0].k));
    assert_eq!(constraints.collect::<BTreeSet<_>>().len(), 15, "every m ≤ k ≤ 5, from one header");
}

#[test]
fn an_encoded_set_comes_back_whole() {
    let family = Family { scale: Scale::Tiny, in_flight: true };
    let extreme = Task::new(MAX_TICKS, MAX_TICKS, 1000, 1000).with_offset(MAX_TICKS);
    let extremes = [vec![extreme], vec![Task::new(1, 1, 1, 1); 1000]];
    let extremes = extremes.map(|tasks| TaskSet::new(Rules::default(), tasks).unwrap());
    for set in (0..500).map(|index| InFlight::<Any>::from_seed(1, index).0.0).chain(extremes) {
        assert_eq!(bytes::decode(family, &mut Unstructured::new(&bytes::encode(&set))), set);
    }
}

#[test]
fn a_flipped_bit_after_the_first_three_bytes_changes_one_task_at_most() {
    let mut changes = 0;
    for bytes in (3..100).map(random_bytes) {
        let Small(set) = decoded(&bytes);
        for position in 3..bytes.len().min(40) {
            let mut flipped = bytes.clone();
            flipped[position] ^= 1;
            let Small(other) = decoded(&flipped);
            let changed = set.tasks().iter().zip(other.tasks()).filter(|(a, b)| a != b).count();
            assert!(changed <= 1 && set.tasks().len() == other.tasks().len());
            changes += changed;
        }
    }
    assert!(changes > 50, "{changes}");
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
