//! Vectors as plain arrays, for any processor. The compiler vectorises what it can.

use std::array::from_fn;

use super::interface::{DISTANCE_BITS, Vector};

macro_rules! lane_by_lane {
    ($($operation:ident = |$($lane:ident),+| $result:expr;)+) => {$(
        lane_by_lane!(@one $operation, $result, $($lane),+);
    )+};
    (@one $operation:ident, $result:expr, $own:ident $(, $operand:ident)*) => {
        #[inline(always)]
        fn $operation(self, $($operand: Self),*) -> Self {
            Self(from_fn(|lane| {
                let ($own, $($operand,)*) = (self.0[lane], $($operand.0[lane],)*);
                $result
            }))
        }
    };
}

macro_rules! portable {
    ($name:ident, $signed:ty, $unsigned:ty) => {
        #[derive(Clone, Copy)]
        pub struct $name([$signed; 8]);

        impl Vector for $name {
            type Isa = ();
            const LANES: usize = 8;
            const BITS: u32 = <$signed>::BITS;

            lane_by_lane! {
                add = |a, b| a.wrapping_add(b);
                sub = |a, b| a.wrapping_sub(b);
                and = |a, b| a & b;
                or = |a, b| a | b;
                min = |a, b| a.min(b);
                gt = |a, b| -<$signed>::from(a > b);
                eq = |a, b| -<$signed>::from(a == b);
                halve = |a| (a as $unsigned >> 1) as $signed;
                select = |mask, yes, no| mask & yes | !mask & no;
                distance = |a| (a.trailing_zeros() as $signed + 1) << (Self::BITS - DISTANCE_BITS);
            }

            #[inline(always)]
            fn enable((): (), work: impl FnOnce()) {
                work();
            }

            #[inline(always)]
            fn isa(self) {}

            #[inline(always)]
            fn load((): (), values: &[u64]) -> Self {
                Self(from_fn(|lane| values[lane] as $signed))
            }

            #[inline(always)]
            fn store(self, values: &mut [u64]) {
                values[..8].copy_from_slice(&self.0.map(|lane| lane as $unsigned as u64));
            }

            #[inline(always)]
            fn first(self) -> u64 {
                self.0[0] as u64
            }

            #[inline(always)]
            fn any(self) -> bool {
                self.0.iter().fold(0, |all, lane| all | lane) != 0
            }

            #[inline(always)]
            fn least(self) -> Self {
                Self([self.0.into_iter().fold(<$signed>::MAX, Ord::min); 8])
            }

            #[inline(always)]
            fn lookup(self, index: Self) -> Self {
                Self([self.0[index.0[0] as usize % 8]; 8])
            }
        }
    };
}

portable!(Portable32, i32, u32);
portable!(Portable64, i64, u64);
