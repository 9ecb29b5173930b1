//! One hyperperiod as a function from state to state, for callers that walk the state space.

use super::history;
use super::observer::Observer;
use super::path::Path;
use super::plan::Plan;
use super::walk::Walk;
use crate::model::{Sequence, TaskSet};
use crate::sim::simulator::Budget;

/// A state is [`words`](Self::words) words for each task in turn, with the oldest job at bit 0.
pub struct Stepper<'a> {
    plan: &'a Plan<'a>,
    walk: Walk<'a>,
    words: usize,
}

impl Stepper<'_> {
    /// Calls `work` with a stepper for `set`. `None` if the hyperperiod is too long to finish, or
    /// if jobs may be in flight, so that sequences alone are not the state.
    pub fn with<R>(set: &TaskSet, work: impl FnOnce(&mut Stepper<'_>) -> R) -> Option<R> {
        let plan = &Plan::new(set);
        if plan.hyperperiod.is_none() || set.may_have_jobs_in_flight() {
            return None;
        }
        let path = Path::quickest(plan);
        let unwatched = Budget::jobs(0);
        let walk = Walk::new(plan, path, Observer::watching(plan, &unwatched));
        Some(work(&mut Stepper { plan, walk, words: path.words() }))
    }

    pub fn words(&self) -> usize {
        self.words
    }

    pub fn sequences(&self, state: &[u64]) -> Vec<Sequence> {
        let tasks = self.plan.set.tasks().iter().zip(state.chunks_exact(self.words));
        tasks.map(|(task, bits)| history::unpack(bits, task.k)).collect()
    }

    /// Moves `state` on by one hyperperiod. On a violation it gives `false`, and `state` is void.
    pub fn step(&mut self, state: &mut [u64]) -> bool {
        self.walk.advance(state)
    }
}
