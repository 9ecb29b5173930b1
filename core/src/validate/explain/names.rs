//! Known mistakes as names for wrong replies.
//!
//! A name is a claim, so a flaw gets one only if it predicts wrong replies and the run does not
//! refute it. A reply refutes a flaw if it is right where the flaw would go wrong. Two bugs can
//! cancel each other, so such a reply is excused if all the named flaws together would give it.

use super::failure::Failure;
use super::log::{Log, sample};
use crate::model::{Expectation, Op, Time};
use crate::schedule::RuleSet;
use crate::schedule::slices::holder;
use crate::validate::judge::Exchange;
use crate::validate::protocol::Reply;
use crate::validate::scheduler::{Behaviour, Flaw, Flaws, MISTAKES, Mistake, Prediction};

/// A flaw must predict at least this many wrong replies, of which another flaw may predict one.
const LEAST_PREDICTED: usize = 3;
/// A flaw is considered only if it predicts one of this many failures.
const SAMPLE: usize = 200;
/// While flaws are chosen, a reply is followed for at most this many jobs.
const SHORT_JOBS: u64 = 3000;
/// This is enough for the deepest case of the suite.
const MAX_JOBS: u64 = 400_000;
const MAX_MIXTURES: usize = 64;

#[derive(Clone, Debug)]
pub struct Name {
    op: Op,
    pub flaw: Flaw,
    /// The flaw's own mistake, and then those that fit the replies just as well.
    pub mistakes: Vec<&'static Mistake>,
    /// A name that is not confirmed is never reported. It only keeps its failures together.
    pub is_confirmed: bool,
}

/// How a flaw relates to a reply. A schedule counts only up to its first departure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// The flaw gives this wrong reply.
    Predicts,
    /// The flaw goes wrong where the reply does, but in another way.
    Differs,
    /// The flaw goes wrong where the reply is right.
    Refuted,
    /// The flaw makes no difference there.
    Unaffected,
    /// The flaw's answer is open, or takes too long to work out.
    Unknown,
}

pub struct Names(Vec<Name>);

impl Names {
    pub fn new(log: &Log, failures: &[Failure]) -> Self {
        let mut names = Vec::new();
        for op in Op::ALL {
            let failures = failures.iter().filter(|it| it.op() == op).map(|it| &it.exchange);
            let failures: Vec<_> = failures.collect();
            if !failures.is_empty() {
                names.extend(Evidence { op, log, failures, simpler: &names }.names());
            }
        }
        Self(names)
    }

    /// The flaw that predicts this failure, or else one that goes wrong where it does.
    pub fn of(&self, failure: &Failure) -> Option<&Name> {
        let mut differing = None;
        for name in self.0.iter().filter(|name| name.op == failure.op()) {
            match name.fit(failure) {
                Fit::Predicts => return Some(name),
                Fit::Differs if name.is_confirmed => differing = differing.or(Some(name)),
                _ => {}
            }
        }
        differing
    }
}

impl Name {
    pub fn fit(&self, failure: &Failure) -> Fit {
        fit(&[self.flaw], &failure.exchange, MAX_JOBS)
    }
}

/// What a run says for and against the flaws of one op.
struct Evidence<'a> {
    op: Op,
    log: &'a Log,
    failures: Vec<&'a Exchange>,
    /// The names that the simpler ops have been given.
    simpler: &'a [Name],
}

impl Evidence<'_> {
    /// Takes flaws one by one while few replies refute them, and then holds each to a stricter
    /// test beside all the others.
    fn names(&self) -> Vec<Name> {
        let mut candidates: Vec<_> =
            MISTAKES.iter().flat_map(|mistake| mistake.forms).copied().collect();
        let mut taken: Vec<_> = self.simpler.iter().map(|name| name.flaw).collect();
        let mut unnamed = self.failures.clone();
        let mut names = Vec::new();
        while let Some(name) = self.best_name(&mut candidates, &taken, &unnamed) {
            unnamed.retain(|failure| fit_beside(name.flaw, &taken, failure) != Fit::Predicts);
            taken.push(name.flaw);
            names.push(name);
        }
        names.retain(|name| !self.fits_by_luck(name.flaw, &unnamed));
        for name in &mut names {
            name.is_confirmed = self.confirms(name.flaw, &taken, unnamed.len());
        }
        // A verdict has too few facts to part its bugs, so there a near miss is worth keeping.
        names.retain(|name| name.is_confirmed || self.op == Op::Verdict);
        names
    }

    /// The candidate that predicts the most of the `unnamed` failures, and is least often refuted.
    /// It is taken out of the candidates, and so are those that have no chance.
    fn best_name(
        &self,
        candidates: &mut Vec<Flaw>,
        taken: &[Flaw],
        unnamed: &[&Exchange],
    ) -> Option<Name> {
        let mut scores = Vec::new();
        for flaw in std::mem::take(candidates) {
            let is_predicted =
                |failure: &&&Exchange| fit_beside(flaw, taken, failure) == Fit::Predicts;
            if !sample(unnamed, SAMPLE).any(|failure| is_predicted(&failure)) {
                continue;
            }
            let predicted = unnamed.iter().filter(is_predicted).count();
            // In a schedule, other bugs often cancel a flaw.
            let tolerated = if self.op.gives_schedule() { predicted } else { predicted / 3 };
            let refuted = self.refutations(flaw, taken).take(tolerated + 1).count();
            if predicted >= self.least_predicted(flaw) - 1 && refuted <= tolerated {
                scores.push((flaw, 2 * predicted - refuted));
            }
        }
        let best = scores.iter().map(|&(_, score)| score).max()?;
        let equals: Vec<_> =
            scores.iter().filter(|(_, score)| *score == best).map(|&(flaw, _)| flaw).collect();
        candidates.extend(scores.iter().map(|&(flaw, _)| flaw).filter(|&flaw| flaw != equals[0]));
        let mut mistakes: Vec<_> = equals.iter().map(|&flaw| Mistake::of(flaw)).collect();
        mistakes.dedup();
        Some(Name { op: self.op, flaw: equals[0], mistakes, is_confirmed: false })
    }

    fn confirms(&self, flaw: Flaw, taken: &[Flaw], unnamed: usize) -> bool {
        let (mut predicted, mut differing) = (0, 0);
        for &failure in &self.failures {
            if fit(&[flaw], failure, SHORT_JOBS) == Fit::Predicts {
                predicted += 1;
            } else if fit_beside(flaw, taken, failure) == Fit::Differs {
                differing += 1;
            }
        }
        // A bug without a name may cancel this one now and then.
        let excusable = (predicted / 20).min(unnamed);
        predicted >= self.least_predicted(flaw).max(3 * differing)
            && self.refutations(flaw, taken).nth(excusable).is_none()
    }

    /// A flaw that a simpler op has shown needs no further proof.
    fn least_predicted(&self, flaw: Flaw) -> usize {
        if self.simpler.iter().any(|name| name.flaw == flaw) { 1 } else { LEAST_PREDICTED }
    }

    /// A distance or a verdict has few likely values. So where most of those like a predicted one
    /// are wrong for another reason, a flaw fits some by luck.
    fn fits_by_luck(&self, flaw: Flaw, unnamed: &[&Exchange]) -> bool {
        let is_predicted =
            |failure: &&&Exchange| fit(&[flaw], failure, SHORT_JOBS) == Fit::Predicts;
        let Some(predicted) = self.failures.iter().find(is_predicted) else { return false };
        let is_alike = |other: &Exchange| match (&predicted.expected, &other.expected) {
            (Reply::Verdict(one), Reply::Verdict(other)) => one.verdict == other.verdict,
            (Reply::Distance(one), Reply::Distance(other)) => {
                (*one == 0.into()) == (*other == 0.into())
            }
            _ => false,
        };
        let wrong = unnamed.iter().filter(|other| is_alike(other)).count();
        wrong > self.log.right.iter().filter(|other| is_alike(other)).count()
    }

    /// Right distances refute a mistake of distance in any op, and right traces refute a mistake of
    /// scheduling in the verdicts.
    fn refutations(&self, flaw: Flaw, others: &[Flaw]) -> impl Iterator<Item = &Exchange> {
        self.log.all().filter(move |reply| {
            let op = reply.request.op();
            let is_simpler = op == Op::Distance || (op.gives_schedule() && self.op == Op::Verdict);
            (op == self.op || is_simpler) && fit_beside(flaw, others, reply) == Fit::Refuted
        })
    }
}

/// How `flaw` fits alone, or together with the `others` if it has an effect and does not fit alone.
fn fit_beside(flaw: Flaw, others: &[Flaw], exchange: &Exchange) -> Fit {
    let alone = fit(&[flaw], exchange, SHORT_JOBS);
    let mut all = others.to_vec();
    all.retain(|&it| it != flaw);
    if all.is_empty() || !matches!(alone, Fit::Differs | Fit::Refuted) {
        return alone;
    }
    all.push(flaw);
    fit(&all, exchange, SHORT_JOBS)
}

fn fit(flaws: &[Flaw], exchange: &Exchange, max_jobs: u64) -> Fit {
    let behaviour = Behaviour { rule_set: exchange.request.rule_set, flaws: Flaws(flaws.into()) };
    // With m read as the misses allowed, m = k leaves no error state to measure a distance to.
    let is_undefined = flaws.iter().any(|flaw| matches!(flaw, Flaw::MAsMisses { .. }))
        && exchange.request.set.tasks().iter().any(|task| task.m == task.k);
    match fit_of(&behaviour, exchange, max_jobs) {
        Fit::Differs | Fit::Refuted if is_undefined => Fit::Unknown,
        fit => fit,
    }
}

/// Whether some form of `mistake` leads to this failure, alone or beside other bugs.
pub fn is_made_by(mistake: &Mistake, failure: &Failure) -> bool {
    mistake.forms.iter().any(|&flaw| match fit(&[flaw], &failure.exchange, MAX_JOBS) {
        Fit::Predicts => true,
        // Many mistakes change nearly every distance, so only an exact match counts there.
        Fit::Differs | Fit::Unknown => failure.op() != Op::Distance,
        Fit::Refuted | Fit::Unaffected => false,
    })
}

/// Whether some forms of several mistakes lead to this failure together.
pub fn is_made_by_all(mistakes: &[&Mistake], failure: &Failure) -> bool {
    let mut mixtures = vec![Vec::new()];
    for mistake in mistakes {
        let with_form =
            |&form| mixtures.iter().map(move |flaws: &Vec<Flaw>| [&flaws[..], &[form]].concat());
        mixtures = mistake.forms.iter().flat_map(with_form).take(MAX_MIXTURES).collect();
    }
    let predicts = |flaws: &Vec<Flaw>| fit(flaws, &failure.exchange, MAX_JOBS) == Fit::Predicts;
    mistakes.len() > 1 && mixtures.iter().any(predicts)
}

/// Whether a flawless scheduler under other rules would go wrong as this failure does.
pub fn follows_from(rule_set: RuleSet, exchange: &Exchange) -> bool {
    fit_of(&Behaviour::flawless(rule_set), exchange, MAX_JOBS) == Fit::Predicts
}

fn fit_of(behaviour: &Behaviour, exchange: &Exchange, max_jobs: u64) -> Fit {
    let request = &exchange.request;
    let Some(given) = exchange.reply() else {
        let may_hang = exchange.timed_out() && request.op() == Op::Verdict;
        return match may_hang.then(|| predict(behaviour, exchange, max_jobs)) {
            Some(Prediction::NeverReturns) => Fit::Predicts,
            Some(Prediction::TooLong) => Fit::Unknown,
            None if behaviour.fails_on(request) && !exchange.timed_out() => Fit::Predicts,
            _ => Fit::Unaffected,
        };
    };
    if request.ask.until().is_some() && !behaviour.fails_on(request) {
        return fit_of_schedule(behaviour, exchange, max_jobs);
    }
    let agrees = |predicted: &Reply| match (predicted, given) {
        // What the prediction leaves open is as the reply says.
        (Reply::Verdict(predicted), Reply::Verdict(given)) => given.is_part_of(&Expectation {
            transient: predicted.transient.or(given.transient),
            period: predicted.period.or(given.period),
            sequence: predicted.sequence.clone().or(given.sequence.clone()),
            ..predicted.clone()
        }),
        _ => predicted == given,
    };
    match predict(behaviour, exchange, max_jobs) {
        Prediction::TooLong | Prediction::Open => Fit::Unknown,
        Prediction::Says(it) if agrees(&it) && exchange.has_failed() => Fit::Predicts,
        Prediction::Says(it) if agrees(&it) || exchange.expected.is_borne_out_by(&it) => {
            Fit::Unaffected
        }
        _ if exchange.has_failed() => Fit::Differs,
        // An `ordered` distance is right, and may yet be any number.
        _ if request.op() == Op::Distance && *given != exchange.expected => Fit::Unknown,
        _ => Fit::Refuted,
    }
}

fn predict(behaviour: &Behaviour, exchange: &Exchange, max_jobs: u64) -> Prediction {
    // A faulty scheduler may need longer than the right one.
    let max_jobs = exchange.max_jobs.saturating_mul(2).min(max_jobs);
    behaviour.predict(&exchange.request, exchange.reply(), max_jobs)
}

/// A wrong schedule counts to the end of its first wrong slice or pause.
fn fit_of_schedule(behaviour: &Behaviour, exchange: &Exchange, max_jobs: u64) -> Fit {
    let (request, given) = (&exchange.request, exchange.slices());
    let departure = exchange.counts_until();
    let mut until = departure;
    if exchange.has_failed() {
        until = holder(given, departure).1.saturating_add(1).min(exchange.horizon());
    }
    let in_reach = request.set.time_for(max_jobs);
    match first_disagreement(behaviour, exchange, until.min(in_reach)) {
        Some((time, _)) if time < departure => Fit::Refuted,
        Some((time, task))
            if time == departure && task == holder(exchange.expected.slices(), time).0 =>
        {
            Fit::Unaffected
        }
        Some(_) => Fit::Differs,
        None if exchange.has_failed() && departure < in_reach => Fit::Predicts,
        None => Fit::Unaffected,
    }
}

/// The first instant before `until` at which `behaviour` runs another task than the reply, and that
/// task.
pub fn first_disagreement(
    behaviour: &Behaviour,
    exchange: &Exchange,
    until: Time,
) -> Option<(Time, Option<usize>)> {
    let mut scheduler = behaviour.scheduler(&exchange.request);
    while scheduler.schedule.now() < until {
        let now = scheduler.schedule.now();
        let (given, end) = holder(exchange.slices(), now);
        let slice = scheduler.step(end.min(until), given.filter(|_| behaviour.rule_set.any_tie));
        let task = slice.map(|slice| slice.task);
        if task != given {
            return Some((now, task));
        }
    }
    None
}
