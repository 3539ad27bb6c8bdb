//! The few kinds of constraint that a flat model has.

use std::sync::Arc;

use clauseway_model::{Automaton, Table};

use super::{Atom, INFINITE, Operand, Overflow, Sum, Term, Test, Var};

/// When the guard holds, `min ≤ Σ weight · operand ≤ max`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Linear {
    pub guard: Atom,
    pub terms: Vec<(i64, Operand)>,
    pub min: i128,
    pub max: i128,
}

/// `before + gap ≤ after`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Difference {
    pub before: Var,
    pub gap: i128,
    pub after: Var,
}

impl Linear {
    pub fn new(guard: Atom, sum: Sum, min: i128, max: i128) -> Self {
        let shift = |bound: i128| if bound.abs() >= INFINITE { bound } else { bound - sum.constant };
        Self { guard, min: shift(min), max: shift(max), terms: sum.terms }
    }

    /// `start + length ≤ next`.
    pub fn precedence(guard: Atom, start: Term, length: Term, next: Term) -> Result<Self, Overflow> {
        let mut sum = Sum::from(start);
        sum.add(1, length)?;
        sum.add(-1, next)?;
        Ok(Self::new(guard, sum, -INFINITE, 0))
    }

    pub fn equation(guard: Atom, left: Term, right: Term) -> Self {
        let mut sum = Sum::from(left);
        sum.constant -= i128::from(right.offset);
        sum.terms.extend((right.scale != 0).then_some((-right.scale, right.operand)));
        Self::new(guard, sum, 0, 0)
    }

    pub fn has_min(&self) -> bool {
        self.min > -INFINITE
    }

    pub fn has_max(&self) -> bool {
        self.max < INFINITE
    }

    /// Whether the sum is in range, whatever the guard.
    pub fn is_met(&self, values: &[i64]) -> bool {
        (self.min..=self.max).contains(&super::total(&self.terms, values))
    }

    /// Negates the sum and swaps its bounds, which means the same.
    pub fn mirror(&mut self) {
        self.terms.iter_mut().for_each(|term| term.0 = -term.0);
        (self.min, self.max) = (-self.max, -self.min);
    }

    /// What it says under its guard, if that is one difference.
    pub fn as_difference(&self) -> Option<Difference> {
        let ([(1, plus), (-1, minus)] | [(-1, minus), (1, plus)]) = self.terms[..] else { return None };
        match (self.has_min(), self.has_max()) {
            _ if plus.is_atom() || minus.is_atom() || plus.var == minus.var => None,
            (false, true) => Some(Difference { before: plus.var, gap: -self.max, after: minus.var }),
            (true, false) => Some(Difference { before: minus.var, gap: self.min, after: plus.var }),
            _ => None,
        }
    }
}

impl From<Difference> for Linear {
    fn from(Difference { before, gap, after }: Difference) -> Self {
        let terms = vec![(1, Operand::of(before)), (-1, Operand::of(after))];
        Self { guard: Atom::TRUE, terms, min: -INFINITE, max: -gap }
    }
}

/// A stretch of time or space. Its length is not negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: Term,
    pub length: Term,
}

impl Span {
    /// Its start and its end.
    pub fn at(self, values: &[i64]) -> (i64, i64) {
        let start = self.start.value(values);
        (start, start + self.length.value(values))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Task {
    pub span: Span,
    /// Not negative. An optional task has the height 0 when it is left out.
    pub height: Term,
}

/// A box of `N` dimensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block<const N: usize> {
    pub spans: [Span; N],
    pub present: Atom,
    /// Other constraints keep any two settled blocks apart.
    pub is_settled: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constraint {
    Clause(Vec<Atom>),
    Linear(Linear),
    Differ {
        guard: Atom,
        left: Term,
        right: Term,
    },
    Maximum {
        result: Term,
        terms: Vec<Term>,
    },
    Product {
        result: Term,
        left: Term,
        right: Term,
    },
    /// `result = table[index]`, counted from 0.
    Lookup {
        result: Term,
        index: Term,
        table: Arc<[i64]>,
    },
    /// The index is one of the ascending keys, and the result equals that key's term.
    Element {
        result: Term,
        index: Term,
        cells: Vec<(i64, Term)>,
    },
    AllDifferent(Vec<Term>),
    Table {
        terms: Vec<Term>,
        table: Arc<Table>,
        supports: bool,
    },
    Regular {
        terms: Vec<Term>,
        automaton: Arc<Automaton>,
    },
    /// Of any two blocks that are present, one ends by the other's start.
    Disjunctive(Vec<Block<1>>),
    /// The same, along one of two axes.
    Rectangles(Vec<Block<2>>),
    /// At all times, the heights of the running tasks add up to at most the capacity, which is not negative.
    Cumulative {
        tasks: Vec<Task>,
        capacity: Term,
    },
    /// The successors, counted from 0, are a permutation with at most one cycle that is no self-loop.
    Circuit(Vec<Term>),
}

impl From<Linear> for Constraint {
    fn from(linear: Linear) -> Self {
        Self::Linear(linear)
    }
}

/// What [`Constraint::substituted`] puts in a variable's place.
#[derive(Clone, Copy)]
pub enum Image {
    Var(Var),
    Constant(i64),
}

impl Term {
    pub fn substituted(self, image: &impl Fn(Var) -> Image) -> Self {
        match image(self.var()) {
            _ if self.scale == 0 => self,
            Image::Var(var) => Self { operand: Operand { var, ..self.operand }, ..self },
            Image::Constant(value) => Self::constant(self.at(value)),
        }
    }
}

impl Atom {
    pub fn substituted(self, image: &impl Fn(Var) -> Image) -> Self {
        match image(self.var()) {
            Image::Var(var) => Self { operand: Operand { var, ..self.operand }, ..self },
            Image::Constant(value) => Self::constant((self.operand.at(value) == 1) == self.positive),
        }
    }
}

impl Sum {
    pub fn substituted(terms: &[(i64, Operand)], constant: i128, image: &impl Fn(Var) -> Image) -> Self {
        let mut sum = Self::constant(constant);
        for &(weight, operand) in terms {
            match image(operand.var) {
                Image::Var(var) => sum.terms.push((weight, Operand { var, ..operand })),
                Image::Constant(value) => sum.constant += i128::from(weight) * i128::from(operand.at(value)),
            }
        }
        sum
    }
}

impl Span {
    fn substituted(self, image: &impl Fn(Var) -> Image) -> Self {
        Self { start: self.start.substituted(image), length: self.length.substituted(image) }
    }
}

impl<const N: usize> Block<N> {
    fn substituted(&self, image: &impl Fn(Var) -> Image) -> Self {
        let spans = self.spans.map(|span| span.substituted(image));
        Self { spans, present: self.present.substituted(image), ..*self }
    }

    fn for_each_operand(&self, visit: &mut impl FnMut(Operand)) {
        visit(self.present.operand);
        self.spans.iter().flat_map(|span| [span.start.operand, span.length.operand]).for_each(visit);
    }
}

impl Constraint {
    /// The term that the others determine, if it is a function.
    pub fn result(&self) -> Option<Term> {
        match *self {
            Self::Maximum { result, .. }
            | Self::Product { result, .. }
            | Self::Lookup { result, .. }
            | Self::Element { result, .. } => Some(result),
            _ => None,
        }
    }

    /// What the result of a function must be, given its arguments; `None` if it has no value there.
    pub fn output(&self, values: &[i64]) -> Option<i128> {
        match self {
            Self::Maximum { terms, .. } => terms.iter().map(|term| term.value(values).into()).max(),
            Self::Product { left, right, .. } => {
                Some(i128::from(left.value(values)) * i128::from(right.value(values)))
            }
            Self::Lookup { index, table, .. } => {
                Some((*table.get(usize::try_from(index.value(values)).ok()?)?).into())
            }
            Self::Element { index, cells, .. } => {
                Some(cell_at(cells, index.value(values))?.value(values).into())
            }
            _ => None,
        }
    }

    /// Visits each occurrence of a variable but the constant one.
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        let visit = &mut |operand: Operand| {
            if operand.var != 0 {
                visit(operand);
            }
        };
        self.result().into_iter().for_each(|result| visit(result.operand));
        match self {
            Self::Clause(atoms) => atoms.iter().for_each(|atom| visit(atom.operand)),
            Self::Linear(linear) => {
                linear.terms.iter().map(|term| term.1).chain([linear.guard.operand]).for_each(visit);
            }
            Self::Differ { guard, left, right } => {
                [guard.operand, left.operand, right.operand].into_iter().for_each(visit);
            }
            Self::Product { left, right, .. } => [left.operand, right.operand].into_iter().for_each(visit),
            Self::Lookup { index, .. } => visit(index.operand),
            Self::Element { index, cells, .. } => {
                cells.iter().map(|cell| cell.1.operand).chain([index.operand]).for_each(visit);
            }
            Self::Maximum { terms, .. }
            | Self::AllDifferent(terms)
            | Self::Table { terms, .. }
            | Self::Regular { terms, .. }
            | Self::Circuit(terms) => terms.iter().for_each(|term| visit(term.operand)),
            Self::Disjunctive(blocks) => blocks.iter().for_each(|block| block.for_each_operand(visit)),
            Self::Rectangles(blocks) => blocks.iter().for_each(|block| block.for_each_operand(visit)),
            Self::Cumulative { tasks, capacity } => {
                let terms = tasks.iter().flat_map(|task| [task.span.start, task.span.length, task.height]);
                terms.chain([*capacity]).for_each(|term| visit(term.operand));
            }
        }
    }

    /// Visits each occurrence of a variable, with whether the constraint may object when it falls, and when it rises.
    pub fn for_each_lock(&self, mut visit: impl FnMut(Var, [bool; 2])) {
        let mut note = |operand: Operand, down: bool, up: bool| {
            let is_either = matches!(operand.test, Test::Is(_));
            if operand.var != 0 {
                visit(operand.var, [down || is_either, up || is_either]);
            }
        };
        match self {
            Self::Clause(atoms) => atoms.iter().for_each(|it| note(it.operand, it.positive, !it.positive)),
            Self::Linear(row) => {
                note(row.guard.operand, !row.guard.positive, row.guard.positive);
                for &(weight, operand) in &row.terms {
                    let (down, up) = if weight > 0 {
                        (row.has_min(), row.has_max())
                    } else {
                        (row.has_max(), row.has_min())
                    };
                    note(operand, down, up);
                }
            }
            Self::Differ { guard, left, right } => {
                note(guard.operand, !guard.positive, guard.positive);
                [left, right].into_iter().for_each(|term| note(term.operand, true, true));
            }
            _ => self.for_each_operand(|operand| note(operand, true, true)),
        }
    }

    /// The constraint over other variables and constants.
    pub fn substituted(&self, image: &impl Fn(Var) -> Image) -> Self {
        let one = |term: &Term| term.substituted(image);
        let all = |terms: &[Term]| terms.iter().map(one).collect();
        match self {
            Self::Clause(atoms) => Self::Clause(atoms.iter().map(|atom| atom.substituted(image)).collect()),
            Self::Linear(Linear { guard, terms, min, max }) => {
                Linear::new(guard.substituted(image), Sum::substituted(terms, 0, image), *min, *max).into()
            }
            Self::Differ { guard, left, right } => {
                Self::Differ { guard: guard.substituted(image), left: one(left), right: one(right) }
            }
            Self::Maximum { result, terms } => Self::Maximum { result: one(result), terms: all(terms) },
            Self::Product { result, left, right } => {
                Self::Product { result: one(result), left: one(left), right: one(right) }
            }
            Self::Lookup { result, index, table } => {
                Self::Lookup { result: one(result), index: one(index), table: Arc::clone(table) }
            }
            Self::Element { result, index, cells } => match one(index).as_constant() {
                Some(key) => cell_at(cells, key).map_or(Self::Clause(Vec::new()), |cell| {
                    Linear::equation(Atom::TRUE, one(result), one(&cell)).into()
                }),
                None => {
                    let cells = cells.iter().map(|(key, cell)| (*key, one(cell))).collect();
                    Self::Element { result: one(result), index: one(index), cells }
                }
            },
            Self::AllDifferent(terms) => Self::AllDifferent(all(terms)),
            Self::Table { terms, table, supports } => {
                Self::Table { terms: all(terms), table: Arc::clone(table), supports: *supports }
            }
            Self::Regular { terms, automaton } => {
                Self::Regular { terms: all(terms), automaton: Arc::clone(automaton) }
            }
            Self::Disjunctive(blocks) => {
                Self::Disjunctive(blocks.iter().map(|b| b.substituted(image)).collect())
            }
            Self::Rectangles(blocks) => {
                Self::Rectangles(blocks.iter().map(|b| b.substituted(image)).collect())
            }
            Self::Cumulative { tasks, capacity } => {
                let task =
                    |task: &Task| Task { span: task.span.substituted(image), height: one(&task.height) };
                Self::Cumulative { tasks: tasks.iter().map(task).collect(), capacity: one(capacity) }
            }
            Self::Circuit(terms) => Self::Circuit(all(terms)),
        }
    }
}

pub fn cell_at(cells: &[(i64, Term)], key: i64) -> Option<Term> {
    cells.binary_search_by_key(&key, |cell| cell.0).ok().map(|place| cells[place].1)
}

/// The atom that says that a Boolean variable is 1.
pub fn is_set(var: Var) -> Atom {
    Operand { var, test: Test::AtLeast(1) }.holds()
}
