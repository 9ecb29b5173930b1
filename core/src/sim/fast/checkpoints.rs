//! Finds the first repeated state in bounded memory.
//!
//! Every state is looked up, but only every `gap`-th is kept. When the table fills, every second
//! entry goes and the gap doubles. A kept state has been in the table ever since it occurred, so
//! its first hit comes exactly one period later. The cycle then starts less than a gap before that
//! state, and a short replay finds where.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

pub struct Checkpoints {
    /// The kept states lie here end to end. The i-th is that of hyperperiod i × `gap`.
    states: Vec<u64>,
    words: usize,
    index: HashTable<Entry>,
    hasher: DefaultHashBuilder,
    /// The number of hyperperiods between two kept states. It is a power of two.
    gap: u64,
    capacity: usize,
}

struct Entry {
    slot: u32,
    /// This part of the state's hash tells most states apart without reading them, which would miss
    /// the cache.
    fingerprint: u32,
}

impl Checkpoints {
    /// How many states of `words` words fit in `bytes`. The number is even, so that the state that
    /// arrives when the table is full is also due to be kept once the gap has doubled.
    pub fn capacity(words: usize, bytes: usize) -> usize {
        // An entry takes 10 to 21 bytes of the index, depending on how full that is.
        const INDEX_WORDS: usize = 2;
        let fitting = bytes / (8 * (words + INDEX_WORDS));
        fitting.clamp(2, u32::MAX as usize) / 2 * 2
    }

    pub fn new(initial: &[u64], bytes: usize) -> Self {
        let mut table = Self {
            states: Vec::new(),
            words: initial.len(),
            index: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            gap: 1,
            capacity: Self::capacity(initial.len(), bytes),
        };
        table.keep(initial);
        table
    }

    /// Takes the state after `done` hyperperiods, and gives the earlier hyperperiod that had it.
    #[inline]
    pub fn visit(&mut self, done: u64, state: &[u64]) -> Option<u64> {
        let hash = self.hasher.hash_one(state);
        let is_same = |entry: &Entry| {
            entry.fingerprint == hash as u32 && self.state(entry.slot.into()) == state
        };
        if let Some(entry) = self.index.find(hash, is_same) {
            return Some(u64::from(entry.slot) * self.gap);
        }
        if done & (self.gap - 1) == 0 {
            if self.index.len() == self.capacity {
                self.thin();
            }
            self.keep(state);
        }
        None
    }

    /// Finds the first hyperperiod on the cycle, given that the state of hyperperiod `hit` came
    /// again `cycle` hyperperiods later. `advance` moves a state on by one hyperperiod.
    pub fn cycle_start(&self, hit: u64, cycle: u64, mut advance: impl FnMut(&mut [u64])) -> u64 {
        // The checkpoint before the hit is not on the cycle, or it would have been hit first.
        let Some(before) = hit.checked_sub(self.gap) else { return 0 };
        let mut replay_to = |hyperperiod: u64| {
            let mut state = self.state(hyperperiod / self.gap).to_vec();
            (0..hyperperiod % self.gap).for_each(|_| advance(&mut state));
            state
        };
        let mut early = replay_to(before);
        let mut late = replay_to(before + cycle);
        let meets = |_: &u64| {
            advance(&mut early);
            advance(&mut late);
            early == late
        };
        (before + 1..hit).find(meets).unwrap_or(hit)
    }

    fn state(&self, slot: u64) -> &[u64] {
        &self.states[slot as usize * self.words..][..self.words]
    }

    fn keep(&mut self, state: &[u64]) {
        self.states.extend_from_slice(state);
        self.index_next();
    }

    /// Indexes the first kept state that is not indexed yet.
    fn index_next(&mut self) {
        let Self { states, words, hasher, index, .. } = self;
        let hash_of = |slot: u32| hasher.hash_one(&states[slot as usize * *words..][..*words]);
        let slot = index.len() as u32;
        let hash = hash_of(slot);
        let entry = Entry { slot, fingerprint: hash as u32 };
        index.insert_unique(hash, entry, |entry| hash_of(entry.slot));
    }

    #[cold]
    fn thin(&mut self) {
        let words = self.words;
        let kept = self.capacity / 2;
        self.index.clear();
        for slot in 0..kept {
            let from = 2 * slot * words;
            self.states.copy_within(from..from + words, slot * words);
            self.index_next();
        }
        self.states.truncate(kept * words);
        self.gap *= 2;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_state_with_the_same_hash_is_no_repeat() {
        let mut table = Checkpoints::new(&[7, 0], 1024);
        // The entry keeps the hash of the state that it was made for.
        table.states[1] = 1;
        assert_eq!(table.visit(1, &[7, 0]), None);
        assert_eq!(table.visit(2, &[7, 0]), Some(1));
    }

    #[test]
    fn every_tail_and_cycle_is_found_exactly_within_the_cap() {
        for room in [2, 4, 6, 64] {
            for (tail, cycle) in (0..40).flat_map(|tail| (1..40).map(move |cycle| (tail, cycle))) {
                let advance = |state: &mut [u64]| {
                    state[1] = if state[1] + 1 == tail + cycle { tail } else { state[1] + 1 };
                };
                let mut state = [7, 0];
                let mut table = Checkpoints::new(&state, room * 32);
                let (done, hit) = (1..=3 * (tail + cycle))
                    .find_map(|done| {
                        advance(&mut state);
                        assert!(table.states.len() <= 2 * room);
                        Some((done, table.visit(done, &state)?))
                    })
                    .unwrap();
                assert_eq!((table.cycle_start(hit, cycle, advance), done - hit), (tail, cycle));
                assert!(tail + cycle > room as u64 || done == tail + cycle);
            }
        }
    }
}
