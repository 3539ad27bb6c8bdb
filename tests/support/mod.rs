//! Runs the binary and reads what it printed.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The binary under test.
pub const BINARY: &str = env!("CARGO_BIN_EXE_clauseway");

/// What a finished command left behind.
#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Runs any command to its end.
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().expect("the command starts");
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    /// Asserts the exit status.
    #[track_caller]
    pub fn expect_code(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    /// The rest of each output line that starts with `prefix`.
    pub fn lines(&self, prefix: &str) -> Vec<&str> {
        self.stdout.lines().filter_map(|line| line.strip_prefix(prefix)).collect()
    }
}

/// Runs `clauseway` in the repository's root.
pub fn clauseway(arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Run {
    Run::of(Command::new(BINARY).args(arguments).current_dir(root()))
}

/// The repository's root.
pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A folder of the corpus, for tests marked `#[ignore = "needs CLAUSEWAY_CORPUS"]`.
pub fn corpus(folder: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("CLAUSEWAY_CORPUS").expect("CLAUSEWAY_CORPUS names the corpus"))
        .join(folder)
}

/// Writes a file into `folder` and returns its path.
pub fn write(folder: &Path, name: &str, content: impl AsRef<[u8]>) -> String {
    let path = folder.join(name);
    std::fs::write(&path, content).expect("the scratch folder is writable");
    path.to_str().expect("the scratch path is UTF-8").to_owned()
}
