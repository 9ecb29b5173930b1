//! Starts the process of a sanitized library with the sanitizer's runtime, which must be the first
//! library to be loaded.

use std::env;
use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use super::names::names_in;

/// Set in a process that has been started again.
const RESTARTED: &str = "DBP_SANITIZER_LOADED";

/// If `library` is sanitized, replaces this process by one that has its runtime and ends at the
/// first report.
pub fn restart_if_sanitized(library: &Path) -> Result<(), String> {
    if env::var_os(RESTARTED).is_some() {
        return Ok(());
    }
    let names = names_in(library);
    let named = |start: &str| names.iter().find(|name| name.starts_with(start)).cloned();
    let runtime = if named("__asan_init").is_some() {
        // GCC's libraries name their runtime, and those of clang leave it to the program.
        named("libasan.so").map_or_else(|| clang_runtime("asan", &names), Ok)?
    } else if named("__ubsan_handle_").is_none() {
        return Ok(());
    } else if named("libubsan.so").is_some() {
        // This runtime need not come first, so the library can load it.
        String::new()
    } else {
        clang_runtime("ubsan_standalone", &names)?
    };
    // The runtime looks for the function that throws C++ exceptions only as the process starts.
    let cpp = named("libstdc++.so").or(named("libc++.so")).unwrap_or_default();
    let mut preload = OsString::from(format!("{runtime} {cpp} "));
    preload.extend(env::var_os("LD_PRELOAD"));

    let mut command = Command::new(env::current_exe().map_err(|error| error.to_string())?);
    command.args(env::args_os().skip(1)).env(RESTARTED, "1").env("LD_PRELOAD", preload);
    for variable in ["ASAN_OPTIONS", "UBSAN_OPTIONS"] {
        // The last setting wins, and the user's own must not turn a report into a pass.
        let own = env::var(variable).unwrap_or_default();
        let required = "halt_on_error=1:log_path=stderr:color=never";
        command.env(variable, format!("print_stacktrace=1:allow_addr2line=1:{own}:{required}"));
    }
    Err(command.exec().to_string())
}

/// Asks the clang that built the library, if it is installed, and else any other.
fn clang_runtime(sanitizer: &str, names: &[String]) -> Result<String, String> {
    let version =
        names.iter().find_map(|name| name.split_once("clang version ")?.1.split_once('.'));
    let own = version.map(|(major, _)| major).filter(|major| major.parse::<u32>().is_ok());
    let compilers = own.map(|major| format!("clang-{major}")).into_iter().chain(["clang".into()]);
    let stem = format!("libclang_rt.{sanitizer}");
    for compiler in compilers {
        for file in [format!("{stem}-{}.so", env::consts::ARCH), format!("{stem}.so")] {
            let answer = Command::new(&compiler).arg(format!("-print-file-name={file}")).output();
            let answer = answer.map(|output| output.stdout).unwrap_or_default();
            let path = String::from_utf8_lossy(answer.trim_ascii()).into_owned();
            // Of a file that it does not have, clang prints the bare name.
            if Path::new(&path).is_absolute() {
                return Ok(path);
            }
        }
    }
    Err(format!(
        "it needs the sanitizer's runtime {stem}, and no clang on the PATH has that; on Debian, \
         install clang and libclang-rt-dev"
    ))
}
