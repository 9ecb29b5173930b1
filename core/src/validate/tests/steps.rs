//! Tests of the op `step`, with schedulers that react to events.

use super::support::*;
use crate::model::{LateJobs, Op, Rules, Sequence, Task, TaskSet, TieBreak, Time};
use crate::validate::declared::Flags;
use crate::validate::run::{Plan, run};
use crate::validate::subject::Direct;
use crate::validate::{
    Answer, Capabilities, Dispatch, Implementation, Report, Skip, Starts, Step, Symptom,
};

#[derive(Clone, Copy)]
enum Bug {
    None,
    NeverPreempts,
    /// A job that finishes before its wcet is recorded as a miss.
    EarlyFinishIsMiss,
    /// A deadline is counted from the instant at which the job was due.
    AssumesPeriodicReleases,
    /// It idles at time 0, and skips at the next step.
    IdlesAndSkips,
    /// The function maps the time to an optional shift of the chosen task's index, and a `wake`.
    Replies(fn(Time) -> Option<(usize, Time)>),
}

struct Pending {
    distance: usize,
    deadline: Time,
    work_done: Time,
}

struct RunQueue {
    bug: Bug,
    declared: Capabilities,
    tasks: Vec<Task>,
    queue: Vec<Option<Pending>>,
    released: Vec<Time>,
    last: (Time, Option<usize>),
}

impl Implementation for RunQueue {
    fn capabilities(&self) -> Capabilities {
        self.declared.clone()
    }

    fn on_start(&mut self, set: &TaskSet) -> Answer<()> {
        self.tasks = set.tasks().to_vec();
        (self.queue, self.released) = self.tasks.iter().map(|_| (None, 0)).unzip();
        self.last = (0, None);
        Ok(())
    }

    fn on_step(&mut self, step: &Step) -> Answer<Dispatch> {
        if matches!(self.bug, Bug::IdlesAndSkips) {
            return if step.time == 0 { Ok(None.into()) } else { Err(Skip("lost".into())) };
        }
        if let Some(job) = self.last.1.and_then(|task| self.queue[task].as_mut()) {
            job.work_done += step.time - self.last.0;
        }
        for &index in step.finished.iter().chain(&step.missed) {
            let task = &mut self.tasks[index];
            let is_early = self.queue[index].take().unwrap().work_done < task.wcet.into();
            let met = step.finished.contains(&index)
                && !(is_early && matches!(self.bug, Bug::EarlyFinishIsMiss));
            task.initial =
                task.initial.bits()[1..].iter().copied().chain([met]).collect::<Sequence>();
        }
        for &index in &step.released {
            let task = &self.tasks[index];
            let mut ones = (1..=task.k).rev().filter(|&place| task.initial.bits()[place - 1]);
            let due = Time::from(task.offset) + self.released[index] * Time::from(task.period);
            let release =
                if matches!(self.bug, Bug::AssumesPeriodicReleases) { due } else { step.time };
            let distance = ones.nth(task.m - 1).unwrap_or(0);
            self.queue[index] = Some(Pending {
                distance,
                deadline: release + Time::from(task.deadline),
                work_done: 0,
            });
            self.released[index] += 1;
        }
        let jobs =
            self.queue.iter().enumerate().filter_map(|(task, job)| Some((task, job.as_ref()?)));
        let best = jobs
            .min_by_key(|(task, job)| (job.distance, job.deadline, *task))
            .map(|(task, _)| task);
        self.last =
            (step.time, step.running.filter(|_| matches!(self.bug, Bug::NeverPreempts)).or(best));
        let odd = if let Bug::Replies(reply) = self.bug { reply(step.time) } else { None };
        Ok(match odd {
            Some((shift, wake)) => {
                Dispatch { task: self.last.1.map(|task| task + shift), wake: Some(wake) }
            }
            None => self.last.1.into(),
        })
    }
}

fn declared() -> Capabilities {
    offering([Op::Step]).with_rules([Rules::new(TieBreak::Edf, true, LateJobs::Abort)])
}

fn driven(bug: Bug, declared: &Capabilities, plan: Plan) -> Report {
    let make = || RunQueue {
        bug,
        declared: declared.clone(),
        tasks: Vec::new(),
        queue: Vec::new(),
        released: Vec::new(),
        last: (0, None),
    };
    run(&mut Direct::new(make), &Flags::default(), &few(800), plan, &|_| {})
}

#[test]
fn a_right_scheduler_passes_with_short_jobs_late_releases_and_wakes() {
    let varied = declared().with_late_releases(true).with_offsets(true);
    assert_passes(&driven(Bug::None, &varied, Plan::Suite));
    assert_passes(&driven(
        Bug::None,
        &varied.clone().with_starts(Starts::Valid).with_any_tie(),
        Plan::Suite,
    ));
    assert_passes(&driven(
        Bug::Replies(|now| Some((0, now + 1))),
        &varied.with_max_time(65_535),
        Plan::Suite,
    ));
}

#[test]
fn a_scheduler_without_its_preemption_fails_and_shows_its_last_steps() {
    let report = driven(Bug::NeverPreempts, &declared(), Plan::Suite);
    assert_eq!(report.diagnosis(), ["preemptive=false"], "{report}");
    assert!(
        report.to_string().contains(r#"→ {"op":"step","time":0,"running":null,"finished":[]"#),
        "{report}"
    );
}

#[test]
fn a_bug_that_needs_a_changed_job_keeps_one_change_and_replays() {
    let late = declared().with_late_releases(true);
    let bugs = [
        (Bug::EarlyFinishIsMiss, declared().with_short_jobs(false)),
        (Bug::AssumesPeriodicReleases, declared()),
    ];
    for (bug, without_changes) in bugs {
        assert_passes(&driven(bug, &without_changes, Plan::Suite));
        let report = driven(bug, &late, Plan::Suite);
        assert_eq!(report.findings.len(), 1, "{report}");
        assert_eq!(report.findings[0].exchange().unwrap().request.changes.len(), 1, "{report}");
        let yaml = report.counterexample().unwrap().to_yaml();
        let saved = crate::format::read(yaml.as_bytes(), None, &Default::default())
            .entries
            .remove(0)
            .unwrap()
            .case;
        let replay = driven(bug, &late, Plan::Replay(&[saved]));
        assert_eq!(replay.findings[0].actual(), report.findings[0].actual());
    }
}

#[test]
fn a_skip_does_not_take_back_a_wrong_choice() {
    let report = driven(Bug::IdlesAndSkips, &declared(), Plan::Suite);
    assert_eq!((report.findings[0].symptom(), report.skipped()), (Symptom::JobHeldBack, 0));
}

#[test]
fn an_unknown_task_and_a_bad_wake_are_findings() {
    let bugs = [
        (Bug::Replies(|now| Some((5000, now + 1))), "the set has no task"),
        (Bug::Replies(|now| (now > 3).then_some((0, now))), "`wake` must lie in the future"),
        (Bug::Replies(|now| Some((0, now + 1))), "woken without end"),
    ];
    for (bug, words) in bugs {
        let report = driven(bug, &declared(), Plan::Suite);
        assert_eq!(report.findings.len(), 1, "{report}");
        assert!(report.findings[0].error().unwrap().contains(words), "{report}");
    }
}
