//! The report as JUnit XML: a test case for each finding, and one for each part that has none.

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::summary::{Conclusion, Report};

impl Report {
    /// `variant` tells this run from others of the same name, such as other shards.
    pub(crate) fn to_junit(&self, variant: &str) -> String {
        let run = format!("{} {variant}", self.name()).trim_end().to_owned();
        let mut suite = TestSuite::new(run.as_str());
        suite.add_property(("seed", self.seed.to_string().as_str()));
        suite.set_system_out(self.to_string());
        for mut case in self.findings_as_cases().into_iter().chain(self.other_cases()) {
            case.set_classname(format!("dbp.validate.{run}"));
            suite.add_test_case(case);
        }
        let mut report = quick_junit::Report::new("dbp validate");
        report.add_test_suite(suite);
        report.to_string().expect("writing text to memory does not fail")
    }

    fn findings_as_cases(&self) -> Vec<TestCase> {
        let mut cases = Vec::new();
        for (index, finding) in self.findings.iter().enumerate() {
            let mut name = finding.title();
            let twins = self.findings[..index].iter().filter(|it| it.title() == name).count();
            if twins > 0 {
                name += &format!(" ({})", twins + 1);
            }
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
            status.set_type(finding.kind()).set_message(finding.summary());
            status.set_description(self.details(finding));
            cases.push(TestCase::new(name, status));
        }
        cases
    }

    fn other_cases(&self) -> Vec<TestCase> {
        let mut cases = Vec::new();
        // A run that compared too little must not look green.
        if self.conclusion() == Conclusion::NothingCompared {
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
            status.set_message(format!("{}: {}", self.headline(), self.coverage.gaps().join("; ")));
            cases.push(TestCase::new("protocol", status));
        } else if self.findings.iter().all(|it| it.fault().is_none()) {
            cases.push(TestCase::new("protocol", TestCaseStatus::success()));
        }
        for op in self.declared.iter().flat_map(|declared| &declared.ops) {
            if self.findings.iter().any(|it| it.place() == op.word()) {
                continue;
            }
            let compared = self.coverage.compared_by_op.get(op).copied().unwrap_or(0);
            let mut status = TestCaseStatus::skipped();
            if self.coverage.failed_ops.contains(op) {
                status.set_message("its failures belong to a finding that another op shows");
            } else if compared == 0 {
                status.set_message("no reply was compared");
            } else {
                status = TestCaseStatus::success();
            }
            let mut case = TestCase::new(op.word(), status);
            case.set_assertions(compared as usize);
            cases.push(case);
        }
        cases
    }
}
