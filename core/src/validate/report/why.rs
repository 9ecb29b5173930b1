//! Why the right answer is right.

use crate::format::draw::{Picture, Room};
use crate::format::text::counted;
use crate::format::{Ask, Case, Labels, explain};
use crate::model::{Sequence, TaskSet, TieBreak, Trace, Window};
use crate::sim::{Budget, Fast, Simulator};
use crate::validate::machine::{Job, Machine};
use crate::validate::mistakes::Flaw;
use crate::validate::probe::Probe;
use crate::validate::protocol::Reply;
use crate::validate::suite::Trial;

const MAX_JOBS_LISTED: usize = 8;

fn budget() -> Budget {
    Budget::jobs(2 * Trial::DEEP)
}

pub fn trace(set: &TaskSet, window: Window) -> Option<Trace> {
    Fast::DEFAULT.trace(set, window, &budget())
}

/// For a wrong distance, pick or verdict.
pub fn answer(probe: &Probe, actual: &Reply, width: usize) -> String {
    let set = &probe.problem.set;
    match (probe.ask, probe.expected(), actual) {
        (Ask::Distance, &Reply::Distance(distance), _) => {
            let (m, sequence) = (set.tasks()[0].m, &set.tasks()[0].initial);
            let older = sequence.bits().iter().copied().skip(distance as usize);
            let after: Sequence = older.chain((0..distance).map(|_| false)).collect();
            let needed = counted(m, "one");
            match distance {
                0 => format!("{sequence} has fewer than {needed}: it is an error state, at 0.\n"),
                1 => format!("One miss turns {sequence} into {after}, with fewer than {needed}.\n"),
                _ => format!(
                    "It takes {distance} misses to leave {sequence} with fewer than {needed}: \
                     {after}.\n"
                ),
            }
        }
        (Ask::Pick(time), &Reply::Task(right), &Reply::Task(wrong)) => {
            let mut machine = Machine::new(set, Flaw::None);
            machine.run_to(time, &[]);
            format!("At {}", choice(&machine, Some(right), Some(wrong)))
        }
        _ => {
            let (case, verdict) = (Case::from(set.clone()), Fast::DEFAULT.verdict(set, &budget()));
            let window = Room::terminal(width).focus(set, &verdict);
            let trace = trace(set, window).unwrap_or_default();
            let picture = Picture::new(&case, &verdict, window, &trace).to_text(width);
            format!("The set is {}.\n\n{picture}", explain::headline(&case, &verdict))
        }
    }
}

/// What should run at the machine's instant and why, and the jobs that are pending then.
pub fn choice(machine: &Machine, right: Option<usize>, wrong: Option<usize>) -> String {
    let name = |task: Option<usize>| match task {
        Some(task) if task >= machine.tasks.len() => format!("the unknown task {task}"),
        Some(task) => Labels::default().task(task),
        None => "nothing".into(),
    };
    let job = |task: Option<usize>| *machine.jobs.get(task?)?;
    let (winner, loser) = (name(right), name(wrong));
    let reason = match (job(right), job(wrong)) {
        (Some(_), _) if !machine.is_choosing() => {
            format!("{winner} has started, and without preemption it keeps the processor")
        }
        (_, None) if wrong.is_none() => "the processor idles only when no job is allowed".into(),
        (_, None) => format!("{loser} has no job then: its last one is done, or past its deadline"),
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
        let sequence: Sequence = machine.sequences[job.task].iter().copied().collect();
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
    let (own, other) = (machine.tie_key(first), machine.tie_key(second));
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
