//! Judges the log of a scheduler: does it follow DBP, and if not, where does it first depart?
//!
//! ```
//! use std::io::Cursor;
//!
//! use dbp::audit::{DepartureKind, Options, Outcome, audit};
//! use dbp::model::{Rules, Task, TaskSet};
//!
//! let tasks = vec![Task::new(4, 1, 2, 4), Task::new(10, 8, 3, 4)];
//! let case = TaskSet::new(Rules::default(), tasks)?.into();
//!
//! // Task 1 has the lesser distance, so it should have run first.
//! let log = Cursor::new("start,end,task\n0,1,0\n1,9,1\n9,10,0\n");
//! let report = audit(&case, log, &Options::default())?;
//! println!("{report}");
//!
//! assert_eq!(report.outcome(), Outcome::Fail);
//! let first = report.departures[0];
//! assert_eq!((first.start, first.kind), (0, DepartureKind::GreaterDistance));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `docs/audit.md` describes the forms of a log, and `docs/model.md` defines departures.

// The log is read once to judge it. A second reading records the timeline around the first departure
// and tries the other rule sets, and stops as soon as both are done.

mod closest;
mod explain;
mod findings;
mod follower;
mod json;
mod latency;
mod lookahead;
mod misses;
mod moments;
mod report;
mod text;
mod timeline;

use std::io::{Read, Seek};
use std::ops::ControlFlow;
use std::str::FromStr;

use closest::Contest;
pub use findings::{Contradiction, ContradictionKind, MAX_LISTED, TaskCounts, Violation};
use follower::Follower;
use moments::{Ending, Moment, Setting, read_moments};
pub use report::{ClosestRules, Outcome, Report};
use timeline::Timeline;

use crate::format::log::Log;
use crate::format::time_scale::Written;
use crate::format::{Case, ReadError};
use crate::model::TieBreak;
use crate::schedule::RuleSet;
pub use crate::schedule::{Departure, DepartureKind};

/// How to judge a log. The other rules are those of the task set.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The key that decides between jobs where the set's `tie_break` does not.
    pub then_by: Option<TieBreak>,
    /// The instant up to which the log is judged. By default that is its last time.
    pub until: Option<WrittenTime>,
    /// How much later than an event the scheduler may act on it. By default it must act at once.
    pub latency: Option<WrittenTime>,
}

/// A time as people write it, such as `20` or `1.5ms`. Without a unit, it is in that of the set.
#[derive(Clone, Copy, Debug)]
pub struct WrittenTime(Written);

impl FromStr for WrittenTime {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Written::parse(text.trim()).map(Self)
    }
}

/// Why a log could not be judged.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The log cannot be read, or does not describe a schedule on one processor.
    #[error(transparent)]
    Log(#[from] ReadError),
    /// A time among the [`Options`] does not fit the task set.
    #[error("{name}: {problem}")]
    Option {
        /// The name of the field.
        name: &'static str,
        /// What is wrong with it.
        problem: String,
    },
}

/// Judges `log` as a schedule of the tasks of `case`, under its rules.
///
/// The log is read as a stream, from its start and possibly several times. Memory does not grow with
/// its length.
pub fn audit(case: &Case, log: impl Read + Seek, options: &Options) -> Result<Report, Error> {
    let rule_set = RuleSet::from(case.set.rules()).with_then_by(options.then_by);
    let mut log = Log::open(log, case)?;
    let mut setting = Setting::new(case, options, log.stated_window())?;
    let (findings, summary) = loop {
        let mut follower = Follower::new(&setting, rule_set);
        let mut follow = |moment: &Moment, slice_end| {
            follower.follow(moment, slice_end);
            ControlFlow::Continue(())
        };
        match read_moments(&mut log, &setting, &mut follow)? {
            Ending::Revised(revised) => setting = *revised,
            Ending::Read(summary) => break (follower.into_findings(summary.has_misses), summary),
        }
    };

    let timeline = Timeline::around(findings.focus(), &setting.case, summary.window);
    let mut recorder = Follower::new(&setting, rule_set).recording(timeline);
    let mut contest = Contest::new(&setting, rule_set, &findings, summary.has_misses);
    read_moments(&mut log, &setting, &mut |moment, slice_end| {
        if recorder.is_recording() {
            recorder.follow(moment, slice_end);
        }
        contest.follow(moment, slice_end);
        match recorder.is_recording() || contest.is_open() {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    })?;
    let (timeline, closest_rules) = (recorder.into_timeline(), contest.winner());
    let warnings = log.into_warnings();
    Ok(Report::new(setting, rule_set, summary, findings, timeline, closest_rules, warnings))
}

#[cfg(test)]
mod tests;
