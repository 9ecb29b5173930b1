//! Chooses a set's code path, which is a kernel, a word size and an instruction set.

use std::fmt;

use super::history::MAX_WORDS;
use super::kernel::{Kernel, Lanes, Queue, Table, lanes, table};
use super::plan::Plan;
use super::vector::{self, Joined, Portable32, Portable64, Vector};

/// A packed sequence has one of these sizes, in 64-bit words.
const WORDS: [usize; 3] = [1, 2, MAX_WORDS];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodePath {
    Lanes { lanes: usize, bits: u32, avx2: bool },
    Table { words: usize },
    Queue { words: usize },
}

impl CodePath {
    /// Lists every code path that this processor has. The vector paths come first, from the
    /// narrowest to the widest.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::on_any_processor().filter(|path| !path.needs_avx2() || vector::has_avx2())
    }

    fn on_any_processor() -> impl Iterator<Item = Self> {
        let vectors = |avx2, lanes: &'static [usize]| {
            let of_size =
                move |bits| lanes.iter().map(move |&lanes| Self::Lanes { lanes, bits, avx2 });
            of_size(32).chain(of_size(64))
        };
        // Portable vectors of more than 16 lanes are no quicker than the queue.
        vectors(true, &[8, 16, 24, 32])
            .chain(vectors(false, &[8, 16]))
            .chain(WORDS.map(|words| Self::Table { words }))
            .chain(WORDS.map(|words| Self::Queue { words }))
    }

    fn needs_avx2(self) -> bool {
        matches!(self, Self::Lanes { avx2: true, .. })
    }

    /// The quickest path that this processor has.
    pub fn quickest(plan: &Plan) -> Self {
        Self::quickest_of(Self::all(), plan)
    }

    /// The path that a processor with AVX2 takes, whether or not this one can.
    pub fn quickest_with_avx2(plan: &Plan) -> Self {
        Self::quickest_of(Self::on_any_processor(), plan)
    }

    fn quickest_of(paths: impl Iterator<Item = Self>, plan: &Plan) -> Self {
        let words = WORDS.into_iter().find(|words| plan.longest_k <= 64 * words);
        let possible = paths.filter(|path| Some(path.words()) == words && path.can_run(plan));
        let quickest = possible.min_by_key(|path| path.nanoseconds_per_job(plan));
        quickest.expect("the widest queue runs every set")
    }

    pub fn can_run(self, plan: &Plan) -> bool {
        let fits = plan.longest_k <= 64 * self.words();
        match self {
            Self::Lanes { lanes, bits, .. } => lanes::can_run(plan, lanes, bits),
            Self::Table { .. } => fits && table::can_run(plan),
            Self::Queue { .. } => fits,
        }
    }

    /// This rough cost is fitted to the benchmarks. It ranks the paths and sizes the default
    /// budget.
    pub fn nanoseconds_per_job(self, plan: &Plan) -> u64 {
        let history = |words: usize| 2 * words as u64;
        match self {
            Self::Lanes { lanes, bits, avx2 } => {
                let registers = lanes as u64 * u64::from(bits) / 256;
                let base = if plan.rules.preemptive { 15 } else { 3 };
                (base + 4 * registers) * if avx2 { 1 } else { 3 }
            }
            Self::Table { words } => {
                // A long calendar falls out of the cache, and offsets spread the releases out.
                let jobs = plan.hyperperiod.map_or(1, |hyperperiod| hyperperiod.jobs);
                let for_length = 2 * u64::from(jobs.ilog2().saturating_sub(10));
                let base = if plan.set.has_offsets() { 20 } else { 10 };
                base + history(words) + for_length
            }
            Self::Queue { words } => 25 + history(words) + 15 * u64::from(plan.tasks.len().ilog2()),
        }
    }

    /// How many of the first `jobs` jobs the kernel lists before it runs any.
    pub fn jobs_listed_ahead(self, plan: &Plan, jobs: u64) -> u64 {
        match (self, plan.hyperperiod) {
            (Self::Table { .. }, Some(hyperperiod)) => jobs.min(hyperperiod.jobs),
            _ => 0,
        }
    }

    /// How many words a state has for each task's sequence.
    pub fn words(self) -> usize {
        match self {
            Self::Lanes { .. } => 1,
            Self::Table { words } | Self::Queue { words } => words,
        }
    }

    pub fn kernel<'a>(self, plan: &'a Plan<'a>) -> Box<dyn Kernel + 'a> {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Lanes { lanes, bits, avx2: true } => avx2_lanes(plan, lanes, bits),
            Self::Lanes { lanes: 8, bits: 32, .. } => lanes_of::<Portable32>((), plan),
            Self::Lanes { lanes: 8, .. } => lanes_of::<Portable64>((), plan),
            Self::Lanes { bits: 32, .. } => lanes_of::<Joined<Portable32, 2>>((), plan),
            Self::Lanes { .. } => lanes_of::<Joined<Portable64, 2>>((), plan),
            Self::Table { words: 1 } => Box::new(Table::<1>::new(plan)),
            Self::Table { words: 2 } => Box::new(Table::<2>::new(plan)),
            Self::Table { .. } => Box::new(Table::<MAX_WORDS>::new(plan)),
            Self::Queue { words: 1 } => Box::new(Queue::<1>::new(plan)),
            Self::Queue { words: 2 } => Box::new(Queue::<2>::new(plan)),
            Self::Queue { .. } => Box::new(Queue::<MAX_WORDS>::new(plan)),
        }
    }
}

fn lanes_of<'a, V: Vector>(isa: V::Isa, plan: &'a Plan<'a>) -> Box<dyn Kernel + 'a> {
    Box::new(Lanes::<V>::new(isa, plan))
}

#[cfg(target_arch = "x86_64")]
fn avx2_lanes<'a>(plan: &'a Plan<'a>, lanes: usize, bits: u32) -> Box<dyn Kernel + 'a> {
    use vector::{Avx32, Avx64};
    let isa = vector::avx2().expect("`all` offers AVX2 only where it is present");
    match (lanes, bits) {
        (8, 32) => lanes_of::<Avx32>(isa, plan),
        (16, 32) => lanes_of::<Joined<Avx32, 2>>(isa, plan),
        (24, 32) => lanes_of::<Joined<Avx32, 3>>(isa, plan),
        (_, 32) => lanes_of::<Joined<Avx32, 4>>(isa, plan),
        (8, _) => lanes_of::<Joined<Avx64, 2>>(isa, plan),
        (16, _) => lanes_of::<Joined<Avx64, 4>>(isa, plan),
        (24, _) => lanes_of::<Joined<Avx64, 6>>(isa, plan),
        _ => lanes_of::<Joined<Avx64, 8>>(isa, plan),
    }
}

impl fmt::Display for CodePath {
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
