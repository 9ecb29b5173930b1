//! A task set spelled as text, and the number that this gives it.

use std::fmt::Write;

use super::dice::fingerprint;
use crate::model::{Rules, Task, TaskSet};

/// It is the same in every build, since choices that must repeat depend on it.
pub fn identity(set: &TaskSet) -> u64 {
    fingerprint(spell(set).as_bytes())
}

pub fn spell(set: &TaskSet) -> String {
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

/// Up to four outcomes, the oldest as the highest bit.
fn hex_digit(outcomes: &[bool]) -> char {
    let value = outcomes.iter().zip([8, 4, 2, 1]).map(|(&met, bit)| if met { bit } else { 0 });
    char::from_digit(value.sum(), 16).expect("four bits make a digit")
}
