//! A k-sequence as packed bits.

use smallvec::SmallVec;

use crate::model::Sequence;

/// Bit 0 of the first word is the newest outcome. The bits from k on are always 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct History {
    words: SmallVec<[u64; 1]>,
    k: usize,
}

impl History {
    pub fn new(sequence: &Sequence) -> Self {
        let k = sequence.bits().len();
        let mut words = SmallVec::from_elem(0, k.div_ceil(64));
        for (age, &met) in sequence.bits().iter().rev().enumerate() {
            words[age / 64] |= u64::from(met) << (age % 64);
        }
        Self { words, k }
    }

    pub fn push(&mut self, met: bool) {
        let mut carry = u64::from(met);
        for word in &mut self.words {
            (*word, carry) = (*word << 1 | carry, *word >> 63);
        }
        if let Some(oldest) = self.words.get_mut(self.k / 64) {
            *oldest &= (1 << (self.k % 64)) - 1;
        }
    }

    /// Returns the number of misses after which the m-th newest 1 has left the window.
    pub fn distance(&self, m: usize) -> usize {
        let mut wanted = m as u32;
        for (index, &word) in self.words.iter().enumerate() {
            if word.count_ones() >= wanted {
                let from_wanted_on = (1..wanted).fold(word, |word, _| word & (word - 1));
                return self.k - 64 * index - from_wanted_on.trailing_zeros() as usize;
            }
            wanted -= word.count_ones();
        }
        0
    }

    /// Says whether the job of this `age` met its deadline. The newest job has age 0.
    pub fn met(&self, age: usize) -> bool {
        self.words[age / 64] >> (age % 64) & 1 == 1
    }

    pub fn sequence(&self) -> Sequence {
        (0..self.k).rev().map(|age| self.met(age)).collect()
    }
}
