//! A scheduler with known mistakes: what `dbp serve --mistake` serves.

use super::traits::Responder;
use crate::model::{Ask, Op, Rules};
use crate::validate::declared::{Capabilities, GivenRules};
use crate::validate::protocol::{Reply, Request};
use crate::validate::scheduler::{Behaviour, Flaw, Flaws, Prediction};

/// Enough for the deepest case of the suite.
const MAX_JOBS: u64 = 400_000;

#[derive(Clone, Debug, Default)]
pub struct Faulty {
    pub flaws: Vec<Flaw>,
    /// Rules that it follows whatever it is asked.
    pub rules: GivenRules,
}

impl Responder for Faulty {
    fn describe(&self) -> Capabilities {
        let all = Capabilities::new("a faulty scheduler", Op::ALL);
        all.with_rules(Rules::all_with_overrun()).with_offsets(true)
    }

    fn respond(&mut self, request: &Request) -> Result<Reply, String> {
        let too_long = || Ok(Reply::Skip("too long".into()));
        if matches!(request.ask, Ask::Trace(until) if request.set.jobs_before(until) > MAX_JOBS) {
            return too_long();
        }
        let rule_set = self.rules.applied_to(request.rule_set());
        let behaviour = Behaviour { rule_set, flaws: Flaws(self.flaws.clone()) };
        match behaviour.predict(request, None, MAX_JOBS) {
            Prediction::Says(reply) => Ok(reply),
            Prediction::Runs { slices, .. } => Ok(Reply::Slices(slices)),
            Prediction::TooLong => too_long(),
            Prediction::Open => Ok(Reply::Skip("it depends on a tie".into())),
            Prediction::Fails => Err("it fails on such a request".into()),
            Prediction::NeverReturns => loop {
                std::thread::park();
            },
        }
    }
}
