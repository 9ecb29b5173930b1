//! Has the linker send comparison tracing to the empty functions of `src/untraced.rs`.

/// The targets that mutate task sets. `parse` mutates bytes, which the tracing does help.
const UNTRACED: [&str; 8] =
    ["agree", "period_bound", "metamorphic", "wide", "explore", "deep", "floors", "system"];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // `--wrap` is a flag of the ELF linkers. Elsewhere, `--no-trace-compares` does the same.
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        for target in UNTRACED {
            for hook in ["__sanitizer_cov_trace_cmp8", "__sanitizer_cov_trace_const_cmp8"] {
                println!("cargo::rustc-link-arg-bin={target}=-Wl,--wrap={hook}");
            }
        }
    }
}
