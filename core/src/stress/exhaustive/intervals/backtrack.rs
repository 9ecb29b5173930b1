//! Finds one concrete run behind a violation, by going back through the visited nodes.
//!
//! The search keeps no links between nodes, since the parts of one interval can have different
//! predecessors. Expanding the earlier nodes again finds a predecessor, and halving its interval and
//! the ranges of work finds one instant and one amount of work for each job.

use super::scheduler::{Scheduler, Stop, Successor};
use super::state::{Node, State};
use super::store::Visited;
use crate::model::{Change, Ticks, Time};

/// What the part of the run that is still to be found has to lead to.
#[derive(Clone, Copy)]
enum Goal<const WORDS: usize> {
    Violation,
    /// The processor is free in this state, `instant` ticks into the segment at `start`.
    Free {
        state: State<WORDS>,
        start: Time,
        instant: Ticks,
    },
}

/// The changes of a violated run. Expanding `last_node`, in the latest segment, met the violation.
pub fn changes_to_violation<const WORDS: usize>(
    scheduler: &mut Scheduler<WORDS>,
    visited: &Visited<WORDS>,
    last_node: Node<WORDS>,
) -> Vec<Change> {
    let full_ranges = scheduler.work.clone();
    let mut changes = Vec::new();
    let mut goal = Goal::Violation;
    for (start, nodes) in visited.latest_first() {
        scheduler.calendar.move_to(start);
        let predecessor = match goal {
            Goal::Violation => Some(last_node),
            Goal::Free { .. } => nodes.iter().copied().find(|&it| leads_to(scheduler, it, goal)),
        };
        // Without a predecessor here, a job held the processor throughout this segment.
        let Some(node) = predecessor else { continue };

        // A task starts at most one job in a segment, so its range of work is that job's.
        for job in scheduler.calendar.jobs().to_vec() {
            let (_, wcet) = full_ranges[job.task];
            let work = greatest_possible(full_ranges[job.task], |range| {
                scheduler.work[job.task] = range;
                leads_to(scheduler, node, goal)
            });
            scheduler.work[job.task] = (work, work);
            if work < wcet {
                changes.push(Change { work: Some(work), ..Change::none(job.task, job.number) });
            }
        }
        let instant = greatest_possible((node.first, node.last), |(first, last)| {
            leads_to(scheduler, Node { first, last, ..node }, goal)
        });
        goal = Goal::Free { state: node.state, start, instant };
        scheduler.work.clone_from(&full_ranges);
    }
    changes.reverse();
    changes
}

fn leads_to<const WORDS: usize>(
    scheduler: &mut Scheduler<WORDS>,
    node: Node<WORDS>,
    goal: Goal<WORDS>,
) -> bool {
    let Goal::Free { state, start, instant } = goal else {
        return scheduler.expand(node, |_| Ok(())) == Err(Stop::Violation);
    };
    let mut segments_to_goal = 1;
    while scheduler.calendar.ahead(segments_to_goal).start < start {
        segments_to_goal += 1;
    }
    let stop_at_goal = |Successor { segments_ahead, node }| {
        let is_goal = segments_ahead == segments_to_goal
            && node.state == state
            && (node.first..=node.last).contains(&instant);
        if is_goal { Err(Stop::Enough) } else { Ok(()) }
    };
    scheduler.expand(node, stop_at_goal) == Err(Stop::Enough)
}

/// Finds the greatest possible value in a range by halving it. `has_one` says whether a range has a
/// possible value, and the whole range must have one.
fn greatest_possible(
    (mut low, mut high): (Ticks, Ticks),
    mut has_one: impl FnMut((Ticks, Ticks)) -> bool,
) -> Ticks {
    // Most jobs can take their wcet, and this spares them the halving.
    if has_one((high, high)) {
        return high;
    }
    while low < high {
        let middle = low.midpoint(high);
        if has_one((middle + 1, high)) { low = middle + 1 } else { high = middle }
    }
    low
}
