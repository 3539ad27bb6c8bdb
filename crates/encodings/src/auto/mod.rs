//! The `auto` encoding.

use clauseway_model::Problem;

use crate::emitter::Emitter;
use crate::encoding::Encoded;
use crate::{EncodeError, EncodeOptions, Lit, Penalties, Size};

/// The keys of `auto`, each with its values; the first is the default.
pub(crate) const KEYS: &[(&str, &[&str])] = &[("alldifferent", &["auto", "pairwise"])];

#[derive(Clone, Debug, Default)]
pub(crate) struct Choices {}

impl Choices {
    /// `value_of` gives the value that the user chose for one of [`KEYS`].
    pub fn new<'s>(_value_of: impl Fn(&str) -> Option<&'s str>) -> Self {
        Self {}
    }
}

pub(crate) struct Builder<'a>(Emitter<'a>);

impl<'a> Builder<'a> {
    /// Takes over from another encoder. The cost is the emitter's offset and penalties.
    pub fn after(emitter: Emitter<'a>) -> Self {
        Self(emitter)
    }
    pub fn emitter(&mut self) -> &mut Emitter<'a> {
        &mut self.0
    }
    pub fn size(&self) -> Size {
        self.0.size()
    }
    pub fn cost_bounds(&mut self) -> (i128, i128) {
        (
            self.0.cost_offset,
            self.0.cost_offset + self.0.penalties.iter().map(|p| i128::from(p.1)).sum::<i128>(),
        )
    }
    pub fn penalties(&mut self) -> Penalties {
        Penalties { offset: self.0.cost_offset, literals: self.0.penalties.clone() }
    }
    pub fn cost_at_most(&mut self, _limit: i128) -> Lit {
        self.0.fail(EncodeError::Unsupported("bounds on costs are not built yet".into()));
        self.0.fresh()
    }
}

pub(crate) fn encode<'a>(
    _problem: &Problem,
    _choices: &Choices,
    _options: &EncodeOptions,
    _emitter: Emitter<'a>,
) -> Result<Encoded<'a>, EncodeError> {
    Err(EncodeError::Unsupported("auto is not built yet".into()))
}
