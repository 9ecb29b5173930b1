//! Starts the process of a sanitized library with the sanitizer's runtime, which must be the first
//! library to be loaded.

use std::env;
use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::linkage::Linkage;
use super::names::names_in;

/// This environment variable marks a process that has already been restarted.
const RESTARTED: &str = "DBP_SANITIZER_LOADED";

/// The runtimes of GCC and clang whose file names begin like this must be loaded first.
const FIRST_RUNTIMES: [&str; 3] = ["libasan.so", "libclang_rt.asan", "liblsan.so"];
/// These runtimes need not come first, so the library can load them itself.
const LATE_RUNTIMES: [&str; 2] = ["libubsan.so", "libclang_rt.ubsan"];

/// If `library` or one of its dependencies is sanitized, this replaces the process by one that has
/// the runtime loaded and that exits at the sanitizer's first report.
pub fn restart_if_sanitized(library: &Path) -> Result<(), String> {
    if env::var_os(RESTARTED).is_some() {
        return Ok(());
    }
    let linkage = Linkage::of(library)?;
    // GCC's libraries name their runtime, while clang's usually leave it to the program.
    let runtime = if let Some(named) = linkage.dependency(&FIRST_RUNTIMES) {
        Some(named.to_owned())
    } else if let Some(sanitized) = linkage.file_that_lacks("__asan_init") {
        Some(clang_runtime("asan", sanitized)?)
    } else if let Some(sanitized) = linkage.file_that_lacks("__ubsan_handle_") {
        Some(clang_runtime("ubsan_standalone", sanitized)?)
    } else if linkage.dependency(&LATE_RUNTIMES).is_some() {
        None
    } else {
        return Ok(());
    };
    // The runtime looks for the function that throws C++ exceptions only as the process starts.
    let cpp = linkage.dependency(&["libstdc++.so", "libc++.so"]);
    let preloaded: Vec<&Path> = runtime.as_deref().into_iter().chain(cpp).collect();
    check_runtime_starts(this_program_with(&preloaded)?)?;
    Err(this_program_with(&preloaded)?.args(env::args_os().skip(1)).exec().to_string())
}

/// Makes a command that starts this program with `preloaded` and with the sanitizers' options.
fn this_program_with(preloaded: &[&Path]) -> Result<Command, String> {
    let mut command = Command::new(env::current_exe().map_err(|error| error.to_string())?);
    let (mut preload, mut folders) = (OsString::new(), Vec::new());
    for path in preloaded {
        // LD_PRELOAD cannot hold a space, so such a file is found by its name and its folder.
        let has_space = path.as_os_str().as_encoded_bytes().contains(&b' ');
        folders.extend(path.parent().filter(|_| has_space).map(PathBuf::from));
        preload.push(path.file_name().filter(|_| has_space).unwrap_or(path.as_os_str()));
        preload.push(" ");
    }
    preload.extend(env::var_os("LD_PRELOAD"));
    command.env(RESTARTED, "1").env("LD_PRELOAD", preload);
    if !folders.is_empty() {
        let own = env::var_os("LD_LIBRARY_PATH");
        let folders = own.iter().flat_map(env::split_paths).chain(folders);
        command.env("LD_LIBRARY_PATH", env::join_paths(folders).map_err(|it| it.to_string())?);
    }
    for variable in ["ASAN_OPTIONS", "UBSAN_OPTIONS"] {
        // The last setting wins, and the user's own must not turn a report into a pass.
        let own = env::var(variable).unwrap_or_default();
        let required = "halt_on_error=1:log_path=stderr:color=never";
        command.env(variable, format!("print_stacktrace=1:allow_addr2line=1:{own}:{required}"));
    }
    Ok(command)
}

/// A runtime can fail before any of the user's code is loaded, as it does under `ulimit -v`.
/// Starting once without the library distinguishes that from a crash of the library.
fn check_runtime_starts(mut program: Command) -> Result<(), String> {
    program.arg("--version").env("LSAN_OPTIONS", "detect_leaks=0").stdin(Stdio::null());
    let trial = program.output().map_err(|error| error.to_string())?;
    if trial.status.success() {
        return Ok(());
    }
    let stderr = String::from_utf8_lossy(&trial.stderr);
    let cause = stderr.lines().next().map_or(trial.status.to_string(), String::from);
    Err(format!("the sanitizer's runtime does not start here, even without it: {cause}"))
}

/// Asks for the runtime's path from the clang that built `sanitized`, or else the default one.
fn clang_runtime(sanitizer: &str, sanitized: &Path) -> Result<PathBuf, String> {
    let names = names_in(sanitized);
    let version =
        names.iter().find_map(|name| name.split_once("clang version ")?.1.split_once('.'));
    let own = version.map(|(major, _)| major).filter(|major| major.parse::<u32>().is_ok());
    let compilers = own.map(|major| format!("clang-{major}")).into_iter().chain(["clang".into()]);
    let stem = format!("libclang_rt.{sanitizer}");
    for compiler in compilers {
        for file in [format!("{stem}-{}.so", env::consts::ARCH), format!("{stem}.so")] {
            let answer = Command::new(&compiler).arg(format!("-print-file-name={file}")).output();
            let answer = answer.map(|output| output.stdout).unwrap_or_default();
            let path = PathBuf::from(&*String::from_utf8_lossy(answer.trim_ascii()));
            // If clang does not have the file, it prints only the name.
            if path.is_absolute() {
                return Ok(path);
            }
        }
    }
    Err(format!(
        "it needs the sanitizer's runtime {stem}, and no clang on the PATH has that; on Debian, \
         install clang and libclang-rt-dev"
    ))
}
