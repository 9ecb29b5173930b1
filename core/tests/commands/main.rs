//! Tests of the `dbp` binary.

mod audit;
mod check;
mod crosscheck;
mod explore;
#[cfg(unix)]
mod hints;
#[cfg(unix)]
mod known;
#[cfg(unix)]
mod library;
#[cfg(unix)]
mod misbehaving;
#[cfg(target_os = "linux")]
mod processes;
mod stress;
mod trace;
mod validate;

use assert_cmd::Command;
use serde_json::Value;

const DBP: &str = env!("CARGO_BIN_EXE_dbp");
const FIGURE_1: &str = "corpus/paper/figure-1.yaml";
const FIGURE_2: &str = "corpus/paper/figure-2.yaml";

#[derive(Debug)]
struct Ran {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(DBP);
    command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR")).env_remove("COLUMNS");
    command
}

fn run(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

fn dbp(arguments: &[&str]) -> Ran {
    run(&mut command(arguments))
}

fn dbp_reading(input: &str, arguments: &[&str]) -> Ran {
    run(command(arguments).write_stdin(input))
}

/// A folder that is removed with its guard, and the path of `name` in it.
fn scratch(name: &str) -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name).to_str().unwrap().into();
    (folder, path)
}

impl Ran {
    #[track_caller]
    fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    fn prints(self, words: &str) -> Self {
        assert!(self.stdout.contains(words), "no {words:?} in:\n{}", self.stdout);
        self
    }

    #[track_caller]
    fn complains(self, words: &str) -> Self {
        assert!(self.stderr.contains(words), "no {words:?} in:\n{}", self.stderr);
        self
    }

    /// The one line of output has at least the keys of `expected`, with those values.
    #[track_caller]
    fn gives(self, expected: Value) -> Self {
        let actual = self.json();
        for (key, value) in expected.as_object().unwrap() {
            assert_eq!(&actual[key], value, "{key} in {actual}");
        }
        self
    }

    #[track_caller]
    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}
