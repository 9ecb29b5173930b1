use serde_json::json;

use crate::*;

#[test]
fn the_whole_corpus_passes() {
    let cases = dbp::corpus::all_cases();
    let expected = cases.iter().filter(|known| known.case.expect.is_some()).count();
    assert!(expected > 0, "the corpus has no `expect` to confirm");
    let ran = dbp(&["crosscheck", "--json", "--cases", "0"]).exits(0);
    let counts = ran.gives(json!({"result": "pass", "cases": cases.len()})).json();
    // The longest cycles take two simulators only on the larger budget that `.ci/run` gives them.
    let unconfirmed = counts["expect_unconfirmed"].as_array().unwrap();
    assert_eq!(counts["expect_confirmed"], expected - unconfirmed.len());
    assert!(unconfirmed.iter().all(|origin| origin.as_str().unwrap().starts_with("corpus/deep/")));
}

#[test]
fn proofs_are_held_against_small_and_large_sets() {
    let counts = dbp(&["crosscheck", FIGURE_1, "--json", "--cases", "2400"]).exits(0).json();
    let count = |key| counts.pointer(key).and_then(Value::as_u64).unwrap();
    assert_eq!(count("/proofs/tried"), 2401);
    let [found, relaxed] = ["/proofs/found", "/proofs/found_with_longer_periods"].map(count);
    assert!(found > 100 && relaxed > 0, "{counts}");
    let checked = count("/properties/floors/fully") + count("/properties/floors/partly");
    assert_eq!(checked, found + relaxed);
}

#[test]
fn the_known_answers_pass() {
    let ran = dbp(&["crosscheck", "--json", "core/tests/data/known-answers.jsonl"]).exits(0);
    let counts = ran.json();
    assert!(counts["cases"].as_u64() >= Some(600));
    assert_eq!(counts["expect_confirmed"], counts["cases"]);
}

#[test]
fn an_expect_is_confirmed_only_by_two_verdicts() {
    // The reference simulator cannot afford the ticks, and the naive one cannot afford the bound.
    let set = "tasks: [{T: 4000000000, C: 1, m: 1, k: 60}]\nexpect: {verdict: schedulable}\n";
    let ran = dbp_reading(set, &["crosscheck", "-", "--json"]).exits(0);
    ran.gives(json!({"expect_confirmed": 0, "expect_unconfirmed": ["standard input"]}));
    let ran = dbp_reading(set, &["crosscheck", "-"]).prints("no two simulators reach a verdict");
    assert!(!ran.stdout.contains("confirmed"));
}

#[test]
fn generated_sets_have_offsets_and_overrun_only_on_request() {
    let has = |flags: &[&str]| {
        let sets = dbp(&[&["generate"], flags].concat()).exits(0).stdout;
        dbp_reading(&sets, &["crosscheck", "-", "--json"])
            .exits(0)
            .gives(json!({"expect_confirmed": 100}));
        (sets.contains("offset"), sets.contains("overrun"))
    };
    assert_eq!(has(&[]), (false, false));
    assert_eq!(has(&["--offsets"]), (true, false));
    assert_eq!(has(&["--overrun"]), (false, true));
    assert_eq!(has(&["--in-flight"]), (true, true));
    dbp(&["generate", "--overrun", "--preemptive"]).exits(2).complains("cannot go with");
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads_and_shards_add_up() {
    let on = |threads, shard| {
        let arguments =
            ["crosscheck", FIGURE_1, "--cases", "1200", "--seed", "9", "--json", "--shard", shard];
        run(command(&arguments).env("RAYON_NUM_THREADS", threads)).exits(0)
    };
    let whole = on("1", "1/1").gives(json!({"seed": 9, "cases": 1201}));
    assert_eq!(whole.stdout, on("4", "1/1").stdout);
    let parts = [on("2", "1/2").json(), on("2", "2/2").json()];
    for key in ["/cases", "/all_three", "/mix/violated"] {
        let count = |json: &Value| json.pointer(key).unwrap().as_u64().unwrap();
        assert_eq!(parts.iter().map(count).sum::<u64>(), count(&whole.json()));
    }
}

#[test]
fn exhaustive_states_its_bounds_and_covers_them() {
    let arguments = ["crosscheck", "--exhaustive", "--max-period", "2", "--max-k", "1", "--json"];
    let rule_sets = dbp::model::Rules::all_with_overrun().count();
    for (max_offset, tasks) in [("0", 14), ("1", 28)] {
        let sets = rule_sets * (tasks + tasks * tasks);
        dbp(&[&arguments[..], &["--max-offset", max_offset]].concat())
            .exits(0)
            .gives(json!({"cases": sets, "all_three": sets, "rule_sets": rule_sets}))
            .prints(&format!("T ≤ 2, C ≤ D+1, m ≤ k ≤ 1, offset ≤ {max_offset}"));
    }
    dbp(&["crosscheck", "--exhaustive", "--max-tasks", "50"]).exits(2).complains("too many");
}

#[test]
fn each_wrong_expect_is_shown() {
    let wrong = "tasks: [{T: 2, C: 1, m: 1, k: 1}]\nexpect: {verdict: violated}\n";
    let ran = dbp_reading(&format!("{wrong}---\n{wrong}"), &["crosscheck", "-"]).exits(1);
    ran.prints("standard input:4: expect fails").prints("fail: 2 disagreements");
}

#[test]
fn nothing_compared_or_bad_input_is_no_pass() {
    dbp(&["crosscheck", FIGURE_1, "--shard", "2/2", "--json"])
        .exits(3)
        .gives(json!({"result": "undecided"}));
    dbp(&["crosscheck", FIGURE_1, "missing.yaml", "--json"])
        .exits(2)
        .gives(json!({"result": "error", "cases": 1}));
}

#[test]
fn a_passing_artifact_is_not_saved() {
    let (_guard, artifact) = scratch("crash");
    std::fs::write(&artifact, "fine").unwrap();
    let triage = ["fuzz", "triage", &artifact, "--into", &format!("{artifact}-filed")];
    dbp(&triage).exits(3).prints("nothing was saved");
}

#[test]
fn generate_hands_out_systems() {
    let sets = dbp(&["generate", "--family", "system", "--cases", "20"]).exits(0).stdout;
    let sizes: Vec<_> = sets.lines().map(|set| set.matches("wcet").count()).collect();
    assert!(sizes.len() == 20 && sizes.iter().all(|tasks| (5..=64).contains(tasks)), "{sizes:?}");
    assert!(sets.contains("expect") && !sets.contains("offset"));
}
