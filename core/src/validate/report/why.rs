//! Why the right answer is right.

use crate::format::draw::{Picture, Room};
use crate::format::text::counted;
use crate::format::{Case, Labels, explain};
use crate::model::{Ask, Sequence, Task, TaskSet, TieBreak, Trace, Window};
use crate::sim::{Budget, Fast, Simulator};
use crate::validate::judge::Exchange;
use crate::validate::protocol::Reply;
use crate::validate::scheduler::{Job, Machine};
use crate::validate::suite::Trial;

/// A verdict about more tasks than this is not drawn.
const MAX_TASKS_DRAWN: usize = 6;
const MAX_JOBS_LISTED: usize = 8;

fn budget() -> Budget {
    Budget::jobs(2 * Trial::DEEP)
}

pub fn trace(set: &TaskSet, window: Window) -> Option<Trace> {
    Fast::DEFAULT.trace(set, window, &budget())
}

/// For a wrong distance, pick or verdict.
pub fn answer(exchange: &Exchange, width: usize) -> String {
    let request = &exchange.request;
    match (request.ask, &exchange.expected, exchange.reply()) {
        (Ask::Distance, Reply::Distance(right), _) => {
            distance(&request.set.tasks()[0], right.as_u64().unwrap_or(0) as usize)
        }
        (Ask::Pick(time), &Reply::Task(right), Some(&Reply::Task(wrong))) => {
            let mut machine = Machine::new(&request.set);
            // The request has the jobs, whatever rules led to them.
            machine.jump_to(time, &request.ready);
            format!("At {}", choice(&machine, Some(right), Some(wrong)))
        }
        _ => verdict(&request.set, width),
    }
}

fn distance(task: &Task, distance: usize) -> String {
    let sequence = &task.initial;
    let older = sequence.bits().iter().copied().skip(distance);
    let after: Sequence = older.chain((0..distance).map(|_| false)).collect();
    let needed = counted(task.m, "one");
    match distance {
        0 => format!("{sequence} has fewer than {needed}: it is an error state, at 0.\n"),
        1 => format!("One miss turns {sequence} into {after}, with fewer than {needed}.\n"),
        _ => format!(
            "It takes {distance} misses to leave {sequence} with fewer than {needed}: {after}.\n"
        ),
    }
}

fn verdict(set: &TaskSet, width: usize) -> String {
    let case = Case::from(set.clone());
    let verdict = Fast::DEFAULT.verdict(set, &budget());
    let mut text = format!("The set is {}.\n", explain::headline(&case, &verdict));
    if set.tasks().len() <= MAX_TASKS_DRAWN {
        let window = Room::terminal(width).focus(set, &verdict);
        let trace = trace(set, window).unwrap_or_default();
        text += &format!("\n{}", Picture::new(&case, &verdict, window, &trace).to_text(width));
    }
    text
}

/// What should run at the machine's instant and why, and the jobs that are pending then.
pub fn choice(machine: &Machine, right: Option<usize>, wrong: Option<usize>) -> String {
    let name = |task: Option<usize>| match task {
        Some(task) if task >= machine.tasks.len() => format!("the unknown task {task}"),
        Some(task) => Labels::default().task(task),
        None => "nothing".into(),
    };
    let job = |task: Option<usize>| *machine.jobs.get(task?)?;
    let winner = name(right);
    let loser = name(wrong);
    let reason = match (job(right), job(wrong)) {
        _ if machine.overrun.is_some() => {
            format!("{winner} is past its deadline, and with `overrun` it keeps the processor")
        }
        (Some(_), _) if !machine.is_choosing() => {
            format!("{winner} has started, and without preemption it keeps the processor")
        }
        (_, None) if wrong.is_none() => "the processor idles only when no job is allowed".into(),
        (_, None) => format!("{loser} has no job that is released, unfinished and in time"),
        (Some(first), Some(second)) if machine.is_allowed(&second) => {
            format!("{winner} {}", advantage(machine, &first, &second))
        }
        (_, Some(late)) => format!(
            "{loser} needs {} more and its deadline is {}, so `late_jobs: skip` bars it",
            late.remaining, late.deadline
        ),
    };
    let mut text =
        format!("time {}: {winner} should run, not {loser}.\n  {reason}.\n", machine.now);
    let mut pending: Vec<_> = machine.jobs.iter().flatten().collect();
    pending.sort_by_key(|job| ![right, wrong].contains(&Some(job.task)));
    for job in pending.into_iter().take(MAX_JOBS_LISTED) {
        let sequence = machine.sequence(job.task);
        let Job { distance, release, deadline, remaining, .. } = job;
        text += &format!(
            "    {} (task {}): distance {distance} [{sequence}], released {release}, \
             deadline {deadline}, {remaining} to do\n",
            name(Some(job.task)),
            job.task
        );
    }
    text
}

fn advantage(machine: &Machine, first: &Job, second: &Job) -> String {
    let own = machine.tie_key(first);
    let other = machine.tie_key(second);
    let key = match machine.rules.tie_break {
        _ if first.distance != second.distance => {
            return format!(
                "has the least distance, {} against {}",
                first.distance, second.distance
            );
        }
        TieBreak::Edf if own != other => "earlier deadline",
        TieBreak::Rm if own != other => "shorter period",
        TieBreak::Fifo if own != other => "earlier release",
        _ => return "ties on distance and tie key, and has the lower index".into(),
    };
    format!("ties on distance and has the {key}, {own} against {other}")
}
