//! The search over intervals, for sets without preemption and without delays.
//!
//! It looks only at the instants at which the processor is free. A job that can start anywhere in
//! [a, b] frees the processor anywhere in [a + least work, b + wcet], so one step covers every
//! amount of work, and the cost hardly depends on the size of a tick. This is the idea of
//! schedule-abstraction graphs (Nasri and Brandenburg, RTSS 2017), with the tasks' histories in the
//! state. `docs/proof.md` says why it is exact.
//!
//! This module shares no scheduling code with the plain search or with any simulator.

mod backtrack;
mod calendar;
mod history;
mod scheduler;
mod state;
mod store;

use std::cmp::Reverse;

use scheduler::{Scheduler, Stop};
use state::{Node, layout};
use store::{Frontier, Visited};

use super::budget::{Costs, StateBudget};
use super::result::SearchResult;
use crate::model::{TaskSet, Time, longest_period};
use crate::stress::bounds::VariedRuns;

/// Which of the nodes that reach a segment are expanded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Breadth {
    All,
    /// Only this many are expanded, namely those with the least distances. Such a beam search gets
    /// much further in time, but it cannot show that a set is schedulable once it has dropped a
    /// node.
    Beam(usize),
}

/// Whether this search can follow `runs`.
pub fn applies_to(runs: &VariedRuns) -> bool {
    !runs.set().rules().preemptive && !runs.has_delays()
}

pub fn costs(set: &TaskSet) -> Costs {
    // Besides its words, a node has an interval and a place in a hash table.
    let bytes_per_state = 8 * words_per_state(set) as u64 + 16 + 12;
    Costs { bytes_per_state, affordable_states: 16_000_000 }
}

/// A state has one of a few fixed sizes, so that it can be copied and compared without a loop.
fn words_per_state(set: &TaskSet) -> usize {
    match layout(set).1 {
        1 => 1,
        2 => 2,
        3..=8 => 8,
        9..=64 => 64,
        _ => 512,
    }
}

pub fn search(runs: &VariedRuns, breadth: Breadth, budget: StateBudget) -> SearchResult {
    assert!(applies_to(runs), "the interval search knows neither preemption nor delays");
    match words_per_state(runs.set()) {
        1 => Search::<1>::new(runs, breadth, budget).run(),
        2 => Search::<2>::new(runs, breadth, budget).run(),
        8 => Search::<8>::new(runs, breadth, budget).run(),
        64 => Search::<64>::new(runs, breadth, budget).run(),
        _ => Search::<512>::new(runs, breadth, budget).run(),
    }
}

struct Search<'a, const WORDS: usize> {
    set: &'a TaskSet,
    scheduler: Scheduler<'a, WORDS>,
    frontier: Frontier<WORDS>,
    visited: Visited<WORDS>,
    breadth: Breadth,
    bytes_per_node: u64,
    /// The start of the first segment in which the beam dropped a node.
    first_drop: Option<Time>,
    /// This comes last, so that the memory is freed before another search may take it.
    budget: StateBudget<'a>,
}

impl<'a, const WORDS: usize> Search<'a, WORDS> {
    fn new(runs: &'a VariedRuns, breadth: Breadth, budget: StateBudget<'a>) -> Self {
        Self {
            set: runs.set(),
            scheduler: Scheduler::new(runs),
            frontier: Frontier::default(),
            visited: Visited::new(runs.set()),
            breadth,
            bytes_per_node: costs(runs.set()).bytes_per_state,
            first_drop: None,
            budget,
        }
    }

    /// Takes the segments in the order of time, so that all the intervals that reach a state have
    /// been joined before it is expanded.
    fn run(mut self) -> SearchResult {
        let mut arrivals = vec![self.scheduler.initial_node()];
        loop {
            let first_new = self.visited.nodes().len();
            if !self.visit(arrivals) {
                return self.incomplete();
            }
            for position in first_new..self.visited.nodes().len() {
                let node = self.visited.nodes()[position];
                match self.expand(node) {
                    Ok(()) => {}
                    Err(Stop::Violation) => return self.violated(node),
                    Err(Stop::Enough) => return self.incomplete(),
                }
            }
            if self.frontier.is_empty() {
                break;
            }
            arrivals = self.frontier.advance();
            let next_start = self.scheduler.calendar.ahead(1).start;
            self.scheduler.calendar.move_to(next_start);
        }
        if self.first_drop.is_some() {
            return self.incomplete();
        }
        let states = self.budget.states();
        SearchResult::Schedulable { least_distances: self.scheduler.least_distances(), states }
    }

    /// Adds to the visited nodes what is new among those that arrive in the current segment. Gives
    /// `false` if the budget runs out.
    fn visit(&mut self, mut arrivals: Vec<Node<WORDS>>) -> bool {
        let start = self.scheduler.calendar.current().start;
        let mut segment = self.visited.enter(start);
        if let Breadth::Beam(width) = self.breadth {
            arrivals.retain(|node| !segment.covers(node));
            if arrivals.len() > width {
                // One task with a distance of d weighs as much as two with d + 1.
                let weight = |distance: u32| (1u64 << 48).checked_shr(distance).unwrap_or(0);
                arrivals.sort_by_cached_key(|node| {
                    Reverse(self.scheduler.distances(&node.state).map(weight).sum::<u64>())
                });
                arrivals.truncate(width);
                self.first_drop.get_or_insert(start);
            }
        }
        // The list shrinks as its nodes move, so that they do not take their memory twice.
        arrivals.reverse();
        while let Some(node) = arrivals.pop() {
            if !self.budget.take_steps(segment.add_new_parts(node)) {
                return false;
            }
            if arrivals.len().is_multiple_of(1 << 14) {
                arrivals.shrink_to_fit();
            }
        }
        true
    }

    fn expand(&mut self, node: Node<WORDS>) -> Result<(), Stop> {
        if !self.budget.take_state() {
            return Err(Stop::Enough);
        }
        let bytes_kept = self.visited.nodes().len() as u64 * self.bytes_per_node
            + self.visited.bytes_of_segments()
            + self.scheduler.bytes_of_histories();
        self.scheduler.expand(node, |successor| {
            let steps = 1 + self.frontier.add(successor);
            let bytes = bytes_kept + self.frontier.bytes();
            let may_go_on = self.budget.take_steps(steps) && self.budget.may_hold(bytes);
            if may_go_on { Ok(()) } else { Err(Stop::Enough) }
        })
    }

    fn violated(mut self, node: Node<WORDS>) -> SearchResult {
        // An outcome is recorded no more than a period before it happens.
        let by = self.scheduler.calendar.horizon() + Time::from(longest_period(self.set.tasks()));
        let changes = backtrack::changes_to_violation(&mut self.scheduler, &self.visited, node);
        SearchResult::Violated { changes, by }
    }

    fn incomplete(self) -> SearchResult {
        let clean_until = self.first_drop.unwrap_or(self.scheduler.calendar.current().start);
        SearchResult::Incomplete { states: self.budget.states(), clean_until }
    }
}
