//! Has the linker send comparison tracing through the gates of `src/comparisons.rs`.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // `--wrap` is a flag of the ELF linkers.
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        for kind in ["cmp8", "const_cmp8", "cmp4", "const_cmp4", "cmp1", "const_cmp1", "switch"] {
            let hook = format!("__sanitizer_cov_trace_{kind}");
            let flags = format!("--wrap={hook},--defsym=__wrap_{hook}=__sanitizer_gate_{kind}");
            println!("cargo::rustc-link-arg-bins=-Wl,{flags}");
        }
    }
}
