//! The changes that turn a right scheduler into a faulty one. Any of them can be combined.

use crate::model::{Sequence, Task};

/// One way to write a mistake. The list of mistakes says what each stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    NewestFirst,
    /// Sequences that come from outside are reversed, and used rightly after that.
    InitialReversed,
    CountsOnes,
    OneTooLow {
        floor: i64,
    },
    /// One too low, and an error state gets minus the ones that it lacks.
    RanksErrorStates,
    AllOnesIsK,
    /// Distances 0 and 1 both come out as `into`.
    Merged {
        into: i64,
    },
    MAsMisses {
        in_verdict: bool,
    },
    /// Late jobs run, and keep the processor until they are done.
    Overruns,
    LongJobStarts,
    LosesRunningJob,
    LateNotice,
    CrashesInCrowd,
    /// A job must finish before its deadline in order to start, or in order to meet it.
    StrictDeadline {
        to_start: bool,
        to_meet: bool,
    },
    DeadlineIgnored,
    OffsetIgnored,
    OffsetModuloPeriod,
    InitialIgnored,
    /// By a verdict of violated at time 0, or by failing to answer.
    RejectsErrorStart {
        fails: bool,
    },
    /// Older bits read as zeros, or the window itself is shortened.
    Cut {
        bits: usize,
        shortens_k: bool,
    },
    /// Which parts of the tie break prefer the greatest.
    ReversedTies {
        key: bool,
        index: bool,
    },
    OneHyperperiod,
    EarlyState {
        before_hits: bool,
        hides_violation: bool,
    },
    /// States may be compared from time 0, or only once every task has begun.
    SequencesOnly {
        waits_for_offsets: bool,
    },
    WarmUp,
    BoundWraps {
        bits: u32,
    },
    PaperHorizon {
        open_end: bool,
    },
    /// Without St\[0\], a transient of 0 may be reported as one hyperperiod.
    AsPrinted {
        late_transient: bool,
    },
}

impl Flaw {
    /// The number of ready jobs from which [`CrashesInCrowd`](Self::CrashesInCrowd) strikes.
    pub const CROWD: usize = 32;
}

/// The flaws of one implementation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flaws(pub Vec<Flaw>);

/// Whether one of the flaws matches the pattern.
macro_rules! has {
    ($flaws:expr, $pattern:pat) => {
        $flaws.0.iter().any(|flaw| matches!(flaw, $pattern))
    };
}
pub(super) use has;

impl Flaws {
    /// A task as this implementation understands it.
    pub fn reading_of(&self, task: &Task) -> Task {
        let mut task = task.clone();
        for flaw in &self.0 {
            match flaw {
                Flaw::DeadlineIgnored => task.deadline = task.period,
                Flaw::OffsetIgnored => task.offset = 0,
                Flaw::OffsetModuloPeriod => task.offset %= task.period,
                Flaw::InitialIgnored => task.initial = Sequence::all_ones(task.k),
                _ => {}
            }
        }
        task
    }

    /// A sequence from a request as this implementation holds it.
    pub fn reading_of_bits(&self, sequence: &Sequence) -> Vec<bool> {
        let mut bits = sequence.bits().to_vec();
        if has!(self, Flaw::InitialReversed) {
            bits.reverse();
        }
        self.forget(&mut bits);
        bits
    }

    /// Drops what the implementation has no room for.
    pub fn forget(&self, sequence: &mut Vec<bool>) {
        for flaw in &self.0 {
            let &Flaw::Cut { bits, shortens_k } = flaw else { continue };
            let lost = sequence.len().saturating_sub(bits);
            if shortens_k {
                sequence.drain(..lost);
            } else {
                sequence[..lost].fill(false);
            }
        }
    }

    pub fn distance(&self, m: usize, bits: &[bool]) -> i64 {
        let needed =
            if has!(self, Flaw::MAsMisses { .. }) { bits.len().saturating_sub(m) } else { m };
        let mut distance = self.count_distance(needed, bits);
        for flaw in &self.0 {
            distance = match *flaw {
                Flaw::OneTooLow { floor } => floor.max(distance - 1),
                Flaw::RanksErrorStates if distance == 0 => ones(bits) as i64 - needed as i64,
                Flaw::RanksErrorStates => distance - 1,
                Flaw::Merged { into } if distance <= 1 => into,
                _ => distance,
            };
        }
        distance
    }

    /// The distance from fewer than `needed` ones, before any flaw that shifts it.
    fn count_distance(&self, needed: usize, bits: &[bool]) -> i64 {
        let k = bits.len();
        let distance = if needed == 0 {
            k + 1
        } else if has!(self, Flaw::AllOnesIsK) && ones(bits) == k {
            k
        } else if has!(self, Flaw::CountsOnes) {
            (ones(bits) + 1).saturating_sub(needed)
        } else if has!(self, Flaw::NewestFirst) {
            place_of_one(needed, bits.iter()).map_or(0, |age| k - age)
        } else {
            place_of_one(needed, bits.iter().rev()).map_or(0, |age| k - age)
        };
        distance as i64
    }

    pub fn is_error(&self, m: usize, bits: &[bool]) -> bool {
        if has!(self, Flaw::MAsMisses { in_verdict: true }) {
            return bits.len() - ones(bits) > m;
        }
        ones(bits) < m
    }
}

fn ones(bits: &[bool]) -> usize {
    bits.iter().filter(|&&met| met).count()
}

/// How many bits come before the `nth` one, counting ones from 1.
fn place_of_one<'a>(nth: usize, bits: impl Iterator<Item = &'a bool>) -> Option<usize> {
    bits.enumerate().filter(|(_, met)| **met).nth(nth - 1).map(|(place, _)| place)
}
