//! The few vector operations that the lanes kernel needs, for each instruction set.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod pair;
mod portable;

#[cfg(target_arch = "x86_64")]
pub use avx2::{Avx32, Avx64, avx2};
pub use pair::Pair;
pub use portable::{Portable32, Portable64};

pub const MAX_LANES: usize = 16;

/// The top bits of a lane that hold the sign, the idle bit and a distance. Below them lie 23 bits
/// of a 32-bit lane, as below a float's exponent, which is how AVX2 finds the distance.
pub const DISTANCE_BITS: u32 = 9;

pub fn has_avx2() -> bool {
    #[cfg(target_arch = "x86_64")]
    return avx2().is_some();
    #[cfg(not(target_arch = "x86_64"))]
    return false;
}

/// Lanes of two's-complement integers. A *mask* has all ones or all zeros in each lane.
pub trait Vector: Copy + 'static {
    /// Proof that the processor has the instructions.
    type Isa: Copy;
    const LANES: usize;
    const BITS: u32;

    /// Runs `work`, compiled for these instructions if it is inlined.
    fn enable(isa: Self::Isa, work: impl FnOnce());
    fn isa(self) -> Self::Isa;

    /// The first `LANES` values, each cut to `BITS` bits.
    fn load(isa: Self::Isa, values: &[u64]) -> Self;
    /// Writes the lanes, zero-extended, to the first `LANES` values.
    fn store(self, values: &mut [u64]);
    /// Lane 0, which must not be negative.
    fn first(self) -> u64;

    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn gt(self, other: Self) -> Self;
    fn eq(self, other: Self) -> Self;
    /// Each lane shifted right by one, with a zero coming in.
    fn halve(self) -> Self;

    /// `yes` where this mask is set, and `no` elsewhere.
    fn select(self, yes: Self, no: Self) -> Self;
    /// Whether this mask is set anywhere.
    fn any(self) -> bool;
    /// The least lane, in every lane. None may be negative.
    fn least(self) -> Self;
    /// Lane `index` modulo `LANES`, in every lane. `index` must be the same in every lane.
    fn lookup(self, index: Self) -> Self;
    /// One more than the position of each lane's lowest set bit, placed in the [`DISTANCE_BITS`].
    fn distance(self) -> Self;

    #[inline(always)]
    fn splat(isa: Self::Isa, value: u64) -> Self {
        Self::load(isa, &[value; MAX_LANES])
    }

    #[inline(always)]
    fn to_array(self) -> [u64; MAX_LANES] {
        let mut values = [0; MAX_LANES];
        self.store(&mut values);
        values
    }
}
