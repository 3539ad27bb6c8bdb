//! What a grid needs to know of the backends, encodings and reference algorithms.

use std::collections::BTreeMap;

use clauseway_reference::Algorithm;
use clauseway_runner::backend::Config;
use clauseway_runner::{BackendChoice, SolveError, Spec};

pub(crate) fn check_backend(text: &str) -> Result<(), String> {
    if text.parse::<Algorithm>().is_ok() {
        return Ok(());
    }
    let choice = text.parse::<BackendChoice>().map_err(|error| {
        let mut names = Algorithm::ALL.iter().map(|algorithm| algorithm.name());
        match names
            .find(|name| strsim::damerau_levenshtein(&text.to_lowercase(), name) <= name.len().div_ceil(4))
        {
            Some(near) => format!("there is no backend `{text}`. Did you mean `{near}`?"),
            None => error.to_string(),
        }
    })?;
    // A built-in solver judges its options when it is made. Outside code is never loaded here.
    if text.contains(',') && !text.contains(':') {
        choice.create(&Config::default()).map_err(|error| error.to_string())?;
    }
    Ok(())
}

pub(crate) fn check_encoding(text: &str) -> Result<(), String> {
    text.parse::<Spec>().map(drop).map_err(|error| error.to_string())
}

pub(crate) fn takes_encoding(backend: &str) -> bool {
    backend.parse().map_or(true, Algorithm::uses_encoding)
}

pub(crate) fn backend_versions() -> BTreeMap<String, String> {
    let version =
        |choice: BackendChoice| Some((choice.to_string(), choice.create(&Config::default()).ok()?.version()));
    BackendChoice::built_in().filter_map(version).collect()
}

/// Whether `solve` said that a model failed its check.
pub(crate) fn reports_failed_check(stderr: &str) -> bool {
    // An outside solver's model is held to the clauses before it is decoded.
    stderr.contains(&SolveError::Rejected(String::new()).to_string())
        || stderr.contains("gave a model that falsifies")
}
