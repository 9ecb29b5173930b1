//! A simulator written from `docs/model.md` with the public interface alone goes through the oracles.

#[path = "../../examples/rust/scheduler.rs"]
mod example;

use std::collections::HashMap;

use dbp::generate::Small;
use dbp::model::{
    LateJobs, Outcome, Release, Rules, Slice, Task, TaskSet, Ticks, Time, Trace, Verdict, Window,
};
use dbp::oracle::{Checked, Disagreement, Effort, agree, metamorphic, period_bound};
use dbp::sim::{Budget, Fast, Simulator};
use dbp::validate::{Implementation, ReadyJob};

/// Goes tick by tick, and knows one rule set: index ties, preemption and `abort`.
struct Outsider {
    /// Whether finishing exactly at the deadline counts, as it should.
    meets_at_deadline: bool,
}

struct Job {
    release: Time,
    work_left: Ticks,
    distance: usize,
}

/// One instant after its outcomes, and the tick that follows it.
#[derive(Default)]
struct Tick {
    outcomes: Vec<Outcome>,
    sequences: Vec<Vec<bool>>,
    releases: Vec<Release>,
    /// The task that runs, and whether its job is released just now.
    runs: Option<(usize, bool)>,
}

fn distance(task: &Task, sequence: &[bool]) -> usize {
    let ones = |from: usize| sequence[from..].iter().filter(|&&met| met).count();
    (0..=task.k).find(|&misses| ones(misses) < task.m).unwrap()
}

impl Outsider {
    fn ticks(&self, set: &TaskSet) -> impl Iterator<Item = (Time, Tick)> {
        let mut sequences: Vec<_> =
            set.tasks().iter().map(|it| it.initial.bits().to_vec()).collect();
        let mut jobs: Vec<Option<Job>> = set.tasks().iter().map(|_| None).collect();
        (0..).map(move |now: Time| {
            let mut tick = Tick::default();
            for (index, task) in set.tasks().iter().enumerate() {
                let is_due = |job: &Job| now == job.release + Time::from(task.deadline);
                let sequence = &mut sequences[index];
                if let Some(job) = jobs[index].take_if(|job| job.work_left == 0 || is_due(job)) {
                    let met = job.work_left == 0 && (self.meets_at_deadline || !is_due(&job));
                    sequence.remove(0);
                    sequence.push(met);
                    tick.outcomes.push(Outcome::new(
                        now,
                        index,
                        met,
                        distance(task, sequence) == 0,
                    ));
                }
                if now.is_multiple_of(task.period.into()) {
                    let distance = distance(task, sequence);
                    jobs[index] = Some(Job { release: now, work_left: task.wcet, distance });
                    let sequence = sequence.iter().copied().collect();
                    tick.releases.push(Release::new(now, index, distance, sequence));
                }
            }
            let pending =
                jobs.iter_mut().enumerate().filter_map(|(at, job)| Some((at, job.as_mut()?)));
            if let Some((index, job)) = pending.min_by_key(|(_, job)| job.distance) {
                job.work_left -= 1;
                tick.runs = Some((index, job.release == now));
            }
            (now, Tick { sequences: sequences.clone(), ..tick })
        })
    }
}

impl Simulator for Outsider {
    fn name(&self) -> String {
        "outsider".into()
    }

    fn verdict(&self, set: &TaskSet, budget: &Budget) -> Verdict {
        let hyperperiod = set.hyperperiod_time().unwrap();
        let mut seen = HashMap::new();
        for (now, tick) in self.ticks(set) {
            if let Some(&Outcome { task, .. }) = tick.outcomes.iter().find(|it| it.violation) {
                let sequence = tick.sequences[task].iter().copied().collect();
                return Verdict::Violated { time: now, task, sequence };
            }
            if now.is_multiple_of(hyperperiod)
                && let Some(transient) = seen.insert(tick.sequences, now)
            {
                return Verdict::Schedulable { transient, period: now - transient };
            }
            if set.jobs_before(now + 1) > budget.max_jobs() {
                return Verdict::Undecided { clean_until: now };
            }
        }
        unreachable!("the budget ends the loop")
    }

    fn trace(&self, set: &TaskSet, window: Window, budget: &Budget) -> Option<Trace> {
        if set.jobs_before(window.until) > budget.max_jobs() {
            return None;
        }
        let mut trace = Trace::default();
        let from_start = self.ticks(set).skip_while(|(now, _)| *now < window.from);
        for (now, tick) in from_start.take_while(|(now, _)| *now <= window.until) {
            trace.outcomes.extend(tick.outcomes);
            trace.releases.extend(tick.releases);
            let Some((task, is_new_job)) = tick.runs.filter(|_| now < window.until) else {
                continue;
            };
            match trace.slices.last_mut() {
                Some(last) if last.task == task && last.end == now && !is_new_job => last.end += 1,
                _ => trace.slices.push(Slice { start: now, end: now + 1, task }),
            }
        }
        Some(trace)
    }

    fn jobs_needed(&self, set: &TaskSet, verdict: &Verdict) -> u64 {
        set.jobs_before(verdict.horizon())
    }

    fn default_jobs(&self, _: &TaskSet) -> u64 {
        1_000_000
    }
}

fn put_to_the_oracles(simulator: &Outsider) -> Result<(), Disagreement> {
    let rules = Rules::new("index".parse().unwrap(), true, LateJobs::Abort);
    let mut checked_in_full = 0;
    for set in (0..200).map(|index| Small::from_seed(3, index).0.with_rules(rules)) {
        agree(&set, &[&Fast::default(), simulator], Effort::QUICK)?;
        period_bound(&set, simulator, simulator, Effort::QUICK)?;
        checked_in_full +=
            u32::from(metamorphic(&set, simulator, 2, Effort::QUICK)? == Checked::Fully);
    }
    if checked_in_full < 150 {
        return Err(Disagreement::new(format!("only {checked_in_full} sets were checked in full")));
    }
    Ok(())
}

#[test]
fn a_right_simulator_passes_and_a_wrong_one_does_not() {
    assert_eq!(put_to_the_oracles(&Outsider { meets_at_deadline: true }), Ok(()));
    let wrong = put_to_the_oracles(&Outsider { meets_at_deadline: false });
    assert!(wrong.unwrap_err().detail.contains("outsider"));
}

#[test]
fn a_ready_job_can_be_built_to_try_a_pick_on() {
    let set = TaskSet::new(Rules::default(), vec![Task::new(4, 1, 2, 4), Task::new(10, 8, 3, 4)]);
    let pick = |first: &str| {
        let first = ReadyJob::new(0, 8, 12, 1, first.parse().unwrap());
        let second = ReadyJob::new(1, 0, 10, 2, "1111".parse().unwrap());
        example::Mine.pick(set.as_ref().unwrap(), 8, &[first, second])
    };
    // The second job has distance 2, and wins a tie by its earlier deadline.
    assert_eq!(["1001", "0110", "1111"].map(pick), [Ok(0), Ok(1), Ok(1)]);
}
