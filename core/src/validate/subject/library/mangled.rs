//! Finds functions that were meant for the harness, and that C++ has given other names.

use std::path::Path;

const FUNCTIONS: [&str; 7] = [
    "dbp_describe",
    "dbp_distance",
    "dbp_pick",
    "dbp_trace",
    "dbp_verdict",
    "dbp_trace_with_offsets",
    "dbp_verdict_with_offsets",
];

/// The functions of dbp.h that the file has only under a mangled name. It is read as bytes, since
/// loading it here would run its code in the harness.
pub fn mangled_exports(library: &Path) -> Vec<&'static str> {
    let bytes = std::fs::read(library).unwrap_or_default();
    let names: Vec<_> =
        bytes.split(|&byte| byte == 0).filter_map(|it| str::from_utf8(it).ok()).collect();
    let is_mangled = |function: &&str| {
        // The Itanium ABI writes a name with its length in front.
        let mangled = format!("{}{function}", function.len());
        names.iter().any(|name| name.contains("_Z") && name.contains(&mangled))
            && !names.iter().any(|name| name.trim_start_matches('_') == *function)
    };
    FUNCTIONS.into_iter().filter(is_mangled).collect()
}
