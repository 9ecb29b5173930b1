//! One cause of failures, with all that the report says about it.

use super::example::Example;
use super::order::Order;
use super::symptom::Symptom;
use super::traits::Trait;
use crate::validate::judge::Exchange;
use crate::validate::scheduler::Mistake;
use crate::validate::subject::Fault;

#[derive(Clone, Debug)]
pub struct Finding {
    pub shown: Shown,
    /// That of the case that is shown.
    pub symptom: Symptom,
    /// The worst among all the requests that it affects.
    pub worst: Symptom,
    /// Empty if the cause has no name.
    pub diagnosis: Vec<Diagnosis>,
    /// How many requests it affects.
    pub failed: usize,
    pub only_when: Vec<Trait>,
    /// For wrong distances, whether they still order jobs rightly.
    pub order: Option<Order>,
    /// The command that brings it about again.
    pub replay: Option<String>,
}

#[derive(Clone, Debug)]
pub enum Shown {
    AtHello(Fault),
    Case(Box<Example>),
    /// After the last reply.
    AtExit(Fault),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Diagnosis {
    /// The replies are right under this value of a rule, together with any other that is listed.
    Rule {
        name: &'static str,
        value: String,
    },
    Mistake(&'static Mistake),
}

impl Diagnosis {
    /// The form in the JSON report.
    pub fn code(&self) -> String {
        match self {
            Self::Rule { name, value } => format!("{name}={value}"),
            Self::Mistake(mistake) => mistake.name.into(),
        }
    }
}

impl Finding {
    /// Of one failure, about which nothing more is known.
    pub fn new(shown: Shown, symptom: Symptom) -> Self {
        Self {
            shown,
            symptom,
            worst: symptom,
            diagnosis: Vec::new(),
            failed: 1,
            only_when: Vec::new(),
            order: None,
            replay: None,
        }
    }

    pub fn example(&self) -> Option<&Example> {
        if let Shown::Case(example) = &self.shown { Some(example) } else { None }
    }

    pub fn exchange(&self) -> Option<&Exchange> {
        self.example().map(|example| &example.exchange)
    }

    pub fn fault(&self) -> Option<&Fault> {
        match &self.shown {
            Shown::AtHello(fault) | Shown::AtExit(fault) => Some(fault),
            Shown::Case(example) => example.exchange.fault(),
        }
    }

    /// The tail of the stderr that goes with it.
    pub fn stderr(&self) -> &[String] {
        match (self.fault(), self.example()) {
            (Some(fault), _) => &fault.stderr,
            (None, Some(example)) => &example.stderr,
            (None, None) => &[],
        }
    }

    pub fn is_about_rules(&self) -> bool {
        matches!(self.diagnosis.first(), Some(Diagnosis::Rule { .. }))
    }

    /// Sorts the most serious first, and conventions last.
    pub fn rank(&self) -> impl Ord + use<> {
        let harmless_distance = self.order == Some(Order::Kept);
        (
            self.is_about_rules(),
            harmless_distance,
            self.worst,
            self.symptom,
            std::cmp::Reverse(self.failed),
        )
    }
}
