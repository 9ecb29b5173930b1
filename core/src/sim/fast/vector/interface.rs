//! What the lanes kernel needs of a vector, and how two vectors make a wider one.

pub const MAX_LANES: usize = 32;

/// This many bits at the top of a lane hold the sign, the idle bit and a distance. In a 32-bit lane
/// the distance then lies where a float has its exponent, which lets AVX2 find it by a conversion.
pub const DISTANCE_BITS: u32 = 9;

/// How many bits it takes to number so many lanes.
pub const fn lane_bits(lanes: usize) -> u32 {
    lanes.next_power_of_two().ilog2()
}

/// Lanes of two's-complement integers. A *mask* has all ones or all zeros in each lane.
pub trait Vector: Copy + 'static {
    /// A value of this type proves that the processor has the instructions.
    type Isa: Copy;
    const LANES: usize;
    const BITS: u32;
    const LANE_BITS: u32 = lane_bits(Self::LANES);

    /// Runs `work`, compiled for these instructions if it is inlined.
    fn enable(isa: Self::Isa, work: impl FnOnce());
    fn isa(self) -> Self::Isa;

    /// Loads the first `LANES` values, and cuts each to `BITS` bits.
    fn load(isa: Self::Isa, values: &[u64]) -> Self;
    /// Writes the lanes, zero-extended, to the first `LANES` values.
    fn store(self, values: &mut [u64]);
    /// Gives lane 0, which must not be negative.
    fn first(self) -> u64;

    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn gt(self, other: Self) -> Self;
    fn eq(self, other: Self) -> Self;
    /// Shifts each lane right by one bit, and fills in a zero.
    fn halve(self) -> Self;

    /// Takes `yes` where this mask is set, and `no` elsewhere.
    fn select(self, yes: Self, no: Self) -> Self;
    /// Whether this mask is set anywhere.
    fn any(self) -> bool;
    /// Copies the least value to every lane.
    fn least(self) -> Self;
    /// Copies to every lane the one whose number is in the low `LANE_BITS` of `index`. Those bits
    /// must be the same in every lane of `index`.
    fn lookup(self, index: Self) -> Self;
    /// Gives one more than the position of each lane's lowest set bit, placed in the
    /// [`DISTANCE_BITS`].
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

#[derive(Clone, Copy)]
pub struct Joined<V, const PARTS: usize>([V; PARTS]);

// These are plain loops because a closure would not be compiled for the vector's instructions.
macro_rules! on_every_part {
    ($($operation:ident($($operand:ident),*)),+) => {$(
        #[inline(always)]
        fn $operation(mut self, $($operand: Self),*) -> Self {
            for part in 0..PARTS {
                self.0[part] = self.0[part].$operation($($operand.0[part]),*);
            }
            self
        }
    )+};
}

impl<V: Vector, const PARTS: usize> Vector for Joined<V, PARTS> {
    type Isa = V::Isa;
    const LANES: usize = PARTS * V::LANES;
    const BITS: u32 = V::BITS;

    on_every_part!(add(other), sub(other), and(other), or(other), min(other), gt(other));
    on_every_part!(eq(other), halve(), select(yes, no), distance());

    #[inline(always)]
    fn enable(isa: V::Isa, work: impl FnOnce()) {
        V::enable(isa, work);
    }

    #[inline(always)]
    fn isa(self) -> V::Isa {
        self.0[0].isa()
    }

    #[inline(always)]
    fn load(isa: V::Isa, values: &[u64]) -> Self {
        let mut parts = [V::load(isa, values); PARTS];
        for part in 1..PARTS {
            parts[part] = V::load(isa, &values[part * V::LANES..]);
        }
        Self(parts)
    }

    #[inline(always)]
    fn store(self, values: &mut [u64]) {
        for part in 0..PARTS {
            self.0[part].store(&mut values[part * V::LANES..]);
        }
    }

    #[inline(always)]
    fn first(self) -> u64 {
        self.0[0].first()
    }

    #[inline(always)]
    fn any(self) -> bool {
        let mut merged = self.0[0];
        for part in 1..PARTS {
            merged = merged.or(self.0[part]);
        }
        merged.any()
    }

    #[inline(always)]
    fn least(self) -> Self {
        let mut merged = self.0[0];
        for part in 1..PARTS {
            merged = merged.min(self.0[part]);
        }
        Self([merged.least(); PARTS])
    }

    #[inline(always)]
    fn lookup(self, index: Self) -> Self {
        let index = index.0[0];
        let lane = index.and(V::splat(self.isa(), (1 << Self::LANE_BITS) - 1));
        let mut found = self.0[0].lookup(index);
        for part in 1..PARTS {
            let in_earlier_part = V::splat(self.isa(), (part * V::LANES) as u64).gt(lane);
            found = in_earlier_part.select(found, self.0[part].lookup(index));
        }
        Self([found; PARTS])
    }
}
