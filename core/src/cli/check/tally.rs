//! Counts the verdicts for the last line of a `check` of several sets.

use crate::cli::output::Status;
use crate::format::text::counted;
use crate::model::VerdictKind;

#[derive(Default)]
pub struct Tally {
    schedulable: usize,
    violated: usize,
    undecided: usize,
    /// The sets, of any verdict, whose file expects another result.
    unexpected: usize,
}

impl Tally {
    pub fn add(&mut self, verdict: VerdictKind, as_expected: Option<bool>) {
        *match verdict {
            VerdictKind::Schedulable => &mut self.schedulable,
            VerdictKind::Violated => &mut self.violated,
            VerdictKind::Undecided => &mut self.undecided,
        } += 1;
        self.unexpected += usize::from(as_expected == Some(false));
    }

    /// Formats the tally. `reading` is the status of reading the files, since the line must not
    /// look like a pass if some sets were never checked.
    pub fn line(&self, reading: Status) -> String {
        let Self { schedulable, violated, undecided, unexpected } = self;
        let sets = counted(schedulable + violated + undecided, "set");
        let mut line = format!(
            "{sets}: {schedulable} schedulable, {violated} violated, {undecided} undecided"
        );
        if *unexpected > 0 {
            line += &format!("; {unexpected} not as expected");
        }
        if reading == Status::BadInput {
            line += "; other input could not be read";
        }
        line + "\n"
    }
}
