//! Task sets for the unit tests.

use crate::model::{Rules, Sequence, Task, TaskSet, Ticks};

/// Tasks as the paper's (T, C, m, k), under its rules.
pub fn set_of(tasks: &[(Ticks, Ticks, usize, usize)]) -> TaskSet {
    let tasks = tasks.iter().map(|&(period, wcet, m, k)| Task::new(period, wcet, m, k));
    TaskSet::new(Rules::default(), tasks.collect()).unwrap()
}

pub fn bits(text: &str) -> Sequence {
    text.parse().unwrap()
}

/// Violated at 16 from all ones; schedulable with period 20 from Figure 2's and Figure 3's starts.
pub fn table_1(start: [&str; 2]) -> TaskSet {
    set_of(&[(4, 1, 2, 4), (10, 8, 3, 4)]).with_start(&start.map(bits)).unwrap()
}

pub fn figure_1() -> TaskSet {
    table_1(["1111", "1111"])
}

/// P = 3, B = 49, transient 9 and period 6.
pub fn figure_4() -> TaskSet {
    set_of(&[(3, 2, 1, 3), (3, 2, 1, 3)])
}
