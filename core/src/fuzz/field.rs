//! Mutates one number of a task set to a value that the code under test compares it with.
//!
//! `LLVMFuzzerMutate` uses the last few dozen comparisons that the whole program made. By the next
//! mutation, the harness or another op would have overwritten the useful ones. So we call it on one
//! field right after a reply, and keep its results for the next mutation.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use super::counters::Action;
use crate::generate::{Dice, Family, Scale, set_k};
use crate::model::{MAX_K, MAX_TICKS, Op, Task, TaskSet};
use crate::validate::Capabilities;
use crate::validate::protocol::{Reply, Request};
use crate::validate::subject::{Fault, Host, Subject};

/// This is the type of `LLVMFuzzerMutate`. It takes the bytes, their size and their maximum size,
/// and returns the new size.
pub type FuzzerMutate = fn(&mut [u8], usize, usize) -> usize;

/// libFuzzer mutates a field this often, since only one result in dozens comes from a comparison.
const CANDIDATES: usize = 128;

/// A set of n tasks is mutated with probability 12/n, and is otherwise replaced by a small one.
const SMALL_SET_TASKS: usize = 12;

/// This is true while the implementation is answering. `fuzz/src/comparisons.rs` reads it.
pub static IN_IMPLEMENTATION: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// This is false while libFuzzer loads its corpus. It then never clears its list of mutations,
    /// and copies it for each new input, so calling its mutator would take quadratic time.
    static IS_MUTATING: Cell<bool> = const { Cell::new(false) };
    static LATEST: Cell<Option<Candidates>> = const { Cell::new(None) };
}

#[derive(Clone, Copy, Debug)]
pub enum Field {
    Period,
    Wcet,
    Deadline,
    M,
    K,
    Offset,
}

/// The values into which libFuzzer has mutated one field.
#[derive(Clone, Copy)]
struct Candidates {
    field: Field,
    old: u64,
    new: [u64; CANDIDATES],
}

/// A subject that lets libFuzzer mutate a random field after the first reply to a random op.
pub struct ComparisonCapture<'a> {
    subject: &'a mut dyn Subject,
    fuzzer_mutate: FuzzerMutate,
    dice: Dice,
    op: Option<Op>,
    /// This keeps the harness's work between requests out of the coverage.
    counters: fn(Action),
}

impl<'a> ComparisonCapture<'a> {
    pub fn new(
        subject: &'a mut dyn Subject,
        fuzzer_mutate: FuzzerMutate,
        counters: fn(Action),
        seed: u64,
    ) -> Self {
        Self { subject, fuzzer_mutate, dice: Dice::from_seed(2, seed), op: None, counters }
    }

    fn ask_traced(&mut self, request: &Request, timeout: Duration) -> Result<Reply, Fault> {
        (self.counters)(Action::Restore);
        IN_IMPLEMENTATION.store(true, Relaxed);
        let reply = self.subject.ask(request, timeout);
        IN_IMPLEMENTATION.store(false, Relaxed);
        (self.counters)(Action::Save);
        reply
    }
}

impl Subject for ComparisonCapture<'_> {
    fn host(&self) -> Host {
        self.subject.host()
    }

    fn start(&mut self, timeout: Duration) -> Result<Capabilities, Fault> {
        let declared = self.subject.start(timeout)?;
        let ops: Vec<_> = Op::ALL.into_iter().filter(|&op| declared.offers(op)).collect();
        self.op = (IS_MUTATING.get() && !ops.is_empty()).then(|| self.dice.pick(&ops));
        Ok(declared)
    }

    fn ask(&mut self, request: &Request, timeout: Duration) -> Result<Reply, Fault> {
        if self.op.take_if(|op| *op == request.op()).is_none() {
            return self.ask_traced(request, timeout);
        }
        let tasks = request.set.tasks();
        let field = self.dice.pick(&Field::ALL);
        let old = field.of(&tasks[self.dice.count(0..=tasks.len() - 1)]);
        let width = if field.is_time() { 8 } else { 4 };
        let reply = self.ask_traced(request, timeout);
        // The results are filtered later, as our comparisons would overwrite the implementation's.
        let new = [old.to_le_bytes(); CANDIDATES].map(|mut bytes| {
            (self.fuzzer_mutate)(&mut bytes, width, width);
            u64::from_le_bytes(bytes)
        });
        LATEST.set(Some(Candidates { field, old, new }));
        reply
    }
}

/// Writes one of the latest candidates into a task of `set`, or makes a set that will yield good
/// candidates. `None` leaves the mutation to the caller, as always without [`ComparisonCapture`].
pub fn mutated(family: Family, set: &TaskSet, dice: &mut Dice) -> Option<TaskSet> {
    IS_MUTATING.set(true);
    let candidates = LATEST.take()?;
    // libFuzzer keeps mostly large sets, and each takes as long as dozens of small ones.
    let has_small_sets = matches!(family.scale, Scale::Mixed | Scale::Any);
    if has_small_sets && dice.count(1..=set.tasks().len()) > SMALL_SET_TASKS {
        return Some(Family { scale: Scale::Small, ..family }.generate(dice));
    }
    let mut tasks = set.tasks().to_vec();
    let chosen = dice.count(0..=tasks.len() - 1);
    match dice.count(0..=7) {
        // A single task makes so short a run that libFuzzer still has its first comparisons.
        0 => tasks = vec![tasks.swap_remove(chosen)],
        1..=4 => candidates.field.set(&mut tasks[chosen], likely_operand(candidates, dice)?),
        _ => return None,
    }
    TaskSet::new(set.rules(), tasks).ok().filter(|changed| changed != set)
}

fn likely_operand(Candidates { field, old, new }: Candidates, dice: &mut Dice) -> Option<u64> {
    // A blind mutation moves bytes around or adds one. So a number with two new bytes is probably
    // an operand of a comparison, unless it is huge: libFuzzer also byte-swaps operands.
    let (least_new_bytes, most) = if field.is_time() {
        (dice.pick(&[1, 2, 2, 2]), dice.pick(&[1 << 32, 1 << 32, 1 << 32, MAX_TICKS]))
    } else {
        (1, MAX_K as u64)
    };
    let is_new = |byte: &u8| *byte != 0 && !old.to_le_bytes().contains(byte);
    let new_bytes = |number: u64| number.to_le_bytes().into_iter().filter(is_new).count();
    new.into_iter().find(|&it| (1..=most).contains(&it) && new_bytes(it) >= least_new_bytes)
}

impl Field {
    pub const ALL: [Self; 6] =
        [Self::Period, Self::Wcet, Self::Deadline, Self::M, Self::K, Self::Offset];

    fn is_time(self) -> bool {
        !matches!(self, Self::M | Self::K)
    }

    pub fn of(self, task: &Task) -> u64 {
        match self {
            Self::Period => task.period,
            Self::Wcet => task.wcet,
            Self::Deadline => task.deadline,
            Self::M => task.m as u64,
            Self::K => task.k as u64,
            Self::Offset => task.offset,
        }
    }

    /// Sets the field, and adjusts the other fields so that C ≤ D ≤ T and m ≤ k.
    pub fn set(self, task: &mut Task, value: u64) {
        match self {
            Self::Period => {
                if task.deadline == task.period || task.deadline > value {
                    task.deadline = value;
                }
                task.period = value;
                task.wcet = task.wcet.min(task.deadline);
            }
            Self::Wcet => {
                task.wcet = value;
                task.deadline = task.deadline.max(value);
                task.period = task.period.max(value);
            }
            Self::Deadline => {
                task.deadline = value;
                task.period = task.period.max(value);
                task.wcet = task.wcet.min(value);
            }
            Self::M => {
                set_k(task, task.k.max(value as usize));
                task.m = value as usize;
            }
            Self::K => {
                set_k(task, value as usize);
                task.m = task.m.min(task.k);
            }
            Self::Offset => task.offset = value,
        }
    }
}
