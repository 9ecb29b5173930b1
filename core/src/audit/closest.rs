//! Finds the rule set under which a log has the fewest departures and contradictions.
//!
//! Every other rule set follows the log at the same time. That costs a follower each, so those that
//! cannot win or have fallen far behind drop out. The winner follows the log to its end.

use super::findings::Findings;
use super::follower::Follower;
use super::lookahead::SliceEnd;
use super::moments::{Moment, Setting};
use super::report::ClosestRules;
use crate::model::{Rules, Time};
use crate::schedule::RuleSet;

/// After each round of this many moments, some rule sets drop out.
const MOMENTS_IN_ROUND: u64 = 1000;
/// A rule set drops out if it has this many failures more than the best one.
const HOPELESS_LAG: u64 = 50;
/// Only the best rule set goes on from this many rounds after the given rules first failed.
const ROUNDS_TO_DECIDE: u64 = 50;

pub struct Contest {
    /// Those that differ least from the given rules come first, and so win a draw.
    followers: Vec<Follower>,
    failures_to_beat: u64,
    first_failure: Time,
    log_has_misses: bool,
    moments: u64,
    rounds_since_first_failure: u64,
}

impl Contest {
    /// `findings` are those under the `given` rules. If the log fits those, there is no contest.
    pub fn new(
        setting: &Setting,
        given: RuleSet,
        findings: &Findings,
        log_has_misses: bool,
    ) -> Self {
        let mut others = Vec::new();
        for rules in Rules::all_with_overrun().filter(|_| findings.failures() > 0) {
            for rule_set in RuleSet::from(rules).with_each_tie_order() {
                if rule_set != given && !others.contains(&rule_set) {
                    others.push(rule_set);
                }
            }
        }
        others.sort_by_key(|it| (it.differences_from(given).len(), it.then_by.is_some()));
        Self {
            followers: others.into_iter().map(|it| Follower::counting(setting, it)).collect(),
            failures_to_beat: findings.failures(),
            first_failure: findings.focus().unwrap_or(0),
            log_has_misses,
            moments: 0,
            rounds_since_first_failure: 0,
        }
    }

    pub fn is_open(&self) -> bool {
        !self.followers.is_empty()
    }

    pub fn follow(&mut self, moment: &Moment, slice_end: Option<SliceEnd>) {
        self.followers.retain_mut(|follower| {
            follower.follow(moment, slice_end);
            follower.failures(self.log_has_misses) < self.failures_to_beat
        });
        self.moments += 1;
        if self.moments.is_multiple_of(MOMENTS_IN_ROUND) {
            self.rounds_since_first_failure += u64::from(moment.time > self.first_failure);
            self.end_round();
        }
    }

    fn end_round(&mut self) {
        let failures = |follower: &Follower| follower.failures(self.log_has_misses);
        let Some(fewest) = self.followers.iter().map(failures).min() else { return };
        if self.rounds_since_first_failure < ROUNDS_TO_DECIDE {
            self.followers.retain(|follower| failures(follower) < fewest + HOPELESS_LAG);
        } else {
            self.followers.retain(|follower| failures(follower) == fewest);
            self.followers.truncate(1);
        }
    }

    /// The best rule set, if it fits the log better than the given one.
    pub fn winner(self) -> Option<ClosestRules> {
        let results = self.followers.into_iter().map(|follower| {
            let RuleSet { rules, then_by, .. } = follower.rule_set();
            let failures = follower.into_findings(self.log_has_misses).failures();
            ClosestRules { rules, then_by, failures }
        });
        results.filter(|it| it.failures < self.failures_to_beat).min_by_key(|it| it.failures)
    }
}
