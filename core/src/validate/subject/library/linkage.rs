//! Asks the system's loader what a library and its dependencies need.
//!
//! Only the loader knows every rule of the search, such as RUNPATH and `$ORIGIN`. `ldd -r` makes it
//! link the library without running the library's initialisers.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

#[derive(Default)]
pub struct Linkage {
    /// These are the paths of the libraries that are needed, directly or indirectly.
    dependencies: Vec<PathBuf>,
    /// No dependency defines these symbols. Each is listed with the file that uses it.
    undefined: Vec<(String, PathBuf)>,
}

impl Linkage {
    /// It is an error if the loader itself crashes on the file. Other problems are left for
    /// `dlopen` to name.
    pub fn of(library: &Path) -> Result<Self, String> {
        let library = std::fs::canonicalize(library).map_err(|error| error.to_string())?;
        let mut ldd = Command::new("ldd");
        ldd.arg("-r").arg(library).env("LC_ALL", "C").env_remove("LD_PRELOAD").stdin(Stdio::null());
        let Ok(output) = ldd.output() else { return Ok(Self::default()) };
        let text =
            String::from_utf8_lossy(&[output.stdout, output.stderr].join(&b'\n')).into_owned();
        // The loader explains every failure but its own crash, as in "not a dynamic executable".
        let is_explained = text.contains("not ") || text.contains("error");
        if !output.status.success() && !is_explained {
            return Err("the system's loader crashes on it, so it or a library that it needs is \
                        damaged or cut short; build it again"
                .into());
        }
        let dependency =
            |line: &str| Some(line.split_once(" => ")?.1.rsplit_once(" (0x")?.0.into());
        let undefined = |line: &str| {
            let (symbol, file) = line.strip_prefix("undefined symbol: ")?.split_once("\t(")?;
            Some((symbol.into(), file.strip_suffix(')')?.into()))
        };
        Ok(Self {
            dependencies: text.lines().filter_map(dependency).collect(),
            undefined: text.lines().filter_map(undefined).collect(),
        })
    }

    /// Returns the first dependency whose file name begins with one of the `prefixes`.
    pub fn dependency(&self, prefixes: &[&str]) -> Option<&Path> {
        self.dependencies.iter().map(PathBuf::as_path).find(|path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            prefixes.iter().any(|prefix| name.starts_with(prefix))
        })
    }

    /// Returns the first file that uses an undefined symbol which begins with `prefix`.
    pub fn file_that_lacks(&self, prefix: &str) -> Option<&Path> {
        let mut lacking = self.undefined.iter().filter(|(symbol, _)| symbol.starts_with(prefix));
        lacking.next().map(|(_, file)| file.as_path())
    }
}
