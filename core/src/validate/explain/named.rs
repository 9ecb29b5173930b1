//! A finding for each cause of the theory.

use super::evidence::{Evidence, Failure};
use super::example::Example;
use super::finding::{Diagnosis, Finding};
use super::shrink::Bug;
use super::symptom::{Kind, Symptom};
use super::theory::{Cause, Fit, Theory};
use crate::model::Op;
use crate::validate::declared::Capabilities;
use crate::validate::judge::{Exchange, Interview};
use crate::validate::scheduler::{Flaw, Mistake};

/// Other rules, or a known mistake.
pub struct NamedBug<'a> {
    cause: Cause,
    theory: &'a Theory,
    without: Theory,
    alone: Theory,
    rules_only: Theory,
}

impl<'a> NamedBug<'a> {
    pub fn new(cause: Cause, theory: &'a Theory) -> Self {
        let rules_only = theory.only(Cause::Rules);
        Self {
            cause,
            theory,
            without: theory.without(cause),
            alone: theory.only(cause),
            rules_only,
        }
    }

    /// Whether the reply would be unexplained without this cause. Where two mistakes each lead to
    /// the same wrong reply, both count.
    pub fn affects(&self, exchange: &Exchange) -> bool {
        self.without.fit(exchange) == Fit::No
            || (self.rules_only.fit(exchange) == Fit::No && self.alone.fit(exchange) == Fit::Yes)
    }

    pub fn diagnosis(&self, declared: &Capabilities) -> Vec<Diagnosis> {
        let mut diagnosis = Vec::new();
        match self.cause {
            Cause::Mistake(mistake) => {
                diagnosis.push(Diagnosis::Mistake(mistake));
                let steps = self.theory.steps.iter().filter(|it| it.change.cause() == self.cause);
                diagnosis
                    .extend(steps.flat_map(|step| &step.alike).map(|it| Diagnosis::Mistake(it)));
            }
            Cause::Rules => {
                let misfits = self.theory.misfits(declared);
                let rules = misfits
                    .iter()
                    .flat_map(|(declared, closest)| closest.differences_from(*declared));
                diagnosis.extend(rules.map(|(name, value)| Diagnosis::Rule { name, value }));
                // It is as often a mistake as it is meant.
                if misfits
                    .iter()
                    .any(|(declared, closest)| closest.rules.overrun && !declared.rules.overrun)
                {
                    diagnosis.push(Diagnosis::Mistake(Mistake::of(Flaw::Overruns)));
                }
            }
        }
        let mut distinct = Vec::new();
        for item in diagnosis {
            if !distinct.contains(&item) {
                distinct.push(item);
            }
        }
        distinct
    }

    /// `None` if no reply shows the cause.
    pub fn finding(&self, interview: &mut Interview, evidence: &Evidence) -> Option<Finding> {
        let explained = evidence.items.iter().filter(|it| it.fit != Fit::No).map(|it| it.exchange);
        let affected = explained.filter(|exchange| self.affects(exchange));
        let failures: Vec<_> = affected.map(|it| Failure::new(it, &self.without)).collect();
        let shows_it = failures.iter().filter_map(|it| Some((self.noise(&it.exchange)?, it)));
        let (_, clearest) =
            shows_it.min_by_key(|&(noise, it)| (clarity(it), noise, it.plainness()))?;
        let bug = WithSymptom { bug: self, symptom: clearest.symptom };
        let example = Example::smallest(interview, &bug, &clearest.exchange);
        let finding = evidence.finding(example, &failures, &self.without);
        Some(Finding { diagnosis: self.diagnosis(interview.declared), ..finding })
    }
}

impl Bug for NamedBug<'_> {
    fn background(&self) -> &Theory {
        &self.without
    }

    fn noise(&self, exchange: &Exchange) -> Option<u8> {
        /// More than any noise of the background.
        const NEEDS_ANOTHER_MISTAKE: u8 = 3;
        if self.without.fit(exchange) != Fit::No || self.theory.fit(exchange) != Fit::Yes {
            None
        } else if self.alone.fit(exchange) == Fit::Yes {
            Some(self.without.noise(exchange))
        } else {
            Some(NEEDS_ANOTHER_MISTAKE)
        }
    }
}

/// Keeps a false "schedulable" from shrinking into a lesser symptom of the same mistake.
struct WithSymptom<'a> {
    bug: &'a NamedBug<'a>,
    symptom: Symptom,
}

impl Bug for WithSymptom<'_> {
    fn background(&self) -> &Theory {
        self.bug.background()
    }

    fn noise(&self, exchange: &Exchange) -> Option<u8> {
        let noise = self.bug.noise(exchange)?;
        let symptom = Kind::of(exchange, &self.background().behaviour(&exchange.request)).symptom;
        (symptom == self.symptom).then_some(noise)
    }
}

/// The simplest op shows a cause best. Among verdicts, the worst symptom does.
fn clarity(failure: &Failure) -> (u8, Option<Symptom>) {
    match failure.exchange.request.op() {
        Op::Distance => (0, None),
        Op::Trace => (1, None),
        Op::Pick => (2, None),
        Op::Verdict => (3, Some(failure.symptom)),
    }
}
