//! Finds the symbol names in a library's bytes, since loading the library would run its code.

use std::path::Path;

const FUNCTIONS: [&str; 10] = [
    "dbp_describe",
    "dbp_distance",
    "dbp_pick",
    "dbp_trace",
    "dbp_verdict",
    "dbp_trace_with_offsets",
    "dbp_verdict_with_offsets",
    "dbp_start",
    "dbp_step",
    "dbp_then_by",
];

/// Returns every C string in the file. Its symbols and its compiler's version are among them.
pub fn names_in(library: &Path) -> Vec<String> {
    let bytes = std::fs::read(library).unwrap_or_default();
    let strings = bytes.split(|&byte| byte == 0).filter(|string| !string.is_empty());
    strings.filter_map(|string| String::from_utf8(string.into()).ok()).collect()
}

/// Returns the functions of dbp.h that the file has only under a C++-mangled name.
pub fn mangled_exports(library: &Path) -> Vec<&'static str> {
    let names = names_in(library);
    let is_mangled = |function: &&str| {
        // The Itanium ABI writes a name with its length in front.
        let mangled = format!("{}{function}", function.len());
        names.iter().any(|name| name.contains("_Z") && name.contains(&mangled))
            && !names.iter().any(|name| name.trim_start_matches('_') == *function)
    };
    FUNCTIONS.into_iter().filter(is_mangled).collect()
}
