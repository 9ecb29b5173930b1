use serde_json::json;

use crate::*;

#[test]
fn the_whole_corpus_and_the_known_answers_pass() {
    let cases = dbp::corpus::cases();
    let expected = cases.iter().filter(|known| known.case.expect.is_some()).count();
    let ran = dbp(&[
        "crosscheck",
        "--json",
        "corpus/paper",
        "corpus/errata",
        "corpus/deep",
        "core/tests/data/known-answers.jsonl",
    ])
    .exits(0);
    ran.gives(
        json!({"result": "pass", "cases": cases.len() + 600, "expect_confirmed": expected + 600}),
    );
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
    let sets = 16 * (14 + 14 * 14);
    dbp(&arguments).exits(0).gives(json!({"cases": sets, "all_three": sets})).prints("T ≤ 2");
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
fn the_corpus_seeds_each_target_and_a_passing_artifact_is_not_filed() {
    let (_guard, folder) = scratch("seeds");
    dbp(&["fuzz", "seed", &folder]).exits(0);
    for target in ["agree", "period_bound", "metamorphic", "wide", "explore", "parse"] {
        assert!(std::fs::read_dir(format!("{folder}/{target}")).unwrap().count() >= 9, "{target}");
    }
    std::fs::write(format!("{folder}/agree/crash"), "fine").unwrap();
    let triage =
        ["fuzz", "triage", &format!("{folder}/agree/crash"), "--into", &format!("{folder}/filed")];
    dbp(&triage).exits(3).prints("nothing was filed");
}
