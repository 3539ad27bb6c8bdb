//! `auto` for cost functions: shifts costs to a constant, prunes by the bounds, and encodes the rest.

mod build;
mod diffusion;
mod dominance;
mod elimination;
mod graph;
mod local_search;
mod table;

use clauseway_model::{Domain, Problem, VarId};

use self::build::Parts;
use self::diffusion::Relaxation;
use self::elimination::Rule;
use self::graph::Graph;
use self::table::Cost;
use crate::auto::Builder;
use crate::{EncodeError, EncodeOptions};

/// The table cells that may go into eliminating whole components.
const ELIMINATION_WORK: u64 = 1 << 25;
/// The most rounds of pruning by the bounds.
const MOST_ROUNDS: usize = 8;

/// A problem's cost functions, simplified.
#[derive(Debug, Default)]
pub(crate) struct Network {
    parts: Parts,
    /// How the eliminated variables get their values, in the order of their elimination.
    rules: Vec<Rule>,
    domains: Vec<(VarId, Domain)>,
    hint: Option<Vec<i64>>,
    limit_is_implied: bool,
}

impl Network {
    /// Keeps every solution within the limits, or without `all_solutions` one of the best.
    pub fn new(problem: &Problem, options: &EncodeOptions) -> Result<Self, EncodeError> {
        Ok(Self::with_work(problem, options, ELIMINATION_WORK))
    }

    fn with_work(problem: &Problem, options: &EncodeOptions, elimination_work: u64) -> Self {
        if problem.cost_functions.is_empty() {
            let limit_is_implied = problem.penalty_limit.is_none();
            let graph = Graph { top: 1, ..Graph::default() };
            return Self { parts: Parts { graph, ..Parts::default() }, limit_is_implied, ..Self::default() };
        }
        let mut network = Self { parts: build::split(problem, options), ..Self::default() };
        let best = network.simplify(network.parts.closed && !options.all_solutions, elimination_work);
        network.conclude(problem, best);
        network
    }

    /// The narrowed domains. They are empty if no solution is within the limits.
    pub fn domains(&self) -> &[(VarId, Domain)] {
        &self.domains
    }

    /// A good assignment of the whole problem, if local search found one. It is not yet checked.
    pub fn hint(&self) -> Option<&[i64]> {
        self.hint.as_deref()
    }

    /// Whether no model can reach the problem's penalty limit, which then needs no clauses.
    pub fn limit_is_implied(&self) -> bool {
        self.limit_is_implied
    }

    /// Alternates the simplifications while they pay. Returns the best values that it came across.
    fn simplify(&mut self, may_search: bool, elimination_work: u64) -> Option<Vec<i64>> {
        let graph = &mut self.parts.graph;
        let mut best: Option<(Vec<i64>, Cost)> = None;
        graph.make_consistent();
        for round in 0..MOST_ROUNDS {
            if !graph.is_infeasible() {
                dominance::forbid_dominated(graph);
                graph.make_consistent();
            }
            if !graph.is_infeasible() {
                elimination::eliminate(graph, elimination_work, &mut self.rules);
                graph.make_consistent();
            }
            if graph.is_infeasible() || graph.tables.is_empty() {
                break;
            }
            let cells = graph.cells();
            let relaxation = Relaxation::new(graph);
            let lower_bound = relaxation.lower_bound();
            if may_search
                && round < 2
                && let Some(found) = local_search::search(graph, relaxation.favourites.clone(), lower_bound)
            {
                let mut values: Vec<i64> =
                    graph.values.iter().zip(found.0).map(|(all, at)| all[at]).collect();
                for rule in self.rules.iter().rev() {
                    values[rule.variable] = rule.apply(|variable| values[variable]);
                }
                graph.top = found.1 + 1;
                best = Some((values, found.1));
            }
            if let Some((values, total)) = best.as_ref().filter(|best| best.1 <= lower_bound) {
                graph.values = values.iter().map(|&value| vec![value]).collect();
                graph.unary.fill(vec![0]);
                graph.tables.clear();
                graph.constant = *total;
                self.rules.clear();
                break;
            }
            relaxation.prune(graph);
            graph.make_consistent();
            if graph.cells() > cells - cells / 10 {
                break;
            }
        }
        if !graph.is_infeasible() && !graph.tables.is_empty() {
            shift_if_it_pays(graph);
        }
        best.map(|best| best.0)
    }

    /// Works out what the accessors return.
    fn conclude(&mut self, problem: &Problem, best: Option<Vec<i64>>) {
        let Parts { graph, variables, sparse, limit, .. } = &mut self.parts;
        if graph.is_infeasible() {
            self.domains = variables.iter().map(|&variable| (variable, Domain::default())).collect();
            self.limit_is_implied = true;
            return;
        }
        self.rules.reverse();
        self.rules.retain(|rule| {
            let is_open = rule.scope.iter().any(|entry| graph.values[entry.0].len() > 1);
            if !is_open {
                graph.values[rule.variable] = vec![rule.apply(|variable| graph.values[variable][0])];
                graph.unary[rule.variable] = vec![0];
            }
            is_open
        });
        self.rules.reverse();
        let domains = graph.values.iter().map(|values| values.iter().copied().collect());
        self.domains = variables.iter().copied().zip(domains).collect();
        self.hint = best.and_then(|values| {
            let least = problem.variables.iter().map(|variable| Some(variable.domain.bounds()?.0));
            let mut hint: Vec<i64> = least.collect::<Option<_>>()?;
            variables.iter().zip(values).for_each(|(variable, value)| hint[variable.index()] = value);
            Some(hint)
        });
        let soft = problem.constraints.iter().filter_map(|stated| stated.weight).map(i128::from);
        let listed = sparse.iter().map(|function| build::greatest_below(function, *limit));
        let greatest = graph.greatest_total();
        self.limit_is_implied = problem.penalty_limit.is_none_or(|limit| {
            greatest < table::FORBIDDEN
                && soft.chain(listed).sum::<i128>() + i128::from(greatest) < limit.into()
        });
    }

    /// Emits the clauses and the costs. The builder's domains must lie within [`Self::domains`].
    pub fn encode(&self, builder: &mut Builder) {
        if !self.parts.variables.is_empty() || !self.parts.sparse.is_empty() || self.parts.graph.constant > 0
        {
            builder
                .emitter()
                .fail(EncodeError::Unsupported("auto has no clauses for cost functions yet".into()));
        }
    }
}

/// Takes the diffused costs if they close half of the gap without many more distinct costs.
///
/// Diffusion splits costs into many unequal parts, which makes cores small and slow to add up.
fn shift_if_it_pays(graph: &mut Graph) {
    let mut shifted = graph.clone();
    diffusion::diffuse(&mut shifted);
    shifted.make_consistent();
    let gap = graph.top - graph.constant;
    let (gain, levels) = (shifted.constant - graph.constant, graph.level_count());
    let allowed = if gain >= gap / 2 { 3 * levels } else { levels };
    if shifted.is_infeasible() || (gain > 0 && shifted.level_count() <= allowed) {
        *graph = shifted;
    }
}
