use crate::model::Op;
use crate::validate::declared::{Capabilities, Flags};
use crate::validate::protocol::{Reply, Request};
use crate::validate::report::{Conclusion, Report};
use crate::validate::run::{Options, Plan, run};
use crate::validate::scheduler::Flaw;
use crate::validate::subject::{Builtin, Direct, Faulty, Responder};

/// A responder that declares the given capabilities and answers with the given function.
pub struct Scripted<F>(pub Capabilities, pub F);

impl<F: FnMut(&Request) -> Result<Reply, String>> Responder for Scripted<F> {
    fn describe(&self) -> Capabilities {
        self.0.clone()
    }

    fn respond(&mut self, request: &Request) -> Result<Reply, String> {
        self.1(request)
    }
}

pub fn run_on<F>(declared: Capabilities, options: Options, answer: F) -> Report
where
    F: FnMut(&Request) -> Result<Reply, String> + Clone,
{
    let mut subject = Direct::new(|| Scripted(declared.clone(), answer.clone()));
    run(&mut subject, &Flags::default(), &options, Plan::Suite, &|_| {})
}

pub fn run_faulty(declared: Capabilities, cases: u64, mut scheduler: Faulty) -> Report {
    run_on(declared, few(cases), move |request| scheduler.respond(request))
}

pub fn with_flaws(flaws: &[Flaw]) -> Faulty {
    Faulty { flaws: flaws.to_vec(), ..Faulty::default() }
}

pub fn offering(ops: impl IntoIterator<Item = Op>) -> Capabilities {
    Capabilities::new("mine", ops)
}

pub fn few(cases: u64) -> Options {
    Options { cases, systems: false, ..Options::default() }
}

pub fn right(request: &Request) -> Result<Reply, String> {
    Builtin::oracle().respond(request)
}

#[track_caller]
pub fn assert_passes(report: &Report) {
    assert_eq!(report.conclusion(), Conclusion::Pass, "{report}");
}
