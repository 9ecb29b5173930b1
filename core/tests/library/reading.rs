//! An ordinary file reads as a clean one does, and an ambiguous one is refused with place and cause.

use dbp::format::{Case, MAX_FILE_BYTES, Overrides, read, read_with_columns};

use crate::{assert_refused, cases};

const CLEAN: &str = "T,C,m,k\n4,1,2,4\n10,8,3,4\n";

#[test]
fn ordinary_files_give_table_1() {
    let forms = [
        "\u{feff}T,C,m,k\r\n4,1,2,4\r\n10,8,3,4\r\n,,,\r\n",
        "T,C,m,k\r4,1,2,4\r10,8,3,4",
        "Our tasks;;;\n\n# a note\nPeriod;Execution time;M;K\n0,4;0,1;2;4\n;;;\n1,0;0,8;3;4\n",
        "```csv\nT,C,m,k\n4,1,2,4\n10,8,3,4\n```\n",
        "sep=|\nT|C|m|k\n4|1|2|4\n10|8|3|4\n",
        "T_i\tC_i\tm_i\tk_i\n4\t1\t2\t4\n10\t8\t3\t4\n",
        "\"Period (ms)\", \"WCET [us]\", m, k\n4, 1000, 2, 4\n10, 8000, 3, 4\n",
        "period,wcet,deadline,max_misses,k,offset,jitter\n4,1,,2,4,0,0\n10,8,10,1,4,0.0,\n",
        "T,C,m,k\n4.0,1e0,2.0,4\n1.0E+01,8,3,4\n",
        "Tasks:\n- {T: 4, C: 1, M: 2, K: 4}\n- Period: 10\n  WCET: 8\n  max-misses: 1\n  k: 4\n",
        "tasks:\n- {period: 4 ms, wcet: 1000us, m: 2, k: &k 4}\n- {period: 0.01s, wcet: 8ms, m: 3, k: *k}\n",
        "{\"tasks\": [\n{\"T\": 4, \"C\": 1, \"m\": 2, \"k\": 4},\n{\"T\": \"10\", \"C\": 8.0, \"m\": 3, \"k\": 4}]}",
    ];
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{CLEAN}").encode_utf16().flat_map(bytes).collect()
    };
    let forms =
        forms.map(Vec::from).into_iter().chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]);
    for form in forms {
        assert_eq!(cases(&form)[0].set, cases(CLEAN)[0].set, "{}", String::from_utf8_lossy(&form));
    }
}

#[test]
fn bits_and_long_numbers_are_read_as_written() {
    let ones = "1".repeat(40);
    let yaml = format!(
        "tasks: [{{T: 9223372036854775807, C: 9007199254740993, m: 1, k: 40, initial: {ones}}}]"
    );
    let task = cases(yaml)[0].set.tasks()[0].clone();
    assert_eq!(
        (task.period, task.wcet, task.initial.to_string()),
        (u64::MAX / 2, (1 << 53) + 1, ones)
    );
    let task = cases(r#"{"tasks":[{"T":0.30000000000000004,"C":0.1,"m":1,"k":1}]}"#)[0].set.tasks()
        [0]
    .clone();
    assert_eq!((task.period, task.wcet), (30_000_000_000_000_004, 10u64.pow(16)));
}

#[test]
fn what_would_change_the_verdict_is_never_dropped() {
    let refusals: [(&str, &[&str]); 21] = [
        ("T,C,m,k\n#DIV/0!,1,2,4\n10,8,3,4\n", &["row 2", "#DIV/0!"]),
        ("T,C,m,k\n####,1,2,4\n10,8,3,4\n", &["row 2", "too narrow"]),
        ("name,T,C,m,k\na,4,1,2,4\nTotal,4,1,2,4\n", &["row 3", "summary"]),
        ("tasks: [{T: *t, C: 1, m: 1, k: 1}]\n", &["line 1", "unknown anchor"]),
        ("T,C,D,m,k\n4,1,5,2,4\n", &["row 2", "longer than the period"]),
        ("T,C,m,k,jitter\n4,1,2,4,1\n", &["row 2", "jitter"]),
        ("T,C,m,k,period\n4,1,2,4,5\n", &["row 1", "period"]),
        ("T,C,m,k\n4,1,2,4\n10,eight,3,4\n", &["row 3", "eight"]),
        ("T,C,m,k\n4,1,2,4\n10,8,3\n", &["row 3"]),
        ("T,C,m,k\n4,1,2,4\n10,0,8,3,4\n", &["row 3"]),
        ("T,C,m,k\n4,-1,2,4\n", &["row 2", "negative"]),
        ("T,C,m,k\n4ms,1,2,4\n", &["row 2", "unit"]),
        ("T,C,m,k,max_misses\n4,1,2,4,1\n", &["row 2", "max_misses"]),
        ("T,C,m,k\n9223372036854775808,1,2,4\n", &["row 2", "2^63"]),
        ("tasks:\n- {T: 4, C: 1, m: 2, k: 4, T: 5}\n", &["line 2", "T"]),
        ("tasks:\n- {T: 4, C: 1, m: 5, k: 4}\n", &["line 2", "`m`"]),
        ("rules: {tie_break: lifo}\ntasks: [{T: 4, C: 1, m: 2, k: 4}]\n", &["line 1", "edf"]),
        ("tasks: [{T: 4, C: 1, m: 2, k: 4}]\nexpcet: {}\n", &["line 2", "did you mean `expect`"]),
        ("{\"tasks\":[{\"T\":4,\"C\":1,\"m\":2,\"k\":4}]}\n{\"tasks\":[\n", &["line 2"]),
        ("tasks: []\n", &["line 1", "task"]),
        ("\n", &["empty"]),
    ];
    for (text, words) in refusals {
        assert_refused(text, words);
    }
}

#[test]
fn each_limit_is_refused_by_name() {
    assert_refused(vec![b' '; MAX_FILE_BYTES + 1], &["128 MiB"]);
    assert_refused(format!("T,C,m,k\n{}", "4,1,2,4\n".repeat(1001)).as_bytes(), &["1000"]);
    assert_refused(b"T,C,m,k\n4,1,2,1001\n", &["row 2", "1000"]);
    assert_refused(format!("tasks: {}", "[".repeat(100_000)).as_bytes(), &["64"]);
    assert_refused(format!("{{\"tasks\": {}", "[".repeat(100_000)).as_bytes(), &["line 1"]);
    let aliases =
        format!("about: &a {}\ntasks: [{}]", "x".repeat(100_000), "{name: *a},".repeat(900));
    assert_refused(aliases.as_bytes(), &["alias"]);
    assert_refused(format!("{{\"tasks\": [{}0]}}", "0,".repeat(1_000_000)), &["1000000 values"]);
    assert_refused(format!("T,C,m,k{}\n", ",".repeat(20_000)), &["16384 columns"]);
}

#[test]
fn a_bad_document_hides_no_other_unless_its_syntax_is_broken() {
    let good = "tasks: [{T: &t 4, C: *t, m: 2, k: 4}]\n";
    let read_around = |bad: &str| {
        let entries =
            read([good, bad, good].join("---\n").as_bytes(), None, &Overrides::default()).entries;
        entries.iter().map(Result::is_ok).collect::<Vec<_>>()
    };
    assert_eq!(read_around("tasks: 5\n"), [true, false, true]);
    assert_eq!(read_around("tasks: [}\n"), [true, false]);
    assert_eq!(read_around(&format!("tasks: 5\n*unknown : {{{good}}}\n")), [true, false]);
}

/// The only set in `text` and its warnings, for a caller that asks for best-case times.
fn with_bcets(text: &str, columns: Option<&str>) -> Result<(Case, Vec<String>), String> {
    let mut overrides = Overrides::default();
    overrides.bcets = true;
    let columns = columns.map(|list| list.parse().unwrap());
    let mut reading = read_with_columns(text.as_bytes(), None, &overrides, columns.as_ref());
    Ok((reading.entries.remove(0).map_err(|error| error.to_string())?.case, reading.warnings))
}

/// One task with a WCET of 3 ms and a further field, as a table and as YAML.
fn task_with(name: &str, value: &str) -> [String; 2] {
    [
        format!("T,C,m,k,{name}\n8ms,3ms,1,2,{value}\n"),
        format!("tasks:\n- {{T: 8ms, C: 3ms, m: 1, k: 2, {name}: {value}}}\n"),
    ]
}

#[test]
fn a_best_case_time_reaches_only_a_caller_that_asks_for_it() {
    let fields = [
        ("bcet", "2ms"),
        ("BCET (us)", "2000"),
        ("Best-case execution time (BCET)", "2ms"),
        ("minExecTime_ms", "2"),
        ("C_min", "2ms"),
    ];
    for text in fields.into_iter().flat_map(|(name, value)| task_with(name, value)) {
        let (case, warnings) = with_bcets(&text, None).unwrap();
        assert_eq!(case.bcet(0), Some(2), "{text}");
        assert!(!warnings.concat().contains("unused"), "{warnings:?}");
        assert_eq!(cases(&text), cases("T,C,m,k\n8ms,3ms,1,2\n"), "{text}");
    }
    let (case, _) = with_bcets(include_str!("../data/inputs/bcet-low.csv"), None).unwrap();
    assert_eq!([case.bcet(0), case.bcet(1), case.bcet(2)], [Some(13), Some(1), None]);
    for (columns, bcet) in [("-,T,bcet,C,m,k", Some(2)), ("-,T,-,C,m,k", None)] {
        let fixed = include_str!("../data/inputs/bcet-fixed.csv");
        assert_eq!(with_bcets(fixed, Some(columns)).unwrap().0.bcet(0), bcet);
    }
    assert_eq!(with_bcets("T,C,m,k,BCET\n8,3,1,2\n", None).unwrap().0.bcet(0), None);
}

#[test]
fn a_best_case_time_is_scaled_exactly_and_written_back() {
    for (value, wcet, bcet) in [("0.25ms", 300, 25), ("0", 3, 0)] {
        for text in task_with("bcet", value) {
            let (case, _) = with_bcets(&text, None).unwrap();
            assert_eq!((case.set.tasks()[0].wcet, case.bcet(0)), (wcet, Some(bcet)));
            for written in [case.to_yaml(), case.to_json()] {
                assert_eq!(with_bcets(&written, None).unwrap().0, case);
            }
            assert_eq!(cases(&text)[0].set.tasks()[0].wcet, 3);
        }
    }
}

#[test]
fn a_bad_best_case_time_stops_only_a_caller_that_asks_for_it() {
    let causes = [("4ms", "4 ms is above the wcet, 3 ms"), ("fast", "not a number"), ("1", "unit")];
    for (value, cause) in causes {
        for text in task_with("bcet", value) {
            let error = with_bcets(&text, None).unwrap_err();
            assert!(error.contains(" 2: `bcet`: ") && error.contains(cause), "{error}");
            assert_eq!(cases(&text)[0].bcet(0), None);
        }
    }
    let other_unit = "ms,ms,us,,\nT,C,BCET,m,k\n8,3,2,1,2\n";
    assert!(with_bcets(other_unit, None).unwrap_err().contains("units"));
}
