//! The report as JSON.

use std::collections::BTreeMap;

use serde_json::Value;

use super::summary::{Conclusion, Report};
use crate::format::json::{Object, instant};
use crate::validate::explain::{Finding, Repeat, Shown};
use crate::validate::protocol::hello;

impl Report {
    /// Returns the report as one line of JSON, without a newline.
    pub fn to_json(&self) -> String {
        let result = match self.conclusion() {
            Conclusion::Pass => "pass",
            Conclusion::Fail => "fail",
            Conclusion::NothingCompared => "undecided",
        };
        let coverage = &self.coverage;
        let gaps = (self.conclusion() == Conclusion::NothingCompared).then(|| self.gaps());
        let findings: Vec<_> = self.findings.iter().map(|it| self.finding_to_json(it)).collect();
        Object::new()
            .with("result", result)
            .with("seed", self.seed)
            .with("cases", coverage.cases)
            .with("compared", self.compared())
            .with("skipped", self.skipped())
            .with_some("name", self.declared.as_ref().map(|declared| declared.name.as_str()))
            .with("compared_by_op", counts(&coverage.compared_by_op, |op| op.word()))
            .with("skip_reasons", counts(&coverage.skip_reasons, String::as_str))
            .with("not_asked", counts(&coverage.not_asked, |why| why.reason()))
            .with_some("reasons", gaps)
            .with_some("cut_short", self.cut_short())
            .with_some("failure", findings.first().cloned())
            .with("findings", Value::from_iter(findings))
            .with("known", Value::from_iter(self.known.iter().map(|it| self.finding_to_json(it))))
            .with("mended", Value::from_iter(self.mended().iter().map(|it| it.to_string_lossy())))
            .and(self.balance_to_json())
            .with("closest_rules", self.closest_rules.map(Object::from))
            .with("flags", Value::from_iter(self.flags.words()))
            .with("untested", Value::from_iter(self.untested().into_iter().flat_map(|it| it.keys)))
            .with_some(
                "limits",
                self.declared.as_ref().map(|declared| Object::from(declared.limits)),
            )
            .with("deepest", instant(coverage.deepest))
            .with("most_tasks", coverage.sizes.most_tasks)
            .with("most_periods", coverage.sizes.most_periods)
            .with("most_ready", coverage.sizes.most_ready)
            .with("longest_trace", coverage.sizes.longest_trace)
            .with("jobs", coverage.sizes.jobs)
            .with("warnings", Value::from_iter(self.all_warnings()))
            .line()
    }

    fn finding_to_json(&self, finding: &Finding) -> Object {
        let (request, original) = match &finding.shown {
            Shown::AtHello(_) | Shown::AtRestart(_) => (Some(hello()), Some(hello())),
            Shown::Case(it) => {
                (Some(it.failure.exchange.request.to_json()), Some(it.original.to_json()))
            }
            Shown::AtExit(_) => (None, None),
        };
        let exchange = finding.exchange();
        let fault = finding.fault();
        let stderr = finding.stderr();
        Object::new()
            .with("kind", finding.kind())
            .with("summary", finding.to_string())
            .with("request", request)
            .with("expected", exchange.map(|it| it.expected.to_json()))
            .with("actual", exchange.and_then(|it| it.reply()).map(|it| it.to_json()))
            .with("diagnosis", Value::from_iter(finding.diagnosis.iter().map(ToString::to_string)))
            .with("original", original)
            .with("failed", finding.failed)
            .with("may_follow_from", Value::from(finding.may_follow_from))
            .with("only_when", finding.only_when())
            .with_some("recorded", finding.by_likeness.map(|_| finding.recorded()))
            .with_some("by_likeness", finding.by_likeness)
            .with_some("file", finding.file.as_ref().map(|path| path.to_string_lossy()))
            .with_some("order", finding.order.map(|order| order.to_string()))
            .with_some("parts_at", exchange.and_then(|it| it.parts_at).map(instant))
            .with_some(
                "repeats",
                finding
                    .example()
                    .filter(|it| it.repeat != Repeat::NotTried)
                    .map(|_| finding.repeats()),
            )
            .with_some(
                "last_steps",
                exchange.map(|it| it.last_steps.clone()).filter(|it| !it.is_empty()),
            )
            .with_some("error", fault.map(|fault| fault.what.as_str()))
            .with_some("hint", fault.and_then(|fault| fault.kind.hint(self.host)))
            .with_some("stdout", fault.and_then(|fault| fault.output.as_deref()))
            .with_some("stderr", (fault.is_some() || !stderr.is_empty()).then(|| stderr.join("\n")))
            .with_some("replay", finding.replay.as_deref())
    }
}

fn counts<'a, K>(counts: &'a BTreeMap<K, u64>, word: fn(&'a K) -> &'a str) -> Value {
    counts.iter().map(|(key, &count)| (word(key), count)).collect()
}
