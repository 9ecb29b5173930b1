use std::io::Read;
use std::process::Stdio;

use serde_json::json;

use crate::*;

fn input(name: &str) -> String {
    format!("core/tests/data/inputs/{name}")
}

#[test]
fn every_engine_gives_the_papers_verdicts() {
    for engine in ["fast", "reference", "naive"] {
        let check = |file| dbp(&["check", file, "--json", "--engine", engine]);
        check(FIGURE_1)
            .exits(1)
            .gives(json!({"verdict": "violated", "time": 16, "task": 0, "sequence": "0010"}));
        check(FIGURE_2)
            .exits(0)
            .gives(json!({"transient": 0, "period": 20, "hyperperiod": 20, "bound": "55"}));
    }
}

#[test]
fn the_text_says_what_to_act_on() {
    let violated = dbp(&["check", FIGURE_1]).prints("τ1 breaks its (2,4) constraint at 16");
    violated.prints("released at 0, 4, 12").prints("ran τ2 for 12").prints("dbp explore");
    dbp(&["check", FIGURE_2]).prints("period     20 (1 hyperperiod)").prints("55 hyperperiods");
    let spent = dbp(&["check", FIGURE_2, "--max-jobs", "5"]).exits(3);
    spent.prints("undecided: no violation up to 12").prints("--max-jobs 50");
}

#[test]
fn the_worst_status_wins_and_a_bad_file_stops_no_other() {
    let ran = dbp(&["check", "--json", "missing.yaml", FIGURE_1, FIGURE_2]).exits(2);
    assert_eq!(ran.complains("missing.yaml").stdout.lines().count(), 2);
    dbp(&["check", "--max-jobs", "6", FIGURE_1, FIGURE_2]).exits(1);
    dbp(&["check", "--max-jobs", "7", FIGURE_2, "corpus/paper/figure-3.yaml"]).exits(3);
}

#[test]
fn a_wrong_expect_fails_a_schedulable_set() {
    let yaml = "tasks: [{T: 2, C: 1, m: 1, k: 1}]\nexpect: {period: 4}\n";
    dbp_reading(yaml, &["check", "-"]).exits(1).prints("the file expects {period: 4}");
}

#[test]
fn files_as_people_save_them() {
    let check = |name| dbp(&["check", "--json", &input(name)]);
    for name in ["letters.csv", "extra-columns.csv", "max-misses.csv", "european.csv", "units.yaml"]
    {
        check(name).exits(1).gives(json!({"time": 16, "task": 0}));
    }
    check("extra-columns.csv").complains("`BCET`, `Priority`");
    check("european.csv").gives(json!({"ticks_per_unit": 10}));
    dbp(&["check", &input("european.csv")]).prints("at 1.6 ms");
    check("unquoted.yaml").exits(0).gives(json!({"transient": 0, "period": 20}));
    check("offsets.csv").exits(0).gives(json!({"transient": 20, "period": 20}));
    let can = dbp(&["check", "--json", "--mk", "3,4", &input("can-17.csv")]).exits(0);
    can.gives(json!({"ticks_per_unit": 100, "period": 100_000}));
    let refusals = [
        ("can-17.csv", "--mk M,K"),
        ("lost-zero.csv", "row 2: `initial`: has 3 bits for k = 4"),
        ("typo.yaml", "line 2: unknown key `dedline`; did you mean `deadline`"),
        ("m-zero.yaml", "max_misses"),
        ("no-header.csv", "`T,C,m,k`"),
    ];
    for (name, words) in refusals {
        assert_eq!(check(name).exits(2).complains(name).complains(words).stdout, "");
    }
}

#[test]
fn rule_flags_replace_the_files_rules() {
    let check =
        |flags: &[&str]| dbp(&[&["check", "--json", &input("letters.csv")], flags].concat());
    check(&["--preemptive"]).gives(json!({"transient": 20, "period": 40}));
    check(&["--preemptive=false", "--tie-break", "rm", "--late-jobs", "skip"])
        .gives(json!({"time": 16}));
    check(&["--tie-break", "lifo"]).exits(2).complains("edf, rm, fifo, index");
}

#[test]
fn many_sets_come_out_the_same_on_any_number_of_threads() {
    let sets = dbp(&["generate", "--seed", "4", "--cases", "300"]).exits(0).stdout;
    let on = |threads| {
        run(command(&["check", "-", "--json"])
            .env("RAYON_NUM_THREADS", threads)
            .write_stdin(&*sets))
        .stdout
    };
    assert_eq!(on("1").matches(r#""as_expected":true"#).count(), 300);
    assert_eq!(on("1"), on("5"));
}

#[test]
fn a_closed_pipe_ends_the_output_quietly() {
    let mut endless = std::process::Command::new(DBP);
    endless.args(["generate", "--cases", "1e15"]).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = endless.spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}
