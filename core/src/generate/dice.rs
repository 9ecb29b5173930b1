//! The generators' random numbers, and stable hashes of bytes and of task sets.

use std::fmt::Write;
use std::ops::RangeInclusive;

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::model::{Rules, Task, TaskSet};

/// A seeded random number generator.
pub struct Dice {
    stream: SplitMix64,
}

/// Hashes bytes with FNV-1a. The result must stay the same from build to build, which the standard
/// hasher does not promise.
pub fn fingerprint(bytes: &[u8]) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, step)
}

impl Dice {
    pub fn from_seed(seed: u64, index: u64) -> Self {
        let mix = |value| SplitMix64::seed_from_u64(value).next_u64();
        let stream = SplitMix64::seed_from_u64(mix(mix(seed) ^ index));
        Self { stream }
    }

    pub fn within(&mut self, range: RangeInclusive<u64>) -> u64 {
        let least = *range.start();
        let most = *range.end();
        let choices = u128::from(most - least) + 1;
        least + ((u128::from(self.stream.next_u64()) * choices) >> 64) as u64
    }

    pub fn count(&mut self, range: RangeInclusive<usize>) -> usize {
        self.within(*range.start() as u64..=*range.end() as u64) as usize
    }

    pub fn one_in(&mut self, times: u64) -> bool {
        self.within(1..=times) == times
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.count(0..=choices.len() - 1)]
    }
}

/// Hashes a set. The hash is the same in every build, because reproducible choices are made from
/// it.
pub fn identity(set: &TaskSet) -> u64 {
    fingerprint(canonical_text(set).as_bytes())
}

pub fn canonical_text(set: &TaskSet) -> String {
    let rules = Rules::all_with_overrun().position(|rules| rules == set.rules());
    let mut text = format!("dbp {}\n", rules.expect("every rule set is listed"));
    for task in set.tasks() {
        let Task { period, wcet, deadline, m, k, offset, initial } = task;
        write!(text, "{period} {wcet} {deadline} {m} {k} {offset}")
            .expect("a string takes any text");
        if initial.ones() < *k {
            text.push(' ');
            text.extend(initial.bits().chunks(4).map(hex_digit));
        }
        text.push('\n');
    }
    text
}

/// Writes up to four outcomes as a hexadecimal digit, with the oldest as the highest bit.
fn hex_digit(outcomes: &[bool]) -> char {
    let value = outcomes.iter().zip([8, 4, 2, 1]).map(|(&met, bit)| if met { bit } else { 0 });
    char::from_digit(value.sum(), 16).expect("four bits make a digit")
}
