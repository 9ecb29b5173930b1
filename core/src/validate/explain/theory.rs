//! What an implementation is taken to do: other rules than it declares, and known mistakes.

use crate::model::{Expectation, Op};
use crate::validate::declared::{Capabilities, RuleSet, Ties};
use crate::validate::judge::Exchange;
use crate::validate::protocol::{Reply, Request};
use crate::validate::scheduler::{Behaviour, Flaw, Mistake, Prediction, canonical};
use crate::validate::suite::Probe;

/// Enough for the deepest case of the suite.
const MAX_JOBS: u64 = 400_000;

/// The empty theory says that the implementation is right.
#[derive(Clone, Debug, Default)]
pub struct Theory {
    pub steps: Vec<Step>,
}

/// One departure from what is declared.
#[derive(Clone, Debug)]
pub struct Step {
    pub change: Change,
    /// Where it holds. Ops are often separate code, and so are the branches for each rule.
    pub scopes: Vec<Scope>,
    /// Other mistakes that fit the replies just as well.
    pub alike: Vec<&'static Mistake>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Ties(Ties),
    /// Jobs are preempted, skipped, aborted or let run as under these rules.
    Running(RuleSet),
    Flaw(Flaw),
}

/// The requests of one op: under one declared rule set for a rule, and under all for a flaw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scope {
    pub op: Op,
    pub rule_set: Option<RuleSet>,
}

/// What gets a finding of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Rules,
    Mistake(&'static Mistake),
}

/// Whether an implementation that behaves in some way would have given a reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    Yes,
    No,
    Unknown,
}

impl Change {
    pub fn cause(self) -> Cause {
        match self {
            Self::Flaw(flaw) => Cause::Mistake(Mistake::of(flaw)),
            Self::Ties(_) | Self::Running(_) => Cause::Rules,
        }
    }

    pub fn is_rule(self) -> bool {
        !matches!(self, Self::Flaw(_))
    }

    pub fn scope_of(self, request: &Request) -> Scope {
        Scope { op: request.op(), rule_set: self.is_rule().then(|| request.rule_set()) }
    }

    pub fn apply_to(self, behaviour: &mut Behaviour) {
        match self {
            Self::Ties(ties) => behaviour.rule_set = behaviour.rule_set.with_ties(ties),
            Self::Running(rules) => behaviour.rule_set = rules.with_ties(behaviour.rule_set.ties()),
            Self::Flaw(flaw) if behaviour.flaws.0.contains(&flaw) => {}
            Self::Flaw(flaw) => behaviour.flaws.0.push(flaw),
        }
    }

    /// Whether the two give different values to the same rules.
    fn excludes(self, other: Self) -> bool {
        self != other
            && matches!(
                (self, other),
                (Self::Ties(_), Self::Ties(_)) | (Self::Running(_), Self::Running(_))
            )
    }
}

impl Theory {
    pub fn add(&mut self, new: Step) {
        for step in self.steps.iter_mut().filter(|step| step.change.excludes(new.change)) {
            step.scopes.retain(|scope| !new.scopes.contains(scope));
        }
        self.steps.retain(|step| !step.scopes.is_empty());
        match self.steps.iter_mut().find(|step| step.change == new.change) {
            Some(step) => step.scopes.extend(new.scopes),
            None => self.steps.push(new),
        }
    }

    pub fn causes(&self) -> Vec<Cause> {
        let mut causes = Vec::new();
        for cause in self.steps.iter().map(|step| step.change.cause()) {
            if !causes.contains(&cause) {
                causes.push(cause);
            }
        }
        causes
    }

    pub fn without(&self, cause: Cause) -> Self {
        self.filtered(|change| change.cause() != cause)
    }

    /// The closest rules, with no mistake but `cause`.
    pub fn only(&self, cause: Cause) -> Self {
        self.filtered(|change| change.is_rule() || change.cause() == cause)
    }

    pub fn filtered(&self, keep: impl Fn(Change) -> bool) -> Self {
        Self { steps: self.steps.iter().filter(|step| keep(step.change)).cloned().collect() }
    }

    pub fn behaviour(&self, request: &Request) -> Behaviour {
        let mut behaviour = Behaviour::flawless(request.rule_set());
        for step in &self.steps {
            if step.scopes.contains(&step.change.scope_of(request)) {
                step.change.apply_to(&mut behaviour);
            }
        }
        behaviour
    }

    pub fn fit(&self, exchange: &Exchange) -> Fit {
        fit_of(&self.behaviour(&exchange.request), exchange, jobs_to_predict(exchange))
    }

    /// Whether the implementation would take too long over `probe`, though the right answer is near.
    pub fn is_out_of_reach(&self, probe: &Probe) -> bool {
        let behaviour = self.behaviour(&probe.request);
        probe.request.op() == Op::Verdict
            && behaviour != Behaviour::flawless(probe.request.rule_set())
            && behaviour.predict(&probe.request, None, budget(probe.max_jobs))
                == Prediction::TooLong
    }

    /// How much the theory's causes play into an exchange: 0 if they change nothing about the
    /// answer, 1 if only the rules do, and 2 if a mistake does.
    pub fn noise(&self, exchange: &Exchange) -> u8 {
        let behaviour = self.behaviour(&exchange.request);
        if behaviour == Behaviour::flawless(exchange.request.rule_set()) {
            return 0;
        }
        let predict = |it: &Behaviour| {
            let mut prediction =
                it.predict(&exchange.request, exchange.reply(), jobs_to_predict(exchange));
            // What the reply leaves out cannot play into it.
            if let Prediction::Says(Reply::Verdict(verdict)) = &mut prediction
                && let Some(Reply::Verdict(given)) = exchange.reply()
                && (given.verdict != verdict.verdict || given.horizon() == 0)
            {
                *verdict = Expectation { verdict: verdict.verdict, ..Expectation::default() };
            }
            prediction
        };
        let prediction = predict(&behaviour);
        if prediction != predict(&Behaviour::flawless(behaviour.rule_set)) {
            return 2;
        }
        u8::from(prediction != predict(&Behaviour::flawless(exchange.request.rule_set())))
    }

    /// The rules that are followed where `declared` are asked for. Where ops differ, a trace is
    /// the best witness.
    pub fn closest_to(&self, declared: RuleSet) -> RuleSet {
        let mut behaviour = Behaviour::flawless(declared);
        for op in [Op::Verdict, Op::Pick, Op::Trace] {
            let scope = Scope { op, rule_set: Some(declared) };
            for step in self.steps.iter().filter(|step| step.scopes.contains(&scope)) {
                step.change.apply_to(&mut behaviour);
            }
        }
        behaviour.rule_set
    }

    /// Each declared rule set that is not followed, with the one that is.
    pub fn misfits(&self, declared: &Capabilities) -> Vec<(RuleSet, RuleSet)> {
        let pairs = declared.rule_sets.iter().map(|&it| (it, self.closest_to(it)));
        pairs.filter(|(declared, closest)| declared != closest).collect()
    }
}

pub fn jobs_to_predict(exchange: &Exchange) -> u64 {
    budget(exchange.max_jobs)
}

/// A faulty scheduler may need longer than the right one.
fn budget(max_jobs: u64) -> u64 {
    max_jobs.saturating_mul(2).min(MAX_JOBS)
}

pub fn fit_of(behaviour: &Behaviour, exchange: &Exchange, max_jobs: u64) -> Fit {
    if exchange.is_skipped() {
        return Fit::Unknown;
    }
    let fits = if *behaviour == Behaviour::flawless(exchange.request.rule_set()) {
        !exchange.has_failed()
    } else {
        match (behaviour.predict(&exchange.request, exchange.reply(), max_jobs), exchange.reply()) {
            (Prediction::NeverReturns, _) => exchange.timed_out(),
            (Prediction::Fails, reply) => reply.is_none() && !exchange.timed_out(),
            (Prediction::TooLong, _) if exchange.timed_out() => return Fit::Unknown,
            (_, None) => false,
            (Prediction::TooLong | Prediction::Open, _) => return Fit::Unknown,
            (prediction, Some(reply)) => agrees(&prediction, reply),
        }
    };
    if fits { Fit::Yes } else { Fit::No }
}

/// Whether `reply` is what was predicted, as far as the prediction goes.
fn agrees(prediction: &Prediction, reply: &Reply) -> bool {
    match (prediction, reply) {
        (Prediction::Runs { slices, known_until }, Reply::Slices(given)) => {
            *slices == canonical(given, *known_until)
        }
        (Prediction::Says(Reply::Verdict(predicted)), Reply::Verdict(given)) => {
            // What the prediction leaves open is as the reply says.
            let whole = Expectation {
                transient: predicted.transient.or(given.transient),
                period: predicted.period.or(given.period),
                sequence: predicted.sequence.clone().or(given.sequence.clone()),
                ..predicted.clone()
            };
            given.is_part_of(&whole)
        }
        (Prediction::Says(predicted), _) => predicted == reply,
        _ => false,
    }
}
