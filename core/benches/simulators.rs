//! `just bench`. An item is a job, unless the benchmark says otherwise.

use dbp::explore::{Findings, explore};
use dbp::format::{Overrides, read};
use dbp::model::{Rules, Task, TaskSet, VerdictKind};
use dbp::sim::{Budget, Fast, Naive, Reference, Simulator};
use divan::Bencher;
use divan::counter::ItemsCount;

const WORKLOADS: [&str; 4] = ["tasks-8", "tasks-16", "tasks-64", "coprime"];

fn main() {
    divan::main();
}

fn workload(name: &str) -> TaskSet {
    let path = format!("{}/core/benches/workloads/{name}.json", env!("CARGO_MANIFEST_DIR"));
    let reading = read(&std::fs::read(path).unwrap(), None, &Overrides::default());
    reading.entries.into_iter().next().unwrap().unwrap().case.set
}

/// Counts the jobs up to the verdict, or up to where a budget of `jobs` ends.
fn measure(bencher: Bencher, simulator: &dyn Simulator, set: &TaskSet, jobs: u64) {
    let run = || simulator.verdict(set, &Budget::jobs(jobs));
    let verdict = run();
    assert_ne!(verdict.kind(), VerdictKind::Violated, "a workload must not end early");
    bencher.counter(ItemsCount::new(set.jobs_before(verdict.horizon()))).bench_local(run);
}

#[divan::bench(args = WORKLOADS, sample_count = 10)]
fn fast(bencher: Bencher, name: &str) {
    measure(bencher, &Fast::default(), &workload(name), u64::MAX);
}

#[divan::bench(args = WORKLOADS, sample_count = 5)]
fn reference(bencher: Bencher, name: &str) {
    measure(bencher, &Reference, &workload(name), 100_000);
}

#[divan::bench(args = WORKLOADS, sample_count = 5)]
fn naive(bencher: Bencher, name: &str) {
    measure(bencher, &Naive, &workload(name), 500_000);
}

/// A load of 1.5 that is slow to repeat, with the given period for each index.
fn overloaded(tasks: u64, period: impl Fn(u64) -> u64) -> TaskSet {
    let task = |index: u64| {
        let (period, k) = (period(index), 12 + (index * 7 % 19) as usize);
        let wcet = period * (10 + index % 11) / (10 * tasks);
        Task::new(period, wcet, k / 4, k)
    };
    TaskSet::new(Rules::default(), (0..tasks).map(task).collect()).unwrap()
}

#[divan::bench(args = [64, 250, 1000], sample_count = 5)]
fn fast_by_tasks_with_three_periods(bencher: Bencher, tasks: u64) {
    let set = overloaded(tasks, |index| tasks * [20, 40, 100][index as usize % 3]);
    measure(bencher, &Fast::default(), &set, 2_000_000);
}

#[divan::bench(args = [64, 250, 1000], sample_count = 5)]
fn fast_by_tasks_with_distinct_periods(bencher: Bencher, tasks: u64) {
    measure(
        bencher,
        &Fast::default(),
        &overloaded(tasks, |index| 20 * tasks + 41 * index),
        2_000_000,
    );
}

/// No common factor can be divided out of these times.
#[divan::bench(args = [1, 1_000_000, 1_000_000_000_000], sample_count = 5)]
fn fast_by_size_of_a_tick(bencher: Bencher, factor: u64) {
    let set = workload("tasks-64");
    let scale = |it: &Task| {
        Task::new(it.period * factor, it.wcet * factor - u64::from(factor > 1), it.m, it.k)
    };
    let set = TaskSet::new(set.rules(), set.tasks().iter().map(scale).collect()).unwrap();
    measure(bencher, &Fast::default(), &set, 2_000_000);
}

/// An item is a class of starts.
#[divan::bench(sample_count = 3)]
fn explore_a_million_classes(bencher: Bencher) {
    let set = workload("million-classes");
    let run = || {
        assert!(matches!(explore(&set, &Budget::jobs(u64::MAX)).findings, Findings::Exhaustive(_)))
    };
    bencher.counter(ItemsCount::new(u64::try_from(set.class_bound()).unwrap())).bench_local(run);
}
