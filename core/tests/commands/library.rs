//! `dbp validate --library`. The libraries are built with `cc`, which Rust links with anyway.

use crate::*;

fn validate(source: &str) -> Ran {
    validate_with("cc -x c", source)
}

/// `compiler` is a program and its flags.
fn validate_with(compiler: &str, source: &str) -> Ran {
    let (_guard, library) = scratch("libmine.so");
    build(compiler, source, &library, &[]);
    validate_library(&library)
}

pub fn build(compiler: &str, source: &str, library: &str, linker_flags: &[&str]) {
    let words: Vec<_> = compiler.split(' ').collect();
    let mut cc = Command::new(words[0]);
    cc.args(["-shared", "-fPIC", "-O1", "-I", "core/include", "-o", library]).args(&words[1..]);
    run(cc.arg("-").args(linker_flags).write_stdin(source)).exits(0);
}

fn validate_library(library: &str) -> Ran {
    dbp(&["validate", "--cases", "600", "--patience", "1", "--library", library])
}

/// The source of a right `dbp_distance` that first runs `body`.
fn distance_after(body: &str) -> String {
    let function = "int dbp_distance(uint32_t m, uint32_t k, const char *sequence)";
    let right = "while (k && !(sequence[k - 1] == '1' && !--m)) k--; return k;";
    let headers = "#include <stdio.h>\n#include <stdlib.h>\n#include \"dbp.h\"";
    format!("{headers}\n{function} {{ {body} {right} }}")
}

fn distance_that_does(body: &str) -> Ran {
    validate(&distance_after(body))
}

#[test]
fn the_example_passes_with_every_op() {
    let ran = validate(include_str!("../../examples/c/scheduler.c")).exits(0);
    let ran = ran.prints("the C example").prints("2 rule sets, with offsets");
    assert!(!ran.stdout.contains("not offered") && !ran.stdout.contains("no reply"));
}

#[test]
fn a_library_may_print_and_skip() {
    let body = r#"puts("thinking"); fflush(stdout); if (k > 8) return DBP_SKIP;"#;
    distance_that_does(body).exits(0).prints("returned DBP_SKIP");
}

#[test]
fn a_segfault_is_shrunk_and_keeps_what_was_printed_before() {
    let ran =
        distance_that_does(r#"if (k > 3) printf("about to"), *(volatile int *)0 = 1;"#).exits(1);
    ran.prints("SIGSEGV")
        .prints(r#""m":1,"k":4"#)
        .prints("stderr   about to")
        .prints("only when k > 3");
}

#[test]
fn a_result_that_the_header_does_not_allow_is_explained_in_the_terms_of_c() {
    let ran = validate(
        "#include \"dbp.h\"\nint dbp_verdict(const dbp_set *s, dbp_result *r) { return 7; }",
    );
    let ran = ran.exits(1).prints("dbp_verdict returned 7").prints("dbp.h says");
    assert!(!["JSON", "flush", "stdout"].iter().any(|word| ran.stdout.contains(word)), "{ran:?}");
}

/// Rust needs no C++ compiler, so this runs only on request, as in CI.
#[test]
#[ignore = "needs a C++ compiler"]
fn an_uncaught_exception_and_a_mangled_name_are_named() {
    let source = r#"
        #include <stdexcept>
        #include "dbp.h"
        int dbp_distance(uint32_t, uint32_t, const char *) { throw std::out_of_range("my words"); }
        int dbp_verdict(dbp_set *, dbp_result *) { return DBP_SKIP; }"#;
    let ran = validate_with("c++ -x c++", source).exits(1).prints("a C++ exception");
    ran.prints("std::out_of_range").prints("my words").prints("dbp_verdict has a C++-mangled name");
}

#[test]
fn a_library_that_does_not_load_is_bad_input() {
    validate("int unrelated;").exits(2).complains("defines none of");
    #[cfg(target_os = "linux")]
    distance_that_does("int missing(void); if (k > 900) missing();").exits(2).complains("missing");
    dbp(&["validate", "--library", "Cargo.toml"]).exits(2).complains("cannot load");
    dbp(&["validate", "--header"]).exits(0).prints("int dbp_distance(");
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs GCC and clang with their sanitizers"]
fn a_sanitized_library_passes_if_right_and_else_shows_the_report_from_its_start() {
    let right = "static void *volatile kept; if (!kept) kept = malloc(8);";
    let overflow = "volatile int most = 2147483644; most += (int)k;";
    let after_free = "char *volatile p = malloc(8); free(p); if (k > 3) return *p;";
    let leak = "void *volatile lost = malloc(8); lost = 0;";
    let faults = [
        ("undefined", overflow, "runtime error: signed integer overflow"),
        ("address", after_free, "ERROR: AddressSanitizer: heap-use-after-free"),
        ("address,undefined", leak, "ERROR: LeakSanitizer"),
    ];
    for compiler in ["gcc", "clang"] {
        for (sanitizer, fault, first_line) in faults {
            let compiler = format!("{compiler} -g -fsanitize={sanitizer} -x c");
            validate_with(&compiler, &distance_after(right)).exits(0);
            let ran = validate_with(&compiler, &distance_after(fault)).exits(1);
            let shown = ran.stdout.lines().find(|line| line.starts_with("stderr"));
            assert!(shown.is_some_and(|line| line.contains(first_line)), "{}", ran.stdout);
            ran.prints("in dbp_distance");
        }
    }
    for compiler in ["g++", "clang++"] {
        let compiler = format!("{compiler} -fsanitize=address,undefined -x c++");
        validate_with(&compiler, &distance_after("try { throw 1; } catch (int) {}")).exits(0);
    }
}

/// Builds `libhelper.so` from `helper` in `folder`, and a plain library that calls its `help`.
#[cfg(target_os = "linux")]
fn plain_library_that_needs(folder: &std::path::Path, compiler: &str, helper: &str) -> String {
    let folder = folder.to_str().unwrap();
    build(compiler, helper, &format!("{folder}/libhelper.so"), &[]);
    let library = format!("{folder}/libmine.so");
    let source = distance_after("void help(void); help();");
    build("cc -x c", &source, &library, &["-L", folder, "-lhelper", "-Wl,-rpath,$ORIGIN"]);
    library
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs GCC and clang with their sanitizers"]
fn a_plain_library_may_need_a_sanitized_one() {
    let after_free = "#include <stdlib.h>\nvoid help(void) { char *volatile p = malloc(8); free(p); \
                      *(volatile char *)p = 1; }";
    let overflow = "void help(void) { volatile int most = 2147483647; most += 1; }";
    for compiler in ["gcc", "clang"] {
        for (sanitizer, faulty, report) in
            [("address", after_free, "heap-use-after-free"), ("undefined", overflow, "overflow")]
        {
            let folder = tempfile::tempdir().unwrap();
            let compiler = format!("{compiler} -fsanitize={sanitizer} -x c");
            let validate = |helper| {
                validate_library(&plain_library_that_needs(folder.path(), &compiler, helper))
            };
            validate("void help(void) {}").exits(0);
            validate(faulty).exits(1).prints(report);
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs GCC with its sanitizers"]
fn a_runtime_is_found_through_the_runpath() {
    // A copy under another name is one that the system's search path does not have.
    let path = run(Command::new("gcc").arg("-print-file-name=libasan.so")).exits(0).stdout;
    let mut runtime = std::fs::read(path.trim()).unwrap();
    let soname = runtime.windows(12).position(|it| it == b"\0libasan.so.").unwrap() + 12;
    let digits = runtime[soname..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    runtime[soname..soname + digits].fill(b'0');
    for name in ["toolchain", "my toolchain"] {
        let (guard, library) = scratch("libmine.so");
        let folder = guard.path().join(name).to_str().unwrap().to_owned();
        std::fs::create_dir(&folder).unwrap();
        for file in ["libasan.so".into(), format!("libasan.so.{}", "0".repeat(digits))] {
            std::fs::write(format!("{folder}/{file}"), &runtime).unwrap();
        }
        let flags = ["-L", &folder, &format!("-Wl,-rpath,$ORIGIN/{name}")];
        build("gcc -fsanitize=address -x c", &distance_after(""), &library, &flags);
        validate_library(&library).exits(0);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_damaged_or_missing_file_is_no_crash_but_a_crashing_initialiser_is() {
    let folder = tempfile::tempdir().unwrap();
    let library = plain_library_that_needs(folder.path(), "cc -x c", "void help(void) {}");
    let (helper, program) = (folder.path().join("libhelper.so"), folder.path().join("program"));
    let mut cc = Command::new("cc");
    cc.args(["-x", "c", "-", "-lhelper", "-L"]).arg(folder.path()).arg("-o").arg(&program);
    run(cc.write_stdin("void help(void); int main(void) { help(); }")).exits(0);
    dbp(&["validate", "--", program.to_str().unwrap()]).exits(2).complains("libhelper.so");

    for file in [&helper, std::path::Path::new(&library)] {
        std::fs::write(file, &std::fs::read(file).unwrap()[..2000]).unwrap();
        validate_library(&library).exits(2).complains("cannot load");
    }
    let crash = "__attribute__((constructor)) static void begin(void) { abort(); }";
    validate(&(distance_after("") + crash)).exits(1).prints("it crashed");
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs GCC with its sanitizers"]
fn a_runtime_that_cannot_start_is_no_crash() {
    let (_guard, sanitized) = scratch("libsanitized.so");
    build("gcc -fsanitize=address -x c", &distance_after(""), &sanitized, &[]);
    // The runtime reserves terabytes of addresses.
    let script = r#"ulimit -v 16000000; exec "$0" validate --library "$1""#;
    let limited = run(Command::new("sh").args(["-c", script, DBP, &sanitized]));
    limited.exits(2).complains("runtime does not start here");

    let loads_it = format!(r#"void *dlopen(const char *, int); dlopen("{sanitized}", 2);"#);
    distance_that_does(&loads_it).exits(2).complains("does not load");
}

#[test]
fn the_run_queue_passes_and_its_second_key_must_be_declared() {
    let example = include_str!("../../examples/c/run_queue.c");
    validate(example).exits(0).prints("600 step").prints("64 tasks");
    let by_period = "if (a->deadline == b->deadline && tasks[a - blocks].period != tasks[b - blocks].period) \
                     return tasks[a - blocks].period < tasks[b - blocks].period; return a->deadline !=";
    let keyed = example.replace("return a->deadline !=", by_period);
    validate(&keyed).exits(1).prints("The last steps were:").prints("  --then-by rm\n");
    validate(&format!("{keyed} int dbp_then_by(const dbp_rules *rules) {{ return DBP_TIE_RM; }}"))
        .exits(0);
}
