//! Differences `x + d ≤ y`: their disjunctions, and variables that occur in nothing else.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Failure, Simplified, Simplifier, Step};
use crate::flat::{Atom, Block, Constraint, Difference, LIMIT, Linear, Span, Term, Var};
use crate::flatten::LONGEST_TIME;

/// The differences that leave or enter each variable.
type Arcs = Vec<Vec<(Var, i128)>>;

impl Simplifier {
    fn guarded_differences(&self) -> impl Iterator<Item = (usize, Atom, Difference)> {
        let guarded = self.linears().filter(|entry| entry.1.guard != Atom::TRUE);
        guarded.filter_map(|(position, row)| Some((position, row.guard, row.as_difference()?)))
    }

    /// Where one of two differences must hold and both cannot, one Boolean chooses between them.
    pub(super) fn merge_opposite_differences(&mut self) -> Simplified {
        let mut implied: FxHashMap<Atom, Vec<Difference>> = FxHashMap::default();
        self.guarded_differences().for_each(|(_, guard, it)| implied.entry(guard).or_default().push(it));
        if implied.is_empty() {
            return Ok(());
        }
        for position in 0..self.constraints.len() {
            if let Some(Constraint::Clause(atoms)) = &self.constraints[position]
                && let [first, second] = atoms[..]
                && let (Some([one, ..]), Some(others)) =
                    (implied.get(&first).map(Vec::as_slice), implied.get(&second))
                && others.iter().any(|other| {
                    (other.before, other.after) == (one.after, one.before) && one.gap + other.gap > 0
                })
            {
                self.add(Linear::equation(Atom::TRUE, first.into(), (!second).into()));
            }
        }
        self.settle()?;
        let mut strongest = FxHashMap::default();
        for (position, guard, it) in self.guarded_differences().collect::<Vec<_>>() {
            let kept = strongest.entry((guard, it.before, it.after)).or_insert((it.gap, position));
            let weaker =
                if kept.0 < it.gap { std::mem::replace(kept, (it.gap, position)).1 } else { position };
            if weaker != kept.1 {
                self.constraints[weaker] = None;
            }
        }
        Ok(())
    }

    /// States a disjunctive resource wherever disjunctions keep each two of some variables apart.
    pub(super) fn find_disjunctives(&mut self) {
        let all: Vec<_> = self.guarded_differences().filter(|entry| entry.2.gap > 0).collect();
        let by_guard: FxHashMap<_, _> =
            all.iter().map(|&(_, guard, it)| ((guard, it.before, it.after), it.gap)).collect();
        let is_usual = |var: Var| {
            self.flat.var_bounds(var).0 >= -LONGEST_TIME && self.flat.var_bounds(var).1 <= LONGEST_TIME
        };
        let (mut gaps, mut rivals) = (FxHashMap::default(), vec![Vec::new(); self.aliases.len()]);
        for &(_, guard, Difference { before, gap, after }) in &all {
            if by_guard.contains_key(&(!guard, after, before))
                && is_usual(before)
                && is_usual(after)
                && gaps.insert((before, after), gap.min(LONGEST_TIME.into()) as i64).is_none()
            {
                rivals[before].push(after);
            }
        }
        // Each pair's two gaps must come from one disjunction, so pairs with several are left out.
        let mut choices: FxHashMap<(Var, Var), u32> = FxHashMap::default();
        all.iter().for_each(|entry| *choices.entry((entry.2.before, entry.2.after)).or_default() += 1);
        gaps.retain(|&(a, b), _| choices[&(a, b)] == 1 && choices[&(b, a)] == 1);
        let (mut covered, mut fuel, mut found) = (FxHashSet::default(), 40 * all.len(), Vec::new());
        for (first, others) in rivals.iter().enumerate() {
            for &second in others {
                if covered.contains(&(first, second)) || !gaps.contains_key(&(first, second)) || fuel == 0 {
                    continue;
                }
                let mut clique = vec![first, second];
                for &other in others {
                    if clique.iter().all(|&member| gaps.contains_key(&(member, other))) {
                        clique.push(other);
                    }
                }
                fuel = fuel.saturating_sub(others.len() + clique.len().pow(2));
                covered.extend(clique.iter().flat_map(|&a| clique.iter().map(move |&b| (a, b))));
                let block = |&var: &Var| {
                    let length = clique.iter().filter_map(|&other| gaps.get(&(var, other))).min();
                    let span = Span { start: Term::of(var), length: Term::constant(*length.unwrap_or(&0)) };
                    Block { spans: [span], present: Atom::TRUE, is_settled: true }
                };
                let blocks: Vec<_> = clique.iter().map(block).collect();
                // Tasks of length 1 are only values that differ.
                if blocks.len() > 2 && blocks.iter().any(|block| block.spans[0].length.offset > 1) {
                    found.push(Constraint::Disjunctive(blocks));
                }
            }
        }
        // They are not queued, as a rewrite would drop them for being implied.
        self.constraints.extend(found.into_iter().map(Some));
    }

    /// Eliminates variables that only pass bounds along, where that makes no more differences.
    pub(super) fn eliminate_difference_variables(&mut self) -> Simplified {
        let count = self.aliases.len();
        let mut is_open: Vec<bool> =
            (0..count).map(|var| self.is_expendable(var) && self.is_interval(var)).collect();
        let (mut leaving, mut entering): (Arcs, Arcs) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        self.flat.cost.iter().flat_map(|cost| &cost.terms).for_each(|term| is_open[term.1.var] = false);
        for slot in &mut self.constraints {
            match slot {
                Some(Constraint::Linear(row))
                    if let (Atom::TRUE, Some(it)) = (row.guard, row.as_difference()) =>
                {
                    connect(&mut leaving, &mut entering, it);
                    *slot = None;
                }
                Some(other) => other.for_each_operand(|operand| is_open[operand.var] = false),
                None => {}
            }
        }
        let mut waiting: Vec<Var> =
            (0..count).rev().filter(|&var| !leaving[var].is_empty() || !entering[var].is_empty()).collect();
        while let Some(var) = waiting.pop() {
            if !is_open[var] || leaving[var].len().min(entering[var].len()) > 1 {
                continue;
            }
            let (after, before) = (std::mem::take(&mut leaving[var]), std::mem::take(&mut entering[var]));
            let (min, max) = self.flat.var_bounds(var);
            for &(next, gap) in &after {
                entering[next].retain(|arc| arc.0 != var);
                self.bound(Term::of(next), i128::from(min) + gap, LIMIT)?;
            }
            for &(previous, gap) in &before {
                leaving[previous].retain(|arc| arc.0 != var);
                self.bound(Term::of(previous), -LIMIT, i128::from(max) - gap)?;
                for &(next, more) in &after {
                    if previous != next {
                        connect(
                            &mut leaving,
                            &mut entering,
                            Difference { before: previous, gap: gap + more, after: next },
                        );
                    } else if gap + more > 0 {
                        return Err(Failure::Infeasible);
                    }
                }
            }
            waiting.extend(after.iter().chain(&before).map(|arc| arc.0));
            (is_open[var], self.is_eliminated[var]) = (false, true);
            self.steps.push(Step::Earliest(var, min, before));
        }
        for (before, arcs) in leaving.into_iter().enumerate() {
            arcs.into_iter()
                .for_each(|(after, gap)| self.add(Linear::from(Difference { before, gap, after })));
        }
        self.settle()
    }
}

/// Adds a difference, or strengthens the one between the same variables.
fn connect(leaving: &mut Arcs, entering: &mut Arcs, Difference { before, gap, after }: Difference) {
    let (out, into) = (&mut leaving[before], &mut entering[after]);
    let is_known = if out.len() <= into.len() {
        out.iter().any(|arc| arc.0 == after)
    } else {
        into.iter().any(|arc| arc.0 == before)
    };
    for (arcs, end) in [(out, after), (into, before)] {
        match is_known.then(|| arcs.iter_mut().find(|arc| arc.0 == end)).flatten() {
            Some(arc) => arc.1 = arc.1.max(gap),
            None => arcs.push((end, gap)),
        }
    }
}
