//! Selects the part of a child's stderr that the report shows.

use crate::format::text::excerpt;
use crate::validate::subject::interface::{Fault, FaultKind};

const LAST_LINES: usize = 12;
/// This is enough for the stack of an error, and for the place where the memory was freed.
const REPORT_LINES: usize = 24;

/// The loaders of glibc and macOS, and the sanitizers' runtimes, print these when they give up.
const LOADING_ERRORS: [&str; 7] = [
    "error while loading shared libraries",
    "symbol lookup error",
    "Library not loaded",
    "runtime does not come first",
    "incompatible ASan runtimes",
    "Shadow memory range interleaves",
    "ReserveShadowMemoryRange failed",
];

/// Returns the line that says why a program or a library could not be loaded, if there is one.
pub fn loading_error(lines: &[String]) -> Option<&String> {
    lines.iter().find(|line| LOADING_ERRORS.iter().any(|words| line.contains(words)))
}

pub fn last_lines(stderr: &str) -> Vec<String> {
    let skipped = stderr.lines().count().saturating_sub(LAST_LINES);
    stderr.lines().skip(skipped).map(safe_to_print).collect()
}

/// Extracts the start of the first sanitizer report, which has the error and its stack.
pub fn sanitizer_report(stderr: &str) -> Option<Fault> {
    let mut lines = stderr.lines().skip_while(|line| reported_error(line).is_none()).peekable();
    let what = safe_to_print(&reported_error(lines.peek()?)?);
    let mut in_harness = false;
    let is_shown = |line: &&str| {
        // A stack is cut where it reaches the harness, in `subject/library/calls.rs`.
        let is_frame = line.trim_start().starts_with('#');
        in_harness = is_frame && (in_harness || line.contains("subject") && line.contains("calls"));
        !line.is_empty() && !in_harness
    };
    let report = lines.take_while(|line| !line.starts_with("Shadow bytes"));
    let stderr = report.filter(is_shown).take(REPORT_LINES).map(safe_to_print);
    Some(Fault { stderr: stderr.collect(), ..Fault::new(FaultKind::Crash, what) })
}

/// If `line` begins a report, this names its sanitizer and error without run-specific details.
fn reported_error(line: &str) -> Option<String> {
    if let Some((_, error)) = line.split_once("==ERROR: ") {
        let end = [" on ", " (", " 0x"].iter().filter_map(|detail| error.find(detail)).min();
        let error = error[..end.unwrap_or(error.len())].trim_end_matches(':');
        return error.contains("Sanitizer").then(|| error.into());
    }
    // The message contains operands that vary, so the source location identifies the error. Go's
    // "panic: runtime error" has no location, and so does not match.
    let (place, _) = line.split_once(": runtime error: ")?;
    let file = place.rsplit(['/', ' ']).next()?;
    (file.ends_with(|c: char| c.is_ascii_digit()) || file == "<unknown>")
        .then(|| format!("UndefinedBehaviorSanitizer: runtime error at {file}"))
}

fn safe_to_print(line: &str) -> String {
    excerpt(&line.replace('\t', "    "), 300)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_report_is_named_and_shown_from_its_first_line() {
        let first = "==7==ERROR: AddressSanitizer: heap-use-after-free on address 0x60 at pc 0x7f";
        let stderr = format!(
            "log\n{first}\n\n #0 in f\n #1 in subject::library::calls\n #2 in main\nfreed by\n \
             #0 in g\nShadow bytes around\n  Freed: fd\n"
        );
        let fault = sanitizer_report(&stderr).unwrap();
        assert_eq!(fault.what, "AddressSanitizer: heap-use-after-free");
        assert_eq!(fault.stderr, [first, " #0 in f", "freed by", " #0 in g"]);

        let fault = sanitizer_report("src/a.c:3:9: runtime error: division by zero\n").unwrap();
        assert_eq!(fault.what, "UndefinedBehaviorSanitizer: runtime error at a.c:3:9");
        assert_eq!(sanitizer_report("panic: runtime error: index\n==ERROR: of my own\n"), None);
    }
}
