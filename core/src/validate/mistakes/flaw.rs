//! The single changes that turn a right scheduler into a faulty one.

use crate::model::{Sequence, Task, TaskSet};

/// The entries of [`MISTAKES`](super::MISTAKES) say what each stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Flaw {
    #[default]
    None,
    NewestFirst,
    /// Sequences that come from outside are reversed, and used rightly after that.
    InitialReversed,
    CountsOnes,
    OneTooLow {
        floor: i64,
    },
    AllOnesIsK,
    /// Distances 0 and 1 both come out as `into`.
    Merged {
        into: i64,
    },
    MAsMisses {
        in_verdict: bool,
    },
    Overruns,
    /// A job must finish before its deadline in order to start, or in order to meet it.
    StrictDeadline {
        to_start: bool,
        to_meet: bool,
    },
    DeadlineIgnored,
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
    Reversed(Ties),
    OneHyperperiod,
    EarlyState {
        before_hits: bool,
        hides_violation: bool,
    },
    PaperHorizon {
        open_end: bool,
    },
    /// Without St\[0\], a transient of 0 may be reported as one hyperperiod.
    AsPrinted {
        late_transient: bool,
    },
}

/// Which parts of the tie break prefer the greatest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ties {
    pub key: bool,
    pub index: bool,
}

impl Flaw {
    /// The set as this implementation understands it.
    pub fn reading_of(self, set: &TaskSet) -> Vec<Task> {
        let misread = |task: &Task| match self {
            Self::DeadlineIgnored => task.clone().with_deadline(task.period),
            Self::InitialIgnored => task.clone().with_initial(Sequence::all_ones(task.k)),
            _ => {
                task.clone().with_initial(self.reading_of_bits(&task.initial).into_iter().collect())
            }
        };
        set.tasks().iter().map(misread).collect()
    }

    /// A sequence from a request as this implementation holds it.
    pub fn reading_of_bits(self, sequence: &Sequence) -> Vec<bool> {
        let mut bits = sequence.bits().to_vec();
        if self == Self::InitialReversed {
            bits.reverse();
        }
        self.forget(&mut bits);
        bits
    }

    /// Drops what the implementation has no room for.
    pub fn forget(self, sequence: &mut Vec<bool>) {
        if let Self::Cut { bits, shortens_k } = self {
            let lost = sequence.len().saturating_sub(bits);
            if shortens_k { drop(sequence.drain(..lost)) } else { sequence[..lost].fill(false) }
        }
    }

    pub fn distance(self, m: usize, bits: &[bool]) -> i64 {
        let (k, ones) = (bits.len(), count_ones(bits));
        let right = distance(m, bits.iter());
        match self {
            Self::NewestFirst => distance(m, bits.iter().rev()),
            Self::CountsOnes => (ones + 1).saturating_sub(m) as i64,
            Self::OneTooLow { floor } => floor.max(right - 1),
            Self::AllOnesIsK if ones == k => k as i64,
            Self::Merged { into } if right <= 1 => into,
            Self::MAsMisses { .. } if m == k => k as i64 + 1,
            Self::MAsMisses { .. } => distance(k - m, bits.iter()),
            _ => right,
        }
    }

    pub fn is_error(self, m: usize, bits: &[bool]) -> bool {
        let needed =
            if self == (Self::MAsMisses { in_verdict: true }) { bits.len() - m } else { m };
        count_ones(bits) < needed
    }
}

fn count_ones(bits: &[bool]) -> usize {
    bits.iter().filter(|&&met| met).count()
}

/// One more than the position of the m-th newest one.
fn distance<'a>(
    m: usize,
    oldest_first: impl DoubleEndedIterator<Item = &'a bool> + ExactSizeIterator,
) -> i64 {
    let mut ones = oldest_first.enumerate().rev().filter(|(_, met)| **met);
    ones.nth(m - 1).map_or(0, |(position, _)| position as i64 + 1)
}
