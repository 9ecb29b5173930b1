//! Every command that a result suggests is given to a shell, and must be about the same set.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use crate::*;

/// Saves `content` as `file`, runs `arguments` on it, and gives each suggested subcommand with the
/// JSON result of that suggestion.
fn follow_hints(file: &[u8], content: &str, arguments: &[&str]) -> Vec<(String, Value)> {
    let folder = tempfile::tempdir().unwrap();
    let file = OsStr::from_bytes(file);
    std::fs::write(folder.path().join(file), content).unwrap();
    let text = run(command(arguments).arg("--").arg(file).current_dir(&folder)).stdout;
    let search_path = Path::new(DBP).parent().unwrap().display().to_string() + ":/usr/bin:/bin";
    let follow = |line: &str| {
        let hint = &line[line.find("`dbp ")? + 1..line.rfind('`')?];
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("{hint} --json")]).env("PATH", &search_path);
        let ran = run(shell.current_dir(&folder));
        assert_ne!(ran.status, Some(2), "{hint}: {}", ran.stderr);
        Some((hint.split(' ').nth(1)?.to_owned(), ran.json()))
    };
    text.lines().filter_map(follow).collect()
}

#[test]
fn hints_keep_the_flags_and_quote_the_file() {
    let names: [&[u8]; 4] =
        [b"a.csv", b"-it's $HOME `x` *.csv", b"two\nlines\x1b%s.csv", "τ.csv".as_bytes()];
    let rules: [&[&str]; 4] = [
        &[],
        &["--preemptive", "--late-jobs", "abort"],
        &["--overrun", "--tie-break", "fifo"],
        &["--tie-break", "index", "--preemptive=false", "--overrun=false"],
    ];
    let table = "x,9,10\ny,3,4\nz,3,6\n";
    let mut violations = Vec::new();
    for (name, rules) in names.into_iter().zip(rules) {
        let check = [&["check", "--mk", "2,4", "--columns", "-,C,T"], rules].concat();
        let checked = dbp_reading(table, &[&check[..], &["--json", "-"]].concat()).exits(1).json();
        let violation =
            |result: &Value| ["time", "task", "sequence"].map(|key| result[key].clone());
        let [(trace, drawn), (explore, explored)] = &follow_hints(name, table, &check)[..] else {
            panic!("a violation has two hints")
        };
        assert_eq!([trace, explore], ["trace", "explore"]);
        assert_eq!(
            [violation(drawn), violation(&explored["own"])],
            [(); 2].map(|()| violation(&checked))
        );
        violations.push(violation(&checked));
    }
    assert!(violations.iter().any(|other| *other != violations[0]), "the rules must matter");
}

#[test]
fn a_hint_picks_its_set_out_of_several() {
    let set = |period| {
        format!("{{\"tasks\": [{{\"T\": 2, \"C\": 2}}, {{\"T\": {period}, \"C\": 2}}]}}\n")
    };
    let sets = set(3) + "{\"tasks\": 1}\n" + &set(3);
    let hints = follow_hints(b"sets.jsonl", &sets, &["check", "--mk", "1,2"]);
    let results: Vec<_> =
        hints.iter().map(|(it, json)| format!("{it} {} {}", json["line"], json["time"])).collect();
    assert_eq!(results, ["stress 1 6", "stress 3 6"]);
    dbp(&["check", FIGURE_1, "--line", "999"]).exits(2).complains("no set starts on line 999");
}

#[test]
fn hints_of_undecided_results_decide_more() {
    let verdicts = |content, arguments: &[&str]| {
        let hints = follow_hints(b"my set.csv", content, &[arguments, &["--mk", "1,2"]].concat());
        hints
            .iter()
            .map(|(it, json)| format!("{it} {}", json["verdict"].as_str().unwrap()))
            .collect::<Vec<_>>()
    };
    assert_eq!(verdicts("T,C\n70,1\n90,1\n", &["check", "--max-jobs", "3"]), ["check schedulable"]);
    let even = "T,C\n2,2\n2,2\n";
    assert_eq!(
        verdicts(even, &["stress", "--max-jobs", "900"]),
        ["stress schedulable", "stress undecided", "stress violated"]
    );
    let few_states = ["stress", "--exhaustive", "--max-states", "1", "--max-jobs", "900"];
    assert_eq!(
        verdicts(even, &few_states),
        ["stress schedulable", "stress undecided", "stress violated"]
    );
    assert_eq!(
        verdicts(even, &["stress", "--min-work", "100"]),
        ["check schedulable", "stress violated"]
    );
}
