//! The report as JUnit XML: a test case for each declared op, and one for the protocol.

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::Report;

impl Report {
    pub(crate) fn to_junit(&self) -> String {
        let failure = || {
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
            status.set_type(self.fault().map_or("wrong_answer", |fault| fault.kind.word()));
            status.set_message(self.headline()).set_description(self.to_string());
            status
        };
        let skipped = |why: &str| {
            let mut status = TestCaseStatus::skipped();
            status.set_message(why);
            status
        };
        let failed_op = self.finding().map(|finding| finding.probe.ask.op());
        let mut statuses = vec![match (&self.failure, failed_op) {
            (Some(_), None) => ("protocol", failure(), 0),
            // A run that compared nothing must not look green.
            (None, _) if self.compared() == 0 => {
                let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
                status.set_message(self.headline());
                ("protocol", status, 0)
            }
            _ => ("protocol", TestCaseStatus::success(), 0),
        }];
        for &op in self.declared.iter().flat_map(|declared| &declared.ops) {
            let compared = self.compared.get(&op).copied().unwrap_or(0);
            let status = match failed_op {
                Some(failed) if failed == op => failure(),
                Some(_) => skipped("the run stopped at a failure of another op"),
                None if compared == 0 => skipped("no reply was compared"),
                None => TestCaseStatus::success(),
            };
            statuses.push((op.word(), status, compared));
        }

        let mut suite = TestSuite::new(self.name());
        suite.add_property(("seed", self.seed.to_string().as_str()));
        suite.set_system_out(self.to_string());
        for (name, status, compared) in statuses {
            let mut case = TestCase::new(name, status);
            case.set_classname("dbp.validate").set_assertions(compared as usize);
            suite.add_test_case(case);
        }
        let mut report = quick_junit::Report::new("dbp validate");
        report.add_test_suite(suite);
        report.to_string().expect("writing text to memory does not fail")
    }
}
