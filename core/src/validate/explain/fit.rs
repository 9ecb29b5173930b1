//! Finds the theory under which most replies are right.
//!
//! It adds one change at a time: the one that explains most replies that were unexplained, among
//! those that contradict few that were explained. At the end each has to earn its place again.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::chance::{is_chance, says_much};
use super::open_ties::ties_are_open;
use super::theory::{Cause, Change, Fit, Scope, Step, Theory, fit_of, jobs_to_predict};
use crate::model::{Op, Rules, Task, TieBreak, longest_k};
use crate::validate::declared::{RuleSet, Ties};
use crate::validate::judge::Exchange;
use crate::validate::scheduler::{Flaw, MISTAKES, Mistake};

/// The fewest replies on which a cause is named.
const LEAST_GAIN: usize = 3;
/// The gain that makes up for one contradicted reply. Other bugs can make other rules look like the
/// declared ones, so rules are allowed more.
const GAIN_PER_LOSS_OF_RULE: usize = 3;
const GAIN_PER_LOSS_OF_FLAW: usize = 8;
/// Every change is first tried on this many unexplained replies of each op, of so many jobs.
const SAMPLE: usize = 120;
const SAMPLE_JOBS: u64 = 1500;
/// Each round explains more, so this is only a guard against a very long search.
const MAX_ROUNDS: usize = 40;

/// `start` is a theory that was fitted to part of the evidence, or the empty one.
pub fn fit(evidence: &[Exchange], start: Theory) -> Theory {
    let mut search = Search::new(evidence, start);
    search.improve(&candidates());
    // These two accept much, and would swallow what an exact change can explain.
    let mut loose = search.improve(&[vec![Change::Flaw(Flaw::OverrunsSomehow)]]);
    if let Some(step) = ties_are_open(evidence, &search.fits, &search.theory) {
        search.add([step]);
        loose = true;
    }
    if loose {
        search.improve(&candidates());
    }
    search.prune();
    search.theory
}

/// Rules come first and alone first, since the earlier of two equal candidates wins.
fn candidates() -> Vec<Vec<Change>> {
    let ties = TieBreak::ALL.map(|it| Change::Ties(Ties::By(it)));
    let ways_to_run = Rules::all_with_overrun().filter(|it| it.tie_break == TieBreak::default());
    let ways_to_run: Vec<_> = ways_to_run.map(|it| Change::Running(RuleSet::from(it))).collect();
    let mut candidates: Vec<_> = ties.iter().chain(&ways_to_run).map(|&it| vec![it]).collect();
    for tie in ties {
        candidates.extend(ways_to_run.iter().map(|&running| vec![tie, running]));
    }
    let flaws = MISTAKES.iter().flat_map(|mistake| mistake.forms);
    let exact = flaws.filter(|&&flaw| flaw != Flaw::OverrunsSomehow);
    candidates.extend(exact.map(|&flaw| vec![Change::Flaw(flaw)]));
    candidates
}

/// The replies that a change would explain, and those that it would contradict.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Balance {
    gain: usize,
    loss: usize,
}

#[derive(Default)]
struct Tally {
    all: Balance,
    /// Only these decide whether a change holds. See [`is_witness`].
    witnesses: Balance,
}

/// A change that holds in some scopes.
struct Score {
    scopes: Vec<Scope>,
    balance: Balance,
}

struct Search<'a> {
    evidence: &'a [Exchange],
    theory: Theory,
    /// How each exchange fits the theory.
    fits: Vec<Fit>,
}

impl<'a> Search<'a> {
    fn new(evidence: &'a [Exchange], theory: Theory) -> Self {
        let fits = evidence.iter().map(|exchange| theory.fit(exchange)).collect();
        Self { evidence, theory, fits }
    }

    fn add(&mut self, steps: impl IntoIterator<Item = Step>) {
        let mut theory = self.theory.clone();
        steps.into_iter().for_each(|step| theory.add(step));
        self.adopt(theory);
    }

    fn adopt(&mut self, theory: Theory) {
        for (exchange, fit) in self.evidence.iter().zip(&mut self.fits) {
            if theory.behaviour(&exchange.request) != self.theory.behaviour(&exchange.request) {
                *fit = theory.fit(exchange);
            }
        }
        self.theory = theory;
    }

    fn with_fit(&self, wanted: Fit) -> impl Iterator<Item = &'a Exchange> {
        let pairs = self.evidence.iter().zip(&self.fits);
        pairs.filter(move |(_, fit)| **fit == wanted).map(|(exchange, _)| exchange)
    }

    /// Adds the best candidate while there is one, and says whether it added any.
    fn improve(&mut self, candidates: &[Vec<Change>]) -> bool {
        for round in 0..MAX_ROUNDS {
            match self.best(candidates) {
                Some(steps) => self.add(steps),
                None => return round > 0,
            }
        }
        true
    }

    fn best(&self, candidates: &[Vec<Change>]) -> Option<Vec<Step>> {
        let sample = self.sample();
        let gain_in_sample = |changes: &[Change]| {
            let explained =
                |it: &&&Exchange| self.fit_with(changes, it, SAMPLE_JOBS) == Some(Fit::Yes);
            sample.iter().filter(explained).count()
        };
        let mut promising: Vec<_> = candidates.iter().map(|it| (gain_in_sample(it), it)).collect();
        promising.sort_by_key(|&(gain, _)| Reverse(gain));

        // A full score is costly, so once one holds, only its close rivals get one.
        let mut scored: Vec<(&Vec<Change>, Score)> = Vec::new();
        let mut least_gain = 1;
        for (gain, changes) in promising {
            if gain >= least_gain
                && let Some(score) = self.score(changes)
            {
                least_gain = least_gain.max(gain * 9 / 10);
                scored.push((changes, score));
            }
        }
        let net = |score: &Score| score.balance.gain as i64 - score.balance.loss as i64;
        let (changes, best) = scored.iter().min_by_key(|(_, score)| Reverse(net(score)))?;
        let equals = scored.iter().filter(|(_, score)| score.balance == best.balance);
        let alike = other_mistakes(changes[0], equals.map(|(changes, _)| changes[0]));
        let step = |&change| Step { change, scopes: best.scopes.clone(), alike: alike.clone() };
        Some(changes.iter().map(step).collect())
    }

    fn sample(&self) -> Vec<&'a Exchange> {
        let mut sample = Vec::new();
        for op in Op::ALL {
            let is_quick = |it: &&Exchange| it.request.op() == op && it.jobs() <= SAMPLE_JOBS;
            let unexplained: Vec<_> = self.with_fit(Fit::No).filter(is_quick).collect();
            sample.extend(unexplained.iter().step_by(unexplained.len().div_ceil(SAMPLE).max(1)));
        }
        sample
    }

    /// `None` if the changes make no difference to this exchange's behaviour.
    fn fit_with(&self, changes: &[Change], exchange: &Exchange, max_jobs: u64) -> Option<Fit> {
        let before = self.theory.behaviour(&exchange.request);
        // The rule is the exact form of that mistake.
        if before.rule_set.rules.overrun && changes == [Change::Flaw(Flaw::OverrunsSomehow)] {
            return None;
        }
        let mut after = before.clone();
        changes.iter().for_each(|change| change.apply_to(&mut after));
        (after != before).then(|| fit_of(&after, exchange, max_jobs.min(jobs_to_predict(exchange))))
    }

    fn score(&self, changes: &[Change]) -> Option<Score> {
        let first = changes[0];
        let gain_per_loss =
            if first.is_rule() { GAIN_PER_LOSS_OF_RULE } else { GAIN_PER_LOSS_OF_FLAW };
        let holds = |tally: &Tally| {
            tally.witnesses.gain > 0 && tally.witnesses.loss * gain_per_loss <= tally.witnesses.gain
        };
        let mut tallies: HashMap<Scope, Tally> = HashMap::new();
        for exchange in self.with_fit(Fit::No) {
            if self.fit_with(changes, exchange, u64::MAX) == Some(Fit::Yes) {
                let tally = tallies.entry(first.scope_of(&exchange.request)).or_default();
                tally.all.gain += 1;
                tally.witnesses.gain += usize::from(is_witness(first, exchange));
            }
        }
        for exchange in self.with_fit(Fit::Yes) {
            if let Some(tally) = tallies.get_mut(&first.scope_of(&exchange.request))
                && holds(tally)
                && self.fit_with(changes, exchange, u64::MAX) == Some(Fit::No)
            {
                tally.all.loss += 1;
                tally.witnesses.loss += usize::from(is_witness(first, exchange));
            }
        }
        tallies.retain(|_, tally| holds(tally));

        let known =
            changes.iter().all(|&it| self.theory.steps.iter().any(|step| step.change == it));
        let best_gain = tallies.values().map(|tally| tally.witnesses.gain).max()?;
        let balance = Balance {
            gain: tallies.values().map(|tally| tally.all.gain).sum(),
            loss: tallies.values().map(|tally| tally.all.loss).sum(),
        };
        let enough = (known || best_gain >= LEAST_GAIN) && balance.gain > balance.loss;
        enough.then(|| Score { scopes: tallies.into_keys().collect(), balance })
    }

    /// An early step may have stood in for a later one, or have held on too little evidence.
    fn prune(&mut self) {
        for step in self.theory.steps.clone() {
            if step.change == Change::Ties(Ties::Any) {
                continue;
            }
            self.adopt(self.theory.filtered(|change| change != step.change));
            if let Some(score) = self.score(&[step.change]) {
                self.add([Step { scopes: score.scopes, ..step }]);
            }
        }
        for step in self.theory.steps.clone() {
            if step.change.is_rule() {
                continue;
            }
            let without = self.theory.filtered(|change| change != step.change);
            let is_chance_in =
                |op| is_chance(self.evidence, &self.fits, &self.theory, &without, op);
            let (by_chance, mut scopes): (Vec<Scope>, Vec<Scope>) =
                step.scopes.iter().partition(|scope| is_chance_in(scope.op));
            // What a distance or a trace refutes, a pick or a verdict cannot prove.
            if by_chance.iter().any(|scope| says_much(scope.op)) {
                scopes.retain(|scope| says_much(scope.op));
            }
            if scopes != step.scopes {
                self.adopt(without);
                self.add((!scopes.is_empty()).then_some(Step { scopes, ..step }));
            }
        }
    }
}

/// Rules are told from ordinary sets. A bug that strikes only on odd ones can mimic a rule there.
fn is_witness(change: Change, exchange: &Exchange) -> bool {
    let tasks = exchange.request.set.tasks();
    let is_odd = |task: &Task| task.wcet > task.deadline || task.starts_in_error();
    !change.is_rule() || (tasks.len() <= 8 && longest_k(tasks) <= 16 && !tasks.iter().any(is_odd))
}

/// The mistakes among `equals`, each once, but for that of `chosen`.
fn other_mistakes(chosen: Change, equals: impl Iterator<Item = Change>) -> Vec<&'static Mistake> {
    let mut mistakes = Vec::new();
    for cause in equals.map(Change::cause).filter(|&cause| cause != chosen.cause()) {
        if let Cause::Mistake(mistake) = cause
            && !chosen.is_rule()
            && !mistakes.contains(&mistake)
        {
            mistakes.push(mistake);
        }
    }
    mistakes
}
