//! Every line and column of a table is used or named as left out, what surely changes the verdict is
//! refused, and what only may is warned of.

use dbp::format::{Columns, Entry, Overrides, read_with_columns};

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

fn warnings(text: &str) -> String {
    dbp::format::read(text.as_bytes(), None, &Overrides::default()).warnings.join("\n")
}

/// The values of the `--columns` flags in a table's refusal that the flag would accept.
#[track_caller]
fn ready_flags(text: &str) -> Vec<String> {
    let error = refusal(text);
    let values = error.split("`--columns ").skip(1).map(|rest| rest.split('`').next().unwrap());
    values.filter(|value| value.parse::<Columns>().is_ok()).map(String::from).collect()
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
        "Cycle number",
        "Overrun",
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
        "latest_finish",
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
        "CPU",
        "affinity",
        "corenum",
        "cpuindex",
        "targetcore",
        "Prozessor",
        "ECU",
        "set",
        "Task set ID",
        "Required response time",
    ];
    for title in doubtful {
        let error = refusal(&with_column(title));
        assert!(error.contains(title) && error.ends_with("`--columns name,T,C,-`"), "{error}");
        assert_eq!(times(&with_column(title), Some("name,T,C,-")), TABLE_1);
    }
    assert!(refusal("Task,T,C,Message size,ECU\na,4,1,8,x\nb,4,1,8,y\n").contains("`ECU`"));
    assert!(refusal("T,C,overrun\n4,1,yes\n").contains("a rule"));
    let error = refusal("T,C,jitter,core\n4,1,1,0\n4,1,1,1\n");
    assert!(error.contains("`jitter`") && error.contains("`core`"), "{error}");
}

#[test]
fn a_column_in_doubt_is_left_out_and_the_assumption_is_named() {
    for title in ["Node", "Channel", "Partition", "host_id", "resource", "Max CPU time", "CAN bus"]
    {
        assert_eq!(times(&with_column(title), None), TABLE_1, "{title}");
        let assumed = format!("all values of `{title}` are taken for one processor");
        assert!(warnings(&with_column(title)).contains(&assumed), "{title}");
    }
    for title in ["Max latency", "Delay", "timeout", "Start page", "DL traffic", "end"] {
        assert_eq!(times(&with_column(title), None), TABLE_1, "{title}");
        let assumed = format!("no deadline or offset: `{title}`");
        assert!(warnings(&with_column(title)).contains(&assumed), "{title}");
    }
    assert_eq!(
        times(include_str!("../data/inputs/node.csv"), None),
        [[4, 1, 4, 0], [10, 3, 10, 0]]
    );
    assert_eq!(warnings("T,C,Node\n4,1,a\n10,8,a\n"), "unused columns: `Node`");
    assert_eq!(times("T,C,Due date\n4,1,2024-05-01\n10,8,\n", None), TABLE_1);
    for title in ["Node", "runs on"] {
        assert!(refusal(&format!("T,C,{title}\n4,1,CPU 0\n4,1,CPU 1\n")).contains("one processor"));
    }
}

#[test]
fn a_ready_flag_is_printed_only_where_the_cells_bear_it_out() {
    let fitting = [
        (include_str!("../data/inputs/wcet-first.txt"), &["C,T"][..]),
        ("a;4;1\nb;10;8\n", &["name,T,C"]),
        ("500us,4ms\n", &["C,T"]),
        (&with_column("ofset"), &["name,T,C,offset", "name,T,C,-"]),
        ("T (ms),C (ms),due (us)\n4,1,2000\n", &["T_ms,C_ms,D_us", "T_ms,C_ms,-"]),
        ("T,C,due\n4,1,5\n", &["T,C,-"]),
        ("T,C,Deadline (%)\n100,1,50\n", &["T,C,-"]),
    ];
    for (text, flags) in fitting {
        assert_eq!(ready_flags(text), flags, "{text}");
    }
    let open = [
        (include_str!("../data/inputs/no-header.csv"), "`--columns ?,?,?,?`"),
        ("4 1\n3 10\n", "`--columns ?,?`"),
        ("4 4\n", "`--columns ?,?`"),
        ("1 10\n2 20\n3 40\n", "`--columns ?,?`"),
        ("0 4\n3 10\n", "`--columns ?,?`"),
        ("5 6\n8 9\n12 14\n", "`--columns ?,?`"),
        ("name,T,DLC\na,4,1\n", "`--columns name,T,?`"),
        (include_str!("../data/inputs/hertz.csv"), "rates"),
        ("Frames/s,C\n250,3\n", "rates"),
        ("Period (kHz),C\n250,3\n", "rates"),
        ("a 250Hz 3 1\n", "rates"),
        ("job,arrival,burst time,finish\n1,0,3,9\n", "single jobs"),
    ];
    for (text, words) in open {
        assert_eq!(ready_flags(text), [""; 0], "{text}");
        assert!(refusal(text).contains(words), "{}", refusal(text));
    }
}

#[test]
fn m_with_a_bar_is_never_read_as_m() {
    let barred = include_str!("../data/inputs/m-bar.csv");
    for title in ["m\u{304}", "m\u{305}_i", "M¯", "m?", "~m", "m_bar", "\\overline{m}"] {
        let error = refusal(&barred.replace("m\u{304}", title));
        assert!(error.contains("did you mean `max_misses`"), "{error}");
    }
    assert!(refusal("T;C;(m\u{304},k)\n4;1;1,4\n").contains("max_misses"));
    assert!("T,C,m\u{304},k".parse::<Columns>().is_err());
}

#[test]
fn units_in_a_line_that_is_left_out_are_refused_unless_they_are_all_one() {
    let under = |title: &str| format!("{title}\nname,period,wcet,bcet\na,4,1,1\nb,10,8,1\n");
    let lost = [
        ",us,ms,",
        "Einheit,[µs],[ms],\nOur tasks",
        "#,Hz,,",
        ",cycles,us,us",
        "# period in us, wcet in milliseconds",
        "# period: s\n# wcet: ms",
        ",Cycle (us),Work (ms),",
    ];
    for title in lost {
        assert!(refusal(&under(title)).contains("units"), "{title}");
    }
    assert!(refusal(include_str!("../data/inputs/units-above.csv")).starts_with("row 1"));
    assert!(refusal("us ms\nname T C\na 4 1\n").contains("units"));
    assert!(refusal("T,C\n# us,ms\n4,1\n").starts_with("row 2"));
    for title in [",ms,ms,us", "Second set given to us (times in ms)", "Run,10 s,tick,1 ms"] {
        assert_eq!(times(&under(title), None), TABLE_1, "{title}");
    }
    assert_eq!(
        times(",us,ms\nname,T,C\na,4000,1\n", Some("name,T_us,C_ms")),
        [[4000, 1000, 4000, 0]]
    );
}

#[test]
fn sets_that_are_parted_by_other_lines_are_not_merged() {
    let parted = |line: &str, name: &str| format!("name,T,C\na,4,1\n{line}\n{name},10,8\n");
    let headings = [
        "# set2",
        "// Task set B: heavy",
        "# --- Case 2 ---",
        "# next set",
        "# core 1",
        "# name,T,C",
    ];
    for line in headings {
        assert!(refusal(&parted(line, "b")).starts_with("row 3: this seems to start"), "{line}");
    }
    assert!(refusal(include_str!("../data/inputs/two-sets.csv")).starts_with("row 5"));
    for line in ["# actuators", "# set a longer period", "# worst case", "# task 2", "", "-----"] {
        assert_eq!(times(&parted(line, "b"), None), TABLE_1, "{line}");
        assert!(warnings(&parted(line, "b")).contains("taken for one set"), "{line}");
        assert_eq!(times(&parted(line, "a"), None), TABLE_1, "{line}");
        assert!(warnings(&parted(line, "a")).contains("row 4 repeats the first"), "{line}");
        let numbered = parted(line, "t1").replace("\na,", "\nt1,");
        let series = format!("name,T,C\na,4,1\nb,4,1\n{line}\na,8,1\nb,8,1\n");
        for text in [numbered, series] {
            assert!(refusal(&text).contains("the names start over"), "{text}");
        }
    }
    assert_eq!(warnings("# set 1\nname,T,C\n\na,4,1\n\na,4,1\n\na,4,1\n"), "");
}

#[test]
fn comments_of_any_number_and_width_are_left_out() {
    let text = format!("T,C\n4,1\n{}#{}\n10,8\n", "#\n".repeat(100_001), ",".repeat(20_000));
    assert_eq!(times(&text, None), TABLE_1);
}

#[test]
fn cells_are_split_as_the_csv_crate_splits_them() {
    let cells = (0..4usize.pow(6)).map(|number| {
        String::from_iter((0..6).map(|digit| ['"', ',', '\n', 'x'][(number >> (2 * digit)) & 3]))
    });
    let mut compared = 0;
    for cell in cells {
        let text = format!("T,C,name\n4,1,{cell}");
        let records: Result<Vec<_>, _> =
            csv::Reader::from_reader(text.as_bytes()).into_records().collect();
        // The reader also takes off white space, and quotes that stand after it.
        if let Ok([record]) = records.as_deref()
            && record[2].starts_with('x')
            && record[2].ends_with('x')
        {
            let name = table(&text, None).unwrap().case.labels.task(0);
            assert_eq!(name, record[2].replace('\n', "\\n"), "{cell:?}");
            compared += 1;
        }
    }
    assert!(compared > 50, "{compared}");
}

#[test]
fn a_doubtful_column_is_refused_in_a_unit_that_is_not_read_too() {
    for value in ["50%", "2 min", "3 cycles", "1/2", "0.5T", "<= 3", "0x10"] {
        for (titles, cells) in [("due", value), ("phase,arrival", &format!("0,{value}"))] {
            let error = refusal(&format!("T,C,{titles}\n4,1,{cells}\n"));
            assert!(error.contains("leave it out with `--columns"), "{error}");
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
        assert!(list.parse::<Columns>().is_err(), "{list}");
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
        "T,C,Priority\n4,1\n10,8\n",
        "name T C Wake mode\na 4 1 x\nb 10 8 y\n",
    ];
    for form in aligned {
        assert_eq!(times(form, None), TABLE_1, "{form}");
    }
    for header in ["Task name Period WCET Priority", "Task name  Period  Exec time  Prio"] {
        let text = format!("{header}\nA 4 1 1\nB 10 8 2\n");
        let error = refusal(&text);
        assert!(error.starts_with("row 2") && error.contains("`--columns ?,?,?,?`"), "{error}");
        assert_eq!(times(&text, Some("name,T,C,-")), TABLE_1);
    }
    assert!(refusal("Task period WCET Prio\n4 1 2\n").contains("short"));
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
    assert!(warnings("T\tC\tm\tk\n4.000\t1\t1\t1\n").contains("`4.000`"));
    assert!(warnings("T\tC\tm\tk\n4.000\t0.500\t1\t1\n").is_empty());
}

#[test]
fn the_real_cause_is_named() {
    let causes = [
        (include_str!("../data/inputs/set.xml"), "this is XML; the formats that are read"),
        ("VERSION \"\"\n\nBU_: A B\n\nBO_ 100 Speed: 8 A\n", "DBC"),
        ("[[tasks]]\nperiod = 4\nwcet = 1\n", "TOML"),
        ("T,C\n4,1\n\nT,C\n10,8\n", "row 4: this looks like a second header"),
        (include_str!("../data/inputs/two-wcets.csv"), "row 2: `wcet`: `{1.125, 2.375}` has two"),
        ("T;C\n4;1,5 - 2,5 ms\n", "has two values"),
        ("T;C\n4;[1,2,3]\n", "has several values"),
        ("T;C\n4;1.5,2.5\n", "has two values"),
        ("T;C\n4;1,000,000\n", "is ambiguous"),
        ("tasks: [{T: 4, C: 1..2}]", "has two values"),
        (include_str!("../data/inputs/end-line.txt"), "row 4: `end` has no number"),
        ("T,C,D\n4,1,4\nEnd of list,,\n", "row 3: `End of list` has no number"),
        (
            include_str!("../data/inputs/initialiser.txt"),
            "a C initialiser, which is not a known format",
        ),
        ("task_t tasks[] = { {4, 1}, {10, 8} };\n", "a C initialiser"),
        (include_str!("../data/inputs/offset-first.txt"), "name, T, C, D, offset, m, k or -"),
        ("T,C,m,max_misses\n4,1,2,999\n", "makes k = 1001"),
        ("T,C,D\n4,1,n/a\n", "`D`: `n/a` stands for a missing value"),
        ("T,C,D\n4,1,-\n", "`D`: `-` stands for a missing value"),
        ("T,C\n1000,0.30000000000000004\n", "row 2: `C`: its 17 decimals"),
    ];
    for (text, words) in causes {
        assert!(refusal(text).contains(words), "{}", refusal(text));
    }
}

#[test]
fn a_rule_in_a_column_must_agree_with_the_rules_in_force() {
    let read_with = |text: &str, preemptive| {
        let mut overrides = Overrides::default();
        (overrides.constraint, overrides.preemptive) = (Some((2, 3)), Some(preemptive));
        let entry = dbp::format::read(text.as_bytes(), None, &overrides).entries.remove(0);
        entry.map(|entry| entry.case).map_err(|error| error.to_string())
    };
    let columns = [
        ("is_preemptive", "yes", true),
        ("canBePreempted", "TRUE", true),
        ("Pre-emptible?", "0", false),
        ("non_preemptive", "1", false),
        ("uses_preemption", "1", true),
        ("rtos_preemptive", "1", true),
        ("NonPreemptable", "n", true),
        ("Scheduling", "non-preemptive", false),
    ];
    for (title, value, preemptive) in columns {
        let table = format!("T,C,{title}\n4,1,\n10,8,{value}\n");
        let yaml = format!("tasks: [{{T: 4, C: 1, '{title}': {value}}}]");
        for (text, advice) in
            [(table, format!("`--preemptive={preemptive}`")), (yaml, "`rules`".into())]
        {
            assert_eq!(read_with(&text, preemptive).unwrap().set.rules().preemptive, preemptive);
            let error = read_with(&text, !preemptive).unwrap_err();
            assert!(error.contains(title) && error.contains(&advice), "{error}");
        }
    }
    let refused = [
        ("preemptive", "no\n8,1,yes", "all tasks must have the same"),
        ("Tie-breaking rule", "RM", "`--tie-break=rm`"),
        ("abort_on_miss", "yes", "`--late-jobs=abort`"),
        ("late job policy", "continue", "no such setting"),
        ("allow_overrun", "1", "`--overrun=true`"),
        ("preemption_threshold", "0", "no such setting"),
    ];
    for (title, value, advice) in refused {
        let error = refusal(&format!("T,C,{title}\n4,1,{value}\n"));
        assert!(error.contains(advice), "{error}");
    }
    let harmless =
        "T,C,tie_break,on_miss,num_preemptions,Overrun probability\n4,1,edf,skip,1,0.5\n";
    assert_eq!(times(harmless, None), [[4, 1, 4, 0]]);
}

#[test]
fn a_limit_on_misses_in_a_row_is_refused_with_the_constraint_that_it_equals() {
    let files =
        [include_str!("../data/inputs/in-a-row.csv"), include_str!("../data/inputs/row-limit.csv")];
    let titles = ["maxConsecMiss", "successive losses", "miss_streak"];
    let tables = titles.map(|title| format!("T,C,{title}\n4,1,1\n"));
    let documents = titles.map(|title| format!("tasks: [{{T: 4, C: 1, {title}: 1}}]"));
    for text in files.map(String::from).iter().chain(&tables).chain(&documents) {
        let error = refusal(text);
        assert!(
            error.contains("(1, x + 1), so 1 is (1,2)") && !error.contains("max_misses"),
            "{error}"
        );
    }
    assert!(!refusal(&with_column("min consecutive hits")).contains("x + 1"));
    assert_eq!(times(&with_column("Consecutive number"), None), TABLE_1);
}

#[test]
fn a_short_row_is_read_with_a_warning_if_it_has_only_one_sensible_reading() {
    let readable = [
        "name,T,C,prio\na,4,1,1\nb,10,8\n",
        "id,T,C,D,m,k,prio\n1,4,1,4,2,4,1\n2,10,8,10,3,4\n",
        "name;owner;T;C;prio;U\na;Ann;0,4;0,1;1;0,25\nb;Bob;1;0,8\n",
    ];
    for text in readable {
        assert_eq!(times(text, None), TABLE_1, "{text}");
        assert!(warnings(text).contains("short rows, taken to lack their last cells: 3"), "{text}");
    }
    for text in
        ["T,D,C,prio\n4,4,1,1\n10,8,2\n", "T,C,D,prio\n4,1,4,1\n10,2,3\n", "T,C,D\n4,1,4\n10,8\n"]
    {
        assert!(refusal(text).starts_with("row 3: is 1 cell short"), "{text}");
    }
}
