//! Numbers the sequences of one task that the scheduler can tell apart.
//!
//! Only the m newest ones of a valid sequence affect the schedule, so there are C(k, m) classes of
//! valid sequences. A task that starts in an error state is violated by its first job, unless that
//! job alone makes the sequence valid. That takes m − 1 ones, and a miss as the oldest bit. These
//! C(k−1, m−1) *recoverable* error states are numbered after the classes, and the others need no
//! simulation.

use crate::model::{Task, TaskSet};

/// Σk, the number of bits in a start.
pub fn total_bits(set: &TaskSet) -> usize {
    set.tasks().iter().map(|task| task.k).sum()
}

pub struct Classes {
    m: usize,
    k: usize,
    pub valid: u64,
    /// The number of valid classes plus the number of recoverable error states.
    pub all: u64,
    /// Entry `[j][spare]` is C(j + spare, j + 1). The (j+1)-th oldest one adds that to a class's
    /// number if it has `spare` zeros before it. This is the combinatorial number system.
    terms: Vec<Vec<u64>>,
}

impl Classes {
    /// Gives `None` if there are more than `most` valid classes.
    pub fn new(task: &Task, most: u64) -> Option<Self> {
        let Task { m, k, .. } = *task;
        // Pascal's rule makes each row the running sum of the one before.
        let mut row: Vec<u64> = (0..=(k - m + 1) as u64).collect();
        let mut terms = Vec::new();
        let mut recoverable = 1;
        loop {
            let count = row[k - m + 1];
            if count > most {
                return None;
            }
            terms.push(row.clone());
            if terms.len() == m {
                return Some(Self { m, k, valid: count, all: count + recoverable, terms });
            }
            recoverable = count;
            for spare in 1..row.len() {
                row[spare] += row[spare - 1];
            }
        }
    }

    /// The class of a valid packed sequence.
    #[inline]
    pub fn number(&self, bits: &[u64]) -> u64 {
        let mut number = 0;
        let mut word = (self.k - 1) / 64;
        let mut rest = bits[word];
        for (older_ones, terms) in self.terms.iter().enumerate().rev() {
            while rest == 0 {
                word -= 1;
                rest = bits[word];
            }
            let newest = rest.ilog2();
            rest -= 1 << newest;
            number += terms[64 * word + newest as usize - older_ones];
        }
        number
    }

    /// Packs the sequence of the class with this number, leaving out the ones that do not matter.
    /// Gives the number n of *free bits*, which can have any value, so that the class stands for 2ⁿ
    /// sequences.
    pub fn sequence(&self, number: u64, bits: &mut [u64]) -> usize {
        let (mut rest, ones, offset) = match number.checked_sub(self.valid) {
            None => (number, self.m, 0),
            Some(recoverable) => (recoverable, self.m - 1, 1),
        };
        bits.fill(0);
        let mut spare = self.k - self.m;
        for (older_ones, terms) in self.terms[..ones].iter().enumerate().rev() {
            while terms[spare] > rest {
                spare -= 1;
            }
            rest -= terms[spare];
            let job = offset + older_ones + spare;
            bits[job / 64] += 1 << (job % 64);
        }
        if number < self.valid { spare } else { 0 }
    }
}

/// Counts through the states like an odometer whose digits are the tasks' classes, and keeps the
/// packed state up to date.
pub struct Odometer<'a> {
    tasks: &'a [Classes],
    radix: fn(&Classes) -> u64,
    words: usize,
    digits: Vec<u64>,
    pub free_bits: Vec<usize>,
    pub state: Vec<u64>,
}

impl<'a> Odometer<'a> {
    pub fn at(
        tasks: &'a [Classes],
        radix: fn(&Classes) -> u64,
        words: usize,
        mut number: u64,
    ) -> Self {
        let digits = vec![0; tasks.len()];
        let free_bits = vec![0; tasks.len()];
        let state = vec![0; words * tasks.len()];
        let mut odometer = Self { tasks, radix, words, digits, free_bits, state };
        for (task, classes) in tasks.iter().enumerate() {
            odometer.set(task, number % radix(classes));
            number /= radix(classes);
        }
        odometer
    }

    fn set(&mut self, task: usize, digit: u64) {
        self.digits[task] = digit;
        let bits = &mut self.state[task * self.words..][..self.words];
        self.free_bits[task] = self.tasks[task].sequence(digit, bits);
    }

    pub fn advance(&mut self) {
        for task in 0..self.tasks.len() {
            let next = self.digits[task] + 1;
            if next < (self.radix)(&self.tasks[task]) {
                return self.set(task, next);
            }
            self.set(task, 0);
        }
    }

    /// The state's number among the valid classes, if no task is in an error state.
    pub fn valid_class(&self) -> Option<u32> {
        let mut digits = self.tasks.iter().zip(&self.digits).rev();
        let number = digits.try_fold(0, |number, (task, &digit)| {
            (digit < task.valid).then(|| number * task.valid + digit)
        });
        number.map(|number| number as u32)
    }
}
