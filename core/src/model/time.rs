//! The two types of time, and the one way from the wide one to the narrow one.

/// A task's period, execution time, relative deadline or offset. At most
/// [`MAX_TICKS`](crate::model::MAX_TICKS).
pub type Ticks = u64;

/// A time on the schedule's axis, in ticks. It is wide enough for 2⁶⁴ jobs of the longest period.
pub type Time = u128;

/// A span that is known to be short, as the work left of a job or the wait for a release is.
#[inline(always)]
pub fn short_span(span: Time) -> Ticks {
    debug_assert!(Ticks::try_from(span).is_ok(), "{span} is no short span");
    span as Ticks
}
