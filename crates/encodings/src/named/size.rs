//! Refuses an encoding that would pass the budget, and looks for one that would not.

use clauseway_model::Problem;

use super::plan::{Kind, Part, Payment, Plan, Planner, Source};
use super::relation::Relation;
use super::settings::{Method, Settings, Sides};
use super::{direct, domains, emit, equal, interval, k_ac, marriage, mixed, regular, support, tuple};
use crate::emitter::Emitter;
use crate::{Discard, EncodeError, Spec};

/// A formula estimated at up to this many literals is counted exactly before it is refused.
const COUNTED_EXACTLY: f64 = 2e7;
/// The steps of tabulation that even the least budget allows.
const LEAST_STEPS: f64 = 2e7;
/// The steps that may go into trying one alternative.
const STEPS_PER_ALTERNATIVE: f64 = 5e6;

/// Plans an encoding that is expected to fit the emitter's budget.
pub(super) fn plan_within_budget<'p>(
    problem: &'p Problem,
    spec: &Spec,
    settings: Settings,
    emitter: &mut Emitter,
) -> Result<Plan<'p>, EncodeError> {
    let most_steps = LEAST_STEPS.max(emitter.budget() as f64 / 2.0);
    try_plan(problem, settings, emitter, most_steps).map_err(|(source, error)| {
        let source = source.describe(problem);
        match error {
            EncodeError::Unsupported(cause) => {
                EncodeError::Unsupported(format!("`{spec}` cannot encode {source}: {cause}"))
            }
            EncodeError::TooLarge(cause) => {
                let advice = match alternative(problem, spec, emitter) {
                    Some(other) => format!("The encoding `{other}` would fit"),
                    None => {
                        "Try `auto`, which encodes constraints by their structure, or a greater budget".into()
                    }
                };
                EncodeError::TooLarge(format!("`{spec}` is too large for {source}: {cause}. {advice}"))
            }
            other => other,
        }
    })
}

fn try_plan<'p>(
    problem: &'p Problem,
    settings: Settings,
    emitter: &mut Emitter,
    most_steps: f64,
) -> Result<Plan<'p>, (Source, EncodeError)> {
    let budget = emitter.budget() as f64;
    let refusal = |estimate: Estimate, total: String| {
        let (source, own) = (estimate.largest.0, rounded(estimate.largest.1));
        let cause = format!(
            "it takes an estimated {own} literals, and the whole formula {total}; the budget is {budget}"
        );
        (source, EncodeError::TooLarge(cause))
    };
    let mut estimate = Estimate { total: 0.0, largest: (Source::Joins, 0.0) };
    for (index, variable) in problem.variables.iter().enumerate() {
        estimate.add(Source::Variable(index), domains::literals(&settings, &variable.domain));
    }
    if estimate.total > budget.max(COUNTED_EXACTLY) {
        return Err(refusal(estimate, format!("at least {}", rounded(estimate.total))));
    }
    let counted = Planner::new(problem, settings, emitter, most_steps, true).plan()?;
    if let Some((source, own)) = counted.most_work.filter(|_| counted.work > most_steps) {
        let [own, all, most] = [own, counted.work, most_steps].map(rounded);
        let cause = format!(
            "tabulating it takes an estimated {own} steps, and the whole problem {all}; \
             the budget of {budget} literals allows {most}"
        );
        return Err((source, EncodeError::TooLarge(cause)));
    }
    let plan = Planner::new(problem, settings, emitter, most_steps, false).plan()?;
    for parts in plan.parts.chunk_by(|a, b| a.source == b.source) {
        estimate.add(parts[0].source, parts.iter().map(|part| part_literals(problem, &settings, part)).sum());
    }
    if let Some(network) = &plan.network {
        estimate.add(Source::Joins, network.literals(budget.max(COUNTED_EXACTLY)));
    }
    if estimate.total <= budget {
        return Ok(plan);
    }
    if estimate.total > COUNTED_EXACTLY {
        return Err(refusal(estimate, rounded(estimate.total)));
    }
    let exact = emit::literals(problem, &settings, &plan, Emitter::new(Discard, u64::MAX)) as f64;
    estimate.largest.1 = estimate.largest.1.min(exact);
    if exact <= budget { Ok(plan) } else { Err(refusal(estimate, rounded(exact))) }
}

/// The first encoding that fits, the nearest to the one refused first.
fn alternative(problem: &Problem, refused: &Spec, emitter: &mut Emitter) -> Option<Spec> {
    let keys = ["joins=connected", "joins=cliques", "sequence=among", "amo=sequential"];
    let near = keys.map(|key| format!("{refused},{key}")).into_iter().chain([refused.name().to_owned()]);
    let plain = ["tuple", "direct", "support"].into_iter();
    let far = plain.flat_map(|name| [name.to_owned(), format!("{name},amo=sequential")]);
    let candidates =
        near.chain(far).chain(["order".into(), "log".into()]).filter_map(|text| text.parse().ok());
    candidates.filter(|spec: &Spec| spec != refused && spec.name() != "prime-implicates").find(|spec| {
        Settings::new(spec)
            .is_ok_and(|settings| try_plan(problem, settings, emitter, STEPS_PER_ALTERNATIVE).is_ok())
    })
}

#[derive(Clone, Copy)]
struct Estimate {
    total: f64,
    largest: (Source, f64),
}

impl Estimate {
    fn add(&mut self, source: Source, literals: f64) {
        // Zero times an overflowed count is not a number.
        let literals = if literals.is_nan() { f64::INFINITY } else { literals };
        self.total += literals;
        if literals > self.largest.1 {
            self.largest = (source, literals);
        }
    }
}

fn rounded(count: f64) -> String {
    match count {
        ..1e12 => format!("{count:.0}"),
        ..1e300 => format!("{count:.1e}"),
        _ => "1e300 or more".into(),
    }
}

fn part_literals(problem: &Problem, settings: &Settings, part: &Part) -> f64 {
    let literals = match &part.kind {
        Kind::Relation(_, relation, method) => relation_literals(settings, relation, *method),
        Kind::Implicates(_, implicates) => implicates.literals(),
        Kind::AllDifferent(terms) => terms.literals(settings.view(), settings.value_amo),
        Kind::Equal(pair, _) => equal::literals(problem, *pair),
        Kind::Couple(_) => marriage::LITERALS,
        Kind::Regular(list, automaton) => regular::literals(problem, list, automaton),
        Kind::Among(count) => count.literals(problem),
        Kind::Sequence(sequence) => sequence.literals(problem),
        Kind::Inequality(inequality) => inequality.literals(problem),
    };
    // A soft clause may gain a literal, and most clauses have two or more.
    if part.payment == Payment::Hard { literals } else { 1.5 * literals }
}

fn relation_literals(settings: &Settings, relation: &Relation, method: Method) -> f64 {
    match method {
        Method::Support(sides) => support::literals(relation, sides, settings.keep_entailed),
        Method::Interval(Sides::Both) => 2.0 * interval::literals(relation),
        Method::Interval(_) | Method::Order => interval::literals(relation),
        Method::KAc(k) => k_ac::literals(relation.sizes(), relation.count(true), k),
        Method::Mixed(thresholds) => mixed::literals(relation, &thresholds),
        Method::Tuple => tuple::literals(relation),
        _ => direct::literals(settings.view(), relation),
    }
}
