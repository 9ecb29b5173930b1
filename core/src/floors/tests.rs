use super::*;
use crate::fixtures::{bits, figure_1, set_of};
use crate::format::{Overrides, read};
use crate::generate::Dice;
use crate::model::{LateJobs, MAX_TICKS, Rules, Task, TaskSet, Ticks, TieBreak, Verdict};
use crate::stress::{Options, below_floors};

fn floors(set: &TaskSet) -> Option<Vec<usize>> {
    prove(set).map(|proof| proof.floors)
}

/// A few tasks at a load of around 1, where a floor is often only just true.
pub(crate) fn near_the_edge(index: u64) -> TaskSet {
    let dice = &mut Dice::from_seed(21, index);
    let rules = dice.pick(&Rules::all_with_overrun().collect::<Vec<_>>());
    let count = dice.within(2..=4);
    let task = |_| {
        let period = dice.within(2..=20);
        let wcet = dice.within(1..=(3 * period / (2 * count)).max(1));
        let deadline = if dice.one_in(3) { dice.within(wcet..=period) } else { period };
        let k = dice.count(1..=6);
        let m = dice.count(1..=k.div_ceil(2));
        Task::new(period, wcet, m, k).with_deadline(deadline)
    };
    TaskSet::new(rules, (0..count).map(task).collect()).unwrap()
}

/// Whether a search finds a varied run below `floors`, with each tick cut into `parts`.
fn can_break(set: &TaskSet, floors: &[usize], parts: Ticks) -> bool {
    let fine = set.scaled(parts).unwrap();
    below_floors(&fine, floors, Options::new(0, 100).with_seed(parts), 600).is_some()
}

#[test]
fn floors_hold_in_varied_runs_and_only_those_between_ticks_on_finer_ticks() {
    let (mut whole, mut between, mut broken_between) = ((0, 0), (0, 0), 0);
    let count = |(sets, sum): (usize, usize), floors: &[usize]| {
        (sets + 1, sum + floors.iter().sum::<usize>())
    };
    for index in 0..4000 {
        let set = near_the_edge(index);
        let Some(proof) = prove(&set) else { continue };
        let parts = 2 + index % 4;
        assert!(!can_break(&set, &proof.floors, 1), "set {index}: {proof:?} of {set:?}");
        whole = count(whole, &proof.floors);
        if let Some(floors) = &proof.floors_between_ticks {
            assert!(!can_break(&set, floors, parts), "set {index}: {proof:?} of {set:?}");
            between = count(between, floors);
        }
        if proof.floors_between_ticks.as_ref() != Some(&proof.floors) {
            broken_between += usize::from(can_break(&set, &proof.floors, parts));
        }
    }
    // These numbers change if the analysis proves less or claims more, which must not happen by
    // accident. The last one shows that the search does break floors that are too high.
    assert_eq!((whole, between, broken_between), ((1947, 14_632), (1688, 12_639), 110));
}

#[test]
fn floors_between_ticks_are_those_of_the_same_set_on_finer_ticks() {
    for index in 0..4000 {
        let set = near_the_edge(index);
        let between = prove(&set).and_then(|proof| proof.floors_between_ticks);
        assert_eq!(between, floors(&set.scaled(5).unwrap()), "set {index}: {set:?}");
    }
}

#[test]
fn most_sets_with_unrelated_periods_are_proved() {
    let file = include_bytes!("../../benches/workloads/unrelated-periods.jsonl");
    let entries = read(file, None, &Overrides::default()).entries;
    let proofs: Vec<_> =
        entries.into_iter().filter_map(|it| prove(&it.unwrap().case.set)).collect();
    assert_eq!((proofs.len(), proofs.iter().flat_map(|it| &it.floors).sum::<usize>()), (96, 4478));
    assert_eq!(proofs.iter().filter(|it| it.floors_between_ticks.is_some()).count(), 96);
}

#[test]
fn a_floor_starts_at_the_initial_distance() {
    let from = |start| floors(&set_of(&[(5, 1, 2, 4)]).with_start(&[bits(start)]).unwrap());
    let valid = ["1111", "1011", "1101", "0110", "1001"];
    assert_eq!(valid.map(|start| from(start).unwrap()[0]), [3, 3, 2, 2, 1]);
    assert_eq!(from("0010"), None);
}

#[test]
fn a_violated_set_and_a_job_that_cannot_finish_have_no_proof() {
    assert_eq!(prove(&figure_1()), None);
    assert_eq!([3, 4].map(|wcet| floors(&set_of(&[(3, wcet, 1, 9)]))), [Some(vec![9]), None]);
}

#[test]
fn a_started_job_blocks_for_all_but_one_tick_and_between_ticks_for_almost_all() {
    let with_blocker = |wcet| {
        prove(&set_of(&[(5, 2, 1, 1), (50, wcet, 1, 1)])).map(|proof| proof.floors_between_ticks)
    };
    assert_eq!([3, 4, 5].map(with_blocker), [Some(Some(vec![1, 1])), Some(None), None]);
}

#[test]
fn the_cycle_is_known_where_no_job_misses_and_none_is_in_flight() {
    let light = set_of(&[(4, 1, 2, 4), (6, 1, 1, 7)]);
    let verdict = |set: &TaskSet| prove(set).unwrap().cycle.and_then(|cycle| cycle.verdict());
    let from = |start: [&str; 2]| verdict(&light.with_start(&start.map(bits)).unwrap());
    let repeats_from = |transient| Some(Verdict::Schedulable { transient, period: 12 });
    assert_eq!(verdict(&light), repeats_from(0));
    assert_eq!(from(["0111", "1011111"]), repeats_from(12));
    assert_eq!(from(["1111", "1101111"]), repeats_from(24));
    assert_eq!(from(["1101", "1111111"]), None);

    let delayed = TaskSet::new(Rules::default(), vec![Task::new(4, 1, 2, 4).with_offset(1)]);
    let proof = prove(&delayed.unwrap()).unwrap();
    assert_eq!((proof.never_misses, proof.cycle), (vec![true], None));
}

#[test]
fn the_longest_times_do_not_overflow() {
    for rules in Rules::all_with_overrun() {
        let with_wcet = |wcet: Ticks| {
            let tasks = [0, 1, 2].map(|less| Task::new(MAX_TICKS - less, wcet, 2, 2));
            prove(&TaskSet::new(rules, tasks.to_vec()).unwrap())
        };
        let cycle = with_wcet(MAX_TICKS / 5).unwrap().cycle.unwrap();
        assert_eq!((cycle.period.bits(), cycle.verdict()), (189, None));
        assert_eq!(with_wcet(MAX_TICKS / 3 + 1), None);
    }
}

#[test]
fn with_too_few_steps_the_lowest_floors_are_tried_and_then_none() {
    let rules = Rules::new(TieBreak::Edf, true, LateJobs::Abort);
    let light = set_of(&[(10, 6, 1, 900), (10, 1, 1, 50), (10, 2, 1, 2)]).with_rules(rules);
    let within = |set, steps| prove_within(set, steps).map(|proof| proof.floors);
    assert_eq!(within(&light, 1000), Some(vec![900, 50, 2]));
    assert_eq!(within(&light, 20), None);
    let long = set_of(&[(20, 5, 1, 900), (20, 5, 1, 900), (9, 5, 1, 900)]).with_rules(rules);
    assert_eq!(floors(&long), Some(vec![899; 3]));
    assert_eq!(within(&long, 500), Some(vec![1, 1, 1]));
}
