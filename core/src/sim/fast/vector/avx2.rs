//! Vectors in AVX2 registers. A token from the `pulp` crate proves that the processor has the
//! instructions, so this is safe code.

use std::arch::x86_64::__m256i;

use pulp::cast;
use pulp::x86::V3;

use super::interface::Vector;

pub fn avx2() -> Option<V3> {
    V3::try_new()
}

/// Eight lanes of 32 bits.
#[derive(Clone, Copy)]
pub struct Avx32(V3, __m256i);

/// Four lanes of 64 bits.
#[derive(Clone, Copy)]
pub struct Avx64(V3, __m256i);

/// What the two lane sizes do alike.
macro_rules! common {
    ($lane:ty, $lanes:literal, $shift:ident, $($operation:ident = $instruction:ident),+) => {
        type Isa = V3;
        const LANES: usize = $lanes;
        const BITS: u32 = <$lane>::BITS;

        $(
            #[inline(always)]
            fn $operation(self, other: Self) -> Self {
                Self(self.0, self.0.avx2.$instruction(self.1, other.1))
            }
        )+

        #[inline(always)]
        fn enable(isa: V3, work: impl FnOnce()) {
            isa.vectorize(work);
        }

        #[inline(always)]
        fn isa(self) -> V3 {
            self.0
        }

        #[inline(always)]
        fn load(isa: V3, values: &[u64]) -> Self {
            Self(isa, cast::<[$lane; $lanes], _>(std::array::from_fn(|lane| values[lane] as $lane)))
        }

        #[inline(always)]
        fn store(self, values: &mut [u64]) {
            values[..$lanes].copy_from_slice(&cast::<_, [$lane; $lanes]>(self.1).map(u64::from));
        }

        #[inline(always)]
        fn first(self) -> u64 {
            cast::<_, [$lane; $lanes]>(self.1)[0].into()
        }

        #[inline(always)]
        fn halve(self) -> Self {
            Self(self.0, self.0.avx2.$shift::<1>(self.1))
        }

        #[inline(always)]
        fn select(self, yes: Self, no: Self) -> Self {
            Self(self.0, self.0.avx2._mm256_blendv_epi8(no.1, yes.1, self.1))
        }

        #[inline(always)]
        fn any(self) -> bool {
            self.0.avx2._mm256_movemask_epi8(self.1) != 0
        }

        #[inline(always)]
        fn least(self) -> Self {
            let Self(isa @ V3 { avx2, .. }, lanes) = self;
            let least = self.min(Self(isa, avx2._mm256_permute2x128_si256::<1>(lanes, lanes)));
            let least = least.min(Self(isa, avx2._mm256_shuffle_epi32::<0b01_00_11_10>(least.1)));
            if $lanes == 4 {
                return least;
            }
            least.min(Self(isa, avx2._mm256_shuffle_epi32::<0b10_11_00_01>(least.1)))
        }
    };
}

/// Keeps only the lowest set bit of each lane, and converts every 32 bits of that to a float. The
/// float's exponent is 127 plus the bit's position, or 0 where no bit is set.
#[inline(always)]
fn lowest_bit_as_float<V: Vector<Isa = V3>>(lanes: V, register: fn(V) -> __m256i) -> __m256i {
    let isa = lanes.isa();
    let lowest = lanes.and(V::splat(isa, 0).sub(lanes));
    let exponent = isa.avx._mm256_set1_epi32(0xff << 23);
    isa.avx2._mm256_and_si256(cast(isa.avx._mm256_cvtepi32_ps(register(lowest))), exponent)
}

impl Vector for Avx32 {
    common!(
        u32,
        8,
        _mm256_srli_epi32,
        add = _mm256_add_epi32,
        sub = _mm256_sub_epi32,
        and = _mm256_and_si256,
        or = _mm256_or_si256,
        min = _mm256_min_epi32,
        gt = _mm256_cmpgt_epi32,
        eq = _mm256_cmpeq_epi32
    );

    #[inline(always)]
    fn lookup(self, index: Self) -> Self {
        Self(self.0, self.0.avx2._mm256_permutevar8x32_epi32(self.1, index.1))
    }

    #[inline(always)]
    fn distance(self) -> Self {
        Self(self.0, lowest_bit_as_float(self, |it| it.1)).sub(Self::splat(self.0, 126 << 23))
    }
}

impl Vector for Avx64 {
    common!(
        u64,
        4,
        _mm256_srli_epi64,
        add = _mm256_add_epi64,
        sub = _mm256_sub_epi64,
        and = _mm256_and_si256,
        or = _mm256_or_si256,
        gt = _mm256_cmpgt_epi64,
        eq = _mm256_cmpeq_epi64
    );

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.gt(other).select(other, self)
    }

    #[inline(always)]
    fn lookup(self, index: Self) -> Self {
        let Self(isa @ V3 { avx2, .. }, table) = self;
        // Lane i is the 32-bit halves 2i and 2i + 1.
        let twice = avx2._mm256_shuffle_epi32::<0b10_10_00_00>(index.add(index).1);
        let halves = avx2._mm256_add_epi32(twice, Self::splat(isa, 1 << 32).1);
        Self(isa, avx2._mm256_permutevar8x32_epi32(table, halves))
    }

    #[inline(always)]
    fn distance(self) -> Self {
        let isa @ V3 { avx2, .. } = self.0;
        // The high half's bits lie 32 further on. The half without the bit saturates to zero.
        let bias = Self::splat(isa, (94 << 55) + (126 << 23)).1;
        let halves = avx2._mm256_subs_epu16(lowest_bit_as_float(self, |it| it.1), bias);
        let high = Self(isa, halves).and(Self::splat(isa, u64::MAX << 32));
        high.or(Self(isa, avx2._mm256_slli_epi64::<32>(halves)))
    }
}
