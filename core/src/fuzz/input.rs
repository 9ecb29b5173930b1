//! The fuzzer's input type, which stores, prints and mutates a task set.

use std::fmt;

use arbitrary::{Arbitrary, Unstructured};

use super::field;
use crate::corpus;
use crate::format::Case;
use crate::generate::mutate::{crossed, neighbour};
use crate::generate::{Dice, Family, Generator, Mixed, bytes, simpler};
use crate::model::TaskSet;

/// One mutation in this many generates a new set, so that the generator's variety is kept.
const FRESH_EVERY: u64 = 8;

/// Only one crossover in this many is carried out. libFuzzer asks for them as often as for
/// mutations, but a task from another set usually spoils a set that is barely schedulable.
const CROSS_EVERY: u64 = 8;

/// A minimising mutation chooses among this many simplifications of the set.
const SIMPLER_CHOICES: usize = 200;

/// A task set for a fuzz target. Its `Debug` is the set as a YAML file.
///
/// Every byte string is an input. `G` is the [generator](crate::generate) whose kind of set the
/// mutators keep to. The sets have offsets and `overrun` only if `G` is an
/// [`InFlight`](crate::generate::InFlight).
///
/// ```
/// use dbp::fuzz::Input;
/// use dbp::generate::Mixed;
///
/// let figure_1 = &Input::<Mixed>::seeds()[0];
/// let input = Input::<Mixed>::from_bytes(figure_1);
/// assert!(format!("{input:?}").contains("{period: 10, wcet: 8, m: 3, k: 4}"));
/// ```
#[derive(Clone)]
pub struct Input<G = Mixed>(G);

impl<G: Generator> Input<G> {
    /// Decodes a file of the fuzzer's corpus, or an artifact.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self(G::holding(decode(G::FAMILY, bytes)))
    }

    /// Returns the task set.
    pub fn set(&self) -> &TaskSet {
        self.0.as_ref()
    }

    /// Returns encoded seed inputs: the cases of the built-in corpus that are of `G`'s kind, and
    /// then a hundred sets that `G` generates.
    pub fn seeds() -> Vec<Vec<u8>> {
        let known = corpus::all_cases().iter().map(|known| known.case.set.clone());
        let generated = (0..100).map(|index| G::FAMILY.generate(&mut Dice::from_seed(3, index)));
        let sets = known.filter(|set| G::FAMILY.admits(set)).chain(generated);
        sets.map(|set| bytes::encode(&set)).collect()
    }

    /// This is the body of a `fuzz_mutator!`. It replaces the input in `data[..size]` by one of at
    /// most `max_size` bytes, and returns the new size. Usually one task or one rule changes.
    pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
        let dice = &mut Dice::from_seed(0, seed.into());
        let set = decode(G::FAMILY, &data[..size]);
        let room = &mut data[..max_size];
        // libFuzzer asks for a shorter input only when it minimises a failure. A new set could fail
        // too and be far larger, so if no simpler set fits, the input is just truncated.
        if max_size < size {
            let simpler = some_simpler(&set, dice);
            return simpler.and_then(|it| write(&it, room)).unwrap_or(max_size);
        }
        let nearby = if dice.one_in(FRESH_EVERY) {
            None
        } else {
            let guided = field::mutated(G::FAMILY, &set, dice).filter(|set| G::FAMILY.admits(set));
            guided.or_else(|| neighbour(G::FAMILY, &set, dice))
        };
        let changed = nearby.unwrap_or_else(|| G::FAMILY.generate(dice));
        // If the set does not fit, random bytes will do, since all bytes decode to some set.
        write(&changed, room).unwrap_or_else(|| write_random(dice, room))
    }

    /// This is the body of a `fuzz_crossover!`. It writes `first` with a task of `second` to `out`,
    /// and returns the size. If it returns 0, libFuzzer tries another mutation.
    pub fn cross_over(first: &[u8], second: &[u8], out: &mut [u8], seed: u32) -> usize {
        let dice = &mut Dice::from_seed(1, seed.into());
        if !dice.one_in(CROSS_EVERY) {
            return 0;
        }
        let set = decode(G::FAMILY, first);
        let donor = decode(G::FAMILY, second);
        let child = crossed(G::FAMILY, &set, &donor, dice);
        child.and_then(|child| write(&child, out)).unwrap_or(0)
    }
}

/// An input consumes all the bytes, so it should be a target's only argument, or its last.
impl<'a, G: Generator> Arbitrary<'a> for Input<G> {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        bytes.bytes(bytes.len()).map(Self::from_bytes)
    }
}

impl<G: Generator> fmt::Debug for Input<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Case::from(self.set().clone()).to_yaml())
    }
}

pub fn decode(family: Family, file: &[u8]) -> TaskSet {
    bytes::decode(family, &mut Unstructured::new(file))
}

fn some_simpler(set: &TaskSet, dice: &mut Dice) -> Option<TaskSet> {
    let mut choices: Vec<_> = simpler(set).take(SIMPLER_CHOICES).collect();
    let last = choices.len().checked_sub(1)?;
    Some(choices.swap_remove(dice.count(0..=last)))
}

/// Returns the number of bytes written, or `None` if the set does not fit.
fn write(set: &TaskSet, room: &mut [u8]) -> Option<usize> {
    let bytes = bytes::encode(set);
    room.get_mut(..bytes.len())?.copy_from_slice(&bytes);
    Some(bytes.len())
}

fn write_random(dice: &mut Dice, room: &mut [u8]) -> usize {
    room.fill_with(|| dice.within(0..=255) as u8);
    room.len()
}
