use super::*;
use crate::fixtures::{figure_4, set_of};
use crate::model::{LateJobs, MAX_TICKS, Rules, Task, TaskSet, TieBreak};
use crate::oracle::{self, Checked, Effort};
use crate::stress::tests::{any_set, fragile};
use crate::stress::{Finding, Options, Report, exhaustive};

fn report(set: &TaskSet, options: Options, max_states: u64, max_jobs: u64) -> Report {
    let budgets = Budgets { max_states: Some(max_states), max_jobs, ..Budgets::default() };
    exhaustive(&VariedRuns::new(set, options), budgets).unwrap()
}

fn guarantee(set: &TaskSet, options: Options) -> Guarantee {
    match report(set, options, 100_000, 1000).finding {
        Finding::Schedulable(guarantee) => guarantee,
        other => panic!("{other:?}"),
    }
}

fn search(method: Method, set: &TaskSet) -> SearchResult {
    let budgets = Budgets { max_states: Some(100_000), ..Budgets::default() };
    method.search(&VariedRuns::new(set, Options::default()), budgets, Stage::WholeTicks)
}

fn least_distances(method: Method, set: &TaskSet) -> Vec<usize> {
    match search(method, set) {
        SearchResult::Schedulable { least_distances, .. } => least_distances,
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_searches_agree_with_offsets_error_starts_and_long_sequences() {
    let check = |index| {
        let set = any_set(index);
        oracle::exhaustive(&set, Effort::QUICK).unwrap_or_else(|it| panic!("{it}\n{set:?}"))
    };
    let fully = (0..300).filter(|&index| check(index) == Checked::Fully).count();
    assert!(fully >= 100, "only {fully} sets were checked in full");
}

#[test]
fn the_searches_agree_on_states_of_every_size() {
    // Each of these tasks takes half a word. They are released one by one while the processor idles.
    let filler = |number: u64| Task::new(400, 2, 40, 80).with_offset(10 + 2 * number);
    let rival = Task::new(400, 4, 1, 3).with_deadline(5);
    for fillers in [0, 2, 6, 20, 140] {
        let tasks = (0..fillers).map(filler).chain([rival.clone(), rival.clone()]);
        let set = TaskSet::new(Rules::default(), tasks.collect()).unwrap();
        let expected = [vec![41; fillers as usize], vec![2, 2]].concat();
        assert_eq!(least_distances(Method::Intervals, &set), expected);
        assert_eq!(least_distances(Method::Plain, &set), expected);
    }
}

#[test]
fn the_states_over_intervals_do_not_grow_with_the_times() {
    let [small, large] = [1000, MAX_TICKS / 3].map(|factor| figure_4().scaled(factor).unwrap());
    assert_eq!(search(Method::Intervals, &small), search(Method::Intervals, &large));
    // The ticks of the large set cannot be halved.
    let between_ticks = |set| guarantee(set, Options::default()).between_ticks;
    assert_eq!([&small, &large].map(between_ticks), [Some(true), None]);
}

#[test]
fn a_violation_among_the_longest_times_comes_with_its_run() {
    let set = set_of(&[(2, 2, 1, 2), (3, 2, 1, 2)]).scaled(MAX_TICKS / 3).unwrap();
    let Finding::Violated(witness) = report(&set, Options::default(), 1000, 0).finding else {
        panic!("the set is violated if its first job takes half of its wcet")
    };
    assert_eq!(witness.changes.len(), 1);
}

#[test]
fn a_set_can_be_safe_in_whole_ticks_and_violated_between_them() {
    // If the first job ends before 2, the long job starts, and the urgent one that comes at 2 has to
    // wait for it. That wait is too long only if the first job ends after 1.
    let tasks = vec![
        Task::new(10, 2, 1, 1).with_deadline(2),
        Task::new(10, 3, 1, 1),
        Task::new(10, 1, 1, 1).with_deadline(3).with_offset(2),
    ];
    let set = TaskSet::new(Rules::default(), tasks).unwrap();
    assert_eq!(guarantee(&set, Options::default()).between_ticks, Some(false));
    assert_eq!(guarantee(&set, Options::new(100, 0)).between_ticks, Some(true));
}

#[test]
fn with_preemption_nothing_is_claimed_between_ticks() {
    let rules = Rules::new(TieBreak::Edf, true, LateJobs::Abort);
    let runs = VariedRuns::new(&figure_4().with_rules(rules), Options::default());
    assert_eq!(holds_between_ticks(&runs, Budgets::default()), Ok(None));
}

#[test]
fn when_the_states_run_out_the_random_search_gets_its_turn() {
    let breaks = set_of(&[(2, 2, 1, 2), (3, 2, 1, 2)]);
    assert!(matches!(report(&breaks, Options::default(), 1, 1000).finding, Finding::Violated(_)));
    let open = report(&figure_4(), Options::default(), 2, 1000);
    assert_eq!(open.finding, Finding::Undecided { jobs: 1000 });
    assert_eq!(open.coverage, Some(PartialCoverage { states: 2, max_states: 2, clean_until: 6 }));
}

#[test]
fn a_beam_that_has_dropped_a_node_clears_nothing() {
    let set = &fragile()[38];
    let complete = search(Method::Intervals, set);
    assert!(matches!(complete, SearchResult::Schedulable { .. }));
    assert_eq!(search(Method::Beam(usize::MAX), set), complete);
    assert!(matches!(search(Method::Beam(1), set), SearchResult::Incomplete { .. }));
}

#[test]
fn a_small_budget_decides_most_of_the_fragile_sets() {
    let (mut cleared, mut broken) = (0, 0);
    for set in &fragile()[..60] {
        match report(set, Options::default(), 20_000, 0).finding {
            Finding::Schedulable(_) => cleared += 1,
            Finding::Violated(_) => broken += 1,
            _ => {}
        }
    }
    assert!(cleared >= 30 && broken >= 15, "{cleared} cleared and {broken} broken");
}
