//! The table of encodings, and the `NAME[,key=value…]` syntax that picks one.

use clauseway_model::Problem;

use crate::emitter::Emitter;
use crate::encoding::Encoded;
use crate::{EncodeError, EncodeOptions};

/// An encoding with its options.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spec {}

impl Spec {
    pub(crate) fn encode<'a>(
        &self,
        problem: &Problem,
        options: &EncodeOptions,
        emitter: Emitter<'a>,
    ) -> Result<Encoded<'a>, EncodeError> {
        crate::auto::encode(problem, &crate::auto::Choices::default(), options, emitter)
    }
}
