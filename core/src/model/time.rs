//! The two types of time, and the conversion from the wide one to the narrow one.

/// A task's period, execution time, relative deadline or offset. It is at most
/// [`MAX_TICKS`](crate::model::MAX_TICKS).
pub type Ticks = u64;

/// A time on the schedule's axis, in ticks. It is wide enough for 2⁶⁴ jobs of the longest period.
pub type Time = u128;

/// Converts a length of time that is known to fit in [`Ticks`], such as the work left of a job or
/// the wait for a release.
#[inline(always)]
pub fn short_span(span: Time) -> Ticks {
    debug_assert!(Ticks::try_from(span).is_ok(), "{span} is no short span");
    span as Ticks
}
