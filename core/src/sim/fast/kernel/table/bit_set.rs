//! A set of small numbers that finds its least in a few steps.

use std::hint::select_unpredictable;

/// Each level has a bit for each word of the level below, which is set if that word *may* have a
/// member. So a removal touches only one word, and the next search clears the bits that are out of
/// date.
pub struct BitSet {
    top: Vec<u64>,
    middle: Vec<u64>,
    members: Vec<u64>,
}

impl BitSet {
    /// An empty set, for numbers below `limit`.
    pub fn new(limit: usize) -> Self {
        let members = vec![0; limit.div_ceil(64)];
        let middle = vec![0; members.len().div_ceil(64)];
        Self { top: vec![0; middle.len().div_ceil(64)], middle, members }
    }

    #[inline(always)]
    pub fn insert(&mut self, number: usize) {
        set(&mut self.members, number);
        if self.middle[number / 64 / 64] == 0 {
            set(&mut self.top, number / 64 / 64);
        }
        set(&mut self.middle, number / 64);
    }

    #[inline(always)]
    pub fn remove(&mut self, number: usize) {
        self.members[number / 64] &= !(1 << (number % 64));
    }

    /// Takes out the members in order and hands them to `go_on`, until that gives `false`. Gives
    /// the member at which it did, or `None` if the set ran empty.
    #[inline(always)]
    pub fn pop_while(&mut self, mut go_on: impl FnMut(usize) -> bool) -> Option<usize> {
        for (top_word, middle_words) in self.top.iter_mut().enumerate() {
            while *middle_words != 0 {
                let middle_word = lowest(top_word, *middle_words);
                // These two are copies, which stay in registers and are written back once.
                let mut words = self.middle[middle_word];
                while words != 0 {
                    let word = lowest(middle_word, words);
                    let mut bits = self.members[word];
                    while bits != 0 {
                        let number = lowest(word, bits);
                        bits = without_lowest(bits);
                        if !go_on(number) {
                            self.members[word] = bits;
                            // Often that was the last member of its word. Clearing the word's bit
                            // now saves the next search from looking at an empty word.
                            self.middle[middle_word] =
                                select_unpredictable(bits == 0, without_lowest(words), words);
                            return Some(number);
                        }
                    }
                    self.members[word] = 0;
                    words = without_lowest(words);
                }
                self.middle[middle_word] = 0;
                *middle_words = without_lowest(*middle_words);
            }
        }
        None
    }
}

/// The lowest of the `bits` in this `word` of a level, counted from the start of the level.
#[inline(always)]
fn lowest(word: usize, bits: u64) -> usize {
    64 * word + bits.trailing_zeros() as usize
}

#[inline(always)]
fn without_lowest(bits: u64) -> u64 {
    bits & (bits - 1)
}

#[inline(always)]
fn set(level: &mut [u64], bit: usize) {
    level[bit / 64] |= 1 << (bit % 64);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_of_every_level_come_out_in_order() {
        let numbers = [0, 63, 64, 4095, 4096, 200_000, 262_144, 600_000];
        let mut set = BitSet::new(600_001);
        numbers.into_iter().rev().for_each(|number| set.insert(number));
        set.remove(64);
        let mut seen = Vec::new();
        let mut pop_to = |last| {
            set.pop_while(|number| {
                seen.push(number);
                number < last
            })
        };
        assert_eq!([63, 4096, usize::MAX].map(&mut pop_to), [Some(63), Some(4096), None]);
        assert_eq!(seen, [0, 63, 4095, 4096, 200_000, 262_144, 600_000]);
    }
}
