//! Counts through states with one digit for each task, and keeps the packed state up to date.

use super::classes::Classes;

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
