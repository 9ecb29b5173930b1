//! Every line and column of a table is used or named as left out, and a guess is a refusal.

use dbp::format::{Entry, Overrides, read_with_columns};

/// Reads a table in which a task without m and k is (2,3)-firm.
fn table(text: &str, columns: Option<&str>) -> Result<Entry, String> {
    let mut overrides = Overrides::with_jobs_in_flight();
    overrides.constraint = Some((2, 3));
    let columns = columns.map(|list| list.parse().unwrap());
    let mut reading = read_with_columns(text.as_bytes(), None, &overrides, columns.as_ref());
    reading.entries.remove(0).map_err(|error| error.to_string())
}

/// Each task's T, C, D and offset.
#[track_caller]
fn times(text: &str, columns: Option<&str>) -> Vec<[u64; 4]> {
    let entry = table(text, columns).unwrap_or_else(|error| panic!("{text}{error}"));
    entry.case.set.tasks().iter().map(|it| [it.period, it.wcet, it.deadline, it.offset]).collect()
}

#[track_caller]
fn refusal(text: &str) -> String {
    table(text, None).map(|entry| entry.case).expect_err(text)
}

/// Two tasks, with 3 and 2 in a further column.
fn with_column(title: &str) -> String {
    format!("name,period,wcet,{title}\na,4,1,3\nb,10,8,2\n")
}

const TABLE_1: [[u64; 4]; 2] = [[4, 1, 4, 0], [10, 8, 10, 0]];

#[test]
fn the_words_within_a_name_are_matched() {
    for title in ["rel_dl", "RelDeadline", "relative_deadline", "D_rel", "ddl", "deadline [uint32]"]
    {
        assert_eq!(times(&with_column(title), None), [[4, 1, 3, 0], [10, 8, 2, 0]], "{title}");
    }
    for title in
        ["phase", "act_time", "start_time", "FirstRelease", "initialDelay", "Initial offset (int)"]
    {
        assert_eq!(times(&with_column(title), None), [[4, 1, 4, 3], [10, 8, 10, 2]], "{title}");
    }
    assert_eq!(times("T(ms),C [us] (int),Deadline(ms)\n4,500,3\n", None), [[40, 5, 30, 0]]);
}

#[test]
fn a_column_without_bearing_is_left_out_by_name() {
    let titles = [
        "CPU load",
        "cpu_util",
        "CPU %",
        "C/T",
        "DLC",
        "Start bit",
        "Sender ECU",
        "Sequence number",
        "Memory (kB)",
        "Foo",
        "score",
    ];
    for title in titles {
        assert_eq!(times(&with_column(title), None), TABLE_1, "{title}");
        let used = table(&with_column(title), None).unwrap().table.unwrap();
        assert_eq!((used.columns[3].title.as_deref(), used.columns[3].field), (Some(title), None));
    }
    // Beside a deadline it cannot be one.
    assert_eq!(times("T,C,D,latency\n4,1,3,2\n", None), [[4, 1, 3, 0]]);
    assert_eq!(times("T,C,core,R,phase,arrival\n4,1,0,0,0,0\n10,8,0,0,0,0\n", None), TABLE_1);
}

#[test]
fn a_refusal_about_a_column_shows_the_flag_that_gets_past_it() {
    let doubtful = [
        "dedline",
        "abs_dl",
        "due",
        "max_latency",
        "latest_finish",
        "MAXLATENCY",
        "duetime",
        "absdl",
        "t0",
        "readytime",
        "Deadline (%)",
        "start_delay",
        "wcet_hi",
        "R",
        "jitter",
        "T",
        "preemptive",
        "core_id",
        "resource",
        "CPU",
        "affinity",
        "corenum",
        "cpuindex",
        "targetcore",
        "Prozessor",
        "ECU",
        "node",
        "set",
    ];
    for title in doubtful {
        let error = refusal(&with_column(title));
        assert!(error.contains(title) && error.ends_with("`--columns name,T,C,-`"), "{error}");
        assert_eq!(times(&with_column(title), Some("name,T,C,-")), TABLE_1);
    }
    assert!(refusal("Task,T,C,Message size,ECU\na,4,1,8,x\nb,4,1,8,y\n").contains("`ECU`"));
    assert!(refusal(&with_column("due")).contains("`--columns name,T,C,D`"));
    let error = refusal("Job,Every (ms),Budget (us)\na,4,500\n");
    assert!(error.contains("no column `period`") && error.contains("-,T_ms,C_us`"), "{error}");
    assert!(refusal("name,T,DLC\na,4,8\n").contains("no column `wcet`"));
    assert!(refusal("a;1;4\nb;8;10\n").contains("`--columns name,T,C`"));
}

#[test]
fn a_doubtful_column_is_refused_in_a_unit_that_is_not_read_too() {
    for value in ["50%", "2 min", "3 cycles", "1/2", "0.5T", "<= 3", "0x10"] {
        for (titles, cells) in [("due", value), ("phase,arrival", &format!("0,{value}"))] {
            let error = refusal(&format!("T,C,{titles}\n4,1,{cells}\n"));
            assert!(error.contains("To leave the column out"), "{error}");
        }
    }
    for value in ["0%", "0e5", "soon", "T1", "-"] {
        assert_eq!(times(&format!("T,C,due\n4,1,{value}\n"), None), [[4, 1, 4, 0]], "{value}");
    }
}

#[test]
fn given_columns_serve_with_a_header_and_without() {
    let forms = [
        "1,4\n8,10\n",
        "# two tasks\n1 4\n8 10\n",
        "Our set\nwork;every\n1;4\n8;10\n",
        "T,C\n1,4\n8,10\n",
        "work to do every so often\n1 4\n8 10\n",
        "| x | y |\n|---|---|\n| 1 | 4 |\n| 8 | 10 |\n",
    ];
    for form in forms {
        assert_eq!(times(form, Some("C,T")), TABLE_1, "{form}");
    }
    assert_eq!(times("x (us),y (ms)\n500,4\n", Some("C,T")), [[40, 5, 40, 0]]);
    for (form, words) in [
        ("one,4\n8,10\n", "row 1"),
        ("1,4,9\n8,10,9\n", "past the last"),
        ("x (us) y (ms) z\n500 4\n", "units"),
    ] {
        assert!(table(form, Some("C,T")).unwrap_err().contains(words), "{form}");
    }
    assert!(table("#1,1,4\nb,8,10\n", Some("name,C,T")).unwrap_err().contains("`#1`"));
    for list in ["T", "T,C,period", "T,C,what", ""] {
        assert!(list.parse::<dbp::format::Columns>().is_err(), "{list}");
    }
}

#[test]
fn columns_never_shift() {
    let aligned = [
        "Task name  Period  WCET  Priority\nA  4  1  1\nB  10  8  2\n",
        "Task name  Cycle time  Execution time\nfront left  4  1\nrear  10  8\n",
        "T [ticks] C (int)\n4 1\n10 8\n",
        "# T C\n4 1\n10 8\n",
        "T (ms) C (ms)\n4 1\n10 8\n",
        "T,C,Owner,Notes\n4,1,Ann\n10,8\n",
    ];
    for form in aligned {
        assert_eq!(times(form, None), TABLE_1, "{form}");
    }
    for header in ["Task name Period WCET Priority", "Task name  Period  Exec time  Prio"] {
        let text = format!("{header}\nA 4 1 1\nB 10 8 2\n");
        let error = refusal(&text);
        assert!(error.starts_with("row 2") && error.contains("`--columns name,T,C,-`"), "{error}");
        assert_eq!(times(&text, Some("name,T,C,-")), TABLE_1);
    }
    let error = refusal(include_str!("../data/inputs/short-row.csv"));
    assert!(error.starts_with("row 3: is 1 cell short"), "{error}");
    assert!(refusal("| Task | BCET | T | C | Prio |\n| B | 20 | 15 | 2 |\n").contains("short"));
}

#[test]
fn no_row_is_dropped_without_a_word() {
    assert!(refusal(include_str!("../data/inputs/hash-row.csv")).starts_with("row 3: `#2`"));
    assert!(refusal("b,10 ms,8 ms\nname,T,C\na,4ms,1ms\n").contains("above the header"));
    assert!(refusal("name T C\n\"a 4 1\nb\" 10 8\n").contains("quote"));
    let text = "\"Our\nset\"\n\nT,C\n4ms,1ms\n# a note\n#10ms,8ms\n";
    let used = table(text, None).unwrap().table.unwrap();
    assert_eq!((used.lines_left_out, used.commented_out_tasks), (vec![1, 2, 6, 7], vec![7]));
}

#[test]
fn markdown_is_read_within_its_page() {
    let page = "# Tasks\n\nAs follows:\n\n| **Task** | $T_i$ | `C` |\n|:--|--:|--:|\n\
                | #1 | **4** | 1 |\n| #2 | 10 | 8 |\n\nThat is all.\n";
    assert_eq!(times(page, None), TABLE_1);
    assert_eq!(table(page, None).unwrap().table.unwrap().lines_left_out, [1, 3, 6, 10]);
    assert_eq!(times("T | C\n--|--\n4 | 1\n10 | 8\n", None), TABLE_1);
}

#[test]
fn units_may_have_a_row_of_their_own() {
    assert_eq!(times("name,T,C (us)\n,[ms],us\na,4,500\n", None), [[40, 5, 40, 0]]);
    assert!(refusal("T (us),C (us)\nms,us\n4,500\n").starts_with("row 2"));
}

#[test]
fn a_point_that_may_group_thousands_is_warned_of() {
    let warnings =
        |text: &str| dbp::format::read(text.as_bytes(), None, &Overrides::default()).warnings;
    assert!(warnings("T\tC\tm\tk\n4.000\t1\t1\t1\n")[0].contains("`4.000`"));
    assert!(warnings("T\tC\tm\tk\n4.000\t0.500\t1\t1\n").is_empty());
}

#[test]
fn the_real_cause_is_named() {
    let causes = [
        (include_str!("../data/inputs/set.xml"), "this is XML; the formats that are read"),
        ("VERSION \"\"\n\nBU_: A B\n\nBO_ 100 Speed: 8 A\n", "DBC"),
        ("[[tasks]]\nperiod = 4\nwcet = 1\n", "TOML"),
        ("T,C\n4,1\n\nT,C\n10,8\n", "row 4: this looks like a second header"),
        ("T,C,D\n4,1,n/a\n", "`D`: `n/a` stands for a missing value"),
        ("T,C,D\n4,1,-\n", "`D`: `-` stands for a missing value"),
        ("T,C\n1000,0.30000000000000004\n", "row 2: `C`: its 17 decimals"),
    ];
    for (text, words) in causes {
        assert!(refusal(text).contains(words), "{}", refusal(text));
    }
}
