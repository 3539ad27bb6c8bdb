//! `auto` for cost functions: shifts costs to a constant, prunes by the bounds, and encodes the rest.

mod build;
mod clauses;
mod diffusion;
mod dominance;
mod elimination;
mod graph;
mod local_search;
mod table;
#[cfg(test)]
mod tests;

use clauseway_model::{CostFunction, Domain, Problem, VarId};

use self::build::Parts;
use self::diffusion::Relaxation;
use self::elimination::Rule;
use self::graph::Graph;
use self::table::Cost;
use crate::auto::Builder;
use crate::{EncodeError, EncodeOptions, Lit};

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

    /// Whether no assignment that the clauses allow can reach the problem's penalty limit, which then needs no clauses.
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
        let greatest = |functions: &[CostFunction]| -> i128 {
            functions.iter().map(|function| build::greatest_below(function, *limit)).sum()
        };
        let simplified = Some(graph.greatest_total()).filter(|&total| total < table::FORBIDDEN);
        let simplified = simplified.map_or(i128::MAX, |total| i128::from(total) + greatest(sparse));
        let soft: i128 = problem.constraints.iter().filter_map(|stated| stated.weight).map(i128::from).sum();
        let total = soft + simplified.min(greatest(&problem.cost_functions));
        self.limit_is_implied = problem.penalty_limit.is_none_or(|limit| total < limit.into());
    }

    /// Emits the clauses and the costs. The builder's domains must lie within [`Self::domains`].
    pub fn encode(&self, builder: &mut Builder) {
        let Parts { graph, variables, sparse, limit, .. } = &self.parts;
        if graph.is_infeasible() {
            return builder.clause(&[]);
        }
        builder.add_constant_cost(graph.constant.into());
        let literals: Vec<Vec<Lit>> = (variables.iter().zip(&graph.values))
            .map(|(&variable, values)| values.iter().map(|&value| builder.equals(variable, value)).collect())
            .collect();
        for (literals, costs) in literals.iter().zip(&graph.unary) {
            clauses::unary(builder, literals, costs);
        }
        for table in &graph.tables {
            if builder.emitter().failed() {
                return;
            }
            let columns: Vec<&[Lit]> = table.scope.iter().map(|&variable| &literals[variable][..]).collect();
            clauses::full(builder, table, &columns);
        }
        for function in sparse {
            if builder.emitter().failed() {
                return;
            }
            clauses::sparse(builder, function, *limit);
        }
        self.rules.iter().for_each(|rule| self.encode_rule(builder, rule, &literals));
    }

    /// Each tuple of the neighbours implies the eliminated variable's best value.
    fn encode_rule(&self, builder: &mut Builder, rule: &Rule, literals: &[Vec<Lit>]) {
        let values = &self.parts.graph.values;
        let scope: Vec<usize> = rule.scope.iter().map(|entry| entry.0).collect();
        let mut clause = Vec::new();
        for cell in 0..scope.iter().map(|&variable| values[variable].len()).product() {
            let position = |variable: usize| {
                let earlier = scope.iter().take_while(|&&other| other != variable);
                earlier.fold(cell, |rest: usize, &other| rest / values[other].len()) % values[variable].len()
            };
            let best = rule.apply(|variable| values[variable][position(variable)]);
            clause.clear();
            clause.extend(scope.iter().map(|&variable| !literals[variable][position(variable)]));
            clause.push(builder.equals(self.parts.variables[rule.variable], best));
            builder.clause(&clause);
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
