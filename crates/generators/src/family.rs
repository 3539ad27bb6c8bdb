//! A family of problems, and the way from its arguments to one problem.

use clauseway_model::Problem;

use crate::parameter::{Arguments, Parameter};
use crate::sampler::Sampler;

/// The most table cells, terms and variables that one problem may hold, so that it fits in memory.
const SIZE_LIMIT: u128 = 30_000_000;

/// Why no problem was generated. The text names the family and the parameter at fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct GenerateError(pub(crate) String);

/// The file format that keeps all of a family's problems.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// XCSP3.
    Xcsp3,
    /// DIMACS CNF: the variables are over 0 and 1, and each constraint is a disjunction.
    Dimacs,
    /// WCSP: there are cost functions only.
    Wcsp,
}

impl FileFormat {
    /// The usual extension of such a file, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Xcsp3 => "xml",
            Self::Dimacs => "cnf",
            Self::Wcsp => "wcsp",
        }
    }
}

/// A problem, or the reason why its arguments do not go together.
pub(crate) type Built = Result<Problem, String>;

/// A family of problems.
#[derive(Debug)]
pub struct Family {
    /// Its name, such as `model-b`.
    pub name: &'static str,
    /// One line on what it is.
    pub about: &'static str,
    /// What it takes besides the seed.
    pub parameters: &'static [Parameter],
    /// How its problems are written.
    pub format: FileFormat,
    pub(crate) build: fn(&Arguments, &mut Sampler) -> Built,
}

impl Family {
    /// The problem for these `(parameter, value)` pairs, in any order, and this seed.
    pub fn generate(
        &self,
        arguments: &[(impl AsRef<str>, impl AsRef<str>)],
        seed: u64,
    ) -> Result<Problem, GenerateError> {
        (self.build)(&self.parse(arguments)?, &mut Sampler::new(seed)).map_err(|cause| self.error(&cause))
    }

    /// Checks each name and value without generating. Values that do not go together pass.
    pub fn check(&self, arguments: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<(), GenerateError> {
        self.parse(arguments).map(drop)
    }

    fn parse(&self, arguments: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<Arguments, GenerateError> {
        let pairs = arguments.iter().map(|(name, value)| (name.as_ref(), value.as_ref()));
        Arguments::parse(self.parameters, pairs).map_err(|cause| self.error(&cause))
    }

    fn error(&self, cause: &str) -> GenerateError {
        GenerateError(format!("{}: {cause}", self.name))
    }
}

/// Refuses a problem whose size, the product of `factors`, passes the limit.
pub(crate) fn check_size(factors: &[usize]) -> Result<(), String> {
    let size = factors.iter().fold(1u128, |size, &factor| size.saturating_mul(factor as u128));
    if size > SIZE_LIMIT {
        return Err(format!("the instance would have about {size} terms; the limit is {SIZE_LIMIT}"));
    }
    Ok(())
}
