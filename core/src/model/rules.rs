//! The choices in which DBP schedulers differ.

use std::fmt;

use strum::{Display, EnumString, VariantNames};

/// What decides between jobs of equal distance, before the task index does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[strum(parse_err_ty = UnknownRule, parse_err_fn = unknown::<Self>)]
pub enum TieBreak {
    /// The job with the earliest absolute deadline wins.
    #[default]
    Edf,
    /// The job of the task with the shortest period wins.
    Rm,
    /// The job that was released first wins.
    Fifo,
    /// There is no tie key, so the lowest task index wins.
    Index,
}

/// What happens to a job that can no longer finish in time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Display, EnumString, VariantNames)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[strum(parse_err_ty = UnknownRule, parse_err_fn = unknown::<Self>)]
pub enum LateJobs {
    /// The job may not run.
    #[default]
    Skip,
    /// The job may run, and is cut off at its deadline.
    Abort,
}

/// A combination of rules. The default is the paper's model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Rules {
    /// What decides between jobs of equal distance.
    pub tie_break: TieBreak,
    /// Whether a running job gives way to a more urgent one.
    pub preemptive: bool,
    /// What happens to a job that can no longer finish in time.
    pub late_jobs: LateJobs,
    /// Whether a job that holds the processor at its deadline keeps it until its work is done. It
    /// misses all the same. This needs `preemptive: false` and `late_jobs: abort`.
    pub overrun: bool,
}

/// A word that is not a value of the rule it was given for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("write one of {}", .0.join(", "))]
pub struct UnknownRule(&'static [&'static str]);

impl Rules {
    /// The rules' names, in the order of the fields.
    pub(crate) const NAMES: [&'static str; 4] = ["tie_break", "preemptive", "late_jobs", "overrun"];

    /// The given combination, without `overrun`.
    pub fn new(tie_break: TieBreak, preemptive: bool, late_jobs: LateJobs) -> Self {
        Self { tie_break, preemptive, late_jobs, overrun: false }
    }

    /// The combination in which a job that has started always runs to its end, as a frame on a bus
    /// does.
    pub fn overrunning(tie_break: TieBreak) -> Self {
        Self { tie_break, preemptive: false, late_jobs: LateJobs::Abort, overrun: true }
    }

    /// The 16 combinations without `overrun`. The paper's comes first.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        TieBreak::ALL.into_iter().flat_map(|tie_break| {
            [false, true].into_iter().flat_map(move |preemptive| {
                LateJobs::ALL.map(|late_jobs| Self::new(tie_break, preemptive, late_jobs))
            })
        })
    }

    /// The 16 combinations of [`all`](Self::all), and then the four with `overrun`.
    pub fn all_with_overrun() -> impl Iterator<Item = Self> + Clone {
        Self::all().chain(TieBreak::ALL.map(Self::overrunning))
    }

    /// Whether the other rules let a job hold the processor at its deadline and keep it.
    pub(crate) fn leave_room_for_overrun(self) -> bool {
        !self.preemptive && self.late_jobs == LateJobs::Abort
    }

    /// Each rule's name and value, as files and the protocol spell them.
    pub(crate) fn spelled(self) -> impl Iterator<Item = (&'static str, String)> {
        let Self { tie_break, preemptive, late_jobs, overrun } = self;
        let values: [String; Self::NAMES.len()] = [
            tie_break.to_string(),
            preemptive.to_string(),
            late_jobs.to_string(),
            overrun.to_string(),
        ];
        Self::NAMES.into_iter().zip(values)
    }
}

/// Writes the inside of a YAML flow mapping. `overrun` is shown only if it is set.
impl fmt::Display for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { tie_break, preemptive, late_jobs, overrun } = self;
        write!(f, "tie_break: {tie_break}, preemptive: {preemptive}, late_jobs: {late_jobs}")?;
        if *overrun {
            f.write_str(", overrun: true")?;
        }
        Ok(())
    }
}

impl TieBreak {
    pub(crate) const ALL: [Self; 4] = [Self::Edf, Self::Rm, Self::Fifo, Self::Index];
}

impl LateJobs {
    pub(crate) const ALL: [Self; 2] = [Self::Skip, Self::Abort];
}

fn unknown<Rule: VariantNames>(_word: &str) -> UnknownRule {
    UnknownRule(Rule::VARIANTS)
}
