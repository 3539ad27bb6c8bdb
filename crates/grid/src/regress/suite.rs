//! The built-in suite of generated instances.

use std::io::Write;

use crate::error::{AtPath, Result};
use crate::run::{RunOptions, run};

const TEMPLATE: &str = include_str!("suite.toml");
const BACKENDS: &str = r#"["cadical"]"#;

/// The suite as a grid file for these backends. Beside its standard size it has `quick` and `long`.
pub fn suite(backends: &[String]) -> String {
    let list = toml::Value::Array(backends.iter().cloned().map(toml::Value::String).collect());
    TEMPLATE.replacen(BACKENDS, &list.to_string(), 1)
}

/// Runs the suite, with paths in the backends taken from the current folder.
///
/// Cells that an earlier run left in the directory are kept only if nothing about them has changed.
pub fn run_suite(backends: &[String], options: &RunOptions, log: &mut dyn Write) -> Result<()> {
    let folder = tempfile::tempdir().at(&std::env::temp_dir())?;
    let file = folder.path().join("suite.toml");
    std::fs::write(&file, suite(backends)).at(&file)?;
    run(&file, &RunOptions { base: Some(".".into()), rerun_changed: true, ..options.clone() }, log).map(drop)
}
