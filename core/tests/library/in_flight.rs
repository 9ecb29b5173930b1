//! Offsets and `overrun` in files.

use dbp::format::{Overrides, read};
use dbp::model::{LateJobs, Rules, TieBreak};

use crate::cases;

const TASKS: &str = "tasks: [{T: 4, C: 1, m: 2, k: 4}]\n";

fn rules_of(text: &str, overrides: &Overrides) -> Result<Rules, String> {
    let entry = read(text.as_bytes(), None, overrides).entries.remove(0);
    entry.map(|entry| entry.case.set.rules()).map_err(|error| error.to_string())
}

#[test]
fn an_offset_takes_part_in_the_choice_of_a_tick() {
    let forms = [
        "T (ms),C (ms),Phase (us),m,k\n4,1,0,2,4\n10,8,2500,3,4\n",
        "tasks: [{T: 4ms, C: 1ms, O: 0, m: 2, k: 4}, {T: 10ms, C: 8ms, O: 2.5ms, m: 3, k: 4}]",
        r#"[{"T": 4, "C": 1, "m": 2, "k": 4}, {"T": 10, "C": 8, "offset": 2.5, "m": 3, "k": 4}]"#,
    ];
    for form in forms {
        let case = &cases(form)[0];
        let times: Vec<_> = case.set.tasks().iter().map(|it| (it.period, it.offset)).collect();
        assert_eq!(times, [(40, 0), (100, 25)], "{form}");
        assert_eq!(&cases(case.to_yaml())[0], case);
        assert_eq!(&cases(case.to_json())[0], case);
    }
}

#[test]
fn a_caller_that_does_not_ask_meets_neither() {
    for text in ["T,C,O,m,k\n4,1,1,2,4\n", &format!("rules: {{overrun: true}}\n{TASKS}")] {
        assert!(rules_of(text, &Overrides::default()).unwrap_err().contains("jobs_in_flight"));
    }
    assert!(rules_of("T,C,O,m,k\n4,1,0,2,4\n", &Overrides::default()).is_ok());
}

#[test]
fn overrun_settles_the_open_rules_and_contradicts_none() {
    let mut overrides = Overrides::with_jobs_in_flight();
    let file = |rules: &str| format!("rules: {{{rules}}}\n{TASKS}");
    let overrunning = Ok(Rules::overrunning(TieBreak::Edf));
    assert_eq!(rules_of(&file("overrun: true"), &overrides), overrunning);
    let error = rules_of(&file("overrun: true, preemptive: true"), &overrides).unwrap_err();
    assert!(error.contains("line 1") && error.contains("--preemptive=false"), "{error}");

    overrides.overrun = Some(true);
    assert_eq!(rules_of(TASKS, &overrides), overrunning);
    let error = rules_of(&file("late_jobs: skip"), &overrides).unwrap_err();
    assert!(error.contains("--late-jobs abort"), "{error}");
    overrides.late_jobs = Some(LateJobs::Abort);
    assert_eq!(rules_of(&file("late_jobs: skip"), &overrides), overrunning);
}
