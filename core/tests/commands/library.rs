//! `dbp validate --library`. The libraries are built with `cc`, which Rust links with anyway.

use crate::*;

fn validate(source: &str) -> Ran {
    let (_guard, library) = scratch("libmine.so");
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", "-O1", "-I", "core/include", "-o", &library, "-x", "c", "-"]);
    run(cc.write_stdin(source)).exits(0);
    dbp(&["validate", "--cases", "1500", "--library", &library])
}

fn distance_that_does(body: &str) -> Ran {
    let function = "int dbp_distance(uint32_t m, uint32_t k, const char *sequence)";
    let right = "while (k && !(sequence[k - 1] == '1' && !--m)) k--; return k;";
    validate(&format!("#include <stdio.h>\n#include \"dbp.h\"\n{function} {{ {body} {right} }}"))
}

#[test]
fn the_example_passes_with_every_op() {
    let report =
        validate(include_str!("../../examples/c/scheduler.c")).exits(0).prints("the C example");
    assert!(!report.prints(" verdict").stdout.contains(" 0 "));
}

#[test]
fn a_library_may_print_and_skip() {
    let body = r#"puts("thinking"); fflush(stdout); if (k > 8) return DBP_SKIP;"#;
    distance_that_does(body).exits(0).prints("returned DBP_SKIP");
}

#[test]
fn a_segfault_is_a_finding_and_is_shrunk() {
    let ran = distance_that_does("if (k > 3) *(volatile int *)0 = 1;").exits(1);
    ran.prints("SIGSEGV").prints(r#""m":1,"k":4"#);
}

#[test]
fn a_library_that_does_not_load_is_bad_input() {
    validate("int unrelated;").exits(2).complains("defines none of");
    dbp(&["validate", "--library", "Cargo.toml"]).exits(2).complains("cannot load");
    dbp(&["validate", "--header"]).exits(0).prints("int dbp_distance(");
}
