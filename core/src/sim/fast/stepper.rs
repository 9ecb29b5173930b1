//! One hyperperiod as a function from state to state, for callers that walk the state space.

use super::history;
use super::kernel::Kernel;
use super::observer::Observer;
use super::path::Path;
use super::plan::Plan;
use crate::model::{Sequence, TaskSet, Time};
use crate::sim::Budget;

/// A state is [`words`](Self::words) words for each task in turn, with the oldest job at bit 0.
pub struct Stepper<'a> {
    plan: &'a Plan<'a>,
    kernel: Box<dyn Kernel + 'a>,
    observer: Observer<'a>,
    length: Time,
    words: usize,
}

impl Stepper<'_> {
    /// Lends a stepper to `work`; `None` if the hyperperiod is too long to finish.
    pub fn with<R>(set: &TaskSet, work: impl FnOnce(&mut Stepper<'_>) -> R) -> Option<R> {
        let plan = &Plan::new(set);
        let length = plan.hyperperiod?.length;
        let (path, unwatched) = (Path::quickest(plan), Budget::jobs(0));
        let observer = Observer::watching(plan, &unwatched);
        let (kernel, words) = (path.kernel(plan), path.words());
        Some(work(&mut Stepper { plan, kernel, observer, length, words }))
    }

    pub fn words(&self) -> usize {
        self.words
    }

    /// The set's own initial state.
    pub fn initial(&self) -> Vec<u64> {
        self.plan.pack(self.words)
    }

    pub fn sequences(&self, state: &[u64]) -> Vec<Sequence> {
        let tasks = self.plan.set.tasks().iter().zip(state.chunks_exact(self.words));
        tasks.map(|(task, bits)| history::unpack(bits, task.k)).collect()
    }

    /// Moves `state` on by one hyperperiod. On a violation it gives `false`, and `state` is void.
    pub fn step(&mut self, state: &mut [u64]) -> bool {
        self.kernel.advance(state, &mut self.observer, self.length);
        self.observer.violation().is_none()
    }
}
