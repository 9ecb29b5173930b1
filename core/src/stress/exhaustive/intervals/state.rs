//! The packed form of what the scheduler knows while the processor is free.

use super::history::Histories;
use crate::model::{TaskSet, Ticks};

/// For each task, the number of its history, and whether its latest job is still waiting to start.
pub type State<const WORDS: usize> = [u64; WORDS];

/// A state, with an interval of instants at which the processor can be free in that state. The
/// instants count from the start of a segment, and both ends are included.
#[derive(Clone, Copy)]
pub struct Node<const WORDS: usize> {
    pub state: State<WORDS>,
    pub first: Ticks,
    pub last: Ticks,
}

impl<const WORDS: usize> Node<WORDS> {
    /// Extends the interval by that of `other` if no instant lies between the two, and says whether
    /// it did.
    #[inline]
    pub fn join(&mut self, other: &Self) -> bool {
        let touches = self.first <= other.last + 1 && other.first <= self.last + 1;
        if touches {
            (self.first, self.last) = (self.first.min(other.first), self.last.max(other.last));
        }
        touches
    }
}

/// Where one task is in a [`State`]. Its lowest bit says whether a job is waiting.
#[derive(Clone, Copy)]
pub struct Field {
    word: usize,
    shift: u32,
    mask: u64,
}

/// The field of each task, and how many words they take together. No field spans two words.
pub fn layout(set: &TaskSet) -> (Vec<Field>, usize) {
    let (mut word, mut shift) = (0, 0);
    let mut fields = Vec::new();
    for task in set.tasks() {
        let bits = Histories::bits(task) + 1;
        if shift + bits > u64::BITS {
            (word, shift) = (word + 1, 0);
        }
        fields.push(Field { word, shift, mask: (1 << bits) - 1 });
        shift += bits;
    }
    (fields, word + 1)
}

impl Field {
    #[inline]
    pub fn is_waiting(self, state: &[u64]) -> bool {
        self.get(state) & 1 == 1
    }

    #[inline]
    pub fn history(self, state: &[u64]) -> u32 {
        (self.get(state) >> 1) as u32
    }

    #[inline]
    pub fn release(self, state: &mut [u64]) {
        self.set(state, self.get(state) | 1);
    }

    /// Gives the task this `history` and no waiting job.
    #[inline]
    pub fn settle(self, state: &mut [u64], history: u32) {
        let value = u64::from(history) << 1;
        assert!(value <= self.mask, "a history's number must fit its field");
        self.set(state, value);
    }

    #[inline]
    fn get(self, state: &[u64]) -> u64 {
        (state[self.word] >> self.shift) & self.mask
    }

    #[inline]
    fn set(self, state: &mut [u64], value: u64) {
        state[self.word] = (state[self.word] & !(self.mask << self.shift)) | (value << self.shift);
    }
}
