//! The form in which a fuzzer keeps a task set.
//!
//! ```text
//! dbp 0             the rules, by their position in `Rules::all_with_overrun`
//! 4 1 4 2 4 0 5     T C D m k O, and the start in hexadecimal unless it is all ones
//! 10 8 10 3 4 1
//! ```
//!
//! With a task to a line, damage to one byte stays within one task. Reading never refuses a line of
//! enough fields: any byte counts as some digit, and a number out of range is clamped.

use super::dice::fingerprint;
use super::edit::clamp_to_limits;
use crate::model::{MAX_K, MAX_TASKS, Rules, Sequence, Task, TaskSet};

const TAG: &str = "dbp ";

pub fn spell(set: &TaskSet) -> Vec<u8> {
    let rules = Rules::all_with_overrun().position(|rules| rules == set.rules());
    let mut text = format!("{TAG}{}\n", rules.expect("every rule set is listed"));
    for task in set.tasks() {
        let Task { period, wcet, deadline, m, k, offset, initial } = task;
        text += &format!("{period} {wcet} {deadline} {m} {k} {offset}");
        if initial.ones() < *k {
            text.push(' ');
            text.extend(initial.bits().chunks(4).map(hex_digit));
        }
        text.push('\n');
    }
    text.into_bytes()
}

/// A number that stands for `set`, the same in every build.
pub fn identity(set: &TaskSet) -> u64 {
    fingerprint(&spell(set))
}

/// `None` if the bytes lack the tag, or spell no task.
pub fn read(bytes: &[u8]) -> Option<TaskSet> {
    let mut lines = bytes.strip_prefix(TAG.as_bytes())?.split(|&byte| byte == b'\n');
    let rule_sets: Vec<_> = Rules::all_with_overrun().collect();
    let rules = rule_sets[number(lines.next()?) as usize % rule_sets.len()];
    TaskSet::new(rules, lines.filter_map(task).take(MAX_TASKS).collect()).ok()
}

fn task(line: &[u8]) -> Option<Task> {
    let mut fields = line.split(|&byte| byte == b' ');
    let mut next_number = || fields.next().map(number);
    let period = next_number()?;
    let wcet = next_number()?;
    let deadline = next_number()?;
    let m = next_number()?.min(MAX_K as u64) as usize;
    let k = next_number()?.min(MAX_K as u64) as usize;
    let offset = next_number().unwrap_or(0);
    let initial = start(fields.next().unwrap_or_default(), k);
    let mut task = Task { period, wcet, deadline, m, k, offset, initial };
    clamp_to_limits(&mut task);
    Some(task)
}

fn number(digits: &[u8]) -> u64 {
    let append = |number: u64, &byte: &u8| {
        number.saturating_mul(10).saturating_add(digit_value(byte, 10).into())
    };
    digits.iter().fold(0, append)
}

/// Outcomes for which there is no digit are met deadlines.
fn start(digits: &[u8], k: usize) -> Sequence {
    let met = |job: usize| match digits.get(job / 4) {
        Some(&byte) => digit_value(byte, 16) & (8 >> (job % 4)) != 0,
        None => true,
    };
    (0..k).map(met).collect()
}

/// Up to four outcomes, the oldest as the highest bit.
fn hex_digit(outcomes: &[bool]) -> char {
    let value = outcomes.iter().zip([8, 4, 2, 1]).map(|(&met, bit)| if met { bit } else { 0 });
    char::from_digit(value.sum(), 16).expect("four bits make a digit")
}

fn digit_value(byte: u8, radix: u32) -> u32 {
    char::from(byte).to_digit(radix).unwrap_or(u32::from(byte) % radix)
}
