//! The published encodings, each as its paper defines it.

#[allow(dead_code)]
mod settings;

use clauseway_model::Problem;

use crate::emitter::Emitter;
use crate::encoding::Encoded;
use crate::{EncodeError, Spec};

pub(crate) use settings::Settings;

pub(crate) fn encode<'a>(_: &Problem, spec: &Spec, _: Emitter<'a>) -> Result<Encoded<'a>, EncodeError> {
    Err(EncodeError::Unsupported(format!("{spec} is not built yet")))
}
