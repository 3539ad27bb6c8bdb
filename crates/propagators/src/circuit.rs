//! Circuit: no chosen path closes early, and all nodes that take part stay connected.
//!
//! The clauses give each node one successor and one predecessor. A node that is its own is left out.

use clauseway_backend::Lit;

use crate::assignment::Assignment;
use crate::engine::Rule;

/// The arcs that a search for connections may cost, on average, each time that the rule runs.
const ARCS_PER_RUN: usize = 1000;

/// A cut says more than the arcs of a path, and is preferred up to this many times their number.
const CUT_RATIO: usize = 8;

type Arcs = Vec<Vec<(usize, Lit)>>;

pub(crate) struct Circuit {
    /// The arcs out of each node and into it, without the loops.
    graphs: [Arcs; 2],
    loops: Vec<Option<Lit>>,
    /// All arcs but the loops, as they are watched.
    arcs: Vec<(usize, usize, Lit)>,
    /// The chosen arc out of each node and into it.
    chosen: [Vec<Option<(usize, Lit)>>; 2],
    /// The tails of the arcs that were chosen since the last run.
    recent: Vec<usize>,
    credit: usize,
    is_inside: Vec<bool>,
}

impl Circuit {
    pub fn new(successors: Arcs) -> Self {
        let count = successors.len();
        let (mut graphs, mut loops) = ([vec![Vec::new(); count], vec![Vec::new(); count]], vec![None; count]);
        let mut arcs = Vec::new();
        for (from, row) in successors.into_iter().enumerate() {
            for (to, literal) in row {
                if to == from {
                    loops[from] = Some(literal);
                } else {
                    graphs[0][from].push((to, literal));
                    graphs[1][to].push((from, literal));
                    arcs.push((from, to, literal));
                }
            }
        }
        let chosen = [vec![None; count], vec![None; count]];
        Self { graphs, loops, arcs, chosen, recent: Vec::new(), credit: 0, is_inside: vec![false; count] }
    }

    fn takes_part(&self, node: usize, assignment: &Assignment) -> bool {
        self.loops[node].is_none_or(|is_loop| assignment.holds(!is_loop))
    }

    /// The arcs between the marked nodes and the others, in one direction.
    fn cut(&self, direction: usize, members: &[usize]) -> impl Iterator<Item = Lit> {
        let arcs = members.iter().flat_map(move |&member| &self.graphs[direction][member]);
        arcs.filter(|arc| !self.is_inside[arc.0]).map(|arc| arc.1)
    }

    /// Applies that the marked nodes are `opened`, or else all others are left out.
    fn open_or_leave_out(&self, opened: &[Lit], assignment: &mut Assignment) {
        let mut outside = (0..self.loops.len()).filter(|&node| !self.is_inside[node]);
        let clause = |node: usize| opened.iter().copied().chain(self.loops[node]).collect();
        if let Some(node) = outside.clone().find(|&node| self.takes_part(node, assignment)) {
            assignment.apply(clause(node));
        } else if opened.iter().all(|&literal| assignment.holds(!literal)) {
            outside.by_ref().for_each(|node| assignment.apply(clause(node)));
        }
    }

    /// Marks the longest chosen path through a node, and returns it in order.
    fn mark_path(&mut self, node: usize) -> Vec<usize> {
        let mut path = vec![node];
        self.is_inside[node] = true;
        for direction in [1, 0] {
            path.reverse();
            let mut end = node;
            while let Some((next, _)) = self.chosen[direction][end].filter(|arc| !self.is_inside[arc.0]) {
                (self.is_inside[next], end) = (true, next);
                path.push(next);
            }
        }
        path
    }

    fn keep_path_open(&mut self, node: usize, assignment: &mut Assignment) {
        let path = self.mark_path(node);
        let closing = self.graphs[0][path[path.len() - 1]].iter().find(|arc| arc.0 == path[0]);
        if let Some(&(_, closing)) = closing.filter(|arc| !assignment.holds(!arc.1)) {
            let steps = path[..path.len() - 1].iter().filter_map(|&from| self.chosen[0][from]);
            let mut opened: Vec<Lit> = steps.map(|arc| !arc.1).chain([!closing]).collect();
            let most = CUT_RATIO * path.len();
            if assignment.holds(closing) && self.cut(0, &path).nth(most).is_none() {
                let cut: Vec<Lit> = self.cut(0, &path).chain(self.loops[node]).collect();
                if cut.iter().all(|&literal| assignment.holds(!literal)) {
                    opened = cut;
                }
            }
            self.open_or_leave_out(&opened, assignment);
        }
        self.recent.retain(|&other| !self.is_inside[other]);
        path.into_iter().for_each(|member| self.is_inside[member] = false);
    }

    fn keep_connected(&mut self, direction: usize, root: usize, assignment: &mut Assignment) {
        let (mut members, mut next) = (vec![root], 0);
        self.is_inside[root] = true;
        while let Some(&member) = members.get(next) {
            next += 1;
            for &(other, literal) in &self.graphs[direction][member] {
                if !self.is_inside[other] && !assignment.holds(!literal) {
                    self.is_inside[other] = true;
                    members.push(other);
                }
            }
        }
        if members.len() < self.loops.len() {
            let opened: Vec<Lit> = self.cut(direction, &members).chain(self.loops[root]).collect();
            self.open_or_leave_out(&opened, assignment);
        }
        self.is_inside.fill(false);
    }
}

impl Rule for Circuit {
    fn watched(&self) -> Vec<Lit> {
        let arcs = || self.arcs.iter().map(|arc| arc.2);
        arcs().chain(arcs().chain(self.loops.iter().flatten().copied()).map(|literal| !literal)).collect()
    }

    fn notify(&mut self, position: usize) -> bool {
        if let Some(&(from, to, literal)) = self.arcs.get(position) {
            // A second arc at a node is a conflict among the clauses, and about to be undone.
            self.chosen[0][from].get_or_insert((to, literal));
            self.chosen[1][to].get_or_insert((from, literal));
            self.recent.push(from);
        }
        position < self.arcs.len()
    }

    fn undo(&mut self, position: usize) {
        if let Some(&(from, to, literal)) = self.arcs.get(position) {
            self.chosen[0][from].take_if(|arc| *arc == (to, literal));
            self.chosen[1][to].take_if(|arc| *arc == (from, literal));
        }
    }

    fn propagate(&mut self, assignment: &mut Assignment) {
        while let Some(node) = self.recent.pop() {
            if self.chosen[0][node].is_some() {
                self.keep_path_open(node, assignment);
            }
        }
        self.credit += ARCS_PER_RUN;
        assignment.work += 3 * ARCS_PER_RUN.min(self.arcs.len()) as u64 + 2 * self.loops.len() as u64;
        let is_settled = |node: usize| {
            self.chosen[0][node].is_some() || self.loops[node].is_some_and(|l| assignment.holds(l))
        };
        let is_due = self.credit >= self.arcs.len() || (0..self.loops.len()).all(is_settled);
        if is_due && assignment.inferred.is_empty() {
            self.credit = 0;
            if let Some(root) = (0..self.loops.len()).find(|&node| self.takes_part(node, assignment)) {
                (0..2).for_each(|direction| self.keep_connected(direction, root, assignment));
            }
        }
    }
}
