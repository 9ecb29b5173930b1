use super::*;
use crate::fixtures::{bits, figure_1, set_of};
use crate::format::{Overrides, read};
use crate::generate::Dice;
use crate::model::{LateJobs, MAX_TICKS, Rules, Task, TaskSet, Ticks, TieBreak, Verdict};

mod sporadic;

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

#[test]
fn floors_hold_under_late_releases_and_short_jobs() {
    let mut proved = 0;
    let mut floors_in_all = 0;
    let mut reached = 0;
    for index in 0..4000 {
        let set = near_the_edge(index);
        let Some(floors) = floors(&set) else { continue };
        let least = sporadic::least_distances(&set, &floors, &mut Dice::from_seed(22, index));
        for (least, floor) in least.iter().zip(&floors) {
            assert!(least >= floor, "set {index}: {least:?} is below {floors:?} in {set:?}");
            reached += usize::from(least == floor);
        }
        proved += 1;
        floors_in_all += floors.iter().sum::<usize>();
    }
    // A change that proves less, or claims more, must be meant.
    assert_eq!((proved, floors_in_all, reached), (1947, 14_632, 5132));
}

#[test]
fn most_sets_with_unrelated_periods_are_proved() {
    let file = include_bytes!("../../../benches/workloads/unrelated-periods.jsonl");
    let entries = read(file, None, &Overrides::default()).entries;
    let proofs = entries.into_iter().filter_map(|entry| floors(&entry.unwrap().case.set));
    let sums: Vec<usize> = proofs.map(|floors| floors.iter().sum()).collect();
    assert_eq!((sums.len(), sums.iter().sum::<usize>()), (96, 4478));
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
fn a_started_job_blocks_for_all_but_one_tick() {
    let with_blocker = |wcet| floors(&set_of(&[(5, 2, 1, 1), (50, wcet, 1, 1)])).is_some();
    assert_eq!([4, 5].map(with_blocker), [true, false]);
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
