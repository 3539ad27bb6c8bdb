//! A presolved problem, and what the threads that search it have found out.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use clauseway_model::{Phase, Problem, VarId};
use clauseway_presolve::flat::{Atom, Constraint, Flat, Term, Var, gcd};
use clauseway_presolve::flatten::{Unsupported, flatten};
use clauseway_presolve::implied::add_implied;
use clauseway_presolve::simplify::{Effort, Expanded, Failure, Postsolve, expand, simplify};
use clauseway_propagators::Options;
use clauseway_tuning::search::{MOST_EAGER_CASES, MOST_EAGER_LITERALS, MOST_EAGER_PAIRS};

use crate::structure::Structure;

/// What the user knows of a problem.
#[derive(Clone, Debug, Default)]
pub struct Guidance {
    pub hints: Vec<(VarId, i64)>,
    pub phases: Vec<Phase>,
    /// Whether the phases are only one search among the others, rather than the first.
    pub is_free: bool,
}

impl Guidance {
    /// Whether the first solution is to be the one that the user's search finds.
    pub fn comes_first(&self) -> bool {
        !self.hints.is_empty() || (!self.phases.is_empty() && !self.is_free)
    }
}

/// A solution of the flat model.
pub(crate) struct Incumbent {
    pub values: Vec<i64>,
    pub cost: i128,
}

#[derive(Default)]
pub(crate) struct Pool {
    pub best: Option<Arc<Incumbent>>,
    /// Short clauses that all solutions better than the best meet, in order of discovery.
    pub clauses: Vec<Vec<Atom>>,
    /// The share that each value has of its variable, in the linear relaxation.
    pub relaxed: Arc<[(Var, i64, f64)]>,
    /// Whether that relaxation has turned out to be of no use.
    pub is_relaxation_useless: bool,
    /// How much more a neighbourhood is expected to gain with that relaxation than without.
    pub relaxation_merit: f64,
}

pub struct Model {
    pub(crate) flat: Flat,
    pub(crate) structure: Structure,
    pub(crate) guidance: Guidance,
    pub(crate) options: Options,
    postsolve: Postsolve,
    /// What stood for each of the problem's variables before simplifying.
    variables: Vec<Term>,
    expanded: OnceLock<Arc<Expanded>>,
    pool: Mutex<Pool>,
}

/// Simplifies a model, or leaves it as it is where a number would overflow.
pub(crate) fn simplified(flat: Flat, protected: &[Var], effort: Effort) -> Option<(Flat, Postsolve)> {
    let is_tame = |bounds: (i64, i64)| bounds.0.abs().max(bounds.1.abs()) < 1 << 24;
    let spare = (effort == Effort::Full || !(0..flat.domains.len()).all(|var| is_tame(flat.var_bounds(var))))
        .then(|| flat.clone());
    match simplify(flat, protected, effort) {
        Ok(simpler) => Some(simpler),
        Err(Failure::Infeasible) => None,
        Err(Failure::Overflow) => {
            spare.map(|flat| (Postsolve::identity(&flat), flat)).map(|(way, flat)| (flat, way))
        }
    }
}

impl Model {
    /// Each way to set the `protected` variables that some solution has is kept.
    pub fn new(problem: &Problem, guidance: Guidance, protected: &[VarId]) -> Result<Self, Unsupported> {
        let flattener = flatten(problem)?;
        let (flat, variables) = (flattener.flat, flattener.variables);
        let steered = guidance.phases.iter().filter(|_| !guidance.is_free).flat_map(|phase| &phase.variables);
        let named = protected.iter().chain(steered).chain(guidance.hints.iter().map(|hint| &hint.0));
        let protected: Vec<Var> =
            named.filter_map(|variable| Some(variables.get(variable.index())?.var())).collect();
        let refuted = Flat {
            constraints: vec![Constraint::Clause(Vec::new())],
            cost: flat.cost.as_ref().map(|_| Default::default()),
            ..Flat::default()
        };
        let (mut flat, postsolve) = simplified(flat, &protected, Effort::Full)
            .unwrap_or_else(|| (refuted.clone(), Postsolve::identity(&refuted)));
        let variables = if flat.constraints == refuted.constraints {
            vec![Term::constant(0); variables.len()]
        } else {
            variables
        };
        if let Some(cost) = &flat.cost {
            let (low, high) = flat.activity(&cost.terms)?;
            clauseway_presolve::flat::narrow(low.abs().max(high.abs()))?;
        }
        if problem.variables.iter().any(|variable| variable.introduced) {
            let mut is_own = vec![false; flat.domains.len()];
            let own = variables.iter().zip(&problem.variables).filter(|entry| !entry.1.introduced);
            own.filter_map(|entry| postsolve.term(*entry.0)).for_each(|term| is_own[term.var()] = true);
            flat.is_dependent
                .iter_mut()
                .zip(is_own)
                .for_each(|(is_dependent, is_own)| *is_dependent |= !is_own);
        }
        tracing::info!(variables = flat.domains.len() - 1, constraints = flat.constraints.len(), "presolved");
        Ok(Self::of(flat, postsolve, variables, guidance))
    }

    fn of(flat: Flat, postsolve: Postsolve, variables: Vec<Term>, guidance: Guidance) -> Self {
        tracing::trace!("the flat model is\n{flat}");
        let (structure, options) = (Structure::of(&flat), options_for(&flat));
        Self {
            flat,
            structure,
            guidance,
            options,
            postsolve,
            variables,
            expanded: OnceLock::new(),
            pool: Mutex::new(Pool { relaxation_merit: 1.0, ..Pool::default() }),
        }
    }

    /// What presolve leaves of it without its cost.
    pub(crate) fn without_cost(&self) -> Option<Arc<Self>> {
        let cost = self.flat.cost.as_ref()?;
        let mut flat = Flat { cost: None, ..self.flat.clone() };
        // A limit on the cost would keep all that the cost depends on.
        let is_limit = |constraint: &Constraint| {
            let Constraint::Linear(row) = constraint else { return false };
            row.terms.iter().map(|term| term.1).eq(cost.terms.iter().map(|term| term.1))
                && row.terms.len() > 1
        };
        flat.constraints.retain(|constraint| !is_limit(constraint));
        let (flat, postsolve) = simplify(flat, &[], Effort::Full).ok()?;
        tracing::debug!(length = flat.length(), of = self.flat.length(), "presolved without the cost");
        let term = |old: &Term| self.postsolve.term(*old).unwrap_or(Term::constant(0));
        let guidance = Guidance { is_free: true, ..self.guidance.clone() };
        Some(Arc::new(Self::of(flat, postsolve, self.variables.iter().map(term).collect(), guidance)))
    }

    /// Its best solution, in the variables of the flat model that it was presolved from.
    pub(crate) fn best_as_given(&self) -> Option<Vec<i64>> {
        self.pool().best.as_ref().map(|best| self.postsolve.restore(&best.values))
    }

    /// Overrides how the engine represents things, as tests do.
    pub fn set_options(&mut self, options: Options) {
        self.options = options;
    }

    /// How many values the variables have that are times or amounts, and how many the others have.
    pub fn values(&self) -> (u64, u64) {
        let sizes = self.flat.domains.iter().zip(&self.structure.is_wide);
        sizes.fold((0, 0), |(wide, narrow): (u64, u64), (domain, &is_wide)| {
            if is_wide {
                (wide.saturating_add(domain.size()), narrow)
            } else {
                (wide, narrow.saturating_add(domain.size()))
            }
        })
    }

    /// Whether the terms of the cost have many steps on average, so that it makes many clauses.
    pub fn has_heavy_cost(&self) -> bool {
        let terms = self.flat.cost.as_ref().map_or(&[][..], |cost| &cost.terms);
        let unit = terms.iter().fold(0, |unit, term| gcd(unit, term.0.unsigned_abs().into())).max(1);
        let steps = self.flat.activity(terms).map_or(0, |(low, high)| high.abs_diff(low) / unit);
        terms.len() > 1 && steps > 20 * terms.len() as u128
    }

    pub(crate) fn expanded(&self) -> Arc<Expanded> {
        Arc::clone(self.expanded.get_or_init(|| {
            let mut flat = self.flat.clone();
            add_implied(&mut flat);
            Arc::new(expand(flat))
        }))
    }

    pub(crate) fn pool(&self) -> MutexGuard<'_, Pool> {
        self.pool.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The problem's solution that goes with one of the flat model.
    pub(crate) fn restore(&self, values: &[i64]) -> Vec<i64> {
        let old = self.postsolve.restore(values);
        self.variables.iter().map(|term| term.value(&old)).collect()
    }

    /// What stands for a variable of the problem, unless it was eliminated.
    pub(crate) fn term(&self, variable: VarId) -> Option<Term> {
        self.postsolve.term(*self.variables.get(variable.index())?)
    }

    /// The variables that the user's search branches on, each once.
    pub(crate) fn steered(&self) -> Vec<Var> {
        let variables = self.guidance.phases.iter().flat_map(|phase| &phase.variables);
        let mut vars: Vec<Var> = variables.filter_map(|&variable| Some(self.term(variable)?.var())).collect();
        let mut is_seen = vec![false; self.flat.domains.len()];
        vars.retain(|&var| var != 0 && !std::mem::replace(&mut is_seen[var], true));
        vars
    }

    /// The flat model's values that go with a solution of the problem, as far as that tells.
    pub(crate) fn project(&self, values: &[i64]) -> Vec<Option<i64>> {
        self.postsolve.project(&self.flat, self.variables.iter().copied().zip(values.iter().copied()))
    }
}

/// Makes fewer things eager where there would be too many literals.
pub(crate) fn options_for(flat: &Flat) -> Options {
    let mut options = Options::default();
    let literals =
        |most: u64| flat.domains.iter().map(|it| it.size()).filter(|&size| size <= most).sum::<u64>();
    while options.eager_values > 8 && literals(options.eager_values) > MOST_EAGER_LITERALS.get() {
        options.eager_values /= 2;
    }
    let counts = flat.constraints.iter().filter_map(|constraint| match constraint {
        Constraint::Disjunctive(blocks) => {
            Some(blocks.iter().filter(|it| !it.is_settled).count() * blocks.len() / 2)
        }
        Constraint::Rectangles(blocks) => {
            Some(blocks.iter().filter(|it| !it.is_settled).count() * blocks.len() / 2)
        }
        _ => None,
    });
    while counts.clone().filter(|&pairs| pairs <= options.eager_pairs).sum::<usize>() > MOST_EAGER_PAIRS.get()
    {
        options.eager_pairs /= 2;
    }
    let cases = flat.constraints.iter().filter_map(|constraint| match constraint {
        Constraint::Lookup { index, .. } if flat.is_dependent[index.var()] => Some(flat.size(*index)),
        Constraint::Table { terms, table, supports: true } if terms.len() > 2 => {
            Some(table.rows().len() as u64)
        }
        _ => None,
    });
    while options.eager_cases > 30
        && cases.clone().filter(|&it| it <= options.eager_cases).sum::<u64>() > MOST_EAGER_CASES.get()
    {
        options.eager_cases /= 2;
    }
    options
}
