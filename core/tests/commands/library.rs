//! `dbp validate --library`. The libraries are built with `cc`, which Rust links with anyway.

use crate::*;

fn validate(source: &str) -> Ran {
    validate_with("cc", "c", source)
}

fn validate_with(compiler: &str, language: &str, source: &str) -> Ran {
    let (_guard, library) = scratch("libmine.so");
    let mut cc = Command::new(compiler);
    cc.args(["-shared", "-fPIC", "-O1", "-I", "core/include", "-o", &library, "-x", language, "-"]);
    run(cc.write_stdin(source)).exits(0);
    dbp(&["validate", "--cases", "600", "--patience", "1", "--library", &library])
}

fn distance_that_does(body: &str) -> Ran {
    let function = "int dbp_distance(uint32_t m, uint32_t k, const char *sequence)";
    let right = "while (k && !(sequence[k - 1] == '1' && !--m)) k--; return k;";
    validate(&format!("#include <stdio.h>\n#include \"dbp.h\"\n{function} {{ {body} {right} }}"))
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
    let ran = validate_with("c++", "c++", source).exits(1).prints("a C++ exception");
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
