//! `--save`, `--known` and `--strict`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;
use tempfile::TempDir;

use crate::library::build;
use crate::*;

const PLANTED: &str = include_str!("../data/planted.c");

/// A library, and an empty folder for its findings.
struct Scheduler {
    library: String,
    folder: String,
    _guard: TempDir,
}

impl Scheduler {
    fn of(source: &str) -> Self {
        let (guard, library) = scratch("libmine.so");
        build("cc -x c -w", source, &library, &[]);
        Self { library, folder: guard.path().join("known").to_str().unwrap().into(), _guard: guard }
    }

    fn with(bugs: &[&str]) -> Self {
        let defines: String = bugs.iter().map(|bug| format!("#define {bug}\n")).collect();
        Self::of(&(defines + PLANTED))
    }

    fn saved(bugs: &[&str]) -> Self {
        let scheduler = Self::with(bugs);
        scheduler.validate(&["--save", &scheduler.folder]).exits(1);
        scheduler
    }

    fn validate(&self, flags: &[&str]) -> Ran {
        let cases: &[&str] = if flags.contains(&"--cases") { &[] } else { &["--cases", "600"] };
        dbp(&[&["validate", "--library", &self.library], cases, flags].concat())
    }

    fn knowing(&self, folder: &str, flags: &[&str]) -> Ran {
        self.validate(&[&["--known", folder], flags].concat())
    }

    fn cases(&self) -> Vec<PathBuf> {
        let files = fs::read_dir(&self.folder).unwrap().map(|entry| entry.unwrap().path());
        files.filter(|path| path.extension().is_some_and(|it| it == "yaml")).collect()
    }

    fn record(&self) -> String {
        fs::read_to_string(Path::new(&self.folder).join("dbp.record")).unwrap()
    }
}

fn folder_of_old_release(bug: &str) -> String {
    format!("core/tests/data/known-0.4.0/{}", bug.to_lowercase().replace('_', "-"))
}

#[test]
fn a_known_bug_hides_none_of_another_kind_with_or_without_a_record() {
    for [old, new] in [
        ["REJECTS_CROWDS", "GIVES_UP_AFTER 100"],
        ["SATURATES", "GIVES_UP_AFTER 5000"],
        ["CRASHES_ON_LONG_SEQUENCES", "CRASHES_ON_SHORT_DEADLINES"],
    ] {
        let (before, after) = (Scheduler::saved(&[old]), Scheduler::with(&[old, new]));
        before.knowing(&folder_of_old_release(old), &[]).exits(0).prints("have no record");
        after.knowing(&folder_of_old_release(old), &["--fail-fast"]).exits(1);
        after.knowing(&before.folder, &["--fail-fast"]).exits(1);
    }
}

#[test]
fn unchanged_code_passes_however_it_is_run() {
    for bug in ["ERRORS_GO_LAST", "SPARES_THE_LAST_TASK"] {
        let scheduler = Scheduler::saved(&[bug]);
        let folder = &scheduler.folder;
        for flags in
            [&["--fail-fast"][..], &["--jobs", "3"], &["--shard", "2/3"], &["--cases", "90"]]
        {
            let ran = scheduler.knowing(folder, &[flags, &["--strict", "--json"]].concat());
            let known = &ran.exits(0).gives(json!({"warnings": []})).json()["known"][0];
            assert!(known["recorded"].as_u64() > Some(0) && known["by_likeness"] == 0, "{known}");
        }
        scheduler.knowing(folder, &["--strict", "--replay", folder]).exits(0);
        let other_seed = scheduler.knowing(folder, &["--seed", "2", "--json"]).exits(0).json();
        assert!(other_seed["known"][0]["by_likeness"].as_u64() > Some(0), "{other_seed}");
        scheduler.knowing(folder, &["--seed", "2", "--strict"]).exits(1);
        scheduler.knowing(&folder_of_old_release(bug), &["--seed", "2", "--fail-fast"]).exits(0);
    }
}

#[test]
fn a_new_bug_is_shown_by_a_case_that_the_old_code_gets_right() {
    let before = Scheduler::saved(&["SPARES_THE_LAST_TASK"]);
    let after = Scheduler::with(&["SPARES_THE_LAST_TASK", "GIVES_UP_AFTER 2"]);
    let ran = after.knowing(&before.folder, &["--save", &after.folder, "--json"]).exits(1);
    assert!(ran.json()["right_before"].as_u64() > Some(0), "{}", ran.stdout);
    before.validate(&["--replay", &after.folder]).exits(0);
    after.knowing(&before.folder, &["--replay", &after.folder]).exits(1);
}

#[test]
fn a_mended_finding_is_removed_by_saving_again_and_a_users_notes_stay() {
    let before = Scheduler::saved(&["REJECTS_CROWDS", "SATURATES"]);
    let (after, folder) = (Scheduler::with(&["SATURATES"]), &before.folder);
    for path in before.cases() {
        fs::write(&path, format!("# ticket 7\n{}", fs::read_to_string(&path).unwrap())).unwrap();
    }
    after.knowing(folder, &["--fail-fast"]).exits(0).prints("  mended     ").prints("--save DIR");
    after.knowing(folder, &["--strict"]).exits(1);
    after.knowing(folder, &["--save", folder]).exits(0).prints("is removed");
    after.knowing(folder, &["--strict", "--json"]).exits(0).gives(json!({"warnings": []}));
    let [kept] = &before.cases()[..] else { panic!("one finding is left") };
    assert!(fs::read_to_string(kept).unwrap().starts_with("# ticket 7"));
    before.knowing(folder, &[]).exits(1);
}

#[test]
fn a_case_may_be_moved_but_not_deleted() {
    let scheduler = Scheduler::saved(&["SATURATES"]);
    let folder = &scheduler.folder;
    let moved = Path::new(folder).join("later/saturates.yaml");
    fs::create_dir(moved.parent().unwrap()).unwrap();
    fs::rename(&scheduler.cases()[0], &moved).unwrap();
    let ran = scheduler.knowing(folder, &["--strict"]).exits(0);
    ran.prints("later/saturates.yaml: ").prints(", only when ");
    scheduler.knowing(folder, &["--max-k", "4"]).exits(0).prints("saturates.yaml: outside the");
    fs::remove_file(moved).unwrap();
    scheduler.knowing(folder, &[]).exits(1);
}

#[test]
fn a_short_run_that_saves_again_loses_nothing_of_the_record() {
    let scheduler = Scheduler::saved(&["SATURATES"]);
    let (folder, record) = (&scheduler.folder, scheduler.record());
    assert!(record.lines().is_sorted());
    scheduler.knowing(folder, &["--save", folder, "--cases", "50"]).exits(0);
    assert_eq!(scheduler.record(), record);
    scheduler.knowing(folder, &["--max-tasks", "8"]).prints("the suite no longer makes");
}

#[test]
fn a_damaged_record_is_refused() {
    let scheduler = Scheduler::saved(&["SATURATES"]);
    let record = scheduler.record();
    let damaged = [
        (record.replacen("format 1", "format 1\n<<<<<<< HEAD", 1), "dbp.record: line 4: "),
        (record.replacen("format 1", "format 9", 1), "has no format"),
        (record.lines().take(20).collect::<Vec<_>>().join("\n"), "a part of the record is missing"),
    ];
    for (text, words) in damaged {
        fs::write(Path::new(&scheduler.folder).join("dbp.record"), text).unwrap();
        scheduler.knowing(&scheduler.folder, &[]).exits(2).complains(words);
    }
}

#[test]
fn the_record_of_release_0_5_0_still_fits() {
    let scheduler = Scheduler::with(&["SPARES_THE_LAST_TASK"]);
    let ran = scheduler.knowing("core/tests/data/known-0.5.0", &["--json"]).exits(0);
    assert!(ran.json()["known"][0]["recorded"].as_u64() > Some(1), "{}", ran.stdout);
}

/// Maps each request that was sent to its wrong reply, which is empty if there is none.
fn replies(record: &str) -> BTreeMap<String, &str> {
    let mut replies = BTreeMap::new();
    for line in record.lines().filter_map(|line| line.strip_prefix("requests ")) {
        for request in line[3..].split(' ').filter(|request| !request.ends_with('-')) {
            replies.insert(
                format!("{}{}", &line[..2], &request[..6]),
                request.get(7..15).unwrap_or(""),
            );
        }
    }
    replies
}

/// The bugs change one comparison each in the choice of a job, and nobody has chosen them.
#[test]
fn no_changed_reply_passes() {
    let (start, end) = (PLANTED.find("void choose").unwrap(), PLANTED.find("void step").unwrap());
    let mut changes = Vec::new();
    for (old, new) in
        [(" < p", " > p"), (" < s", " > s"), (" < s", "<= s"), (" > s", ">= s"), (" == p", " != p")]
    {
        changes.extend(PLANTED[start..end].match_indices(old).map(|(at, _)| (start + at, new)));
    }
    let mutant = |changes: &[(usize, &str)]| {
        let mut source = PLANTED.to_owned();
        for &(at, new) in changes {
            source.replace_range(at..at + new.len(), new);
        }
        let scheduler = Scheduler::of(&source);
        scheduler.validate(&["--cases", "150", "--ops", "trace", "--save", &scheduler.folder]);
        scheduler
    };
    let mut changed_pairs = 0;
    for (index, &old) in changes.iter().enumerate() {
        let (before, after) =
            (mutant(&[old]), mutant(&[old, changes[(index + 2) % changes.len()]]));
        let (old_record, new_record) = (before.record(), after.record());
        let (old_replies, new_replies) = (replies(&old_record), replies(&new_record));
        let has_changed = new_replies.iter().any(|(request, reply)| {
            !reply.is_empty() && old_replies.get(request).is_some_and(|old| old != reply)
        });
        changed_pairs += usize::from(has_changed);
        for flags in [&["--strict"][..], &["--fail-fast"], &["--jobs", "2"], &["--seed", "2"]] {
            let flags = [flags, &["--cases", "150", "--ops", "trace", "--json"]].concat();
            let ran = after.knowing(&before.folder, &flags);
            let is_excused = ran.json()["mended"] != json!([]) && flags[0] != "--strict";
            assert!(!has_changed || is_excused || ran.status == Some(1), "{old:?} {}", ran.stdout);
        }
    }
    assert!(changed_pairs >= 4, "only {changed_pairs} pairs change a reply");
}
