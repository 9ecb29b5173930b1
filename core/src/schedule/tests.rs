use super::slices::{canonical, first_difference, holder};
use super::*;
use crate::fixtures::figure_1;
use crate::generate::{Any, Dice, InFlight, Small, Wide};
use crate::model::{Change, Slice, TaskSet, Time, Window};
use crate::sim::{Budget, Fast, Naive, Simulator};

fn small(index: u64) -> TaskSet {
    InFlight::<Small>::from_seed(5, index).0.0
}

#[test]
fn dbp_gives_the_schedule_of_the_simulators() {
    let wide = (0..60).map(|index| Wide::from_seed(5, index).0);
    let others = wide.chain((0..100).map(|index| InFlight::<Any>::from_seed(5, index).0.0));
    for set in (0..1500).map(small).chain(others) {
        let until = set.time_for(100);
        let trace = Fast::DEFAULT.trace(&set, Window::until(until), &Budget::jobs(2000)).unwrap();
        let mut schedule = Schedule::new(&set);
        assert_eq!(canonical(&schedule.run_to(until), until), canonical(&trace.slices, until));
        let violation = trace.outcomes.iter().find(|outcome| outcome.violation);
        assert_eq!(schedule.violation(), violation.map(|it| (it.time, it.task)), "{set:?}");
    }
}

#[test]
fn varied_runs_of_the_naive_simulator_have_no_departure() {
    for index in 0..1500 {
        let (set, dice) = (small(index), &mut Dice::from_seed(6, index));
        let change = |job| {
            let task = dice.count(0..=set.tasks().len() - 1);
            let work = Some(dice.within(1..=set.tasks()[task].wcet));
            Change { task, job, work, delay: dice.pick(&[0, 0, 1, 5]) }
        };
        let changes: Vec<_> = (0..8).map(change).collect();
        let until = set.time_for(40);
        let slices = Naive::varied_trace(&set, &changes, Window::until(until)).slices;
        let mut schedule = Schedule::varied(&set, set.rules().into(), &changes);
        assert_eq!(schedule.follow_to_departure(&slices, until), None, "{set:?} {changes:?}");
    }
}

#[test]
fn a_second_tie_key_gives_the_schedule_of_the_reordered_tasks() {
    let mut changed = 0;
    for set in (0..600).map(small) {
        let until = set.time_for(40);
        let own = canonical(&Schedule::new(&set).run_to(until), until);
        for rule_set in RuleSet::from(set.rules()).with_each_tie_order() {
            let Some((reordered, order)) = rule_set.reordered(&set) else { continue };
            let trace = Naive.trace(&reordered, Window::until(until), &Budget::jobs(1000)).unwrap();
            let slices = trace.slices.iter().map(|it| Slice { task: order[it.task], ..*it });
            let right = canonical(&slices.collect::<Vec<_>>(), until);
            let ours = Schedule::varied(&set, rule_set, &[]).run_to(until);
            assert_eq!(canonical(&ours, until), right, "{rule_set}: {set:?}");
            changed += usize::from(rule_set.rules == set.rules() && right != own);
        }
    }
    assert!(changed >= 20, "the second key mattered in only {changed} schedules");
}

/// Gives the processor to random tasks, for a few ticks each.
fn random_slices(set: &TaskSet, until: Time, dice: &mut Dice) -> Vec<Slice> {
    let (mut slices, mut start) = (Vec::new(), 0);
    while start < until {
        let (end, task) =
            (start + Time::from(dice.within(1..=6)), dice.count(0..=set.tasks().len()));
        slices.extend((task < set.tasks().len()).then_some(Slice { start, end, task }));
        start = end;
    }
    canonical(&slices, until)
}

#[test]
fn following_by_events_finds_the_kind_of_every_tick() {
    let mut kinds = std::collections::BTreeSet::new();
    for index in 0..1500 {
        let set = small(index);
        let slices = random_slices(&set, 40, &mut Dice::from_seed(7, index));
        let kinds_by = |goes_by_ticks: bool| {
            let (mut schedule, mut kinds) = (Schedule::new(&set), Vec::new());
            while schedule.now() < 40 {
                let (holder, end) = holder(&slices, schedule.now());
                let kind = schedule.departure(holder);
                let limit = match kind {
                    _ if goes_by_ticks => schedule.now() + 1,
                    Some(_) => schedule.departure_holds_until(holder),
                    None => Time::MAX,
                };
                schedule.advance(holder, limit.min(end).min(40));
                kinds.resize(schedule.now() as usize, kind);
            }
            kinds
        };
        assert_eq!(kinds_by(false), kinds_by(true), "{set:?} {slices:?}");
        kinds.extend(kinds_by(true).into_iter().flatten());

        let right = Naive.trace(&set, Window::until(40), &Budget::jobs(1000)).unwrap().slices;
        let mut schedule = Schedule::new(&set);
        let departs_at = schedule.follow_to_departure(&slices, 40).map(|_| schedule.now());
        assert_eq!(departs_at, first_difference(&canonical(&right, 40), &slices));
    }
    assert_eq!(kinds.len(), 7);
}

#[test]
fn each_kind_of_departure_from_figure_1() {
    use DepartureKind::*;
    // The right schedule runs the second task in [0, 8), and the first in [8, 9).
    let first = |slices: &[(Time, Time, usize)]| {
        let slices: Vec<_> =
            slices.iter().map(|&(start, end, task)| Slice { start, end, task }).collect();
        let mut schedule = Schedule::new(&figure_1());
        schedule.follow_to_departure(&slices, 10).map(|kind| (schedule.now(), kind))
    };
    assert_eq!(first(&[(0, 8, 1), (8, 9, 0)]), None);
    assert_eq!(first(&[]), Some((0, Idle)));
    assert_eq!(first(&[(0, 1, 0)]), Some((0, GreaterDistance)));
    assert_eq!(first(&[(0, 4, 1), (4, 5, 0)]), Some((4, Interrupted)));
    assert_eq!(first(&[(0, 9, 1)]), Some((8, NoJob)));
}
