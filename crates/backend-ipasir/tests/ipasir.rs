//! A real IPASIR library passes the conformance suite, and what is not one is refused.

use std::path::{Path, PathBuf};
use std::process::Command;

use clauseway_backend::{Backend, BackendError, Config, conformance};
use clauseway_backend_ipasir::Ipasir;

fn link(folder: &Path, arguments: &[&str]) -> PathBuf {
    let library = folder.join("solver.so");
    assert!(
        Command::new("c++").args(["-shared", "-o"]).arg(&library).args(arguments).status().unwrap().success()
    );
    library
}

#[test]
#[ignore = "needs libcadical-dev; run scripts/test"]
fn debians_cadical_conforms_and_is_identified() {
    let folder = tempfile::tempdir().unwrap();
    let library = link(folder.path(), &["-Wl,-u,ipasir_init", "-l:libcadical.a"]);

    let hash = Command::new("sha256sum").arg(&library).output().unwrap().stdout;
    let version = Ipasir::new(&library, &Config::default()).unwrap().version();
    assert!(version.starts_with("cadical-"), "{version}");
    assert!(version.ends_with(&format!(" sha256:{}", String::from_utf8_lossy(&hash[..64]))), "{version}");

    let report = conformance::run(move |config| Ok(Box::new(Ipasir::new(&library, config)?)));
    assert!(report.passed(), "{report}");
}

#[test]
fn what_is_no_ipasir_library_is_refused_with_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    for (path, cause) in [
        (folder.path().join("missing.so"), "No such file"),
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("Cargo.toml"), "invalid ELF header"),
        (link(folder.path(), &["-x", "c", "/dev/null"]), "it has no function ipasir_signature"),
    ] {
        let Err(BackendError::Setup(message)) = Ipasir::new(&path, &Config::default()) else {
            panic!("{} was not refused", path.display());
        };
        assert!(message.contains(cause) && message.contains(path.to_str().unwrap()), "{message}");
    }
}
