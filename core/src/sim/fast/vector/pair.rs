//! Two vectors used as one with twice the lanes.

use super::Vector;

#[derive(Clone, Copy)]
pub struct Pair<V>(V, V);

macro_rules! on_both_halves {
    ($($operation:ident($($operand:ident),*)),+) => {$(
        #[inline(always)]
        fn $operation(self, $($operand: Self),*) -> Self {
            Self(self.0.$operation($($operand.0),*), self.1.$operation($($operand.1),*))
        }
    )+};
}

impl<V: Vector> Vector for Pair<V> {
    type Isa = V::Isa;
    const LANES: usize = 2 * V::LANES;
    const BITS: u32 = V::BITS;

    on_both_halves!(add(other), sub(other), and(other), or(other), min(other), gt(other));
    on_both_halves!(eq(other), halve(), select(yes, no), distance());

    #[inline(always)]
    fn enable(isa: V::Isa, work: impl FnOnce()) {
        V::enable(isa, work);
    }

    #[inline(always)]
    fn isa(self) -> V::Isa {
        self.0.isa()
    }

    #[inline(always)]
    fn load(isa: V::Isa, values: &[u64]) -> Self {
        Self(V::load(isa, values), V::load(isa, &values[V::LANES..]))
    }

    #[inline(always)]
    fn store(self, values: &mut [u64]) {
        self.0.store(values);
        self.1.store(&mut values[V::LANES..]);
    }

    #[inline(always)]
    fn first(self) -> u64 {
        self.0.first()
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.0.or(self.1).any()
    }

    #[inline(always)]
    fn least(self) -> Self {
        let least = self.0.min(self.1).least();
        Self(least, least)
    }

    #[inline(always)]
    fn lookup(self, Self(index, _): Self) -> Self {
        let second_half = V::splat(self.isa(), V::LANES as u64);
        let in_second = index.and(second_half).eq(second_half);
        let found = in_second.select(self.1.lookup(index), self.0.lookup(index));
        Self(found, found)
    }
}
