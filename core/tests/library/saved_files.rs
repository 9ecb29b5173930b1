//! Files that users have saved must open, whole, in every release. Never edit these fixtures.

use dbp::model::{LateJobs, Rules, Task, TaskSet, TieBreak, Verdict};

use crate::cases;

#[test]
fn a_task_set_of_format_1() {
    let yaml = include_str!("../data/format-1/set.yaml");
    let json = include_str!("../data/format-1/set.json");
    let case = &cases(yaml)[0];
    let sensor = Task::new(40, 10, 2, 4).with_deadline(35).with_initial("0101".parse().unwrap());
    let rules = Rules::new(TieBreak::Rm, true, LateJobs::Abort);
    assert_eq!(case.set, TaskSet::new(rules, vec![sensor, Task::new(100, 15, 3, 4)]).unwrap());
    assert_eq!((case.name.as_deref(), case.about.as_deref()), (Some("all"), Some("Every key.")));
    assert_eq!(
        [case.labels.task(0), case.labels.task(1), case.labels.time(35)],
        ["sensor", "τ2", "3.5 ms"]
    );
    assert_eq!(case.expect, Some(Verdict::Schedulable { transient: 200, period: 200 }.into()));
    assert_eq!(cases(json), std::slice::from_ref(case));
}

#[test]
fn a_task_set_of_format_2() {
    let yaml = include_str!("../data/format-2/set.yaml");
    let json = include_str!("../data/format-2/set.json");
    let case = &cases(yaml)[0];
    let late = Task::new(100, 15, 3, 4).with_deadline(10).with_offset(225);
    let tasks = vec![Task::new(40, 10, 2, 4), late];
    assert_eq!(case.set, TaskSet::new(Rules::overrunning(TieBreak::Rm), tasks).unwrap());
    assert_eq!(cases(json), std::slice::from_ref(case));
    assert_eq!([case.to_yaml(), case.to_json() + "\n"], [yaml, json]);
}

#[test]
fn saved_cases_keep_their_questions() {
    for text in [
        include_str!("../data/format-1/saved.yaml"),
        include_str!("../data/format-2/saved.yaml"),
        include_str!("../data/format-3/saved.yaml"),
    ] {
        let written: Vec<_> = cases(text).iter().map(|case| case.to_yaml()).collect();
        assert_eq!(written.join("---\n"), text);
    }
}

#[test]
fn findings_of_the_parse_target_stay_fixed() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/regressions"));
    let paths: Vec<_> = folder.unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(paths.iter().any(|path| path.extension().is_some_and(|it| it == "bin")), "{paths:?}");
    for path in paths {
        assert_eq!(
            dbp::harness::parse(&std::fs::read(&path).unwrap()),
            Ok(()),
            "{}",
            path.display()
        );
    }
}
