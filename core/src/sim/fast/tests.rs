use super::*;
use crate::fixtures::{figure_4, set_of};
use crate::generate::Dice;
use crate::generate::wide::{Size, sized};
use crate::model::{LateJobs, Rules, Task, Ticks, TieBreak};
use crate::oracle::{Effort, wide};
use crate::sim::Naive;

/// The path that `set` gets, with the instructions left out, once every path that can run it has
/// been held against the naive simulator.
fn checked_path(set: &TaskSet) -> String {
    let variants = Fast::variants(set);
    let simulators = variants.iter().step_by(3).map(|variant| variant as &dyn Simulator);
    let simulators: Vec<_> = [&Naive as &dyn Simulator].into_iter().chain(simulators).collect();
    assert!(wide(set, &simulators, Effort::PREFIX).unwrap().without_trace.is_empty());
    let narrowest = variants[0].forced_path().unwrap();
    narrowest.replace("avx2 ", "").replace("portable ", "")
}

fn overloaded(tasks: usize, k: usize) -> TaskSet {
    sized(&mut Dice::from_seed(3, k as u64), Rules::default(), Size { tasks, k, lax: k > 40 })
}

#[test]
fn both_sides_of_each_task_count() {
    let paths = [8, 9, 16, 17].map(|tasks| checked_path(&overloaded(tasks, 6)));
    assert_eq!(paths, ["8x32", "16x32", "16x32", "table 64"]);
}

#[test]
fn both_sides_of_each_word_size() {
    let paths = [32, 33, 64, 65, 128, 129, 1000].map(|k| checked_path(&overloaded(3, k)));
    assert_eq!(
        paths,
        ["8x32", "8x64", "8x64", "table 128", "table 128", "table 1024", "table 1024"]
    );
    assert_eq!(checked_path(&overloaded(12, 40)), "16x64");
}

#[test]
fn both_sides_of_each_time_limit() {
    for tie_break in TieBreak::ALL {
        let path = |period: Ticks| {
            let tasks = [(period, period / 2, 1, 3), (period, period - 1, 1, 4), (period, 1, 1, 2)];
            checked_path(&set_of(&tasks).with_rules(Rules { tie_break, ..Rules::default() }))
        };
        let periods = [(1 << 19) - 1, 1 << 19, (1 << 51) - 1, 1 << 51, 1 << 62, (1 << 62) + 1];
        assert_eq!(periods.map(path), ["8x32", "8x64", "8x64", "table 64", "table 64", "queue 64"]);
    }
}

#[test]
fn both_sides_of_the_release_table_cap() {
    let preemptive = Rules { preemptive: true, ..Rules::default() };
    // A segment costs 2 tasks and 4 buckets, and there are 2 + `period` of them.
    let path =
        |period| checked_path(&set_of(&[(2, 1, 1, 2), (period, 300, 1, 2)]).with_rules(preemptive));
    assert_eq!([349_523, 349_525].map(path), ["table 64", "queue 64"]);
}

#[test]
fn vectors_are_only_for_jobs_that_run_to_their_end() {
    let under = |preemptive, late_jobs| {
        figure_4().with_rules(Rules::new(TieBreak::Rm, preemptive, late_jobs))
    };
    assert_eq!(checked_path(&under(false, LateJobs::Skip)), "8x32");
    assert_eq!(checked_path(&under(true, LateJobs::Skip)), "table 64");
    assert_eq!(checked_path(&under(false, LateJobs::Abort)), "table 64");
    assert_eq!(
        [3, 4].map(|wcet| checked_path(&set_of(&[(3, wcet, 1, 3), (2, 1, 1, 2)]))),
        ["8x32", "table 64"]
    );
}

#[test]
fn the_size_of_a_tick_does_not_change_the_path() {
    assert_eq!(checked_path(&figure_4().scaled(1 << 60).unwrap()), "8x32");
}

#[test]
fn a_long_job_among_short_ones_is_cut_off_by_the_budget() {
    let tasks = vec![Task::new(1 << 50, 1 << 49, 1, 1), Task::new(1, 1, 1, 3)];
    let set = TaskSet::new(Rules::default(), tasks).unwrap();
    for variant in Fast::variants(&set) {
        let verdict = variant.verdict(&set, &Budget::jobs(100));
        assert!(
            matches!(verdict, Verdict::Violated { time: 3, task: 1, .. }),
            "{}",
            variant.name()
        );
    }
}

#[test]
fn thinning_keeps_the_verdict_exact_and_costs_at_most_three_times_the_jobs() {
    let set = set_of(&[(12, 8, 1, 6), (12, 5, 3, 7), (12, 10, 2, 8)]);
    let right = Verdict::Schedulable { transient: 84, period: 516 };
    // It takes 50 hyperperiods of 3 jobs, and a state takes 40 bytes.
    for (bytes, jobs) in [(0, 450), (200, 450), (1999, 450), (2000, 150)] {
        let fast = Fast::default().with_memory_cap(bytes);
        assert_eq!(fast.jobs_needed(&set, &right), jobs);
        assert_eq!(fast.verdict(&set, &Budget::jobs(jobs)), right);
    }
    assert!(!Fast::default().with_memory_cap(0).verdict(&set, &Budget::jobs(150)).is_decided());
}

#[test]
fn a_variant_takes_its_own_path_and_says_so() {
    let set = figure_4();
    let variants = Fast::variants(&set);
    assert_eq!(variants.len(), 3 * if vector::has_avx2() { 14 } else { 10 });
    for variant in &variants {
        assert_eq!(Some(variant.path(&Plan::new(&set))), variant.forced);
    }
    assert_eq!(variants.last().unwrap().name(), "fast (queue 1024; 256 bytes of states)");
    #[cfg(target_arch = "x86_64")]
    assert_eq!(
        vector::has_avx2(),
        is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
    );
}

#[test]
fn a_stepper_goes_from_state_to_state() {
    let states = |set: &TaskSet| {
        let walk = |stepper: &mut Stepper| {
            let mut state = stepper.initial();
            assert_eq!(state.len(), 2 * stepper.words());
            stepper.step(&mut state).then(|| format!("{:?}", stepper.sequences(&state)))
        };
        Stepper::with(set, walk).unwrap()
    };
    assert_eq!(states(&figure_4()).unwrap(), "[111, 110]");
    assert!(states(&set_of(&[(3, 2, 1, 3), (3, 2, 1, 70)])).unwrap().ends_with("1110]"));
    assert_eq!(states(&crate::fixtures::figure_1()), None);
}
