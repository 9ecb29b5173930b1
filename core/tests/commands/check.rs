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
fn several_sets_end_with_a_tally_and_those_that_pass_can_be_hidden() {
    let sets = "
- {name: good, tasks: [{T: 2, C: 1, m: 1, k: 1}]}
- {name: surprising, tasks: [{T: 2, C: 1, m: 1, k: 1}], expect: {period: 4}}
- {name: overloaded, tasks: [{T: 2, C: 3, m: 1, k: 1}]}
- {name: slow, tasks: [{T: 2, C: 1, m: 1, k: 1}, {T: 2001, C: 1, m: 1, k: 1}]}
";
    let check = |flags: &[&str]| check_text(sets, &[&["--max-jobs", "50"], flags].concat());
    let tally = "4 sets: 2 schedulable, 1 violated, 1 undecided; 1 not as expected";
    assert_eq!(check(&[]).exits(1).prints("(good)").stdout.lines().last(), Some(tally));
    let rest = check(&["--hide-passed"]).exits(1).prints(tally);
    let rest = rest.prints("(surprising)").prints("(overloaded)").prints("(slow)");
    assert!(!rest.stdout.contains("good"), "{}", rest.stdout);
    assert_eq!(check(&["--hide-passed", "--json"]).stdout.lines().count(), 3);
    check(&["missing.yaml"]).exits(2).prints("; other input could not be read");
    assert!(!dbp(&["check", FIGURE_2]).stdout.contains("1 set:"));
    let alone = dbp(&["check", FIGURE_2, "--hide-passed"]).exits(0);
    assert_eq!(alone.stdout, "1 set: 1 schedulable, 0 violated, 0 undecided\n");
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
    check("misses-and-hits.csv").exits(1).gives(json!({"time": 16, "task": 0}));
    check("start-time.json").exits(0).complains("`startTime`");
    dbp(&["check", "--preemptive", &input("is-preemptive.csv")]).exits(0);
    dbp(&["check", "--columns", "offset,T,C,m,k", &input("offset-first.txt")]).exits(0);
    dbp(&["check", &input("letters.csv")]).prints("as m (met deadlines)");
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
        ("is-preemptive.csv", "`--preemptive=true`"),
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

/// A load just above 1, and a hyperperiod past 2^64. The first three tasks may miss, but not often.
const OVERLOADED: &str = "
rules: {preemptive: true}
tasks:
  - {name: a, T: 20000003, C: 5000000, m: 1, k: 4}
  - {name: b, T: 20000023, C: 5000000, m: 1, k: 4}
  - {name: c, T: 9000011, C: 5000000, m: 1, k: 4}
  - {name: d, T: 20000003, C: 1, m: 1, k: 1}
";

/// No job can miss, and the hyperperiod is past 2^64.
const LIGHT: &str = "
tasks:
  - {T: 10000019, C: 10, m: 2, k: 3}
  - {T: 10000079, C: 10, m: 2, k: 3, initial: '011'}
  - {T: 10000103, C: 10, m: 2, k: 3}
";

fn check_text(set: &str, flags: &[&str]) -> Ran {
    dbp_reading(set, &[&["check", "-"], flags].concat())
}

#[test]
fn prove_takes_a_proof_as_the_answer_and_shows_the_margins() {
    let proved = check_text(OVERLOADED, &["--prove", "--json"]).exits(0);
    assert_eq!((proved.json().get("transient"), proved.json().get("period")), (None, None));
    proved.gives(json!({"verdict": "schedulable", "floors": [3, 3, 3, 1]}));
    let text = check_text(OVERLOADED, &["--prove"]).prints("schedulable: proved");
    text.prints("a is always at least 3 misses from a violation")
        .prints("d never misses")
        .prints("any offsets");
}

#[test]
fn a_proof_claims_any_offsets_only_if_it_holds_between_ticks() {
    let with = |k: u8, offset: &str| {
        format!("name,T,C,D,m,k,O\nbrake,10ms,1ms,4ms,1,{k},{offset}\nlog,10ms,4ms,10ms,1,{k},0\n")
    };
    let proved = |k, flags: &[&str]| check_text(&with(k, "0"), &[&["--prove"], flags].concat());
    let whole = proved(1, &[]).exits(0).prints("only in whole ticks of 1 ms");
    assert!(!whole.stdout.contains("any offsets"), "{}", whole.stdout);
    proved(1, &["--json"]).prints(r#""floors":[1,1],"floors_between_ticks":null"#);
    check_text(&with(1, "0.5ms"), &[]).exits(1).prints("at 4.5 ms");

    let lower = "T,C,m,k\n3,1,1,2\n4,2,1,2\n";
    let both = json!({"floors": [2, 2], "floors_between_ticks": [1, 2]});
    check_text(lower, &["--prove", "--json"]).gives(both);
    let margin =
        "τ1 is always at least 1 miss from a violation; in whole ticks of 1 it never misses";
    check_text(lower, &["--prove"]).prints(margin).prints("any offsets");
}

#[test]
fn a_repeat_without_a_proof_says_which_run_it_is_about() {
    dbp(&["check", FIGURE_2]).exits(0).prints("holds if every job takes exactly its wcet");
    let proved = check_text("T,C,m,k\n4,1,1,2\n", &[]).exits(0);
    assert!(!proved.stdout.contains("dbp stress"), "{}", proved.stdout);
}

#[test]
fn prove_simulates_where_there_is_no_proof() {
    dbp(&["check", "--prove", "--json", FIGURE_1]).exits(1).gives(json!({"time": 16}));
    let simulated = dbp(&["check", "--prove", "--json", FIGURE_2]).exits(0);
    assert_eq!(simulated.gives(json!({"period": 20})).json().get("floors"), None);
}

#[test]
fn a_proof_confirms_only_what_it_gives() {
    let expecting = |expect: &str, flags: &[&str]| {
        check_text(&format!("{OVERLOADED}expect: {{{expect}}}"), &[&["--prove"], flags].concat())
    };
    expecting("verdict: schedulable", &["--json"]).exits(0).gives(json!({"as_expected": true}));
    expecting("verdict: violated", &[]).exits(1).prints("and the result is {verdict: schedulable}");
    expecting("time: 16", &["--json"]).exits(1).gives(json!({"as_expected": false}));
    for expect in ["verdict: schedulable, period: 20", "transient: 0"] {
        assert_eq!(expecting(expect, &["--json"]).exits(0).json().get("as_expected"), None);
        expecting(expect, &[]).prints("unchecked: the file expects");
    }
    check_text(&format!("{LIGHT}expect: {{period: 20}}"), &[]).exits(1).prints("mismatch");
}

#[test]
fn a_set_in_which_no_job_can_miss_gets_its_cycle_at_once() {
    let length = "1000020100115950154603";
    let proved = check_text(LIGHT, &["--json"]).exits(0);
    proved.gives(json!({"transient": length, "period": length, "floors": [2, 2, 2]}));
    let longer =
        [1, 2, 3].map(|less| format!("  - {{T: {}, C: 1, m: 1, k: 1}}\n", (1u64 << 62) - less));
    check_text(&(LIGHT.to_owned() + &longer.concat()), &[]).exits(0).prints("period     about ");
}

#[test]
fn a_proved_set_whose_period_is_out_of_reach_stops_at_once() {
    let stopped = check_text(OVERLOADED, &["--json"]).exits(3);
    stopped.gives(json!({"verdict": "undecided", "floors": [3, 3, 3, 1], "max_jobs": "100000"}));
    let text =
        check_text(OVERLOADED, &[]).prints("proved schedulable").prints("dbp check --prove -");
    assert!(!text.stdout.contains("--max-jobs"), "{}", text.stdout);
}

#[test]
fn a_chosen_budget_is_simulated_even_with_a_proof() {
    let spent = check_text(LIGHT, &["--json", "--max-jobs", "3"]).exits(3);
    spent.gives(json!({"clean_until": 10_000_019, "floors": [2, 2, 2], "max_jobs": "3"}));
}

#[test]
fn a_larger_budget_is_advised_only_where_it_could_show_a_repeat() {
    let advice = |long_period: u64| {
        let tasks = format!(
            "[{{T: 2, C: 1, m: 1, k: 900}}, {{T: {long_period}, C: 1, m: 1, k: 2, initial: '00'}}]"
        );
        check_text(&format!("tasks: {tasks}"), &["--max-jobs", "20"]).exits(3)
    };
    advice(100).prints("--max-jobs 200 goes further");
    advice(20_000).prints("cannot repeat in fewer than 10001 jobs; --max-jobs 30003");
    let hopeless = advice(1 << 60).prints("could only find a violation");
    assert!(!hopeless.stdout.contains("--max-jobs"), "{}", hopeless.stdout);
}
