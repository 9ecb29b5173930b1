use super::*;
use crate::fixtures::{bits, figure_1, set_of};
use crate::model::{Rules, Task, TieBreak, Time};
use crate::oracle::Checked;
use crate::sim::Reference;

fn all_of(set: &TaskSet) -> Exploration {
    explore(set, &Budget::jobs(10_000_000))
}

fn periods(found: &Exploration) -> Vec<Time> {
    found.cycles.iter().map(|cycle| cycle.period).collect()
}

fn compared_with_every_start(set: &TaskSet, found: &Exploration) -> Option<Checked> {
    matches_every_start(set, found, &Reference, &Budget::jobs(10_000)).ok()
}

#[test]
fn table_1_has_28_schedulable_starts_of_256() {
    let found = all_of(&figure_1());
    assert_eq!(found.starts, Starts { valid: 55u8.into(), error: 201u8.into() });
    assert_eq!(
        found.findings,
        Findings::Exhaustive(Starts { valid: 16u8.into(), error: 12u8.into() })
    );
    assert_eq!(periods(&found), [20]);
    assert_eq!(compared_with_every_start(&figure_1(), &found), Some(Checked::Fully));
}

#[test]
fn the_start_can_change_the_period() {
    let found = all_of(&set_of(&[(1, 1, 1, 2), (2, 1, 2, 4)]));
    assert_eq!((periods(&found), found.best().unwrap().period), (vec![4, 8], 4));
}

#[test]
fn counts_are_exact_for_sequences_of_several_words() {
    // Alone on the processor, only a task that starts without any 1 could fail, and it does not.
    let found = all_of(&set_of(&[(2, 1, 1, 130)]));
    assert_eq!(found.findings, Findings::Exhaustive(found.starts.clone()));
    assert_eq!(found.starts.total(), BigUint::from(1u8) << 130);
}

#[test]
fn a_search_claims_only_what_it_showed() {
    let hopeless = set_of(&[(2, 2, 12, 20), (2, 2, 12, 20)]);
    let found = explore(&hopeless, &Budget::jobs(5000));
    assert!(matches!(found.findings, Findings::Searched { tried: 2.., schedulable: 0 }));
    assert_eq!(found.best(), None);

    let set = set_of(&[(4, 1, 2, 4), (10, 8, 3, 4), (20, 21, 1, 1)]);
    assert_eq!(all_of(&set).findings, Findings::Exhaustive(Starts::default()));
}

#[test]
fn the_oracle_fires_on_each_wrong_claim() {
    let spoilers: [fn(&mut Exploration); 7] = [
        |it| it.starts.valid += 1u8,
        |it| it.findings = Findings::Exhaustive(Starts { valid: 17u8.into(), error: 11u8.into() }),
        |it| it.own = Verdict::Schedulable { transient: 0, period: 20 },
        |it| it.cycles.clear(),
        |it| {
            it.cycles[0].start = vec![bits("0010"), bits("1011")];
            it.cycles[0].transient = 20;
        },
        |it| it.cycles[0].period = 40,
        |it| it.cycles[0].start = vec![bits("0010"), bits("1011")],
    ];
    for (index, spoil) in spoilers.into_iter().enumerate() {
        let mut found = all_of(&figure_1());
        spoil(&mut found);
        assert_eq!(compared_with_every_start(&figure_1(), &found), None, "spoiler {index}");
    }
}

#[test]
fn the_oracle_says_when_it_could_not_try_every_start() {
    let checked = |k| {
        let set = set_of(&[(1, 1, k, k)]);
        compared_with_every_start(&set, &all_of(&set))
    };
    assert_eq!([12, 13].map(checked), [Some(Checked::Fully), Some(Checked::Partly)]);
    let starved =
        matches_every_start(&figure_1(), &all_of(&figure_1()), &Reference, &Budget::jobs(2));
    assert_eq!(starved, Ok(Checked::Partly));
}

fn table_1_with_an_offset() -> TaskSet {
    let tasks = vec![Task::new(4, 1, 2, 4), Task::new(10, 8, 3, 4).with_offset(1)];
    TaskSet::new(Rules::default(), tasks).unwrap()
}

#[test]
fn offsets_and_overrun_are_explored_exhaustively() {
    let overrunning = set_of(&[(4, 3, 1, 3), (4, 2, 1, 3)]);
    let overrunning = overrunning.with_rules(Rules::overrunning(TieBreak::Edf));
    for set in [table_1_with_an_offset(), overrunning] {
        assert_eq!(compared_with_every_start(&set, &all_of(&set)), Some(Checked::Fully));
    }
    let found = all_of(&table_1_with_an_offset());
    assert_eq!(found.own, Verdict::Schedulable { transient: 20, period: 20 });
    assert_ne!(found.findings, all_of(&figure_1()).findings);
}

#[test]
fn a_cycle_with_a_job_in_flight_is_reached_only_after_a_transient() {
    let set = TaskSet::new(Rules::default(), vec![Task::new(2, 2, 1, 70).with_offset(1)]).unwrap();
    let found = all_of(&set);
    assert_eq!(found.findings, Findings::Exhaustive(found.starts.clone()));
    let start = vec![bits(&"1".repeat(70))];
    assert_eq!(found.cycles, [Cycle { period: 2, start, transient: 2 }]);
}

#[test]
fn a_search_keeps_the_offsets() {
    let set = table_1_with_an_offset();
    let found = explore(&set, &Budget::jobs(500));
    assert!(matches!(found.findings, Findings::Searched { schedulable: 1.., .. }));
    assert_eq!(compared_with_every_start(&set, &found), Some(Checked::Partly));
}

#[test]
fn the_own_start_gets_the_whole_budget() {
    let set = set_of(&[(6, 4, 2, 7), (6, 5, 2, 5), (6, 5, 2, 8)]);
    let found = explore(&set, &Budget::jobs(set.jobs_before(216)));
    assert!(matches!(found.findings, Findings::Searched { .. }));
    assert!(matches!(found.own, Verdict::Violated { time: 216, .. }));
}
