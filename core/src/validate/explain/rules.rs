//! Finds out whether an implementation follows other rules than the declared ones.
//!
//! Each rule is tried on [plain sets](plain) that leave little else to get wrong, and is claimed
//! only if every reply about them agrees with it. Schedules are the best evidence. Picks show only
//! how ties are broken, and verdicts are used for what nothing else shows.

use super::names::{first_disagreement, follows_from};
use crate::format::Overrides;
use crate::model::{Ask, LateJobs, Op, TaskSet};
use crate::schedule::{RuleSet, Ties};
use crate::validate::declared::RuleChanges;
use crate::validate::judge::{Exchange, Session};
use crate::validate::protocol::Reply;
use crate::validate::scheduler::{Behaviour, Flaw, Flaws, Mistake, Prediction};
use crate::validate::suite::plain;

/// A rule is claimed only if at least this many replies tell it from the declared one.
const LEAST_EVIDENCE: usize = 3;

/// What the replies about the plain sets show.
#[derive(Default)]
pub struct Followed {
    /// What turns the declared rules into those that are followed.
    pub changes: RuleChanges,
    /// These replies are wrong under the declared rules, and right under the changed ones.
    pub evidence: Vec<Exchange>,
    /// Even plain schedules are wrong under any rules, so none are claimed.
    pub is_broken: bool,
}

pub fn followed_rules(session: &mut Session) -> Followed {
    let found = RuleChanges::default();
    let mut inquiry = Inquiry { session, found, wrong: Vec::new(), before_misses: Vec::new() };
    let has_schedules = inquiry.offers(Op::Trace) || inquiry.offers(Op::Step);
    if has_schedules {
        inquiry.preemption();
        inquiry.late_jobs();
    } else if inquiry.offers(Op::Verdict) {
        inquiry.policy_from_verdicts();
    }
    if has_schedules || inquiry.offers(Op::Pick) {
        inquiry.ties();
    } else if inquiry.offers(Op::Verdict) {
        inquiry.ties_from_verdicts();
    }
    let with_open_ties = inquiry.found.with_ties(Ties::Any);
    if !inquiry.before_misses.iter().all(|reply| agrees(with_open_ties, &[], reply)) {
        return Followed { is_broken: true, ..Followed::default() };
    }
    let changes = inquiry.found.needed_for(&inquiry.session.declared.rule_sets);
    let mut evidence = inquiry.wrong;
    evidence.retain(|exchange| is_right_under(changes, exchange));
    if evidence.is_empty() {
        return Followed::default();
    }
    Followed { changes, evidence, is_broken: false }
}

/// Says whether the whole of a wrong reply would be right after these changes of its rules.
pub fn is_right_under(changes: RuleChanges, exchange: &Exchange) -> bool {
    if exchange.request.op().gives_schedule() {
        exchange.reply().is_some() && exchange.chosen().len() < 2 && agrees(changes, &[], exchange)
    } else {
        follows_from(changes.applied_to(exchange.request.rule_set), exchange)
    }
}

struct Inquiry<'a, 'b> {
    session: &'a mut Session<'b>,
    /// The changes that are confirmed so far.
    found: RuleChanges,
    wrong: Vec<Exchange>,
    /// The replies in which no job misses. A bug has to be crude to spoil one.
    before_misses: Vec<Exchange>,
}

impl Inquiry<'_, '_> {
    fn offers(&self, op: Op) -> bool {
        self.session.declared.offers(op)
    }

    fn preemption(&mut self) {
        let replies = self.ask(&plain::preemptions());
        self.take_first_that_fits(
            [true, false].map(|preemptive| {
                let mut changes = self.found;
                changes.overrides.preemptive = Some(preemptive);
                changes
            }),
            &replies,
        );
        self.before_misses.extend(replies);
    }

    fn late_jobs(&mut self) {
        let before = self.found;
        let with = |late_jobs, overrun| {
            let mut changes = before;
            changes.overrides.late_jobs = Some(late_jobs);
            changes.overrides.overrun = overrun;
            changes
        };
        // A miss brings out many bugs, so only an overrun is judged by what follows one.
        let replies = self.ask(&plain::late_jobs_until_their_deadline());
        self.take_first_that_fits(
            [with(LateJobs::Skip, None), with(LateJobs::Abort, None)],
            &replies,
        );
        let until_deadline = replies;
        let replies = self.ask(&plain::late_jobs_past_their_deadline());
        let overruns = with(LateJobs::Abort, Some(true));
        self.take_first_that_fits([with(LateJobs::Abort, Some(false)), overruns], &replies);

        // No rule set has both preemption and overruns, so that is a mistake and not a rule.
        let mut declared = self.session.declared.rule_sets.iter();
        let preempts = declared.any(|&rule_set| before.applied_to(rule_set).rules.preemptive);
        if self.found == overruns && preempts {
            self.found = before;
        } else {
            self.before_misses.extend(until_deadline);
        }
    }

    fn ties(&mut self) {
        let mut questions = Vec::new();
        for &declared in &self.session.declared.rule_sets {
            if !declared.any_tie {
                let followed = self.found.applied_to(declared);
                let asks = plain::ties(followed, declared).into_iter();
                questions.extend(asks.map(|(ask, set)| (ask, set, declared)));
            }
        }
        let replies = self.ask_each(questions);
        if !self.take_first_that_fits(self.tie_orders(), &replies) && self.has_no_tie_key(&replies)
        {
            self.take_first_that_fits([self.found.with_ties(Ties::Any)], &replies);
        }
        self.before_misses.extend(replies);
    }

    /// Open ties would turn off all checks of ties. So they are not offered if one op keeps to the
    /// declared order, if that is merely reversed, or if only short deadlines upset an order.
    fn has_no_tie_key(&self, replies: &[Exchange]) -> bool {
        for op in Op::ALL {
            let of_op: Vec<_> = replies.iter().filter(|it| it.request.op() == op).collect();
            if !of_op.is_empty() && of_op.iter().all(|reply| agrees(self.found, &[], reply)) {
                return false;
            }
        }
        for &reversed in Mistake::of(Flaw::ReversedTies { key: true, index: true }).forms {
            if replies.iter().all(|reply| agrees(self.found, &[reversed], reply)) {
                return false;
            }
        }
        let has_short_deadline = |reply: &Exchange| {
            reply.request.set.tasks().iter().any(|task| task.deadline < task.period)
        };
        let fits_the_rest =
            |order| replies.iter().all(|it| has_short_deadline(it) || agrees(order, &[], it));
        !self.tie_orders().into_iter().any(fits_the_rest)
    }

    fn policy_from_verdicts(&mut self) {
        let mut policies = Vec::new();
        for policy in plain::policies() {
            let overrides = Overrides { tie_break: None, ..RuleChanges::all_of(policy).overrides };
            policies.push(RuleChanges { overrides, ..RuleChanges::default() });
        }
        let replies = self.ask(&plain::verdicts_by_policy());
        self.take_first_that_fits(policies, &replies);
    }

    fn ties_from_verdicts(&mut self) {
        let mut candidates = self.tie_orders();
        // With preemption, `late_jobs` changes a verdict only where jobs tie.
        let mut declared = self.session.declared.rule_sets.iter();
        if declared.all(|&rule_set| self.found.applied_to(rule_set).rules.preemptive) {
            let with_each = |order: RuleChanges| {
                [LateJobs::Skip, LateJobs::Abort].map(|late_jobs| RuleChanges {
                    overrides: Overrides { late_jobs: Some(late_jobs), ..order.overrides },
                    ..order
                })
            };
            candidates = candidates.into_iter().flat_map(with_each).collect();
        }
        let mut questions = Vec::new();
        for &declared in self.session.declared.rule_sets.iter().filter(|it| !it.any_tie) {
            let rule_sets: Vec<_> = candidates.iter().map(|it| it.applied_to(declared)).collect();
            questions.extend(
                plain::verdicts_by(&rule_sets).into_iter().map(|(ask, set)| (ask, set, declared)),
            );
        }
        let replies = self.ask_each(questions);
        self.take_first_that_fits(candidates, &replies);
    }

    /// Those without a second key come first, so that none is claimed that the replies do not need.
    fn tie_orders(&self) -> Vec<RuleChanges> {
        let orders = RuleSet::default().with_each_tie_order().into_iter();
        orders.map(|order| self.found.with_order_of(order)).collect()
    }

    /// Keeps the rules so far if all replies agree with them, and else takes the first candidate
    /// with which all do. It returns false if there is none.
    fn take_first_that_fits(
        &mut self,
        candidates: impl IntoIterator<Item = RuleChanges>,
        replies: &[Exchange],
    ) -> bool {
        let against = replies.iter().filter(|reply| !agrees(self.found, &[], reply)).count();
        if against < LEAST_EVIDENCE {
            return true;
        }
        for candidate in candidates {
            if replies.iter().all(|reply| agrees(candidate, &[], reply)) {
                self.found = candidate;
                return true;
            }
        }
        false
    }

    /// Asks each question under each declared rule set.
    fn ask(&mut self, asks: &[(Ask, TaskSet)]) -> Vec<Exchange> {
        let mut questions = Vec::new();
        for &declared in &self.session.declared.rule_sets {
            questions.extend(asks.iter().map(|(ask, set)| (*ask, set.clone(), declared)));
        }
        self.ask_each(questions)
    }

    /// Returns the replies, or none at all if a request ends in a fault.
    fn ask_each(&mut self, questions: Vec<(Ask, TaskSet, RuleSet)>) -> Vec<Exchange> {
        let mut replies = Vec::new();
        for (ask, set, rule_set) in questions {
            let Some(exchange) = self.session.ask_about(ask, &set, rule_set, plain::MAX_JOBS)
            else {
                continue;
            };
            if exchange.fault().is_some() {
                return Vec::new();
            }
            if exchange.has_failed() {
                self.wrong.push(exchange.clone());
            }
            if exchange.reply().is_some() {
                replies.push(exchange);
            }
        }
        replies
    }
}

/// Says whether a scheduler with these changes of the rules and these flaws gives this reply.
fn agrees(changes: RuleChanges, flaws: &[Flaw], exchange: &Exchange) -> bool {
    let rule_set = changes.applied_to(exchange.request.rule_set);
    let behaviour = Behaviour { rule_set, flaws: Flaws(flaws.into()) };
    if exchange.request.op().gives_schedule() {
        return first_disagreement(&behaviour, exchange, exchange.compared_until()).is_none();
    }
    match (
        behaviour.predict(&exchange.request, exchange.reply(), plain::MAX_JOBS),
        exchange.reply(),
    ) {
        // The details of a verdict have bugs of their own.
        (Prediction::Says(Reply::Verdict(predicted)), Some(Reply::Verdict(given))) => {
            predicted.verdict == given.verdict
        }
        (Prediction::Says(predicted), Some(given)) => predicted == *given,
        (prediction, _) => prediction == Prediction::Open,
    }
}
