//! The published encodings, each as its paper defines it.
//!
//! A problem is first planned: split into parts that have a rule, and tabulated where it has none. The
//! plan's size is estimated against the budget, and only then are clauses emitted.

mod all_different;
mod amo;
mod among;
mod consistency;
mod costs;
mod direct;
mod domains;
mod emit;
mod equal;
mod interval;
mod k_ac;
mod lex;
mod log;
mod marriage;
mod mixed;
mod order;
mod output;
mod plan;
mod prime_implicates;
mod regular;
mod relation;
mod sequence;
mod settings;
mod size;
mod support;
mod tabulate;
mod tuple;
mod tuples;

use clauseway_model::Problem;

use crate::emitter::Emitter;
use crate::encoding::Encoded;
use crate::{EncodeError, Spec};

pub(crate) use settings::Settings;

pub(crate) fn encode<'a>(
    problem: &Problem,
    spec: &Spec,
    mut emitter: Emitter<'a>,
) -> Result<Encoded<'a>, EncodeError> {
    problem.validate().map_err(|malformed| EncodeError::Unsupported(malformed.to_string()))?;
    let settings = Settings::new(spec).map_err(EncodeError::Unsupported)?;
    let plan = size::plan_within_budget(problem, spec, settings, &mut emitter)?;
    emit::emit(problem, &settings, &plan, emitter)
}
