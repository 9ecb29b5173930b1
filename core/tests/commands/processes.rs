//! `dbp validate` ends all that the command started, and nothing else.

use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use crate::*;

/// Starts a child and one that leaves its group, and notes their numbers and its own.
fn with_descendants(ids: &str, then: &str) -> String {
    format!(
        "sleep 600 & a=$!; setsid sleep 600 & echo $a $! $$ >'{ids}.new'; mv '{ids}.new' '{ids}'; {then}"
    )
}

fn survivors(ids: &str) -> usize {
    let ids = std::fs::read_to_string(ids).unwrap();
    assert_eq!(ids.split_whitespace().count(), 3);
    ids.split_whitespace().filter(|id| Path::new("/proc").join(id).exists()).count()
}

/// The bound only keeps a failing test from hanging.
fn wait_until(condition: impl Fn() -> bool) {
    for _ in 0..6000 {
        if condition() {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    panic!("it never came about");
}

#[test]
fn no_descendant_outlives_a_run() {
    let (_guard, ids) = scratch("ids");
    dbp(&["validate", "--", "sh", "-c", &with_descendants(&ids, "exit 1")]).exits(1);
    assert_eq!(survivors(&ids), 0);
}

#[test]
fn it_ends_by_the_signal_that_it_received_and_leaves_no_descendant() {
    for signal in [15, 9] {
        let (_guard, ids) = scratch("ids");
        let mut harness = std::process::Command::new(DBP);
        harness.args([
            "validate",
            "--timeout",
            "600",
            "--",
            "sh",
            "-c",
            &with_descendants(&ids, "wait"),
        ]);
        let mut harness = harness.stdout(Stdio::null()).spawn().unwrap();
        wait_until(|| Path::new(&ids).exists());
        run(Command::new("sh").args(["-c", &format!("kill -{signal} {}", harness.id())])).exits(0);
        assert_eq!(harness.wait().unwrap().signal(), Some(signal));
        // Killed outright, it cannot wait for them.
        if signal == 9 {
            wait_until(|| survivors(&ids) == 0);
        }
        assert_eq!(survivors(&ids), 0);
    }
}

#[test]
fn an_ignored_hangup_stays_ignored() {
    let adapter = r#"kill -HUP "$HARNESS" $$; exec "$DBP" serve"#;
    let script =
        format!(r#"trap '' HUP; HARNESS=$$ exec "$DBP" validate --cases 20 -- sh -c '{adapter}'"#);
    run(Command::new("sh").args(["-c", &script]).env("DBP", DBP)).exits(0).prints("pass");
}

#[test]
fn a_process_that_reads_the_report_is_left_alone() {
    // After the exec, the reader is a child of the harness that the command did not start.
    let (_guard, pipe) = scratch("pipe");
    let script = r#"mkfifo "$PIPE"; cat "$PIPE" &
                    exec "$DBP" validate --cases 20 -- "$DBP" serve --mistake deadline-ignored >"$PIPE""#;
    let mut shell = Command::new("sh");
    run(shell.args(["-c", script]).env("DBP", DBP).env("PIPE", pipe)).exits(1).prints("fail: ");
}

#[test]
fn a_signal_gives_the_findings_so_far() {
    let (_guard, asked) = scratch("asked");
    let hello = r#"read line; echo '{"protocol":1,"ops":["distance"]}'"#;
    let script = format!(
        r#"{hello}; read line; echo '{{"distance":99}}'; read line; touch {asked}; sleep 600"#
    );
    let mut harness = std::process::Command::new(DBP);
    harness.args(["validate", "--timeout", "600", "--", "sh", "-c", &script]);
    let harness = harness.stdout(Stdio::piped()).spawn().unwrap();
    wait_until(|| Path::new(&asked).exists());
    run(Command::new("sh").args(["-c", &format!("kill -15 {}", harness.id())])).exits(0);
    let output = harness.wait_with_output().unwrap();
    let report = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.signal(), Some(15));
    assert!(report.contains("has 1 finding\n  1. distance: a wrong distance"), "{report}");
    assert!(report.contains("a signal ended the run"), "{report}");
}
