//! A misbehaving process never passes, and never hangs the harness.

use crate::*;

const HELLO: &str = r#"read line; echo '{"protocol":1,"ops":["distance"]}'"#;

fn validate(flags: &[&str], script: &str) -> Ran {
    dbp(&[&["validate", "--cases", "40"], flags, &["--", "sh", "-c", script]].concat())
}

fn after_hello(script: &str) -> Ran {
    validate(&[], &format!("{HELLO}; read line; {script}"))
}

#[test]
fn a_command_that_cannot_start_is_bad_usage() {
    dbp(&["validate", "--", "./no such command"]).exits(2).complains("cannot start");
}

#[test]
fn a_crash_or_an_early_exit_is_shown_with_the_request_and_stderr() {
    let crashed = after_hello("echo last words >&2; exit 7").exits(1).prints("crashed");
    crashed.prints(r#"request  {"op":"distance""#).prints("stderr   last words");
    after_hello("exit 0").exits(1).prints("exited with status 0");
    validate(&[], "true").exits(1).prints(r#"{"op":"hello""#);
}

#[test]
fn a_bad_reply_is_a_failure() {
    let replies = [
        ("", "empty line"),
        ("{}", "`distance` is missing"),
        (r#"{"distance":"3"}"#, "must be an integer"),
        ("computing...", "logging to stdout?"),
    ];
    for (reply, words) in replies {
        after_hello(&format!("echo '{reply}'; read line")).exits(1).prints(words);
    }
    validate(&[], r#"read line; echo '{"protocol":1,"ops":[]}'; read line"#)
        .exits(1)
        .prints("must not be empty");
    validate(&[], "cat /dev/zero").exits(1).prints("over 16 MiB");
}

#[test]
fn a_print_on_the_way_out_is_a_failure() {
    validate(&[], &format!("'{DBP}' serve; echo done")).exits(1).prints("stray output");
}

#[test]
fn silence_times_out_with_a_hint() {
    let silent = validate(&["--timeout", "0.2"], "sleep 600").exits(1);
    silent.prints("flushed").prints("skip").prints("`limits`");
    validate(&["--timeout", "2"], "printf '{}'; sleep 600")
        .exits(1)
        .prints("end each reply with a newline");
}

#[test]
fn a_hang_ends_with_the_time_limit_and_is_no_pass() {
    // Without the limit, the request would have an hour.
    let flags = ["--time-limit", "2", "--timeout", "3600"];
    let script = format!("{HELLO}; read line; echo '{{\"skip\":\"no\"}}'; sleep 3600");
    validate(&flags, &script).exits(3).prints("the time");
    validate(&["--time-limit", "0.1", "--timeout", "3600"], "sleep 3600").exits(3);
}

#[test]
fn a_lack_of_open_files_is_not_the_implementations_fault() {
    let script = format!("ulimit -n 64; '{DBP}' validate --cases 100 --jobs 40 -- '{DBP}' serve");
    run(Command::new("sh").args(["-c", &script])).exits(0).prints("--jobs was lowered to 4");
}

#[test]
fn forgetting_to_flush_is_one_finding_with_no_known_mistake() {
    let hello = r#"read line; echo '{"protocol":1,"ops":["trace","verdict"]}'"#;
    let ran = validate(&["--timeout", "0.3", "--patience", "1"], &format!("{hello}; sleep 600"));
    let ran = ran.exits(1).prints("has 1 finding").prints("flushed").prints("cut short");
    assert!(!ran.stdout.contains("Diagnosis"), "{}", ran.stdout);
}

#[test]
fn a_wrong_answer_comes_with_the_tail_of_stderr() {
    let script =
        format!(r#"{HELLO}; while read line; do echo my log >&2; echo '{{"distance":-5}}'; done"#);
    validate(&[], &script).exits(1).prints("a wrong distance").prints("stderr   my log");
}

#[test]
fn a_flood_on_stderr_is_harmless() {
    validate(&[], &format!("head -c 3000000 /dev/zero >&2; exec '{DBP}' serve")).exits(0);
}

#[test]
fn skipping_everything_compares_nothing() {
    let script = format!(r#"{HELLO}; while read line; do echo '{{"skip":"not today"}}'; done"#);
    validate(&[], &script).exits(3).prints("not today");
}

#[test]
fn its_text_stays_text() {
    let (_guard, junit) = scratch("junit.xml");
    let script = r#"read line; printf '%s\n' '{"protocol":1,"name":"v1.2<a>\u001b[2J\u0000]]>","ops":["distance"]}'
                    read line; printf '\033[31m</failure>\001\377' >&2; exit 1"#;
    assert!(!validate(&["--junit", &junit], script).exits(1).stdout.contains('\x1b'));
    let xml = std::fs::read_to_string(junit).unwrap();
    let document = roxmltree::Document::parse(&xml).unwrap();
    assert!(xml.contains(r#"classname="dbp.validate.v1_2"#), "{xml}");
    assert!(
        document
            .descendants()
            .any(|node| node.text().is_some_and(|it| it.contains("[31m</failure>")))
    );
}

#[test]
fn unused_fields_of_a_verdict_are_a_fault_of_the_adapter() {
    let script = format!(
        r#"{DBP} serve | while read -r line; do echo "$line" | sed 's/"violated"/&,"period":0/'; done"#
    );
    let ran = validate(&["--ops", "verdict"], &script).exits(1);
    ran.prints("has 1 finding").prints("a violated verdict has no `transient` or `period`");
}

#[test]
fn a_failure_to_start_again_is_no_state_leak_and_keeps_its_stderr() {
    let (_guard, started) = scratch("started");
    let boot =
        format!("test -e {started} && {{ echo the board is busy >&2; exit 1; }}; touch {started}");
    let script = format!(r#"{boot}; {HELLO}; while read line; do echo '{{"distance":99}}'; done"#);
    let ran =
        validate(&[], &script).exits(1).prints("restart: it crashed").prints("the board is busy");
    assert!(!ran.stdout.contains("state leaks"), "{}", ran.stdout);
}

#[test]
fn a_process_is_driven_step_by_step() {
    let driven = |reply: &str| {
        let hello = HELLO.replace("distance", "step");
        validate(&[], &format!("{hello}; while read line; do echo '{reply}'; done")).exits(1)
    };
    driven(r#"{"task":null}"#)
        .prints("step: a job that should run does not")
        .prints(r#"← {"task":null}"#);
    driven("{}").prints("`task` is missing").prints(r#"step     {"op":"step","time":0,"#);
}
