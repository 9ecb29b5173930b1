use super::*;
use crate::fixtures::{bits, table_1};
use crate::model::{MAX_K, MAX_TICKS};

fn set_of(tasks: &[Task]) -> TaskSet {
    TaskSet::new(Rules::default(), tasks.to_vec()).unwrap()
}

fn verdict(set: &TaskSet, jobs: u64) -> Verdict {
    Naive.verdict(set, &Budget::jobs(jobs))
}

fn slices(set: &TaskSet, from: Time, until: Time) -> Vec<(Time, Time, usize)> {
    let trace = Naive.trace(set, Window { from, until }, &Budget::jobs(100)).unwrap();
    trace.slices.iter().map(|slice| (slice.start, slice.end, slice.task)).collect()
}

#[test]
fn distance_counts_the_misses_to_an_error_state() {
    let examples = [("1111", 3), ("1011", 3), ("1101", 2), ("0110", 2), ("1001", 1), ("0010", 0)];
    for (text, distance) in examples {
        let history = History::new(&Task::new(1, 1, 2, 4).with_initial(bits(text)));
        assert_eq!((history.distance(), history.sequence()), (distance, bits(text)));
    }
}

#[test]
fn jobs_needed_is_the_exact_budget() {
    let violated = Verdict::Violated { time: 16, task: 0, sequence: bits("0010") };
    for (start, expected, jobs) in [
        (["1111", "1111"], violated, 6),
        (["0101", "1111"], Verdict::Schedulable { transient: 0, period: 20 }, (55 + 2) * 7),
        (["0010", "1011"], Verdict::Schedulable { transient: 20, period: 20 }, (56 + 4) * 7),
    ] {
        let set = table_1(start);
        assert_eq!(Naive.jobs_needed(&set, &expected), jobs);
        assert_eq!(verdict(&set, jobs), expected);
        assert!(!verdict(&set, jobs - 1).is_decided());
    }
}

#[test]
fn an_early_repeat_does_not_shorten_the_interval() {
    let set = table_1(["0101", "1111"]);
    assert_eq!(verdict(&set, 0), Verdict::Undecided { clean_until: 0 });
    assert_eq!(verdict(&set, 54 * 7), Verdict::Undecided { clean_until: 54 * 20 });
}

#[test]
fn a_start_in_error_can_fail_after_the_papers_interval() {
    let in_error = Task::new(2, 1, 1, 1).with_deadline(1).with_initial(bits("0"));
    let rules = Rules::new(TieBreak::Rm, false, LateJobs::Skip);
    let set = set_of(&[Task::new(2, 1, 1, 1), in_error]).with_rules(rules);
    assert_eq!(verdict(&set, 100), Verdict::Violated { time: 3, task: 1, sequence: bits("0") });
}

#[test]
fn an_interval_beyond_the_time_axis_is_searched_until_the_budget_ends() {
    let coprime = [0, 1, 2].map(|less| Task::new(MAX_TICKS - less, 1, 1, 1));
    for set in [set_of(&coprime), set_of(&[Task::new(MAX_TICKS, 1, 1, MAX_K)])] {
        assert!(verdict(&set, 100).horizon() > Time::from(u64::MAX));
        assert!(!verdict(&set, 100).is_decided());
        let schedulable = Verdict::Schedulable { transient: 0, period: 1 };
        assert_eq!(Naive.jobs_needed(&set, &schedulable), u64::MAX);
    }
}

#[test]
fn a_trace_does_not_pay_for_its_last_instant() {
    let set = table_1(["1111", "1111"]);
    let trace = |until, jobs| Naive.trace(&set, Window::until(until), &Budget::jobs(jobs));
    assert_eq!(trace(16, 6).unwrap().state_at(16), [bits("0010")]);
    assert_eq!(trace(16, 5), None);
    assert_eq!(trace(17, 6), None);
    assert_eq!(trace(Time::MAX, u64::MAX), None);
}

#[test]
fn a_slice_is_one_unbroken_run_of_one_job_cut_to_the_window() {
    assert_eq!(slices(&table_1(["1111", "1111"]), 3, 17), [(3, 8, 1), (8, 9, 0), (10, 17, 1)]);
    assert_eq!(slices(&set_of(&[Task::new(2, 2, 1, 1)]), 2, 6), [(2, 4, 0), (4, 6, 0)]);
}

fn overrunning(tasks: &[Task]) -> TaskSet {
    set_of(tasks).with_rules(Rules::overrunning(TieBreak::Edf))
}

#[test]
fn an_offset_makes_table_1_schedulable_and_the_whole_bound_is_run() {
    let schedulable = Verdict::Schedulable { transient: 20, period: 20 };
    for offset in 1..=3 {
        let set = set_of(&[Task::new(4, 1, 2, 4), Task::new(10, 8, 3, 4).with_offset(offset)]);
        let jobs = Naive.jobs_needed(&set, &schedulable);
        assert!(jobs > 55 * 16 * 7);
        assert_eq!(verdict(&set, jobs), schedulable);
        assert!(!verdict(&set, jobs - 1).is_decided());
    }
}

#[test]
fn equal_sequences_are_not_yet_equal_states() {
    let tasks = [Task::new(2, 2, 1, 1), Task::new(2, 1, 1, 1)].map(|task| task.with_offset(1));
    let violated = Verdict::Violated { time: 3, task: 1, sequence: bits("0") };
    assert_eq!(verdict(&set_of(&tasks), 100), violated);
    // The sequence never changes, and a job is half done at 2 and not at 0.
    assert_eq!(
        verdict(&set_of(&tasks[..1]), 100),
        Verdict::Schedulable { transient: 2, period: 2 }
    );
}

#[test]
fn a_huge_offset_costs_only_the_jobs_before_it() {
    let late = Task::new(2, 1, 1, 1).with_offset(MAX_TICKS);
    let transient = Time::from(MAX_TICKS - 1);
    let alone = set_of(std::slice::from_ref(&late));
    assert_eq!(verdict(&alone, 10), Verdict::Schedulable { transient, period: 2 });
    let with_another = set_of(&[late, Task::new(2, 1, 1, 1)]);
    assert_eq!(verdict(&with_another, 10), Verdict::Undecided { clean_until: 20 });
}

#[test]
fn an_overrunning_job_misses_at_its_deadline_and_keeps_its_slice() {
    let set = overrunning(&[Task::new(2, 3, 1, 8)]);
    assert_eq!(slices(&set, 0, 10), [(0, 3, 0), (3, 6, 0), (6, 9, 0), (9, 10, 0)]);
    let trace = Naive.trace(&set, Window::until(4), &Budget::jobs(100)).unwrap();
    assert_eq!(trace.outcomes, [2, 4].map(|time| Outcome::new(time, 0, false, false)));
}

#[test]
fn the_work_left_of_an_overrunning_job_is_part_of_the_state() {
    let set = overrunning(&[Task::new(4, 3, 1, 3), Task::new(4, 2, 1, 3)]);
    let mut run = Run::new(&set, &[]);
    let budget = Budget::jobs(100);
    assert!(run.check_for(4, &mut Meter { budget: &budget, spent: 0 }).is_ok());
    assert_eq!(run.overrun(), Some((1, 1)));
    assert!(!run.same_state(&Run { processor: Processor::Idle, ..run.clone() }));
}
