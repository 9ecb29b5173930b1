use super::run::run;
use super::*;
use crate::fixtures::{bits, figure_1, set_of};
use crate::floors::tests::near_the_edge;
use crate::format::{Overrides, read};
use crate::generate::Dice;
use crate::model::{Change, LateJobs, MAX_TICKS, Rules, Task, TieBreak};
use crate::sim::{Naive, Reference};

fn witness(set: &TaskSet, options: Options, jobs: u64) -> Option<Witness> {
    match stress(set, options, &Budget::jobs(jobs)).unwrap() {
        Finding::Violated(witness) => Some(witness),
        _ => None,
    }
}

/// Sets that are schedulable as they stand and have no floors.
pub fn fragile() -> Vec<TaskSet> {
    let file = include_bytes!("../../benches/workloads/fragile.jsonl");
    let entries = read(file, None, &Overrides::default()).entries;
    entries.into_iter().map(|entry| entry.unwrap().case.set).collect()
}

/// Tasks near a load of 1 under any rules, some with an offset, another start or a long sequence.
pub fn any_set(index: u64) -> TaskSet {
    let dice = &mut Dice::from_seed(31, index);
    let set = near_the_edge(index);
    let vary = |task: &Task| {
        let k = if dice.one_in(20) { task.k + 62 } else { task.k };
        let misses = dice.pick(&[3, 1000]);
        let initial = (0..k).map(|_| !dice.one_in(misses)).collect();
        let (offset, wcet) = (dice.pick(&[0, 0, 1, 7, 30]), task.wcet + dice.pick(&[0, 0, 1, 3]));
        Task { k, m: task.m + k - task.k, initial, offset, wcet, ..task.clone() }
    };
    TaskSet::new(set.rules(), set.tasks().iter().map(vary).collect()).unwrap()
}

#[test]
fn the_two_schedulers_agree_on_varied_runs_and_with_the_reference_on_plain_ones() {
    let mut violated = 0;
    for index in 0..4000 {
        let plain = index % 4 == 0;
        let factor = if index % 4 == 1 { MAX_TICKS / 64 } else { 1 };
        let set = any_set(index).scaled(factor).unwrap();
        let dice = &mut Dice::from_seed(32, index);
        let mut changes = Vec::new();
        let end = run(&set, &vec![1; set.tasks().len()], 60, |task, job| {
            let Task { period, wcet, .. } = set.tasks()[task];
            let work = (!plain && dice.one_in(3)).then(|| dice.within(1..=wcet));
            let delay = if !plain && dice.one_in(5) { dice.within(1..=2 * period) } else { 0 };
            changes.push(Change { task, job, work, delay });
            Change { task, job, work, delay }
        });
        let until = changes[changes.len() - 1].due(&set, &changes);
        let until = end.witness.as_ref().map_or(until, |witness| witness.time);
        let found = end.witness.map(|witness| witness.verdict());
        assert_eq!(found, Naive::varied_violation(&set, &changes, until), "{set:?} {changes:?}");
        if plain && found.is_some() {
            assert_eq!(found, Some(Reference.verdict(&set, &Budget::jobs(1000))), "{set:?}");
        }
        violated += usize::from(found.is_some());
    }
    assert!((1000..3000).contains(&violated), "{violated}");
}

#[test]
fn a_short_job_is_skipped_as_if_it_needed_its_wcet() {
    // At 2 the second job has one tick to go, and would need two if it took its wcet.
    let tasks =
        vec![Task::new(9, 2, 1, 1).with_deadline(2), Task::new(9, 2, 1, 1).with_deadline(3)];
    let short = Change { work: Some(1), ..Change::none(1, 0) };
    for (late_jobs, violation) in [(LateJobs::Skip, Some(3)), (LateJobs::Abort, None)] {
        let set = TaskSet::new(Rules::new(TieBreak::Edf, false, late_jobs), tasks.clone()).unwrap();
        let verdict = Naive::varied_violation(&set, &[short], 8);
        assert_eq!(verdict.map(|verdict| verdict.horizon()), violation);
    }
}

#[test]
fn witnesses_keep_to_the_options_under_every_rule_set() {
    for rules in Rules::all_with_overrun() {
        let set = set_of(&[(6, 6, 1, 3), (6, 6, 1, 2)]).with_rules(rules);
        let changes = witness(&set, Options::new(60, 30), 3000).unwrap().changes;
        let allowed =
            |it: &Change| matches!((it.work, it.delay), (Some(4 | 5), 0) | (None | Some(4 | 5), 1));
        assert!(!changes.is_empty() && changes.iter().all(allowed), "{rules}: {changes:?}");
    }
}

#[test]
fn the_longest_times_are_searched_and_confirmed() {
    let set = set_of(&[(2, 2, 1, 2), (2, 2, 1, 2)]).scaled(MAX_TICKS / 2).unwrap();
    let late = witness(&set, Options::new(100, u32::MAX), 10_000).unwrap();
    assert_eq!((late.changes.len(), late.changes[0].delay), (1, 1));
}

#[test]
fn a_set_that_is_violated_as_it_stands_needs_no_change() {
    let expected = Witness { changes: Vec::new(), time: 16, task: 0, sequence: bits("0010") };
    assert_eq!(witness(&figure_1(), Options::default(), 100), Some(expected));
}

#[test]
fn a_witness_that_the_second_scheduler_does_not_bear_out_is_an_error() {
    let right = witness(&figure_1(), Options::default(), 100).unwrap();
    let wrong = [
        Witness { time: 15, ..right.clone() },
        Witness { time: 17, ..right.clone() },
        Witness { task: 1, ..right.clone() },
        Witness { sequence: bits("0100"), ..right },
    ];
    let runs = VariedRuns::new(&figure_1(), Options::default());
    assert!(wrong.into_iter().all(|witness| witness.confirmed(&runs).is_err()));
}

#[test]
fn the_fragile_sets_that_break_at_once_do_so_with_few_changes() {
    let sets = fragile();
    let broken = sets[..40].iter().filter_map(|set| witness(set, Options::new(100, 10), 10_000));
    let mut changes: Vec<_> = broken.map(|witness| witness.changes.len()).collect();
    changes.sort();
    assert!(changes.len() >= 12 && changes[changes.len() / 2] <= 4, "{changes:?}");
}
