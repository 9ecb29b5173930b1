//! Says in sentences why a departure is one.

use super::findings::JobEnd;
use crate::format::Case;
use crate::format::text::shortened;
use crate::model::TieBreak;
use crate::schedule::{Departure, DepartureKind, Job, Schedule, tie_key};

/// A report lists this many of the most urgent pending jobs, and the holder's.
const LISTED_JOBS: usize = 6;

pub fn task_name(case: &Case, task: usize) -> String {
    shortened(&case.labels.task(task), 40)
}

/// `schedule` is at the start of `departure`, and `ended` is the end of a job that the holder seems to
/// be still at.
pub fn reasons(
    case: &Case,
    schedule: &Schedule,
    departure: &Departure,
    ended: Option<JobEnd>,
    log_has_finishes: bool,
) -> Vec<String> {
    let time = |time| case.labels.time(time);
    let action = match departure.task {
        None => "the processor is idle".into(),
        Some(task) if schedule.running() == Some(task) => {
            format!("{} keeps running", task_name(case, task))
        }
        Some(task) => format!("{} runs", task_name(case, task)),
    };
    let objection = objection(case, schedule, departure).map(|it| format!(", although {it}"));
    let mut sentences =
        vec![format!("At {}, {action}{}.", time(departure.start), objection.unwrap_or_default())];
    if let (Some(task), Some(ended)) = (departure.task, ended) {
        let (wcet, at) = (time(case.set.tasks()[task].wcet.into()), time(ended.time));
        sentences.push(match ended.is_complete {
            true => {
                format!("Its job had had its wcet of {wcet} by {at}, and takes more than that.")
            }
            false => format!("Its job missed its deadline at {at}, and should have stopped then."),
        });
    }
    let stops_early = schedule.running().is_some_and(|task| Some(task) != departure.task);
    if stops_early && !log_has_finishes {
        sentences.push("If the job before was done early, the log needs a `finish` event.".into());
    }
    sentences
}

/// What the rules ask for instead.
fn objection(case: &Case, schedule: &Schedule, departure: &Departure) -> Option<String> {
    let time = |time| case.labels.time(time);
    let chosen = departure.task.and_then(|task| schedule.job(task));
    let right_name = schedule.choice().map(|task| task_name(case, task));
    Some(match departure.kind {
        DepartureKind::Interrupted if schedule.overrun().is_some() => {
            format!("{} is past its deadline and keeps the processor until it is done", right_name?)
        }
        DepartureKind::Interrupted => {
            let left = time(schedule.job(schedule.running()?)?.remaining.into());
            format!("{} has {left} of its wcet left and may not be preempted", right_name?)
        }
        DepartureKind::Idle => format!("a job of {} is ready to run", right_name?),
        DepartureKind::NoJob => "it has no pending job".into(),
        DepartureKind::TooLate => format!(
            "its job needs {} more and cannot finish by its deadline at {}",
            time(chosen?.remaining.into()),
            time(chosen?.deadline)
        ),
        DepartureKind::NotPreempted | DepartureKind::GreaterDistance => format!(
            "its distance is {} and that of {} is {}",
            chosen?.distance,
            right_name?,
            schedule.most_urgent()?.distance
        ),
        DepartureKind::Tie => format!(
            "{} has the same distance, {}, and {}",
            right_name?,
            chosen?.distance,
            why_it_wins_the_tie(schedule, schedule.most_urgent()?, chosen?)
        ),
    })
}

fn why_it_wins_the_tie(schedule: &Schedule, winner: &Job, loser: &Job) -> &'static str {
    let rule_set = schedule.rule_set();
    let value =
        |key, job: &Job| tie_key(key, schedule.tasks()[job.task].period, job.release, job.deadline);
    let mut keys = [rule_set.rules.tie_break].into_iter().chain(rule_set.then_by);
    match keys.find(|&key| value(key, winner) != value(key, loser)) {
        Some(TieBreak::Edf) => "the earlier deadline",
        Some(TieBreak::Rm) => "the shorter period",
        Some(TieBreak::Fifo) => "the earlier release",
        Some(TieBreak::Index) | None => "comes earlier in the set",
    }
}

/// A line for each of the most urgent pending jobs, in the order of the rules.
pub fn pending_jobs(case: &Case, schedule: &Schedule, holder: Option<usize>) -> Vec<String> {
    let time = |time| case.labels.time(time);
    let mut jobs: Vec<_> = schedule.pending().collect();
    jobs.sort_by_key(|job| {
        (!schedule.is_allowed(job), job.distance, schedule.tie_rank(schedule.rule_set(), job))
    });
    let is_listed = |&(rank, job): &(usize, &&Job)| rank < LISTED_JOBS || Some(job.task) == holder;
    let describe = |(_, job): (usize, &&Job)| {
        format!(
            "{}: distance {}, released at {}, deadline at {}, {} left{}",
            task_name(case, job.task),
            job.distance,
            time(job.release),
            time(job.deadline),
            time(job.remaining.into()),
            if schedule.is_allowed(job) { "" } else { ", too late to run" }
        )
    };
    let mut lines: Vec<_> = jobs.iter().enumerate().filter(is_listed).map(describe).collect();
    if lines.len() < jobs.len() {
        lines.push(format!("and {} more", jobs.len() - lines.len()));
    }
    lines
}
