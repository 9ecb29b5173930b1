//! The k-sequence as packed words: bit 0 is the oldest job, and bit k−1 the newest.

use crate::model::{Sequence, Task};

/// The longest sequence takes this many words.
pub const MAX_WORDS: usize = 16;

/// A task's m and k.
#[derive(Clone, Copy, Debug)]
pub struct Constraint {
    pub m: u32,
    pub k: u32,
}

/// A sequence of up to 64 × `WORDS` jobs, and its distance.
#[derive(Clone, Copy, Debug)]
pub struct History<const WORDS: usize> {
    pub bits: [u64; WORDS],
    /// Only the m newest ones of `bits`. The oldest of them leaves the window after `distance`
    /// misses.
    pub needed: [u64; WORDS],
    pub distance: u32,
}

impl From<&Task> for Constraint {
    fn from(task: &Task) -> Self {
        // Both are at most `MAX_K`.
        Self { m: task.m as u32, k: task.k as u32 }
    }
}

impl<const WORDS: usize> History<WORDS> {
    pub const EMPTY: Self = Self { bits: [0; WORDS], needed: [0; WORDS], distance: 0 };

    pub fn new(packed: &[u64], constraint: Constraint) -> Self {
        let bits: [u64; WORDS] = std::array::from_fn(|word| packed[word]);
        let ones: u32 = bits.iter().map(|word| word.count_ones()).sum();
        let mut needed = bits;
        let Some(spare) = ones.checked_sub(constraint.m) else {
            return Self { bits, needed, distance: 0 };
        };
        for _ in 0..spare {
            drop_oldest_one(&mut needed, true);
        }
        Self { bits, needed, distance: oldest_one(&needed) + 1 }
    }

    pub fn initial(task: &Task) -> Self {
        let mut packed = [0; WORDS];
        pack(&task.initial, &mut packed);
        Self::new(&packed, task.into())
    }

    pub fn sequence(&self, k: usize) -> Sequence {
        unpack(&self.bits, k)
    }

    /// Appends one job's outcome.
    #[inline(always)]
    pub fn record(&mut self, met: bool, constraint: Constraint) {
        shift_in(&mut self.bits, met, constraint.k);
        if self.distance + u32::from(met) <= 1 {
            // The task may enter or leave an error state. There `needed` has fewer than m ones, so
            // it is worked out from scratch.
            *self = Self::new(&self.bits, constraint);
        } else {
            drop_oldest_one(&mut self.needed, met);
            shift_in(&mut self.needed, met, constraint.k);
            self.distance = oldest_one(&self.needed) + 1;
        }
    }
}

#[inline(always)]
fn shift_in<const WORDS: usize>(words: &mut [u64; WORDS], bit: bool, k: u32) {
    for word in 0..WORDS {
        let carry = words.get(word + 1).map_or(0, |newer| newer << 63);
        words[word] = (words[word] >> 1) + carry;
    }
    let newest = k as usize - 1;
    words[newest / 64 % WORDS] += u64::from(bit) << (newest % 64);
}

/// Clears the lowest set bit if `wanted`, without a branch on it.
#[inline(always)]
fn drop_oldest_one(words: &mut [u64], wanted: bool) {
    let mut borrow = wanted;
    for word in words {
        let less;
        (less, borrow) = word.overflowing_sub(borrow.into());
        *word &= less;
    }
}

#[inline(always)]
fn oldest_one<const WORDS: usize>(words: &[u64; WORDS]) -> u32 {
    let word = words.iter().take(WORDS - 1).take_while(|&&word| word == 0).count();
    64 * word as u32 + words[word].trailing_zeros()
}

/// Sets the bits of `sequence` in `packed`, which starts out zero.
pub fn pack(sequence: &Sequence, packed: &mut [u64]) {
    for (job, &met) in sequence.bits().iter().enumerate() {
        packed[job / 64] |= u64::from(met) << (job % 64);
    }
}

pub fn unpack(packed: &[u64], k: usize) -> Sequence {
    (0..k).map(|job| packed[job / 64] >> (job % 64) & 1 == 1).collect()
}
