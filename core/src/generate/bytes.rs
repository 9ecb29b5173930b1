//! Task sets from a fuzzer's bytes, field by field, and back.
//!
//! A few bytes give the rules and the ranges of the fields. Then each task has a record of one
//! length, so a changed byte there stays within its task. Each field is one `int_in_range`, which
//! takes the least value once the bytes have run out.

use std::ops::RangeInclusive;

use arbitrary::Unstructured;

use super::family::{Family, Scale};
use super::{deep, small, system, wide};
use crate::model::{MAX_K, MAX_TASKS, MAX_TICKS, Rules, Task, TaskSet, Ticks, longest_k};

/// An input that begins with these bytes uses the ranges of the whole model, whatever the family.
const TAG: &[u8] = b"\xffdbp";

// One task in this many is unconstrained, has D < T, has an offset, or has another start. The m, C
// and D of an unconstrained task are not chosen to reach a certain load.
const UNCONSTRAINED_EVERY: u64 = 32;
const DEADLINE_EVERY: u64 = 4;
const OFFSET_EVERY: u64 = 2;
const START_EVERY: u64 = 3;

/// What the tasks of one set are drawn from.
struct Ranges {
    tasks: usize,
    longest_k: usize,
    /// The periods to choose from. If there are none, any up to `longest_time` will do.
    periods: Vec<Ticks>,
    longest_time: Ticks,
}

/// Every byte string gives a set. The set belongs to `family`, unless [`encode`] made the bytes.
/// Even then it has offsets or `overrun` only if the family does.
pub fn decode(family: Family, bytes: &mut Unstructured) -> TaskSet {
    let is_tagged = bytes.peek_bytes(TAG.len()) == Some(TAG);
    if is_tagged {
        take(bytes, TAG.len());
    }
    let mut rules = choose(bytes, &Vec::from_iter(Rules::all_with_overrun()));
    rules.overrun &= family.in_flight;
    let ranges = if is_tagged { Ranges::of_model(bytes) } else { Ranges::of(family.scale, bytes) };
    let is_plain = family.scale == Scale::Deep && !is_tagged;
    let task = |_| {
        let mut task = ranges.task(&mut take(bytes, ranges.record_length()), is_plain);
        if !family.in_flight {
            task.offset = 0;
        }
        task
    };
    TaskSet::new(rules, (0..ranges.tasks).map(task).collect()).expect("the ranges are the model's")
}

/// Gives the bytes from which [`decode`] makes `set`.
pub fn encode(set: &TaskSet) -> Vec<u8> {
    let times = set.tasks().iter().flat_map(|task| [task.period, task.wcet, task.offset]);
    let time_bits = times.fold(1, Ticks::max).ilog2() + 1;
    let ranges = Ranges::any_periods(set.tasks().len(), longest_k(set.tasks()), time_bits.into());
    let rules = Rules::all_with_overrun().position(|rules| rules == set.rules());

    let mut bytes = TAG.to_vec();
    bytes.push(rules.expect("every rule set is listed") as u8);
    put(&mut bytes, ranges.tasks as u64, 1..=MAX_TASKS as u64);
    put(&mut bytes, ranges.longest_k as u64, 1..=MAX_K as u64);
    put(&mut bytes, time_bits.into(), 1..=63);
    for task in set.tasks() {
        let end = bytes.len() + ranges.record_length();
        ranges.put_task(&mut bytes, task);
        bytes.resize(end, 0);
    }
    bytes
}

impl Ranges {
    fn of(scale: Scale, bytes: &mut Unstructured) -> Self {
        match scale {
            Scale::Tiny => {
                let tasks = choose(bytes, &[1, 2, 2, 2, 3, 4]);
                Self::listed(tasks, small::TINY_BITS / tasks, 1, choose(bytes, &small::PERIODS))
            }
            Scale::Small => {
                // With more tasks the sequences must be shorter, so that the naive simulator can
                // still finish.
                let tasks = choose(bytes, &[1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 5]);
                Self::listed(tasks, [7, 5, 4, 3, 2][tasks - 1], 1, choose(bytes, &small::PERIODS))
            }
            Scale::Deep => {
                let tasks = count(bytes, 2..=deep::MOST_TASKS);
                let longest_k = count(bytes, 4..=deep::LONGEST_K);
                Self::listed(tasks, longest_k, 1, choose(bytes, &deep::PERIODS))
            }
            Scale::System => {
                let tasks = count(bytes, 5..=system::MOST_TASKS);
                let millisecond = choose(bytes, &[100, 1000, 1_000_000]);
                Self::listed(tasks, count(bytes, 2..=20), millisecond, &system::AUTOMOTIVE)
            }
            Scale::Wide | Scale::Edge => {
                let most_tasks = choose(bytes, &[4, 12, wide::MOST_TASKS]);
                let tasks = count(bytes, 1..=most_tasks);
                let longest_k = choose(bytes, &[4, 9, 17, 33, 33, 65, 65, 130, MAX_K]);
                let time_bits = number(bytes, 4..=63);
                if one_in(bytes, 2) {
                    return Self::any_periods(tasks, longest_k, time_bits);
                }
                Self::listed(tasks, longest_k, 1 << (time_bits - 4), choose(bytes, &small::PERIODS))
            }
            Scale::Mixed | Scale::Any => {
                use Scale::{Deep, Small, System, Wide};
                let scales = [Small, Small, Small, Small, Deep, Wide, Wide, System, System];
                let known = if scale == Scale::Any { &scales[..] } else { &scales[..6] };
                Self::of(choose(bytes, known), bytes)
            }
        }
    }

    fn of_model(bytes: &mut Unstructured) -> Self {
        let tasks = count(bytes, 1..=MAX_TASKS);
        let longest_k = count(bytes, 1..=MAX_K);
        Self::any_periods(tasks, longest_k, number(bytes, 1..=63))
    }

    fn any_periods(tasks: usize, longest_k: usize, time_bits: u64) -> Self {
        Self { tasks, longest_k, periods: Vec::new(), longest_time: MAX_TICKS >> (63 - time_bits) }
    }

    fn listed(tasks: usize, longest_k: usize, unit: Ticks, multiples: &[Ticks]) -> Self {
        let periods: Vec<_> = multiples.iter().map(|multiple| unit * multiple).collect();
        // This leaves room for a job that is longer than any period.
        let longest_time = periods.iter().max().unwrap_or(&1) + 2;
        Self { tasks, longest_k, periods, longest_time }
    }

    /// A record has room for four times, for m and k, for four yes-or-no choices, and for the
    /// initial sequence.
    fn record_length(&self) -> usize {
        let longest_k = self.longest_k;
        4 * width(self.longest_time) + 2 * width(longest_k as u64) + 4 + longest_k.div_ceil(8)
    }

    /// A plain task starts from all ones, and has C ≤ D = T.
    fn task(&self, bytes: &mut Unstructured, is_plain: bool) -> Task {
        let period = match &self.periods[..] {
            [] => number(bytes, 1..=self.longest_time),
            listed => choose(bytes, listed),
        };
        let is_unconstrained = !is_plain && one_in(bytes, UNCONSTRAINED_EVERY);
        let k = count(
            bytes,
            if is_unconstrained { 1 } else { self.longest_k.div_ceil(2) }..=self.longest_k,
        );
        let m = count(bytes, 1..=if is_unconstrained { k } else { k.div_ceil(2) });
        // With this much work each, the mandatory jobs alone would fill the processor.
        let full = u128::from(period) * k as u128 / (m * self.tasks) as u128;
        let within_period = |work: u128| work.clamp(1, period.into()) as Ticks;
        let aimed = within_period((3 * full).div_ceil(5))..=within_period(full);
        let wcet = number(bytes, if is_unconstrained { 1..=self.longest_time } else { aimed });

        let mut task = Task::new(period, wcet, m, k);
        if !is_plain && one_in(bytes, DEADLINE_EVERY) {
            task.deadline = number(bytes, if is_unconstrained { 1 } else { wcet }..=period);
        }
        if one_in(bytes, OFFSET_EVERY) {
            task.offset = number(bytes, 0..=self.longest_time);
        }
        if !is_plain && one_in(bytes, START_EVERY) {
            let misses: Vec<_> = (0..k.div_ceil(8)).map(|_| number(bytes, 0..=255)).collect();
            task.initial = (0..k).map(|job| misses[job / 8] >> (job % 8) & 1 == 0).collect();
        }
        task
    }

    /// This is the reverse of [`task`](Self::task). It writes an unconstrained task that has every
    /// field.
    fn put_task(&self, bytes: &mut Vec<u8>, task: &Task) {
        let yes = |bytes: &mut Vec<u8>, times| put(bytes, times, 1..=times);
        put(bytes, task.period, 1..=self.longest_time);
        yes(bytes, UNCONSTRAINED_EVERY);
        put(bytes, task.k as u64, 1..=self.longest_k as u64);
        put(bytes, task.m as u64, 1..=task.k as u64);
        put(bytes, task.wcet, 1..=self.longest_time);
        yes(bytes, DEADLINE_EVERY);
        put(bytes, task.deadline, 1..=task.period);
        yes(bytes, OFFSET_EVERY);
        put(bytes, task.offset, 0..=self.longest_time);
        yes(bytes, START_EVERY);
        let misses = |jobs: &[bool]| jobs.iter().rfold(0, |byte, &met| byte << 1 | u8::from(!met));
        bytes.extend(task.initial.bits().chunks(8).map(misses));
    }
}

fn number(bytes: &mut Unstructured, range: RangeInclusive<u64>) -> u64 {
    bytes.int_in_range(range).expect("it never fails")
}

/// This is the reverse of [`number`]. It writes how far `value` is above the least value, with the
/// high byte first.
fn put(bytes: &mut Vec<u8>, value: u64, range: RangeInclusive<u64>) {
    let unused = 8 - width(range.end() - range.start());
    bytes.extend(&(value - range.start()).to_be_bytes()[unused..]);
}

/// How many bytes `number` needs.
fn width(number: u64) -> usize {
    (u64::BITS - number.leading_zeros()).div_ceil(8) as usize
}

fn count(bytes: &mut Unstructured, range: RangeInclusive<usize>) -> usize {
    number(bytes, *range.start() as u64..=*range.end() as u64) as usize
}

fn one_in(bytes: &mut Unstructured, times: u64) -> bool {
    number(bytes, 1..=times) == times
}

fn choose<T: Copy>(bytes: &mut Unstructured, choices: &[T]) -> T {
    choices[count(bytes, 0..=choices.len() - 1)]
}

/// The next `length` bytes, or as many as there are.
fn take<'a>(bytes: &mut Unstructured<'a>, length: usize) -> Unstructured<'a> {
    Unstructured::new(bytes.bytes(length.min(bytes.len())).unwrap_or_default())
}
