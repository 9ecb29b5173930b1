//! The few vector operations that the lanes kernel needs, and the choice of an instruction set.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod interface;
mod portable;

#[cfg(target_arch = "x86_64")]
pub use avx2::{Avx32, Avx64, avx2};
pub use interface::{DISTANCE_BITS, Joined, MAX_LANES, Vector, lane_bits};
pub use portable::{Portable32, Portable64};

pub fn has_avx2() -> bool {
    #[cfg(target_arch = "x86_64")]
    return avx2().is_some();
    #[cfg(not(target_arch = "x86_64"))]
    return false;
}

/// Runs `work` with the shifts and bit counts that come with AVX2, where the processor has them.
/// Only what is inlined into `work` gains.
#[inline(always)]
pub fn with_bit_instructions(work: impl FnOnce()) {
    #[cfg(target_arch = "x86_64")]
    if let Some(isa) = avx2() {
        return isa.vectorize(work);
    }
    work();
}
