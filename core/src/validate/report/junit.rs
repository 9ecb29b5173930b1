//! Writes the report as JUnit XML. There is always one test case for the protocol and one for each
//! op, and each known finding adds a skipped one.

use std::time::Duration;

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::summary::{Conclusion, Report};
use crate::model::Op;

impl Report {
    /// `variant` distinguishes this run from others of the same name, such as other shards.
    pub(crate) fn to_junit(&self, variant: &str) -> String {
        let run = format!("{} {variant}", self.name()).trim_end().to_owned();
        let mut suite = TestSuite::new(run.as_str());
        suite.add_property(("seed", self.seed.to_string().as_str()));
        suite.set_system_out(self.to_string());
        // Viewers split a class name into packages at its dots.
        let class = format!("dbp.validate.{}", run.replace('.', "_"));
        let ops = self.declared.iter().flat_map(|declared| &declared.ops);
        for op in [None].into_iter().chain(ops.copied().map(Some)) {
            let mut case = TestCase::new(op.map_or("protocol", Op::word), self.status(op));
            case.set_classname(class.as_str());
            case.set_time(
                op.and_then(|op| self.coverage.time_by_op.get(&op).copied()).unwrap_or_default(),
            );
            suite.add_test_case(case);
        }
        for finding in &self.known {
            let mut status = TestCaseStatus::skipped();
            status.set_message(format!("a known finding: {finding}"));
            let mut case = TestCase::new(format!("known: {}", finding.title()), status);
            case.set_classname(class.as_str()).set_time(Duration::ZERO);
            suite.add_test_case(case);
        }
        let time = self.coverage.time_by_op.values().sum();
        suite.set_time(time);
        let mut report = quick_junit::Report::new("dbp validate");
        let skipped = format!(" skipped=\"{}\"", suite.skipped);
        report.set_time(time);
        report.add_test_suite(suite);
        // Jenkins's schema forbids `skipped` on the root element, which has its first occurrence.
        report.to_string().expect("writing text to memory does not fail").replacen(&skipped, "", 1)
    }

    /// The op `None` stands for the protocol: hello, the exit, and whether enough was compared.
    fn status(&self, op: Option<Op>) -> TestCaseStatus {
        let findings: Vec<_> = self.findings.iter().filter(|it| it.op() == op).collect();
        let mut status = TestCaseStatus::skipped();
        match (findings.first(), op) {
            (Some(first), _) => {
                let lines: Vec<_> = findings.iter().map(ToString::to_string).collect();
                let details =
                    findings.iter().map(|it| format!("--- {it}\n\n{}\n", self.details(it)));
                status = TestCaseStatus::non_success(NonSuccessKind::Failure);
                status.set_type(first.kind()).set_message(lines.join(" | "));
                status.set_description(details.collect::<String>());
            }
            (None, None) if self.fails_for_mended() => {
                status = TestCaseStatus::non_success(NonSuccessKind::Failure);
                status
                    .set_type("mended")
                    .set_message("a known finding is mended; save the folder again");
            }
            // A run that compared too little must not look green.
            (None, None) if self.conclusion() == Conclusion::NothingCompared => {
                status = TestCaseStatus::non_success(NonSuccessKind::Error);
                status.set_message(format!("{}: {}", self.headline(), self.gaps().join("; ")));
            }
            (None, Some(op))
                if self.coverage.failed_ops.contains(&op) && !self.findings.is_empty() =>
            {
                status.set_message("its failures belong to a finding that another op shows");
            }
            (None, Some(op)) if !self.coverage.compared_by_op.contains_key(&op) => {
                status.set_message("no reply was compared");
            }
            (None, _) => status = TestCaseStatus::success(),
        }
        status
    }
}
