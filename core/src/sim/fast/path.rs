//! Which kernel, word size and instructions a set gets.

use std::fmt;

use super::history::MAX_WORDS;
use super::kernel::{Kernel, Lanes, Queue, Table, lanes, table};
use super::plan::Plan;
use super::vector::{self, Pair, Portable32, Portable64, Vector};

/// The sizes of a packed sequence, in 64-bit words.
const WORDS: [usize; 3] = [1, 2, MAX_WORDS];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Path {
    Lanes { lanes: usize, bits: u32, avx2: bool },
    Table { words: usize },
    Queue { words: usize },
}

impl Path {
    /// Every path that this processor has. The vector paths come first, the narrowest of them first.
    pub fn all() -> impl Iterator<Item = Self> {
        let instructions = [true, false].into_iter().filter(|&avx2| !avx2 || vector::has_avx2());
        let shapes = [(8, 32), (16, 32), (8, 64), (16, 64)];
        instructions
            .flat_map(move |avx2| shapes.map(|(lanes, bits)| Self::Lanes { lanes, bits, avx2 }))
            .chain(WORDS.map(|words| Self::Table { words }))
            .chain(WORDS.map(|words| Self::Queue { words }))
    }

    pub fn quickest(plan: &Plan) -> Self {
        let words = WORDS.into_iter().find(|words| plan.longest_k <= 64 * words);
        let possible = Self::all().filter(|path| Some(path.words()) == words && path.can_run(plan));
        let quickest = possible.min_by_key(|path| path.nanoseconds_per_job(plan));
        quickest.expect("the widest queue runs every set")
    }

    pub fn can_run(self, plan: &Plan) -> bool {
        let fits = plan.longest_k <= 64 * self.words();
        match self {
            Self::Lanes { lanes, bits, .. } => lanes::can_run(plan, lanes, bits),
            Self::Table { .. } => fits && table::entries(plan).is_some(),
            Self::Queue { .. } => fits,
        }
    }

    /// A rough cost, fitted to the benchmarks. It ranks the paths and sizes the default budget.
    pub fn nanoseconds_per_job(self, plan: &Plan) -> u64 {
        let history = |words: usize| 2 * words as u64;
        match self {
            Self::Lanes { lanes, bits, avx2 } => {
                let registers = lanes as u64 * u64::from(bits) / 256;
                (5 + 2 * registers) * if avx2 { 1 } else { 4 }
            }
            Self::Table { words } => {
                let jobs = plan.hyperperiod.map_or(1, |hyperperiod| hyperperiod.jobs);
                4 + history(words) + 2 * table::entries(plan).unwrap_or(u32::MAX.into()) / jobs
            }
            Self::Queue { words } => 25 + history(words) + 15 * u64::from(plan.tasks.len().ilog2()),
        }
    }

    /// The words of a state for each task.
    pub fn words(self) -> usize {
        match self {
            Self::Lanes { .. } => 1,
            Self::Table { words } | Self::Queue { words } => words,
        }
    }

    pub fn kernel<'a>(self, plan: &'a Plan<'a>) -> Box<dyn Kernel + 'a> {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Lanes { lanes, bits, avx2: true } => {
                let avx2 = vector::avx2().expect("`all` offers AVX2 only where it is present");
                vectors::<vector::Avx32, Pair<vector::Avx64>>(avx2, plan, lanes, bits)
            }
            Self::Lanes { lanes, bits, .. } => {
                vectors::<Portable32, Portable64>((), plan, lanes, bits)
            }
            Self::Table { words: 1 } => Box::new(Table::<1>::new(plan)),
            Self::Table { words: 2 } => Box::new(Table::<2>::new(plan)),
            Self::Table { .. } => Box::new(Table::<MAX_WORDS>::new(plan)),
            Self::Queue { words: 1 } => Box::new(Queue::<1>::new(plan)),
            Self::Queue { words: 2 } => Box::new(Queue::<2>::new(plan)),
            Self::Queue { .. } => Box::new(Queue::<MAX_WORDS>::new(plan)),
        }
    }
}

/// The lanes kernel of the given shape, from an instruction set's two vectors of eight lanes.
fn vectors<'a, Narrow: Vector, Wide: Vector<Isa = Narrow::Isa>>(
    isa: Narrow::Isa,
    plan: &'a Plan<'a>,
    lanes: usize,
    bits: u32,
) -> Box<dyn Kernel + 'a> {
    match (lanes, bits) {
        (8, 32) => Box::new(Lanes::<Narrow>::new(isa, plan)),
        (_, 32) => Box::new(Lanes::<Pair<Narrow>>::new(isa, plan)),
        (8, _) => Box::new(Lanes::<Wide>::new(isa, plan)),
        _ => Box::new(Lanes::<Pair<Wide>>::new(isa, plan)),
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Lanes { lanes, bits, avx2 } => {
                write!(f, "{} {lanes}x{bits}", if avx2 { "avx2" } else { "portable" })
            }
            Self::Table { words } => write!(f, "table {}", 64 * words),
            Self::Queue { words } => write!(f, "queue {}", 64 * words),
        }
    }
}
