//! A byte form that spells out any task set, so that readable cases can seed a fuzzer.
//!
//! Bytes that start with the tag always decode to a valid set. With an intact checksum it is
//! exactly the set that was encoded. Otherwise the fuzzer has mutated it, and the generator cuts it
//! down to the size that its target can afford.

use arbitrary::Unstructured;

use super::dice::fingerprint;
use crate::model::{MAX_K, MAX_TASKS, MAX_TICKS, Rules, Task, TaskSet};

const TAG: &[u8] = b"set:";

pub fn encode(set: &TaskSet) -> Vec<u8> {
    let rules = Rules::all().position(|rules| rules == set.rules()).unwrap_or(0);
    let mut body = vec![rules as u8];
    let mut number = |mut value: u64| {
        while value >= 128 {
            body.push(value as u8 | 128);
            value /= 128;
        }
        body.push(value as u8);
    };
    number(set.tasks().len() as u64 - 1);
    for task in set.tasks() {
        for value in [task.period, task.wcet, task.deadline, task.k as u64, task.m as u64] {
            number(value - 1);
        }
        for bits in task.initial.bits().chunks(7) {
            number(bits.iter().rev().fold(0, |packed, &met| 2 * packed + u64::from(!met)));
        }
    }
    [TAG, &fingerprint(&body).to_le_bytes(), &body].concat()
}

/// `None`, with nothing consumed, if the bytes do not start with the tag.
pub fn decode(bytes: &mut Unstructured, tame: fn(&mut Vec<Task>)) -> Option<TaskSet> {
    bytes.peek_bytes(TAG.len() + 8).filter(|head| head.starts_with(TAG))?;
    let (head, body) = bytes.bytes(bytes.len()).ok()?.split_at(TAG.len() + 8);
    let intact = head[TAG.len()..] == fingerprint(body).to_le_bytes();

    let mut body = body.iter().copied();
    let rules = Rules::all().cycle().nth(body.next().unwrap_or(0).into())?;
    // Reads a number from 1 to `most`.
    let mut number = |most: u64| {
        let mut value = 0u64;
        for (shift, byte) in (0..63).step_by(7).zip(&mut body) {
            value += u64::from(byte % 128) << shift;
            if byte < 128 {
                break;
            }
        }
        value % most + 1
    };
    let count = number(MAX_TASKS as u64);
    let task = |_| {
        let (period, wcet) = (number(MAX_TICKS), number(MAX_TICKS));
        let (deadline, k) = (number(period), number(MAX_K as u64) as usize);
        let m = number(k as u64) as usize;
        let packed = std::iter::repeat_with(|| number(128) - 1);
        let bits = packed.flat_map(|misses| (0..7).map(move |job| misses >> job & 1 == 0));
        Task::new(period, wcet, m, k).with_deadline(deadline).with_initial(bits.take(k).collect())
    };
    let mut tasks = (0..count).map(task).collect();
    if !intact {
        tame(&mut tasks);
    }
    TaskSet::new(rules, tasks).ok()
}
