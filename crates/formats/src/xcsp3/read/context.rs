//! What has been read so far.

use std::cell::Cell;

use clauseway_model::{Problem, VarId};
use rustc_hash::FxHashMap;

use crate::{ReadError, limits};

#[derive(Clone, Copy)]
pub(super) enum Name {
    Variable(VarId),
    /// A position in [`Problem::arrays`].
    Array(usize),
}

#[derive(Default)]
pub(super) struct Context {
    pub problem: Problem,
    pub names: FxHashMap<String, Name>,
    /// The position of each of [`Problem::symbols`].
    pub symbols: FxHashMap<String, i64>,
    /// The text and line of each part of a constraint that has an `id`, for `as` to refer to.
    pub contents: FxHashMap<String, (String, u64)>,
    /// The number of terms made so far.
    pub terms: Cell<usize>,
}

impl Context {
    /// Counts terms that are about to be made.
    pub fn spend(&self, terms: usize, line: u64) -> Result<(), ReadError> {
        self.terms.set(self.terms.get().saturating_add(terms));
        if self.terms.get() <= limits::TERMS {
            return Ok(());
        }
        Err(ReadError::invalid(line, format!("the file expands past the limit of {} terms", limits::TERMS)))
    }
}
