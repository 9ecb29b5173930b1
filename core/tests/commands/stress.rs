use serde_json::json;

use crate::*;

/// Both are schedulable as they stand. A short job breaks the first, and a late one the second.
const SHORT: &str = "T,C,m,k\n2,2,1,2\n3,2,1,2\n";
const LATE: &str = "T,C,m,k\n2,2,1,2\n2,2,1,2\n";

fn stress(set: &str, flags: &[&str]) -> Ran {
    dbp_reading(set, &[&["stress", "-"], flags].concat())
}

#[test]
fn a_violation_comes_with_the_changes_that_cause_it() {
    let changes = json!([{"task": 0, "job": 0, "work": 1}]);
    let violated = json!({"verdict": "violated", "time": 6, "task": 0, "sequence": "00"});
    stress(SHORT, &["--json"]).exits(1).gives(violated).gives(json!({"changes": changes}));
    stress(SHORT, &[]).prints(
        "if the first job of τ1 takes 1 in place of 2, τ1 breaks its (1,2) constraint at 6",
    );
    let late = stress(LATE, &["--json", "--min-work", "100", "--max-delay", "50"]).exits(1);
    late.gives(json!({"time": 5, "task": 1, "changes": [{"task": 1, "job": 0, "delay": 1}]}));
    dbp(&["stress", "--json", FIGURE_1]).exits(1).gives(json!({"time": 16, "changes": []}));
}

#[test]
fn only_a_proof_gives_schedulable() {
    let proved = stress("T,C,m,k\n4,1,1,2\n6,1,1,1\n", &["--json"]).exits(0);
    proved
        .gives(json!({"verdict": "schedulable", "floors": [2, 1], "floors_between_ticks": [2, 1]}));
    let none_found = stress(LATE, &["--json", "--max-jobs", "5000"]).exits(3);
    none_found.gives(json!({"verdict": "undecided", "jobs": 5000}));
    stress(SHORT, &["--min-work", "51"]).exits(3).prints("no job can vary");
    stress(SHORT, &["--min-work", "101"]).exits(2).complains("--min-work");
}

#[test]
fn results_depend_on_the_seed_and_not_on_the_threads() {
    let fragile = include_str!("../../benches/workloads/fragile.jsonl");
    // The search needs several attempts for some of these.
    let sets = [2, 11, 28, 29, 45, 48].map(|index| fragile.lines().nth(index).unwrap()).join("\n");
    let on = |threads, seed| {
        let mut command = command(&["stress", "-", "--json", "--max-jobs", "4e5", "--seed", seed]);
        let ran = run(command.env("RAYON_NUM_THREADS", threads).write_stdin(&*sets)).exits(1);
        ran.stdout.replace(&format!("\"seed\":{seed}"), "")
    };
    let on_one = on("1", "1");
    assert_eq!(on_one, on("5", "1"));
    assert_ne!(on_one, on("5", "2"));
}

#[test]
fn the_figure_is_of_one_violated_set_and_spares_the_input() {
    let (_guard, path) = scratch("run.svg");
    stress(LATE, &["--svg", &path, "--max-jobs", "9"]).exits(3).complains("no violation to draw");
    dbp(&["stress", "--svg", &path, FIGURE_1, FIGURE_2]).exits(2).complains("draws one set");
    assert!(!std::fs::exists(&path).unwrap());
    stress(SHORT, &["--svg", &path]).exits(1);
    assert!(std::fs::read_to_string(&path).unwrap().contains(">takes 1<"));
    std::fs::write(&path, SHORT).unwrap();
    dbp(&["stress", &path, "--svg", &path]).exits(2).complains("never overwritten");
}

#[test]
fn the_figures_destination_is_checked_before_the_search() {
    let (_guard, path) = scratch("other.csv");
    std::fs::write(&path, LATE).unwrap();
    let refused = stress(SHORT, &["--svg", &path]).exits(2).complains("is not an SVG figure");
    assert_eq!(refused.stdout, "");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), LATE);
}

#[test]
fn an_exhaustive_search_clears_a_set_or_breaks_it() {
    let cleared = stress(LATE, &["--exhaustive", "--json", "--min-work", "50%"]).exits(0);
    cleared.gives(json!({"verdict": "schedulable", "between_ticks": true, "least_work": [1, 1]}));
    let broken = stress(SHORT, &["--exhaustive", "--json"]).exits(1);
    broken.gives(json!({"time": 6, "changes": [{"task": 0, "job": 0, "work": 1}]}));
    let late = stress(LATE, &["--exhaustive", "--json", "--min-work", "100", "--max-delay", "50%"]);
    late.exits(1).gives(json!({"time": 5, "changes": [{"task": 1, "job": 0, "delay": 1}]}));
}

#[test]
fn a_spent_budget_of_states_says_what_was_covered() {
    let flags = ["--exhaustive", "--max-states", "1", "--max-jobs", "100"];
    stress(LATE, &flags).exits(3).prints("no run is violated up to 2");
    let open = stress(LATE, &[&flags[..], &["--json"]].concat()).exits(3);
    open.gives(json!({"verdict": "undecided", "states": 1, "clean_until": 2, "jobs": 100}));
    stress(LATE, &["--max-states", "1"]).exits(2).complains("--exhaustive");
}

#[test]
fn an_undecided_result_names_a_task_that_never_started() {
    let set = "name,T,C,m,k,offset\na,2,2,1,2,0\nb,2,2,1,2,0\nsleeper,2,2,1,1,1000000\n";
    for search in [&[][..], &["--exhaustive", "--max-states", "100"]] {
        let flags = [search, &["--max-jobs", "100"]].concat();
        stress(set, &flags).exits(3).prints("sleeper never started");
        stress(set, &[&flags[..], &["--json"]].concat()).gives(json!({"never_started": [2]}));
    }
}

#[test]
fn a_best_case_time_is_the_least_work_unless_a_flag_says_otherwise() {
    let fixed = "name,T,BCET,WCET,m,k\nvalve,2,2,2,1,2\nmeter,3,2,2,1,2\n";
    stress(fixed, &[]).exits(3).prints("no job can vary");
    stress(fixed, &["--exhaustive"]).exits(0);
    let low = "name,T,BCET,WCET,m,k\nmixer,14,13,13,1,2\nprobe,8,1,3,1,2\n";
    for search in [&["--json"][..], &["--json", "--exhaustive"]] {
        let changes = json!([{"task": 1, "job": 0, "work": 1}]);
        stress(low, search).exits(1).gives(json!({"time": 24, "changes": changes}));
        stress(fixed, &[search, &["--min-work", "50"]].concat()).exits(1);
        stress("T,BCET,WCET,m,k\n9,3,2,1,2\n", search).exits(2).complains("wcet");
    }
}

#[test]
fn schedulable_says_what_it_covers() {
    dbp(&["stress", "--exhaustive", "corpus/paper/figure-4.yaml"])
        .exits(0)
        .prints("each job of τ2 takes 1 to 2 and comes on time")
        .prints("this set's own offsets, initial sequences and rules")
        .prints("jobs that end at any instant");
}
