//! YAML and JSON as other tools write them.

use dbp::format::{Overrides, read};

use crate::{assert_refused, cases};

/// A task with `more` keys.
fn task(more: &str) -> String {
    format!("{{T: 4, C: 1, m: 2, k: 4, {more}}}")
}

#[test]
fn an_anchor_that_is_defined_twice_is_refused_and_text_like_one_is_not() {
    let tagged = include_str!("../data/inputs/tagged-anchor.yaml");
    for text in [tagged, &tagged.replace("!!int ", ""), &tagged.replace("!!int ", "!x\n      ")] {
        assert_refused(text, &["anchor `c` is defined twice"]);
    }
    assert_refused(tagged, &["line 3"]);
    let text = format!("about: |\n  - &a x\n  - &a y\ntasks: [{}]\n", task(""));
    assert_eq!(cases(text)[0].about.as_deref(), Some("- &a x\n- &a y\n"));
    assert_refused(format!("tasks: [&t {}]\n---\ntasks: [*t]\n", task("")), &["unknown anchor"]);
}

#[test]
fn an_ampersand_is_an_anchor_only_where_the_parser_takes_it_for_one() {
    let tabbed =
        cases(include_str!("../data/inputs/ampersand.yaml").replace("wcet", "mk: 2/3\n    wcet"));
    assert_eq!([tabbed[0].labels.task(0), tabbed[0].labels.task(1)], ["R&D", "R&D 2"]);
    let aliased = |other: &str| {
        format!("about:\té R&t\n{other}\ntasks: [&t {},\n*t] # &t\n", task("name: 'a &t'"))
    };
    assert_eq!(cases(aliased("# - &t {T: 5}"))[0].set.tasks().len(), 2);
    assert_refused(aliased("name:\t&t x"), &["line 3", "anchor `t` is defined twice"]);
}

#[test]
fn a_set_may_say_how_it_was_simulated() {
    let plain = format!("tasks: [{}]\n", task(""));
    for key in [
        "duration: 100",
        "startTime: 0",
        "start_time: null",
        "sim: {start: 0ms, end: 9ms}",
        "simTime_ms: 9",
        "task_set: 7",
        "simulation: {runs: 2, seed: 1}",
    ] {
        let reading = read(format!("{key}\n{plain}").as_bytes(), None, &Overrides::default());
        assert_eq!(reading.entries[0].as_ref().unwrap().case, cases(&plain)[0]);
        assert_eq!(
            reading.warnings,
            [format!("unused keys: `{}`", key.split(':').next().unwrap())]
        );
    }
    for key in ["scheduler: edf", "switch_time: 1", "simulation: {cores: 2}", "run: {unit: us}"] {
        assert_refused(format!("{key}\n{plain}"), &["line 1", "unknown key"]);
    }
    assert_refused(format!("startTime: 5\n{plain}"), &["`startTime`: must be 0", "`offset`"]);
}

#[test]
fn the_list_may_be_called_a_task_set() {
    let plain = format!("name: x\ntasks: [{}]\n", task("initial: 0101"));
    for key in ["taskset", "task_set", "TaskSet"] {
        assert_eq!(cases(plain.replace("tasks", key)), cases(&plain));
        let json = cases(&plain)[0].to_json().replace("tasks", key);
        assert_eq!(cases(format!("[{json}]")), cases(&plain));
    }
    assert_refused(format!("{plain}taskset: []\n"), &["line 3", "twice"]);
}

#[test]
fn the_unit_of_a_set_serves_the_times_that_have_none() {
    let tasks = "tasks: [{T: 4, C: 500us, D_s: 0.003, m: 1, k: 1}]\n";
    for key in ["time_unit", "timeUnits", "unit"] {
        let case = &cases(format!("{key}: ms\n{tasks}"))[0];
        let task = &case.set.tasks()[0];
        let times = [task.period, task.wcet, task.deadline].map(|it| case.labels.time(it.into()));
        assert_eq!(times, ["4 ms", "0.5 ms", "3 ms"]);
    }
    assert_eq!(cases(format!("time_unit: ticks\ntasks: [{}]", task("")))[0].labels.time(4), "4");
    assert_refused(format!("time_unit: Hz\n{tasks}"), &["line 1", "not a unit"]);
    assert_refused(format!("time_unit: ms\nunit: us\n{tasks}"), &["line 2", "twice"]);
}

#[test]
fn tasks_may_stand_under_their_names() {
    let case = &cases(format!("tasks:\n  z: {}\n  a: {}\n", task(""), task("D: 3")))[0];
    assert_eq!([case.labels.task(0), case.labels.task(1)], ["z", "a"]);
    assert_eq!(case.set.tasks()[1].deadline, 3);
    assert_refused(format!("tasks:\n  a: {0}\n  a: {0}\n", task("")), &["line 3", "two tasks"]);
}

#[test]
fn harmless_keys_are_named_in_one_warning() {
    let more = "id: 7, name: a, priority: 1, bcet: 1, tags: [x], owner: Ann, core: 0";
    let text = format!("description: ours\ntasks: [{0}, {0}]\n", task(more));
    let reading = read(text.as_bytes(), None, &Overrides::default());
    assert_eq!(reading.entries[0].as_ref().unwrap().case.labels.task(0), "a #1");
    let unused = "unused keys: `description`, `id`, `priority`, `bcet`, `tags`, `owner`, `core`";
    assert_eq!(reading.warnings, [unused]);
}

#[test]
fn a_key_that_could_change_the_verdict_is_refused() {
    let refusals = [
        ("dedline: 2", "did you mean `deadline`"),
        ("ofset: 2", "did you mean `offset`"),
        ("due: 2", "did you mean `deadline`"),
        ("D:2", "unknown key"),
        ("foo: 2", "unknown key `foo`"),
        ("enabled: false", "unknown key `enabled`"),
        ("preemptive: true", "`rules`"),
        ("D: [2]", "single value"),
    ];
    for (more, words) in refusals {
        assert_refused(format!("tasks: [{}]", task(more)), &["line 1", words]);
    }
    let misspelt = format!("tasks: [{}]", task("dedline: 2"));
    assert!(read(misspelt.as_bytes(), None, &Overrides::default()).warnings.is_empty());
    assert_refused(format!("[{}, {}]", task("cpu: 0"), task("cpu: 1")), &["one processor"]);
    assert_refused(format!("cores: 2\ntasks: [{}]", task("")), &["unknown key `cores`"]);
}

#[test]
fn an_empty_expect_is_left_out_with_a_warning() {
    for empty in ["{}", "{verdict: }"] {
        let text = format!("tasks: [{}]\nexpect: {empty}\n", task(""));
        let reading = read(text.as_bytes(), None, &Overrides::default());
        assert_eq!(reading.entries[0].as_ref().unwrap().case.expect, None);
        assert!(reading.warnings[0].contains("`expect` is empty"));
    }
}

#[test]
fn a_time_under_an_unknown_key_is_not_taken_for_words() {
    assert_refused(include_str!("../data/inputs/response.yaml"), &["line 2", "`deadline`"]);
    let set = |more| format!("tasks: [{}]", task(more));
    for more in
        ["max_response: 3ms", "response_us: 3", "need: at most 3 ms", "slot_size: '<= 0,5 s'"]
    {
        assert_refused(set(more), &["gives a time"]);
    }
    assert_refused(set("required_response_time: 3"), &["`deadline`"]);
    assert_refused(set("m\u{304}: 1"), &["max_misses"]);
    let harmless = [
        "bcet: 1ms",
        "worst_response: 3ms",
        "runnable: Task_10ms",
        "purpose: reads the sensor about every 10 ms",
        "payload: 8 bytes",
        "D: 4, required_response_time: 4ms",
    ];
    for more in harmless {
        assert_eq!(cases(set(more)), cases(set("")), "{more}");
    }
}

#[test]
fn a_null_section_is_no_section() {
    let plain = format!("tasks: [{}]\n", task(""));
    for section in ["expect: null", "expect: ~", "expect:", "rules: null", "ask: null"] {
        assert_eq!(cases(format!("{plain}{section}\n")), cases(&plain), "{section}");
    }
    assert_eq!(cases(include_str!("../data/inputs/null-expect.yaml")), cases(&plain));
    let json = r#"{"tasks": [{"T": 4, "C": 1, "m": 2, "k": 4}], "expect": null}"#;
    assert_eq!(cases(json), cases(&plain));
}

#[test]
fn what_json_does_not_allow_is_named() {
    let causes = [
        ("{\"tasks\": [\n{\"T\": 4},\n]}", ["line 3", "trailing comma"]),
        ("{\"tasks\": [\n{\"T\": 4, }]}", ["line 2", "trailing comma"]),
        ("{\"tasks\": [ // ours\n]}", ["line 1, column 13", "comment"]),
        ("{\"tasks\": [{\"T\": NaN}]}", ["line 1", "NaN"]),
        ("/* ours */\n{\"tasks\": []}", ["line 1", "comment"]),
    ];
    for (text, words) in causes {
        assert_refused(text, &words);
    }
}

#[test]
fn white_space_that_yaml_does_not_allow_is_named() {
    assert_refused("tasks:\n\t- {T: 4}\n", &["line 2", "not tabs"]);
    assert_refused("name:\u{a0}x\ntasks:\n- {T: 4}\n", &["line 2", "no-break space"]);
}

#[test]
fn each_set_of_a_list_has_its_own_line_and_result() {
    let yaml = format!("- tasks: [{0}]\n- tasks: 5\n- tasks: [{0}]\n", task(""));
    let set = r#"{"tasks": [{"T": 4, "C": 1, "m": 2, "k": 4}]}"#;
    for text in [yaml, format!("[{set},\n5,\n{set}]")] {
        let entries = read(text.as_bytes(), None, &Overrides::default()).entries;
        let lines: Vec<_> = entries.iter().map(|it| it.as_ref().ok().map(|it| it.line)).collect();
        assert_eq!(lines, [Some(1), None, Some(3)], "{text}");
    }
}

#[test]
fn a_file_of_nothing_but_errors_is_given_up_on() {
    let entries = read("{}\n".repeat(200_000).as_bytes(), None, &Overrides::default()).entries;
    assert_eq!(entries.len(), 100_001);
    assert!(entries[100_000].as_ref().unwrap_err().to_string().contains("the rest is not read"));
}

#[test]
fn a_large_document_is_read_in_any_layout() {
    let set = format!("{{about: '{}', tasks: [{}]}}", ",".repeat(2_100_000), task(""));
    let list = format!("---\n  - {set}\n  - {set}\n");
    for text in [&list, &format!("[{set}, {set}]")] {
        assert_eq!(cases(text).len(), 2);
    }
    assert_eq!(cases(format!("- &first {set}\n- {set}\n- *first\n")).len(), 3);
    let entries = read(format!("{list}  - [}}\n").as_bytes(), None, &Overrides::default()).entries;
    assert!(
        matches!(&entries[..], [Ok(_), Ok(_), Err(it)] if it.to_string().starts_with("line 4"))
    );
}
