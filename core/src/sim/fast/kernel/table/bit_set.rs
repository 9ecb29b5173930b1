//! A set of small numbers that finds its least in a few steps.

use std::num::NonZero;

/// Each level has a bit for each word of the level below, which is set if that word *may* hold
/// any. So a removal touches one word, and the search clears the bits that mislead it.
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
        clear(&mut self.members, number);
    }

    /// Takes out the members in order and hands them to `go_on`, until that gives `false`. Gives
    /// the member at which it did, or `None` if the set ran empty.
    #[inline(always)]
    pub fn pop_while(&mut self, mut go_on: impl FnMut(usize) -> bool) -> Option<usize> {
        let Self { top, middle, members } = self;
        for top_word in 0..top.len() {
            for middle_word in bits_in(top, top_word) {
                for word in bits_in(middle, middle_word) {
                    for number in bits_in(members, word) {
                        clear(members, number);
                        if !go_on(number) {
                            // Often that was the last of its word. Saying so now spares the next
                            // search a wrong turn.
                            middle[middle_word] &= !(u64::from(members[word] == 0) << (word % 64));
                            return Some(number);
                        }
                    }
                    clear(middle, word);
                }
                clear(top, middle_word);
            }
        }
        None
    }
}

/// The bits that are set now in one word of a level, counted from the start of the level.
#[inline(always)]
fn bits_in(level: &[u64], word: usize) -> impl Iterator<Item = usize> + use<> {
    let mut bits = level[word];
    std::iter::from_fn(move || {
        let lowest = NonZero::new(bits)?.trailing_zeros();
        bits &= bits - 1;
        Some(64 * word + lowest as usize)
    })
}

#[inline(always)]
fn set(level: &mut [u64], bit: usize) {
    level[bit / 64] |= 1 << (bit % 64);
}

#[inline(always)]
fn clear(level: &mut [u64], bit: usize) {
    level[bit / 64] &= !(1 << (bit % 64));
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
