//! The known mistakes, and the flaws that make a scheduler commit them. They serve to diagnose a
//! user's implementation, and to test that the suite catches each one. Any flaws can be combined.

use crate::model::{Sequence, Task};

/// A mistake that implementations make.
#[derive(Debug, PartialEq, Eq)]
pub struct Mistake {
    /// The JSON report and `dbp serve --mistake` use this name.
    pub name: &'static str,
    /// The advice says what is wrong, and what would be right.
    pub advice: &'static str,
    /// These are the variants in which the mistake occurs. `dbp serve` uses the first.
    pub forms: &'static [Flaw],
}

impl Mistake {
    pub fn of(flaw: Flaw) -> &'static Self {
        let mistake = MISTAKES.iter().find(|mistake| mistake.forms.contains(&flaw));
        mistake.expect("flaws are taken from this list")
    }
}

/// Of mistakes that fit the same replies, the report names the first. So the one that claims least
/// comes first.
pub const MISTAKES: &[Mistake] = &[
    Mistake {
        name: "sequence-read-newest-first",
        advice: "the sequence is read newest first; its leftmost bit is the oldest job",
        forms: &[
            Flaw::NewestFirst,
            Flaw::InitialReversed { in_sets_only: false },
            Flaw::InitialReversed { in_sets_only: true },
        ],
    },
    Mistake {
        name: "distance-from-count-of-ones",
        advice: "the distance comes from the count of ones alone; it depends on where the m-th \
                 newest one stands",
        forms: &[Flaw::CountsOnes],
    },
    Mistake {
        name: "error-and-critical-same-distance",
        advice: "error and critical states are given the same distance; an error state has 0, and \
                 a state one miss from it has 1",
        forms: &[Flaw::Merged { into: 1 }, Flaw::Merged { into: 0 }],
    },
    Mistake {
        name: "distance-one-too-low",
        advice: "the distance is one too low; it counts the miss that reaches the error state too",
        forms: &[Flaw::OneTooLow { floor: 0 }, Flaw::OneTooLow { floor: -1 }],
    },
    Mistake {
        name: "distance-one-too-low-and-error-states-ranked",
        advice: "the distance is one too low, and lower still for a worse error state; every error \
                 state has distance 0",
        forms: &[Flaw::RanksErrorStates],
    },
    Mistake {
        name: "all-ones-given-distance-k",
        advice: "all ones is given distance k; its distance is k − m + 1",
        forms: &[Flaw::AllOnesIsK],
    },
    Mistake {
        name: "m-read-as-misses",
        advice: "m is read as the misses allowed; it is the deadlines that must be met",
        forms: &[Flaw::MAsMisses { in_verdict: true }, Flaw::MAsMisses { in_verdict: false }],
    },
    Mistake {
        name: "late-job-runs-past-deadline",
        advice: "a late job is run on past its deadline; it must leave the processor by then",
        forms: &[Flaw::Overruns],
    },
    Mistake {
        name: "long-job-gets-one-tick",
        advice: "a job with C > D gets one tick; under `late_jobs: skip` it may not start at all",
        forms: &[Flaw::LongJobStarts],
    },
    Mistake {
        name: "running-job-lost-at-abort",
        advice: "aborting a waiting job takes the running one off the processor for good; only the \
                 job that missed must leave",
        forms: &[Flaw::LosesRunningJob],
    },
    Mistake {
        name: "no-preemption-after-a-miss",
        advice: "a release that follows a miss in the queue does not preempt; choose again at \
                 every release",
        forms: &[Flaw::NoPreemptionAfterMiss],
    },
    Mistake {
        name: "crash-on-32-ready-jobs",
        advice: "it crashes on a pick among 32 or more jobs; library sorts do so from that size on \
                 if the comparison is not a total order, and so does a fixed array",
        forms: &[Flaw::CrashesOnManyReady],
    },
    Mistake {
        name: "finish-at-deadline-counted-as-miss",
        advice: "finishing exactly at the deadline is counted as a miss; it meets the deadline",
        forms: &[
            Flaw::StrictDeadline { to_start: false, to_meet: true },
            Flaw::StrictDeadline { to_start: true, to_meet: true },
            Flaw::StrictDeadline { to_start: true, to_meet: false },
        ],
    },
    Mistake {
        name: "deadline-ignored",
        advice: "the deadline D is ignored, and the period used in its place",
        forms: &[Flaw::DeadlineIgnored],
    },
    Mistake {
        name: "offset-ignored",
        advice: "the offset is ignored, and every task released from time 0",
        forms: &[Flaw::OffsetIgnored],
    },
    Mistake {
        name: "offset-taken-modulo-period",
        advice: "the offset is taken modulo the period; no job is released before the offset",
        forms: &[Flaw::OffsetModuloPeriod],
    },
    Mistake {
        name: "initial-sequence-ignored",
        advice: "the initial sequence is ignored, and all ones used in its place",
        forms: &[Flaw::InitialIgnored],
    },
    Mistake {
        name: "error-start-rejected",
        advice: "a start in an error state is rejected outright; only an appended bit can violate",
        forms: &[Flaw::RejectsErrorStart { fails: false }, Flaw::RejectsErrorStart { fails: true }],
    },
    Mistake {
        name: "sequence-cut-to-8-bits",
        advice: "the sequence is cut to 8 bits; all k of them count",
        forms: &[Flaw::Cut { bits: 8, shortens_k: false }, Flaw::Cut { bits: 8, shortens_k: true }],
    },
    Mistake {
        name: "sequence-cut-to-16-bits",
        advice: "the sequence is cut to 16 bits; all k of them count",
        forms: &[
            Flaw::Cut { bits: 16, shortens_k: false },
            Flaw::Cut { bits: 16, shortens_k: true },
        ],
    },
    Mistake {
        name: "sequence-cut-to-32-bits",
        advice: "the sequence is cut to 32 bits; all k of them count",
        forms: &[
            Flaw::Cut { bits: 32, shortens_k: false },
            Flaw::Cut { bits: 32, shortens_k: true },
        ],
    },
    Mistake {
        name: "sequence-cut-to-64-bits",
        advice: "the sequence is cut to 64 bits; all k of them count",
        forms: &[
            Flaw::Cut { bits: 64, shortens_k: false },
            Flaw::Cut { bits: 64, shortens_k: true },
        ],
    },
    Mistake {
        name: "ties-broken-the-wrong-way",
        advice: "ties are broken the wrong way; the least tie key wins, and then the lowest index",
        forms: &[
            Flaw::ReversedTies { key: false, index: true },
            Flaw::ReversedTies { key: true, index: false },
            Flaw::ReversedTies { key: true, index: true },
        ],
    },
    Mistake {
        name: "one-hyperperiod-taken-as-proof",
        advice: "one hyperperiod is taken as proof; go on until the k-sequences repeat",
        forms: &[Flaw::OneHyperperiod],
    },
    Mistake {
        name: "state-compared-before-boundary-miss",
        advice: "the state is compared before a miss on the hyperperiod boundary is recorded; \
                 record that instant's outcomes first",
        forms: &[
            Flaw::EarlyState { before_hits: false, hides_violation: true },
            Flaw::EarlyState { before_hits: true, hides_violation: true },
            Flaw::EarlyState { before_hits: false, hides_violation: false },
            Flaw::EarlyState { before_hits: true, hides_violation: false },
        ],
    },
    Mistake {
        name: "sequences-alone-taken-for-the-state",
        advice: "the k-sequences alone are taken for the state; it also has the time to each next \
                 release, and the work in flight",
        forms: &[
            Flaw::SequencesOnly { waits_for_offsets: false },
            Flaw::SequencesOnly { waits_for_offsets: true },
        ],
    },
    Mistake {
        name: "no-violation-before-k-jobs",
        advice: "no violation counts before a task has had k jobs; the initial sequence fills the \
                 window from the first job on",
        forms: &[Flaw::WarmUp],
    },
    Mistake {
        name: "bound-kept-in-32-bits",
        advice: "the test ends after B hyperperiods, and B overflows 32 bits; go on until the \
                 state repeats",
        forms: &[Flaw::BoundWraps { bits: 32 }],
    },
    Mistake {
        name: "bound-kept-in-64-bits",
        advice: "the test ends after B hyperperiods, and B overflows 64 bits; go on until the \
                 state repeats",
        forms: &[Flaw::BoundWraps { bits: 64 }],
    },
    Mistake {
        name: "horizon-too-short-from-error-start",
        advice: "the paper's B·P horizon is used from an error start; that needs (B+1)·P, with \
                 the last instant included",
        forms: &[Flaw::PaperHorizon { open_end: false }, Flaw::PaperHorizon { open_end: true }],
    },
    Mistake {
        name: "algorithm-1-as-printed",
        advice: "Algorithm 1 is followed as printed, and may never return; compare with St[0] too, \
                 and keep every state",
        forms: &[
            Flaw::AsPrinted { late_transient: false },
            Flaw::AsPrinted { late_transient: true },
        ],
    },
];

/// One variant of a mistake. [`MISTAKES`] describes each of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    NewestFirst,
    /// Sequences are reversed as they are read in, and used correctly after that. With
    /// `in_sets_only`, the sequences of `distance` and `pick` requests are read correctly.
    InitialReversed {
        in_sets_only: bool,
    },
    CountsOnes,
    OneTooLow {
        floor: i64,
    },
    /// The distance is one too low, and an error state gets minus the number of ones it lacks.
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
    NoPreemptionAfterMiss,
    CrashesOnManyReady,
    /// A job must finish before its deadline in order to start, or in order to meet it.
    StrictDeadline {
        to_start: bool,
        to_meet: bool,
    },
    DeadlineIgnored,
    OffsetIgnored,
    OffsetModuloPeriod,
    InitialIgnored,
    /// The implementation either fails to answer, or reports a violation at time 0.
    RejectsErrorStart {
        fails: bool,
    },
    /// Older bits read as zeros, or the window itself is shortened.
    Cut {
        bits: usize,
        shortens_k: bool,
    },
    /// Each field that is set makes that part of the tie break prefer the greatest value.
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
    /// [`CrashesOnManyReady`](Self::CrashesOnManyReady) needs at least this many ready jobs.
    pub const MANY_READY: usize = 32;
}

/// The flaws of one implementation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flaws(pub Vec<Flaw>);

/// Says whether one of the flaws matches the pattern.
macro_rules! has {
    ($flaws:expr, $pattern:pat) => {
        $flaws.0.iter().any(|flaw| matches!(flaw, $pattern))
    };
}
pub(super) use has;

impl Flaws {
    /// Returns the task as this implementation understands it.
    pub fn reading_of(&self, task: &Task) -> Task {
        let mut task = task.clone();
        for flaw in &self.0 {
            match flaw {
                Flaw::DeadlineIgnored => task.deadline = task.period,
                Flaw::OffsetIgnored => task.offset = 0,
                Flaw::OffsetModuloPeriod => task.offset %= task.period,
                Flaw::InitialIgnored => task.initial = Sequence::all_ones(task.k),
                Flaw::InitialReversed { .. } => {
                    task.initial = task.initial.bits().iter().rev().copied().collect();
                }
                _ => {}
            }
        }
        task
    }

    /// Returns this implementation's distance for a sequence in a `distance` or `pick` request.
    pub fn distance_of_given(&self, m: usize, sequence: &Sequence) -> i64 {
        if has!(self, Flaw::InitialReversed { in_sets_only: false }) {
            return self.distance(m, &self.kept(&sequence.bits().iter().rev().copied().collect()));
        }
        self.distance(m, &self.kept(sequence))
    }

    /// Returns the part of `sequence` that this implementation has room for.
    pub fn kept(&self, sequence: &Sequence) -> Vec<bool> {
        let mut kept = sequence.bits().to_vec();
        for flaw in &self.0 {
            let &Flaw::Cut { bits, shortens_k } = flaw else { continue };
            let lost = kept.len().saturating_sub(bits);
            if shortens_k {
                kept.drain(..lost);
            } else {
                kept[..lost].fill(false);
            }
        }
        kept
    }

    /// Says whether this implementation's distances may differ from the model's.
    pub fn misreads_sequences(&self) -> bool {
        use Flaw::*;
        has!(self, NewestFirst | CountsOnes | OneTooLow { .. } | RanksErrorStates | AllOnesIsK)
            || has!(self, Merged { .. } | MAsMisses { .. } | Cut { .. })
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

    /// Returns the distance to fewer than `needed` ones, before any flaw shifts it.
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

/// Returns the index of the `nth` one among `bits`, where the first one has `nth` = 1.
fn place_of_one<'a>(nth: usize, bits: impl Iterator<Item = &'a bool>) -> Option<usize> {
    bits.enumerate().filter(|(_, met)| **met).nth(nth - 1).map(|(place, _)| place)
}
