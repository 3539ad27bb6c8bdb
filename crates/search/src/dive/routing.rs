//! Extends a route by the arc that costs least, counting the wait at its end.

use clauseway_presolve::flat::{Atom, Constraint, Difference, Flat, Term, Var};
use clauseway_propagators::Bounds;
use rustc_hash::FxHashMap;

use super::taste::Mood;
use crate::structure::{Prices, Structure};

struct Arc {
    to: usize,
    atom: Atom,
    cost: f64,
    /// What taking it says of times and loads.
    differences: Vec<Difference>,
}

pub(super) struct Route {
    successors: Vec<Term>,
    arcs: Vec<Vec<Arc>>,
    /// Nodes where times start afresh, as they do at a depot. Going there uses up a vehicle.
    is_end: Vec<bool>,
    /// What it saves to visit each node rather than skip it, from 0 to 1.
    prizes: Vec<f64>,
    may_skip: bool,
    mean_cost: f64,
    mean_gap: f64,
}

impl Route {
    pub fn all(flat: &Flat, structure: &Structure, costs: &Prices, expanded: &Flat) -> Vec<Self> {
        let (mut implied, mut is_timed): (FxHashMap<Atom, Vec<Difference>>, _) =
            (FxHashMap::default(), vec![false; flat.domains.len()]);
        for constraint in expanded.constraints.iter().filter(|_| !structure.circuits.is_empty()) {
            if let Constraint::Linear(row) = constraint
                && row.guard != Atom::TRUE
                && row.guard.var() < is_timed.len()
            {
                is_timed[row.guard.var()] = true;
                let plain = match row.terms[..] {
                    [(1, after)] if row.has_min() && !after.is_atom() => {
                        Some(Difference { before: 0 as Var, gap: row.min, after: after.var })
                    }
                    [(-1, after)] if row.has_max() && !after.is_atom() => {
                        Some(Difference { before: 0, gap: -row.max, after: after.var })
                    }
                    _ => row.as_difference(),
                };
                implied.entry(row.guard).or_default().extend(plain);
            }
        }
        let distances =
            if structure.circuits.is_empty() { Prices::default() } else { structure.distances(flat) };
        let mut route = |successors: &Vec<Term>| {
            let mut arcs_of = |&next: &Term| {
                let nodes =
                    flat.values(next).into_iter().filter(|&to| (0..successors.len() as i64).contains(&to));
                let arc = |to: i64| {
                    let atom = flat.is(next, to);
                    Arc {
                        to: to as usize,
                        atom,
                        cost: distances.of_arc(next, to as usize),
                        differences: implied.remove(&atom).unwrap_or_default(),
                    }
                };
                nodes.map(arc).collect::<Vec<_>>()
            };
            let arcs: Vec<Vec<Arc>> = successors.iter().map(&mut arcs_of).collect();
            let mean = |size: fn(&Arc) -> f64| {
                arcs.iter().flatten().map(size).sum::<f64>() / arcs.iter().flatten().count().max(1) as f64
            };
            let prize = |(node, &next): (usize, &Term)| {
                let other = arcs[node]
                    .iter()
                    .find(|arc| arc.to != node)
                    .map_or(0.0, |arc| costs.of_arc(next, arc.to));
                if flat.is(next, node as i64) == Atom::FALSE {
                    0.0
                } else {
                    (costs.of_arc(next, node) - other).max(0.0)
                }
            };
            let prizes: Vec<f64> = successors.iter().enumerate().map(prize).collect();
            let greatest = prizes.iter().copied().fold(1e-9, f64::max);
            let has_times = successors.iter().any(|next| is_timed[next.var()]);
            Self {
                successors: successors.clone(),
                is_end: successors.iter().map(|next| has_times && next.scale == 0).collect(),
                prizes: prizes.into_iter().map(|prize| prize / greatest).collect(),
                may_skip: (0..arcs.len()).filter(|&node| arcs[node].iter().any(|arc| arc.to == node)).count()
                    > arcs.len() / 2,
                mean_cost: mean(|arc| arc.cost.abs()).max(1e-9),
                mean_gap: mean(|arc| arc.differences.iter().map(|it| it.gap.abs() as f64).sum()).max(1.0),
                arcs,
            }
        };
        let lists = structure.circuits.iter().filter_map(|&it| {
            if let Constraint::Circuit(list) = &flat.constraints[it] { Some(list) } else { None }
        });
        lists.map(&mut route).collect()
    }

    pub fn extend(&self, mood: &mut Mood, bounds: &mut Bounds) -> Option<Atom> {
        let count = self.arcs.len();
        let next = |node: usize| {
            Some(bounds.of(self.successors[node])).filter(|it| it.0 == it.1).map(|it| it.0 as usize)
        };
        // Paths are followed from a depot, or from the first node that is visited.
        let mut node = self
            .is_end
            .iter()
            .position(|&is_end| is_end)
            .or_else(|| (0..count).find(|&it| next(it) != Some(it)))?;
        let (first, mut unvisited) = (node, count);
        while let Some(after) = next(node).filter(|&it| it < count && it != first && unvisited > 0) {
            (node, unvisited) = (after, unvisited - 1);
        }
        let node = if next(node).is_none() { node } else { (0..count).find(|&it| next(it).is_none())? };
        bounds.spend(10 * count + 30 * self.arcs[node].len());
        let open = self.arcs[node].iter().filter(|arc| bounds.value(arc.atom).is_none());
        // A route that may skip nodes turns home once some are out of reach, while it still can.
        if let Some(home) = open.clone().find(|arc| arc.to == first && node != first && self.may_skip)
            && (open.count() as f64) < unvisited as f64 * (1.0 - mood.taste.noise)
        {
            return Some(home.atom);
        }
        let mut best = None;
        for arc in self.arcs[node].iter().filter(|arc| bounds.value(arc.atom).is_none()) {
            let wait = |it: &Difference| {
                (i128::from(bounds.of_var(it.after).0) - i128::from(bounds.of_var(it.before).0) - it.gap)
                    .max(0) as f64
            };
            let waiting = arc.differences.iter().map(wait).sum::<f64>() / self.mean_gap;
            let last_resort =
                if self.is_end[arc.to] || arc.to == node || arc.to == first { 1e6 } else { 0.0 };
            let score = (arc.cost / self.mean_cost + 0.3 * mood.taste.haste * waiting)
                / (1.0 + 3.0 * mood.taste.thrift * self.prizes[arc.to])
                * mood.jitter()
                + last_resort;
            best = best.filter(|&(least, _)| least <= score).or(Some((score, arc.atom)));
        }
        best.map(|best| best.1)
    }
}
