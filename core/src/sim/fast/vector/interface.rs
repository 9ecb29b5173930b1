//! What every vector offers.

pub const MAX_LANES: usize = 32;

/// The top bits of a lane that hold the sign, the idle bit and a distance. Below them lie 23 bits
/// of a 32-bit lane, as below a float's exponent, which is how AVX2 finds the distance.
pub const DISTANCE_BITS: u32 = 9;

/// How many bits it takes to number so many lanes.
pub const fn lane_bits(lanes: usize) -> u32 {
    lanes.next_power_of_two().ilog2()
}

/// Lanes of two's-complement integers. A *mask* has all ones or all zeros in each lane.
pub trait Vector: Copy + 'static {
    /// Proof that the processor has the instructions.
    type Isa: Copy;
    const LANES: usize;
    const BITS: u32;
    const LANE_BITS: u32 = lane_bits(Self::LANES);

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
    /// The least lane, in every lane.
    fn least(self) -> Self;
    /// The lane that the low `LANE_BITS` of `index` name, in every lane. They must be the same in
    /// every lane.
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
