//! Identifiers for variables, symbols and constraints. XCSP3 gives them one name space.

use clauseway_model::{Problem, VarId};
use rustc_hash::FxHashMap;

use crate::xcsp3::layout::Entry;

pub(super) struct Names {
    variables: Vec<String>,
    symbols: Vec<String>,
    /// Each name in use, with the last number tried after it.
    taken: FxHashMap<String, usize>,
}

impl Names {
    pub fn new(problem: &Problem, entries: &[Entry<'_>]) -> Self {
        let variables = problem.variables.iter().map(|variable| variable.name.clone()).collect();
        let mut names = Self { variables, symbols: Vec::new(), taken: FxHashMap::default() };
        let mut singles = Vec::new();
        for entry in entries {
            match entry {
                Entry::Array(array) => drop(names.taken.insert(array.name.clone(), 1)),
                Entry::Single(variable) => singles.push(variable.index()),
            }
        }
        // Names that need no change go first, so that they keep what they have.
        singles.sort_by_key(|&index| {
            identifier(&problem.variables[index].name) != problem.variables[index].name
        });
        for index in singles {
            names.variables[index] = names.claim(&problem.variables[index].name);
        }
        names.symbols = problem.symbols.iter().map(|symbol| names.claim(symbol)).collect();
        names
    }

    /// An identifier that nothing else has, as close to `wish` as may be.
    pub fn claim(&mut self, wish: &str) -> String {
        let stem = identifier(wish);
        let mut name = stem.clone();
        while self.taken.contains_key(&name) {
            let number = self.taken.entry(stem.clone()).or_default();
            *number += 1;
            name = format!("{stem}_{number}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }

    pub fn variable(&self, variable: VarId) -> &str {
        &self.variables[variable.index()]
    }

    pub fn symbol(&self, value: i64) -> Option<&str> {
        self.symbols.get(usize::try_from(value).ok()?).map(String::as_str)
    }

    /// The values that stand for symbols.
    pub fn symbol_values(&self) -> clauseway_model::Domain {
        (0..=self.symbols.len() as i64 - 1).into()
    }
}

fn identifier(name: &str) -> String {
    let name = name.replace(']', "").replace(|c: char| !c.is_alphanumeric(), "_");
    if name.starts_with(char::is_alphabetic) { name } else { format!("v{name}") }
}
