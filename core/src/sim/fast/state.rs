//! The state at a multiple of P, packed into words so that it can be hashed and compared.
//!
//! First comes each task's sequence. A set that may have jobs in flight then has each task's work
//! left, and the task and work left of an overrunning job. The times to the next releases are left
//! out: after the lead-in they are the same in every state.

use super::history::{self, History};
use super::plan::Plan;
use crate::model::Ticks;

const OVERRUN_WORDS: usize = 2;

/// A job that has missed its deadline and still holds the processor.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overrun {
    pub task: usize,
    pub work_left: Ticks,
}

impl Overrun {
    /// Gives `None` if there is no work left.
    pub fn new(task: usize, work_left: Ticks) -> Option<Self> {
        (work_left > 0).then_some(Self { task, work_left })
    }
}

/// The work that one hyperperiod leaves to the next.
pub struct InFlight {
    /// The work left of each task's pending job, or 0 if it has none.
    pub work_left: Vec<Ticks>,
    pub overrun: Option<Overrun>,
}

impl InFlight {
    pub fn none(plan: &Plan) -> Self {
        Self { work_left: vec![0; plan.tasks.len()], overrun: None }
    }

    /// Reads the words that follow the sequences in a state.
    pub fn load(&mut self, words: &[u64]) {
        if let [pending @ .., task, work_left] = words {
            self.work_left.copy_from_slice(pending);
            self.overrun = Overrun::new(*task as usize, *work_left);
        } else {
            self.work_left.fill(0);
        }
    }

    /// Writes the words that follow the sequences in a state.
    #[inline]
    pub fn save(&self, words: &mut [u64]) {
        if let [pending @ .., task, work_left] = words {
            pending.copy_from_slice(&self.work_left);
            let overrun = self.overrun.unwrap_or_default();
            *task = overrun.task as u64;
            *work_left = overrun.work_left;
        }
    }

    /// The task whose pending job has started and cannot be preempted.
    pub fn started(&self, plan: &Plan) -> Option<usize> {
        if plan.rules.preemptive {
            return None;
        }
        let mut jobs = self.work_left.iter().zip(&plan.tasks);
        jobs.position(|(work_left, task)| (1..task.wcet).contains(work_left))
    }
}

/// The state at time 0, with `words` words for each sequence.
pub fn initial(plan: &Plan, words: usize) -> Vec<u64> {
    let tasks = plan.set.tasks();
    let in_flight =
        if plan.set.may_have_jobs_in_flight() { tasks.len() + OVERRUN_WORDS } else { 0 };
    let mut state = vec![0; words * tasks.len() + in_flight];
    for (task, packed) in tasks.iter().zip(state.chunks_exact_mut(words)) {
        history::pack(&task.initial, packed);
    }
    state
}

/// Reads the sequences of `state`, and gives the words that follow them.
pub fn load_histories<'a, 'b, const WORDS: usize>(
    histories: impl Iterator<Item = &'b mut History<WORDS>>,
    state: &'a [u64],
    plan: &Plan,
) -> &'a [u64] {
    let (sequences, rest) = state.split_at(WORDS * plan.tasks.len());
    for ((history, bits), task) in histories.zip(sequences.chunks_exact(WORDS)).zip(&plan.tasks) {
        *history = History::new(bits, task.constraint);
    }
    rest
}

/// Writes the sequences of `state`, and gives the words that follow them.
pub fn save_histories<'a, 'b, const WORDS: usize>(
    histories: impl ExactSizeIterator<Item = &'b History<WORDS>>,
    state: &'a mut [u64],
) -> &'a mut [u64] {
    let (sequences, rest) = state.split_at_mut(WORDS * histories.len());
    for (history, bits) in histories.zip(sequences.as_chunks_mut().0) {
        *bits = history.bits;
    }
    rest
}
