//! A schedule as a list of slices.

use crate::model::{Slice, Time};

/// Sorts the slices, cuts them at `until` and merges neighbours, so that equal schedules give equal
/// lists. Overlapping slices are kept.
pub fn canonical(slices: &[Slice], until: Time) -> Vec<Slice> {
    let cut = slices.iter().map(|slice| Slice { end: slice.end.min(until), ..*slice });
    let mut slices: Vec<_> = cut.filter(|slice| slice.start < slice.end).collect();
    slices.sort_by_key(|slice| (slice.start, slice.task));
    slices.dedup_by(|next, last| {
        let joins = last.task == next.task && last.end == next.start;
        if joins {
            last.end = next.end;
        }
        joins
    });
    slices
}

/// Returns the task that runs at `time` in sorted `slices`, and the time at which that changes.
pub fn holder(slices: &[Slice], time: Time) -> (Option<usize>, Time) {
    match slices.get(slices.partition_point(|slice| slice.end <= time)) {
        Some(slice) if slice.start <= time => (Some(slice.task), slice.end),
        Some(next) => (None, next.start),
        None => (None, Time::MAX),
    }
}

/// Returns the first instant at which two canonical schedules without overlaps differ.
pub fn first_difference(one: &[Slice], other: &[Slice]) -> Option<Time> {
    let same = one.iter().zip(other).take_while(|(one, other)| one == other).count();
    match (one.get(same), other.get(same)) {
        (Some(one), Some(other)) if (one.start, one.task) == (other.start, other.task) => {
            Some(one.end.min(other.end))
        }
        (one, other) => one.into_iter().chain(other).map(|slice| slice.start).min(),
    }
}
