//! Three ways to run one hyperperiod, each quickest on some kind of set.

pub mod lanes;
mod queue;
pub mod table;
mod tournament;

pub use lanes::Lanes;
pub use queue::Queue;
pub use table::Table;

use super::history::History;
use super::observer::Observer;
use super::plan::Plan;
use crate::model::Time;

pub trait Kernel {
    /// Sets every task's sequence from packed words.
    fn load(&mut self, state: &[u64]);

    /// Packs every task's sequence.
    fn save(&self, state: &mut [u64]);

    /// Runs from the start of a hyperperiod to the observer's `until`. The sequences are then the
    /// next state if that is the hyperperiod's end, and void otherwise.
    fn run(&mut self, observer: &mut Observer<'_>);

    /// Moves `state` on by one hyperperiod of the given length.
    fn advance(&mut self, state: &mut [u64], observer: &mut Observer<'_>, length: Time) {
        self.load(state);
        observer.begin(0, length);
        self.run(observer);
        self.save(state);
    }
}

fn load_histories<const WORDS: usize>(into: &mut [History<WORDS>], state: &[u64], plan: &Plan) {
    for ((history, bits), task) in into.iter_mut().zip(state.chunks_exact(WORDS)).zip(&plan.tasks) {
        *history = History::new(bits, task.constraint);
    }
}

fn save_histories<const WORDS: usize>(histories: &[History<WORDS>], state: &mut [u64]) {
    for (history, bits) in histories.iter().zip(state.chunks_exact_mut(WORDS)) {
        bits.copy_from_slice(&history.bits);
    }
}
