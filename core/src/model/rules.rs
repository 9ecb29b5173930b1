//! The three choices in which DBP schedulers differ.

use std::fmt;
use std::str::FromStr;

/// What decides between jobs of equal distance, before the task index does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum TieBreak {
    /// The earliest absolute deadline.
    #[default]
    Edf,
    /// The shortest period.
    Rm,
    /// The earliest release.
    Fifo,
    /// Nothing: the task index alone.
    Index,
}

/// What happens to a job that can no longer finish in time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum LateJobs {
    /// It may not run.
    #[default]
    Skip,
    /// It may run, and is cut off at its deadline.
    Abort,
}

/// One of the 16 rule combinations. The default is the paper's model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Rules {
    /// What decides between jobs of equal distance.
    pub tie_break: TieBreak,
    /// Whether a running job gives way to a more urgent one.
    pub preemptive: bool,
    /// What happens to a job that can no longer finish in time.
    pub late_jobs: LateJobs,
}

/// A word that is not a value of the rule it was given for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("write one of {0}")]
pub struct UnknownRule(&'static str);

impl Rules {
    /// The given combination.
    pub fn new(tie_break: TieBreak, preemptive: bool, late_jobs: LateJobs) -> Self {
        Self { tie_break, preemptive, late_jobs }
    }

    /// Every combination, the paper's first.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        TieBreak::ALL.into_iter().flat_map(|tie_break| {
            [false, true].into_iter().flat_map(move |preemptive| {
                LateJobs::ALL.map(|late_jobs| Self { tie_break, preemptive, late_jobs })
            })
        })
    }
}

impl fmt::Display for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { tie_break, preemptive, late_jobs } = self;
        write!(f, "tie_break: {tie_break}, preemptive: {preemptive}, late_jobs: {late_jobs}")
    }
}

macro_rules! spelled {
    ($rule:ty, $choices:literal, $($value:ident = $word:literal),+) => {
        impl $rule {
            pub(crate) const ALL: [Self; [$($word),+].len()] = [$(Self::$value),+];
        }

        impl fmt::Display for $rule {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self { $(Self::$value => $word),+ })
            }
        }

        impl FromStr for $rule {
            type Err = UnknownRule;

            fn from_str(word: &str) -> Result<Self, UnknownRule> {
                match word.to_ascii_lowercase().as_str() {
                    $($word => Ok(Self::$value),)+
                    _ => Err(UnknownRule($choices)),
                }
            }
        }
    };
}

spelled!(TieBreak, "edf, rm, fifo, index", Edf = "edf", Rm = "rm", Fifo = "fifo", Index = "index");
spelled!(LateJobs, "skip, abort", Skip = "skip", Abort = "abort");
