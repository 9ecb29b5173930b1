//! The forms in which a log may come, and the logs that are refused.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use dbp::audit::{Options, Outcome, audit};

use crate::{SENSOR_AND_CAMERA, audited, cases};

/// The camera is 0.5 ms late, and so the sensor starts late too.
const LATE: &str = "start,end,task\n0.5,8.5,camera\n8.5,9.5,sensor\n";

/// What the report says of the schedule, whatever form the log had.
#[track_caller]
fn findings(log: impl AsRef<[u8]>) -> String {
    let report = audited(SENSOR_AND_CAMERA, log, "").unwrap();
    format!("{:?}", (report.departures, report.tasks, report.window, report.case.labels))
}

#[track_caller]
fn assert_refused(log: impl AsRef<[u8]>, start: &str) {
    let error = audited(SENSOR_AND_CAMERA, log, "").map(|it| it.headline()).unwrap_err();
    assert!(error.to_string().starts_with(start), "{error}");
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// `text` in each encoding and with each line end that Windows, a Mac or a spreadsheet saves.
fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&windows, u16::to_le_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        marked.into(),
        (windows + "\u{1a}").into(),
        text.replace('\n', "\r").into(),
    ]
}

#[test]
fn every_form_of_a_log_gives_the_same_findings() {
    let forms = [
        "sep=;\nStart;End;Task\n0,5;8,5;camera\n;;\n8,5;9,5;sensor\n",
        "\"start\",\"end\",\"task\"\n\"0,5\",\"8,5\",\"camera\"\n\"8,5\",\"9,50\",\"sensor\"",
        "Run 7 of the board\n\ntask\tstart_us\tend_us\ncamera\t500\t8500\nsensor\t8500\t9500\n",
        "start,end,task\nus,us,\n500,8500,camera\n8.5e3,9 500,sensor\n",
        "start,end,task,unit,cpu\n500,8500,camera,us,1\n0.0085,0.0095,sensor,s,1\n",
        "# start end task\n500us 8.5 camera\n# a comment\n8.5ms 9.5ms sensor\n",
        "| start | end | task |\n|--|--|--|\n| 0.5 | 8.5 | camera |\n| 8.5 | 9.5 | sensor |\n",
        "start,end,task,note\n0,0.5,idle,\n0.5,8.5,camera,\"late,\nagain\"\n8.5,9.5,sensor\n",
        "time,event,task\n0.5,RUN,camera\n8.5,run,sensor\n8.5,stop,camera\n9.5,finish,sensor\n",
        r#"[{"start":0.5,"end":8.5,"task":"camera"},{"task":0,"end":"9.5ms","start":8.5}]"#,
        "{\"start\":0.5,\"end\":8.5,\"task\":1}\n{\"start\":8.5,\"end\":9.5,\"task\":\"sensor\"}\n",
        r#"{"slices":[{"start":5,"end":85,"task":1},{"start":85,"end":95,"task":0}],
            "ticks_per_unit":10,"unit":"ms"}"#,
        r#"{"unit":"us","events":[{"time":500,"event":"run","task":"camera"},
            {"time":8500,"event":"run","task":"sensor"},{"time":9500,"event":"run","task":null}]}"#,
    ];
    let right = findings(LATE);
    assert!(right.contains("start: 0, end: 5, kind: Idle"), "{right}");
    for form in forms {
        assert_eq!(findings(form), right, "{form}");
        for saved in as_saved(form) {
            assert_eq!(findings(&saved), right, "{saved:?}");
        }
    }
}

#[test]
fn a_long_log_reads_the_same_wherever_its_blocks_end() {
    let set = "name,T,C,m,k\nkäse 🧀,2,1,1,1\n";
    let row = |job: u32| format!("{},{},käse 🧀,\"two\nlines\"\n", 2 * job, 2 * job + 1);
    let item =
        |job: u32| format!(r#"{{"start":{},"end":{},"task":"käse 🧀"}}"#, 2 * job, 2 * job + 1);
    let table = format!("start,end,task,note\n{}", (0..9000).map(row).collect::<String>());
    let json = format!(r#"{{"slices":[{}]}}"#, Vec::from_iter((0..9000).map(item)).join(","));
    for log in as_saved(&table).into_iter().chain(as_saved(&json)) {
        let report = audited(set, log, "").unwrap();
        assert_eq!((report.outcome(), report.tasks[0].met), (Outcome::Pass, 9000));
    }
    for log in as_saved(&(table + "18000,18001,ghost\n")) {
        let error = audited(set, log, "").unwrap_err().to_string();
        assert!(error.starts_with("line 18002: `ghost` is an unknown task"), "{error}");
    }
}

#[test]
fn a_log_is_read_in_small_pieces() {
    struct Watched(Cursor<String>, usize);
    impl Read for Watched {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.1 = self.1.max(buffer.len());
            self.0.read(buffer)
        }
    }
    impl Seek for Watched {
        fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
            self.0.seek(to)
        }
    }
    // Every second job is left out, which makes more departures than a report lists.
    let rows: String = (0..15_000).map(|job| format!("{},{},0\n", 4 * job, 4 * job + 1)).collect();
    let mut log = Watched(Cursor::new(format!("start,end,task\n{rows}")), 0);
    let report = audit(&cases("T,C,m,k\n2,1,1,2\n")[0], &mut log, &Options::default()).unwrap();
    assert_eq!((report.departures.len(), report.departure_count), (10_000, 14_999));
    assert_eq!((report.departures[9999].start, report.departures[9999].end), (39_998, 40_000));
    assert!(log.1 <= 1 << 16, "{} bytes were asked for at once", log.1);
}

#[test]
fn a_name_in_an_old_windows_encoding_is_found() {
    let report =
        audited("name,T,C,m,k\nkäse,2,1,1,1\n", b"start;end;task\n0;1;k\xe4se\n", "").unwrap();
    assert_eq!(report.outcome(), Outcome::Pass);
    assert!(report.warnings[0].contains("Windows-1252"), "{:?}", report.warnings);
}

#[test]
fn what_is_left_out_is_named() {
    let log = "Run 7\nstart,end,task,prio\n0,8,camera,1\n# 8,9,sensor,2\n";
    assert_eq!(
        audited(SENSOR_AND_CAMERA, log, "").unwrap().warnings,
        [
            "not used: `prio`",
            "line 1 is above the header, and is left out",
            "left out: 1 comment, from line 4"
        ]
    );
}

#[test]
fn tasks_that_share_a_name_or_have_numbers_for_names_are_not_mixed_up() {
    let twins = "name,T,C,m,k\npump,4,1,1,2\npump,4,1,1,2\n";
    let error = audited(twins, "start,end,task\n0,1,pump\n", "").unwrap_err().to_string();
    assert!(
        error.ends_with("several tasks have the name `pump`; the set has `pump #1`, `pump #2`")
    );
    let numbered = "name,T,C,m,k\n1,4,1,1,2\n0,4,1,1,2\n";
    for (set, log) in [
        (twins, "start,end,task\n0,1,pump #1\n1,2,pump #2\n"),
        ("T,C,m,k\n4,1,1,2\n", "start,finish,task\n0.0,1.0,0.0\n"),
        (twins, r#"[{"start":0.0,"end":1.0,"task":0.0}]"#),
        (twins, r#"{"slices":[{"start":"0","end":"1","task":"0"}],"ticks_per_unit":"1"}"#),
        (numbered, "start,end,task\n0,1,1\n1,2,0\n"),
        (numbered, r#"[{"start":0,"end":1,"task":1}]"#),
        (numbered, r#"{"slices":[{"start":0,"end":1,"task":0}],"ticks_per_unit":1}"#),
    ] {
        assert_eq!(audited(set, log, "").unwrap().outcome(), Outcome::Pass, "{log}");
    }
}

#[test]
fn a_bad_table_is_refused_with_its_line() {
    for (log, message) in [
        ("", "line 1: the log is empty"),
        ("start,end,task\n\n", "line 1: the log is empty"),
        ("0,8,camera\n", "line 1: a log is JSON, or a table whose header"),
        (
            "start,end,task\n0,8,1\n",
            "line 2: `1` is an unknown task; the set has `sensor`, `camera`",
        ),
        ("start,end,task\n0,8\n", "line 2: the task is missing"),
        ("start,end,task\n0,,camera\n", "line 2: `end`: the time is missing"),
        ("start,end,task\n-1,8,camera\n", "line 2: `start`: `-1` is negative"),
        ("start,end,task\n####,8,camera\n", "line 2: `start`: `####` is not a number"),
        (
            "start,end,task\n0,8,5,camera\n",
            "line 2: `camera` stands past the last of the 3 columns",
        ),
        ("start,end,task\n8,0,camera\n", "line 2: time runs backwards"),
        ("start,end,task\n8,9,sensor\n0,8,camera\n", "line 3: time runs backwards"),
        ("start,end,task\n0,8,camera\n7,8,sensor\n", "line 3: two tasks run at once"),
        ("start,end,task\n0,8,camera\nstart,end,task\n", "line 3: this is a second header"),
        ("0,8,camera\nstart,end,task\n", "line 1: this looks like an entry"),
        ("Times in us\nstart,end,task\n0,8000,camera\n", "line 1: this gives a unit"),
        ("start_us,end,task\n0,8,camera\n", "line 1: only one of `start` and `end` has a unit"),
        ("start,end,end,task\n0,8,9,camera\n", "line 1: `end` is there twice"),
        ("start;end;task\n0;999;camera\n1.000;1.008;camera\n", "line 3: `1.000` is ambiguous"),
        ("start,end,task,cpu\n0,8,camera,0\n8,9,sensor,1\n", "line 3: `cpu`: this is `1`"),
        ("start,end,task\n0,1e-30,camera\n", "line 2: with its 30 decimals"),
        ("start,end,task\n0,1e38,camera\n", "line 2: the time is past the limit"),
        ("start,end,task\n1.7e12,1.8e12,camera\n", "line 2: more than 10000000 jobs"),
        ("start,end,task,note\n0,8,camera,\"a\n8,9,sensor,b\"\n", "row 2: a quote opens here"),
        ("time,event,task\n0,,camera\n", "line 2: the event is missing"),
        ("time,event,task\n0,wake,camera\n", "line 2: `wake` is an unknown event"),
        ("time,event,task\n2,run,camera\n1,miss,sensor\n", "line 3: time runs backwards"),
        ("time,event,task\n0,stop,camera\n", "line 2: `camera` stops, but it is not running"),
        ("time,event,task\n0,release,idle\n", "line 2: the idle processor has no jobs"),
        ("time,event,task\n0,run,camera\n1,run,sensor\n8,stop,camera\n", "line 4: two tasks run"),
    ] {
        assert_refused(log, message);
    }
    assert_refused(format!("start,end,task\n0,8,{}\n", "x".repeat(300_000)), "line 2: this row is");
    let error = audited("T,C,m,k\n2,1,1,1\n", "start,end,task\n0,1ms,0\n", "").unwrap_err();
    assert!(error.to_string().contains("the set's times have no unit"), "{error}");
}

#[test]
fn bad_json_is_refused_with_its_line_and_column() {
    let slice = r#"{"start":0,"end":8,"task":1}"#;
    for (log, message) in [
        (format!("// run 7\n[{slice}]"), "line 1: JSON has no comments"),
        ("[]".into(), "line 1: the log is empty"),
        (format!("[{slice}"), "line 1, column 30: expected `,` or `]`, but the file ends"),
        (format!("[{slice},\n {{\"start\":8,"), "line 2, column 2: the file ends before"),
        (format!("[{slice},\n {{\"start\":x}}]"), "line 2, column 11: expected value"),
        (format!("{slice}\n{{\"start\":8}}"), "line 2, column 1: an entry needs the keys"),
        (slice.replace('1', "2"), "line 1, column 1: `2` is an unknown task"),
        (
            format!(r#"{{"slices":[{slice}],"events":[]}}"#),
            "line 1, column 51: `events`: this is a",
        ),
        (format!("{{\"slices\":[{slice}]}}\n{slice}"), "line 2, column 1: the log has ended"),
        (r#"{"ticks_per_unit":3,"slices":[]}"#.into(), "line 1, column 19: `ticks_per_unit`: it"),
    ] {
        assert_refused(log, message);
    }
}

#[test]
fn the_sample_logs_pass() {
    for file in
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/core/tests/data/logs")).unwrap()
    {
        let log = std::fs::read(file.unwrap().path()).unwrap();
        let report = audited(SENSOR_AND_CAMERA, &log, "20us").unwrap();
        assert_eq!(report.outcome(), Outcome::Pass, "{report}");
        assert_eq!(dbp::harness::parse(&log), Ok(()));
    }
}
