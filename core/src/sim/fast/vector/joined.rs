//! Several vectors used as one with more lanes.

use super::interface::Vector;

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
