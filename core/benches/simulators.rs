//! `just bench`. An item is a job, unless the benchmark says otherwise.

use std::io::{BufWriter, Write};

use dbp::audit::{self, Outcome};
use dbp::explore::{Findings, explore};
use dbp::floors::prove;
use dbp::format::{Overrides, read};
use dbp::model::{Rules, Task, TaskSet, Time, Window};
use dbp::sim::{Budget, Fast, Naive, Reference, Simulator};
use dbp::stress::{Budgets, Finding, Options, VariedRuns, exhaustive, stress};
use divan::Bencher;
use divan::counter::ItemsCount;

const WORKLOADS: [&str; 4] = ["tasks-8", "tasks-16", "tasks-64", "coprime"];

/// The number of tasks, and whether they preempt: each is a quarter of `unrelated-periods.jsonl`.
const GROUPS: [(usize, bool); 4] = [(10, false), (10, true), (20, false), (20, true)];

fn main() {
    divan::main();
}

fn sets_in(file: &str) -> Vec<TaskSet> {
    let path = format!("{}/core/benches/workloads/{file}", env!("CARGO_MANIFEST_DIR"));
    let reading = read(&std::fs::read(path).unwrap(), None, &Overrides::default());
    reading.entries.into_iter().map(|entry| entry.unwrap().case.set).collect()
}

fn workload(name: &str) -> TaskSet {
    sets_in(&format!("{name}.json")).remove(0)
}

fn unrelated_periods((tasks, preemptive): (usize, bool)) -> Vec<TaskSet> {
    let mut sets = sets_in("unrelated-periods.jsonl");
    sets.retain(|set| set.tasks().len() == tasks && set.rules().preemptive == preemptive);
    sets
}

/// `set` with its first releases scattered over their periods.
fn with_offsets(set: &TaskSet) -> TaskSet {
    let delay =
        |(task, number): (&Task, u64)| task.clone().with_offset(number * 7919 % task.period);
    TaskSet::new(set.rules(), set.tasks().iter().zip(1..).map(delay).collect()).unwrap()
}

/// Counts the jobs up to each verdict, or up to where a budget of `jobs` ends.
fn measure_all(bencher: Bencher, simulator: &dyn Simulator, sets: &[TaskSet], jobs: u64) {
    let jobs_in =
        |set: &TaskSet| set.jobs_before(simulator.verdict(set, &Budget::jobs(jobs)).horizon());
    let run = || sets.iter().map(jobs_in).sum::<u64>();
    let total = run();
    assert!(total >= jobs.min(1_000_000) / 2, "a workload must not end early");
    bencher.counter(ItemsCount::new(total)).bench_local(run);
}

fn measure(bencher: Bencher, simulator: &dyn Simulator, set: TaskSet, jobs: u64) {
    measure_all(bencher, simulator, &[set], jobs);
}

#[divan::bench(args = WORKLOADS, sample_count = 10)]
fn fast(bencher: Bencher, name: &str) {
    measure(bencher, &Fast::default(), workload(name), u64::MAX);
}

#[divan::bench(args = WORKLOADS, sample_count = 10)]
fn fast_with_offsets(bencher: Bencher, name: &str) {
    measure(bencher, &Fast::default(), with_offsets(&workload(name)), 10_000_000);
}

#[divan::bench(args = WORKLOADS, sample_count = 5)]
fn reference(bencher: Bencher, name: &str) {
    measure(bencher, &Reference, workload(name), 100_000);
}

#[divan::bench(args = WORKLOADS, sample_count = 5)]
fn naive(bencher: Bencher, name: &str) {
    measure(bencher, &Naive, workload(name), 500_000);
}

#[divan::bench(args = GROUPS, sample_count = 10)]
fn unrelated_periods_fast(bencher: Bencher, group: (usize, bool)) {
    measure_all(bencher, &Fast::default(), &unrelated_periods(group), 200_000);
}

#[divan::bench(args = GROUPS, sample_count = 10)]
fn unrelated_periods_fast_with_offsets(bencher: Bencher, group: (usize, bool)) {
    let sets: Vec<_> = unrelated_periods(group).iter().map(with_offsets).collect();
    measure_all(bencher, &Fast::default(), &sets, 200_000);
}

#[divan::bench(args = GROUPS, sample_count = 10)]
fn unrelated_periods_naive(bencher: Bencher, group: (usize, bool)) {
    measure_all(bencher, &Naive, &unrelated_periods(group), 30_000);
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
    measure(bencher, &Fast::default(), set, 2_000_000);
}

#[divan::bench(args = [64, 250, 1000], sample_count = 5)]
fn fast_by_tasks_with_distinct_periods(bencher: Bencher, tasks: u64) {
    measure(
        bencher,
        &Fast::default(),
        overloaded(tasks, |index| 20 * tasks + 41 * index),
        2_000_000,
    );
}

/// No common factor can be divided out of these times.
#[divan::bench(args = [1, 1_000_000, 1_000_000_000_000], sample_count = 5)]
fn fast_by_size_of_a_tick(bencher: Bencher, factor: u64) {
    let set = workload("tasks-64");
    let scale = |it: &Task| {
        Task::new(it.period * factor, it.wcet * factor + u64::from(factor > 1), it.m, it.k)
    };
    let set = TaskSet::new(set.rules(), set.tasks().iter().map(scale).collect()).unwrap();
    measure(bencher, &Fast::default(), set, 2_000_000);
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

/// On one thread, the sets in which 200,000 jobs find nothing. The arguments are the percentages
/// of the least work and the longest delay.
#[divan::bench(args = [(50, 0), (100, 10)], sample_count = 3)]
fn stress_fragile_sets(bencher: Bencher, (min_work, max_delay): (u32, u32)) {
    const JOBS: u64 = 200_000;
    let options = Options::new(min_work, max_delay);
    let survives = |set: &TaskSet| {
        stress(set, options, &Budget::jobs(JOBS)) == Ok(Finding::Undecided { jobs: JOBS })
    };
    let mut sets = sets_in("fragile.jsonl");
    sets.retain(survives);
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let run = || one_thread.install(|| assert!(sets.iter().all(survives)));
    bencher.counter(ItemsCount::new(JOBS * sets.len() as u64)).bench_local(run);
}

/// Decides the fragile sets that need at most 100,000 states, with every time multiplied by
/// `factor`. The sets are the same for each factor. An item is a state in whole ticks.
#[divan::bench(args = [1, 1000], sample_count = 3)]
fn exhaustive_by_size_of_a_tick(bencher: Bencher, factor: u64) {
    let scale = |it: &Task| Task::new(it.period * factor, it.wcet * factor, it.m, it.k);
    let scaled = |set: &TaskSet| TaskSet::new(set.rules(), set.tasks().iter().map(scale).collect());
    let mut sets = sets_in("fragile.jsonl");
    sets.retain(|set| states_to_clear(set, Some(100_000)).is_some());
    let sets: Vec<_> = sets.iter().map(|set| scaled(set).unwrap()).collect();
    let run = || sets.iter().filter_map(|set| states_to_clear(set, None)).sum::<u64>();
    bencher.counter(ItemsCount::new(run())).bench_local(run);
}

/// How many states the exhaustive search takes to show that `set` is schedulable, if it does.
fn states_to_clear(set: &TaskSet, max_states: Option<u64>) -> Option<u64> {
    let mut budgets = Budgets::default();
    (budgets.max_states, budgets.max_jobs) = (max_states, 0);
    match exhaustive(&VariedRuns::new(set, Options::default()), budgets).unwrap().finding {
        Finding::Schedulable(guarantee) => Some(guarantee.states),
        _ => None,
    }
}

/// An item is a set.
#[divan::bench(sample_count = 10)]
fn prove_unrelated_periods(bencher: Bencher) {
    let sets = sets_in("unrelated-periods.jsonl");
    let run = || assert!(sets.iter().filter_map(prove).count() >= 96);
    bencher.counter(ItemsCount::new(sets.len())).bench_local(run);
}

/// The largest set that the model allows, at a load of so many percent.
#[divan::bench(args = [50, 99, 150], sample_count = 1)]
fn prove_1000_tasks_with_k_1000(bencher: Bencher, load: u64) {
    let task = |index: u64| {
        let period = 1_000_000 + 9001 * index;
        Task::new(period, period * load / 100_000, 100 + index as usize % 300, 1000)
    };
    let set = TaskSet::new(Rules::default(), (0..1000).map(task).collect()).unwrap();
    bencher.bench_local(|| prove(&set));
}

/// Writes the run of `set` as a log of at least `events` events, and gives their number and its end.
fn write_log(set: &TaskSet, events: usize, as_json: bool, file: impl Write) -> (usize, Time) {
    let mut file = BufWriter::new(file);
    if !as_json {
        writeln!(file, "time,event,task").unwrap();
    }
    let span = 20_000 * set.tasks().iter().map(|task| Time::from(task.period)).min().unwrap();
    let (mut window, mut written) = (Window::until(span), 0);
    while written < events {
        let trace = Fast::default().trace(set, window, &Budget::jobs(u64::MAX)).unwrap();
        let stops = trace.slices.iter().map(|it| (it.end, "stop", it.task));
        let outcomes = trace.outcomes.iter().filter(|it| it.time > window.from);
        let outcomes =
            outcomes.map(|it| (it.time, if it.met { "finish" } else { "miss" }, it.task));
        let releases = trace.releases.iter().filter(|it| it.time < window.until);
        let releases = releases.map(|it| (it.time, "release", it.task));
        let runs = trace.slices.iter().map(|it| (it.start, "run", it.task));
        let mut rows: Vec<_> = stops.chain(outcomes).chain(releases).chain(runs).collect();
        rows.sort_by_key(|&(time, ..)| time);
        written += rows.len();
        for (time, event, task) in rows {
            match as_json {
                true => writeln!(file, r#"{{"time":{time},"event":"{event}","task":{task}}}"#),
                false => writeln!(file, "{time},{event},{task}"),
            }
            .unwrap();
        }
        window = Window { from: window.until, until: window.until + span };
    }
    file.flush().unwrap();
    (written, window.from)
}

/// An item is an event in a file. A log that fails is read again, to find the closest rules.
#[divan::bench(args = ["table", "json", "table under other rules", "table with a wrong end"], sample_count = 1)]
fn audit_ten_million_events(bencher: Bencher, kind: &str) {
    let mut set = workload("tasks-16");
    let file = tempfile::tempfile().unwrap();
    let (events, end) = write_log(&set, 10_000_000, kind == "json", &file);
    let mut expected = Outcome::Pass;
    if kind.ends_with("other rules") {
        let mut rules = set.rules();
        rules.preemptive = !rules.preemptive;
        (set, expected) = (set.with_rules(rules), Outcome::Fail);
    }
    if kind.ends_with("wrong end") {
        writeln!(&file, "{end},run,0\n{},stop,0", end + 2 * Time::from(set.tasks()[0].period))
            .unwrap();
        expected = Outcome::Fail;
    }
    let case = set.into();
    let run = || audit::audit(&case, &file, &audit::Options::default()).unwrap().outcome();
    bencher.counter(ItemsCount::new(events)).bench_local(|| assert_eq!(run(), expected));
}
