use serde_json::json;

use crate::*;

#[test]
fn the_best_start_is_saved_ready_for_check() {
    for name in ["best.yaml", "best.json"] {
        let (_guard, best) = scratch(name);
        dbp(&["explore", FIGURE_1, "--json", "--write", &best]).exits(0).gives(json!({
            "exhaustive": true, "states": "256", "schedulable": "28", "periods": [20],
            "best": ["0101", "1111"], "schedulable_valid": "16", "schedulable_error": "12",
        }));
        dbp(&["check", &best, "--json"])
            .exits(0)
            .gives(json!({"transient": 0, "as_expected": true}));
    }
}

#[test]
fn the_input_is_never_overwritten_under_any_name() {
    let ((_guard, input), text) = (scratch("set.yaml"), "tasks: [{T: 2, C: 1, m: 1, k: 2}]");
    std::fs::write(&input, text).unwrap();
    let link = format!("{input}.link.yaml");
    std::fs::hard_link(&input, &link).unwrap();
    for output in [&input, &link] {
        dbp(&["explore", &input, "--write", output]).exits(2).complains("never overwritten");
        dbp(&["trace", &input, "--svg", output]).exits(2).complains("never overwritten");
    }
    assert_eq!(std::fs::read_to_string(input).unwrap(), text);
}

#[test]
fn a_flag_replaces_only_a_file_that_is_empty_or_of_the_kind_that_it_writes() {
    let set = "tasks: [{T: 2, C: 1, m: 1, k: 2}]\n";
    let two_sets = format!("{set}---\n{set}");
    let others = ["T,C,m,k\n2,1,1,2\n", "print('hello')\n", "jobs: {test: {}}\n", &two_sets];
    for (flag, own_kind, other_kind) in
        [(["explore", "--write"], set, "<svg/>"), (["trace", "--svg"], "<svg/>", set)]
    {
        let (folder, path) = scratch("file.yaml");
        let write_to = |path: &str| dbp(&[&flag[..], &[path, FIGURE_2]].concat());
        for content in others.into_iter().chain([other_kind]) {
            std::fs::write(&path, content).unwrap();
            let refused = write_to(&path).exits(2).complains("file.yaml exists and is not");
            assert_eq!(refused.stdout, "", "the refusal comes before the work");
            assert_eq!(std::fs::read_to_string(&path).unwrap(), content);
        }
        for content in ["", own_kind] {
            std::fs::write(&path, content).unwrap();
            write_to(&path).exits(0);
            assert_ne!(std::fs::read_to_string(&path).unwrap(), content);
            write_to(&path).exits(0);
        }
        write_to(folder.path().to_str().unwrap()).exits(2).complains("it is a folder");
    }
}

#[test]
fn no_start_is_proved_or_left_undecided() {
    let hopeless = "T,C,m,k\n2,2,4,6\n2,2,4,6\n";
    let proved = dbp_reading(hopeless, &["explore", "-", "--json"]).exits(1);
    proved.gives(json!({"exhaustive": true, "schedulable": "0", "best": null}));
    let searched = dbp_reading(hopeless, &["explore", "-", "--json", "--max-jobs", "50"]).exits(3);
    searched.gives(json!({"exhaustive": false, "schedulable": null, "best": null}));
}

#[test]
fn a_start_for_a_set_with_an_offset_is_saved_with_its_transient() {
    let (_guard, best) = scratch("best.yaml");
    let set = "tasks: [{T: 2, C: 2, m: 1, k: 2, offset: 1}]";
    dbp_reading(set, &["explore", "-", "--write", &best])
        .exits(0)
        .prints("4 of 4 starts")
        .prints("11: valid, with a transient of 2");
    dbp(&["check", &best, "--json"]).exits(0).gives(json!({"transient": 2, "as_expected": true}));
}

#[test]
fn the_own_start_is_decided_on_the_budget_on_which_check_decides_it() {
    let arguments = ["corpus/deep/fails-at-73188.yaml", "--json", "--max-jobs", "130000"];
    let checked = dbp(&[&["check"], &arguments[..]].concat()).exits(1).json();
    let explored = dbp(&[&["explore"], &arguments[..]].concat()).json();
    assert_eq!(explored["own"]["time"], checked["time"]);
}

#[test]
fn an_own_start_that_check_proves_is_not_undecided() {
    let light = "T,C,m,k\n1000003,1,1,2\n1000033,1,1,2\n1000037,1,1,2\n";
    let checked = dbp_reading(light, &["check", "-", "--json"]).exits(0).json();
    let explored = dbp_reading(light, &["explore", "-", "--json"]).exits(0).json();
    assert_eq!(explored["own"]["period"], checked["period"]);
}
