//! Schedules as lists of slices.

use crate::model::{Slice, Time};

/// Sorted, cut at `until` and merged, so that equal schedules are equal lists. Overlaps stay.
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

/// Who holds the processor at `time` in sorted slices, and until when that lasts.
pub fn holder(slices: &[Slice], time: Time) -> (Option<usize>, Time) {
    match slices.get(slices.partition_point(|slice| slice.end <= time)) {
        Some(slice) if slice.start <= time => (Some(slice.task), slice.end),
        Some(next) => (None, next.start),
        None => (None, Time::MAX),
    }
}

/// Every task that runs at `time`, in slices that may overlap.
pub fn holders(slices: &[Slice], time: Time) -> Vec<usize> {
    let running = slices.iter().filter(|slice| (slice.start..slice.end).contains(&time));
    running.map(|slice| slice.task).collect()
}

/// The first instant at which canonical schedules differ, or at which `actual` runs two jobs.
pub fn first_difference(expected: &[Slice], actual: &[Slice]) -> Option<Time> {
    let overlap = actual.windows(2).position(|pair| pair[1].start < pair[0].end);
    let sound = &actual[..overlap.map_or(actual.len(), |at| at + 1)];
    let edges = expected.iter().chain(sound).flat_map(|slice| [slice.start, slice.end]);
    let differs = edges.filter(|&time| holder(expected, time).0 != holder(sound, time).0);
    differs.chain(overlap.map(|at| actual[at + 1].start)).min()
}
