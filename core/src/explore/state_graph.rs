//! Classifies every start, simulating one hyperperiod from each class of states.
//!
//! That gives a graph in which each class has one successor, and a start is schedulable if its path
//! ends on a cycle. The sequences must be the whole state, so this works only for sets without jobs
//! in flight.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigUint;
use rayon::prelude::*;

use super::classes::{Classes, Odometer, total_bits};
use super::exploration::{Cycle, Starts};
use crate::model::{Task, TaskSet, Time};
use crate::sim::{Budget, Stepper};

/// At five bytes each, this many valid classes take 160 MiB.
const MAX_CLASSES: u64 = 1 << 25;
const VIOLATED: u32 = u32::MAX;

pub struct StateGraph<'a> {
    set: &'a TaskSet,
    tasks: Vec<Classes>,
    hyperperiod: Time,
    jobs_per_state: u64,
    /// The number of classes in which every task is valid.
    valid: u64,
    /// The number of valid classes, plus the error states from which every task might recover.
    all: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Unknown,
    /// The class is on the path that is being followed.
    OnPath,
    Schedulable,
    Violated,
}

impl<'a> StateGraph<'a> {
    /// Gives `None` if the classes do not fit in memory, if a hyperperiod is too long to finish, or
    /// if jobs may be in flight.
    pub fn new(set: &'a TaskSet) -> Option<Self> {
        let mut tasks = Vec::new();
        let mut valid = 1;
        let mut all = 1u64;
        for task in set.tasks() {
            let classes = Classes::new(task, MAX_CLASSES / valid)?;
            valid *= classes.valid;
            all = all.checked_mul(classes.all)?;
            tasks.push(classes);
        }
        let hyperperiod = Stepper::with(set, |_| set.hyperperiod_time())??;
        let jobs_per_state = set.jobs_before(hyperperiod);
        all.checked_mul(jobs_per_state)?;
        Some(Self { set, tasks, hyperperiod, jobs_per_state, valid, all })
    }

    pub fn jobs(&self) -> u64 {
        self.all * self.jobs_per_state
    }

    /// Counts the schedulable starts, and finds a cycle of each period.
    pub fn classify(&self, budget: &Budget) -> (Starts, Vec<Cycle>) {
        let simulated = AtomicU64::new(0);
        let progress = |states: u64| {
            let states = simulated.fetch_add(states, Ordering::Relaxed) + states;
            budget.report(states * self.jobs_per_state);
        };
        let (statuses, cycles) = follow(&self.successors(&progress));
        let cycles: Vec<_> = cycles.into_iter().map(|it| self.cycle(it)).collect();
        // A start that survives ends on a cycle, so without one there is nothing to count.
        (
            if cycles.is_empty() { Starts::default() } else { self.count(&statuses, &progress) },
            cycles,
        )
    }

    /// How many states one thread takes at a time.
    fn batch(&self) -> u64 {
        ((1 << 20) / self.jobs_per_state).clamp(1, 1 << 14)
    }

    fn with_stepper<R>(&self, work: impl FnOnce(&mut Stepper) -> R) -> R {
        Stepper::with(self.set, work).expect("`new` made one for this set")
    }

    /// Gives the class that `state` is in after one hyperperiod, or [`VIOLATED`]. It overwrites
    /// `state`.
    fn successor(&self, stepper: &mut Stepper, state: &mut [u64]) -> u32 {
        if !stepper.step(state) {
            return VIOLATED;
        }
        let tasks = self.tasks.iter().zip(state.chunks_exact(stepper.words()));
        tasks.rev().fold(0, |number, (task, bits)| number * task.valid + task.number(bits)) as u32
    }

    fn successors(&self, progress: &(impl Fn(u64) + Sync)) -> Vec<u32> {
        let mut next = vec![VIOLATED; self.valid as usize];
        next.par_chunks_mut(self.batch() as usize).enumerate().for_each(|(batch, slots)| {
            self.with_stepper(|stepper| {
                let first = batch as u64 * self.batch();
                let mut odometer = Odometer::at(&self.tasks, |it| it.valid, stepper.words(), first);
                let mut state = odometer.state.clone();
                for slot in slots.iter_mut() {
                    state.copy_from_slice(&odometer.state);
                    *slot = self.successor(stepper, &mut state);
                    odometer.advance();
                }
            });
            progress(slots.len() as u64);
        });
        next
    }

    fn count(&self, statuses: &[Status], progress: &(impl Fn(u64) + Sync)) -> Starts {
        let batches = (0..self.all.div_ceil(self.batch())).into_par_iter();
        let ranges = batches.map(|it| it * self.batch()..((it + 1) * self.batch()).min(self.all));
        let counts = ranges.map(|states| self.count_batch(states, statuses, progress));
        counts.reduce(Starts::default, |one, other| Starts {
            valid: one.valid + other.valid,
            error: one.error + other.error,
        })
    }

    fn count_batch(
        &self,
        states: Range<u64>,
        statuses: &[Status],
        progress: &impl Fn(u64),
    ) -> Starts {
        // These count the schedulable classes by their number of free bits.
        let mut valid = vec![0u64; total_bits(self.set)];
        let mut error = valid.clone();
        let mut simulated = 0;
        self.with_stepper(|stepper| {
            let mut odometer =
                Odometer::at(&self.tasks, |it| it.all, stepper.words(), states.start);
            let mut state = odometer.state.clone();
            for _ in states {
                let (class, counts) = if let Some(class) = odometer.valid_class() {
                    (class, &mut valid)
                } else {
                    simulated += 1;
                    state.copy_from_slice(&odometer.state);
                    (self.successor(stepper, &mut state), &mut error)
                };
                if statuses.get(class as usize) == Some(&Status::Schedulable) {
                    counts[odometer.free_bits.iter().sum::<usize>()] += 1;
                }
                odometer.advance();
            }
        });
        progress(simulated);
        let weigh = |counts: Vec<u64>| {
            let present = counts.into_iter().enumerate().filter(|&(_, count)| count != 0);
            present.map(|(free_bits, count)| BigUint::from(count) << free_bits).sum()
        };
        Starts { valid: weigh(valid), error: weigh(error) }
    }

    fn cycle(&self, (hyperperiods, class): (u64, u32)) -> Cycle {
        // Once every bit is the outcome of a job on the cycle, the whole state is on the cycle.
        let to_refill =
            |task: &Task| (task.k as Time).div_ceil(self.hyperperiod / Time::from(task.period));
        let refilled = self.set.tasks().iter().map(to_refill).fold(0, Time::max);
        let start = self.with_stepper(|stepper| {
            let odometer = Odometer::at(&self.tasks, |it| it.valid, stepper.words(), class.into());
            let mut state = odometer.state;
            for _ in 0..refilled {
                stepper.step(&mut state);
            }
            stepper.sequences(&state)
        });
        Cycle { period: Time::from(hyperperiods) * self.hyperperiod, start, transient: 0 }
    }
}

/// Follows the successors to find each class's status. For each length of cycle it also gives a
/// class that lies on such a cycle.
fn follow(next: &[u32]) -> (Vec<Status>, BTreeMap<u64, u32>) {
    let mut statuses = vec![Status::Unknown; next.len()];
    let mut cycles = BTreeMap::new();
    let path = |from: u32| std::iter::successors(Some(from), |&at| next.get(at as usize).copied());
    // This changes the statuses along a path while they are `old`, and gives the class at which it
    // stops.
    let mark = |statuses: &mut [Status], from: u32, old: Status, new: Status| {
        let mut at = from;
        while statuses.get(at as usize) == Some(&old) {
            statuses[at as usize] = new;
            at = next[at as usize];
        }
        at
    };
    for start in 0..next.len() as u32 {
        let end = mark(&mut statuses, start, Status::Unknown, Status::OnPath);
        let status = match statuses.get(end as usize) {
            Some(Status::OnPath) => {
                let length = 1 + path(end).skip(1).take_while(|&at| at != end).count();
                cycles.entry(length as u64).or_insert(end);
                Status::Schedulable
            }
            known => known.copied().unwrap_or(Status::Violated),
        };
        mark(&mut statuses, start, Status::OnPath, status);
    }
    (statuses, cycles)
}
