//! Splits a problem into parts that each have a rule, before any clause is made.

use std::rc::Rc;

use clauseway_model::{Automaton, Constraint, Domain, Expr, Origin, Problem, VarId};

use super::all_different::{self, AllDifferent};
use super::among::{self, Among};
use super::consistency::Network;
use super::order::{self, Inequality};
use super::prime_implicates::{Compiler, Implicates};
use super::relation::Relation;
use super::sequence::{self, Sequence};
use super::settings::{Method, Rule, Settings, Sides, View};
use super::tabulate::Tabulator;
use super::{costs, equal, lex, marriage};
use crate::EncodeError;
use crate::emitter::Emitter;

/// The steps charged for holding one part of a decomposition.
const STEPS_PER_PART: f64 = 50.0;
/// A step of the search for prime implicates is this many times cheaper than one of tabulation.
const SEARCH_STEPS_PER_STEP: f64 = 8.0;

/// What in the problem a part comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    Variable(usize),
    Constraint(usize),
    CostFunction(usize),
    Objective,
    Joins,
}

impl Source {
    pub fn describe(self, problem: &Problem) -> String {
        let placed = |what: String, origin: &Origin| {
            let id = origin.id.as_ref().map_or(String::new(), |id| format!(" {id}"));
            what + &id + &origin.line.map_or(String::new(), |line| format!(" (line {line})"))
        };
        match self {
            Self::Variable(index) => format!("the domain of {}", problem.variables[index].name),
            Self::Constraint(index) => format!("the constraint {}", problem.constraints[index]),
            Self::CostFunction(index) => {
                placed("the cost function".into(), &problem.cost_functions[index].origin)
            }
            Self::Objective => match &problem.objective {
                Some(objective) => placed("the objective".into(), &objective.origin),
                None => "the objective".into(),
            },
            Self::Joins => "the joins of the constraints".into(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Payment {
    Hard,
    /// Each clause is soft with this weight, and an assignment violates at most one.
    Each(u64),
    /// The parts of one constraint share a literal that lifts all their clauses and costs this weight.
    Guarded(u64),
}

impl Payment {
    /// A penalty that reaches the limit by itself cannot be paid.
    pub fn of_penalty(problem: &Problem, weight: u64) -> Self {
        if problem.penalty_limit.is_some_and(|limit| weight >= limit) {
            Self::Hard
        } else {
            Self::Each(weight)
        }
    }
}

pub(super) enum Kind<'p> {
    Relation(Vec<VarId>, Rc<Relation>, Method),
    Implicates(Vec<VarId>, Rc<Implicates>),
    AllDifferent(AllDifferent),
    Equal([VarId; 2], View),
    Couple([(VarId, u32); 2]),
    Regular(&'p [Expr], &'p Automaton),
    Among(Among),
    Sequence(Sequence),
    Inequality(Inequality),
}

pub(super) struct Part<'p> {
    pub source: Source,
    pub payment: Payment,
    pub kind: Kind<'p>,
}

#[derive(Default)]
pub(super) struct Plan<'p> {
    /// Those of the objective come last.
    pub parts: Vec<Part<'p>>,
    pub network: Option<Network>,
    /// How many variables over 0 and 1 the parts use beyond the problem's.
    pub auxiliaries: usize,
    pub cost_offset: i128,
    /// An upper bound on the total of the soft penalties.
    pub greatest_penalty: u128,
    /// The steps of tabulation, and the source that takes most, with its own.
    pub work: f64,
    pub most_work: Option<(Source, f64)>,
}

pub(super) struct Planner<'p, 't, 'a> {
    pub problem: &'p Problem,
    pub settings: Settings,
    pub tabulator: Tabulator<'t, 'a>,
    pub plan: Plan<'p>,
    /// How the coming parts are paid for.
    pub payment: Payment,
    source: Source,
    most_steps: f64,
    compiler: Option<Compiler>,
    /// Hard counts that wait to be tried as windows of a sequence.
    counts: Vec<(Source, &'p Constraint, Among)>,
}

impl<'p: 't, 't, 'a> Planner<'p, 't, 'a> {
    /// While `counting`, nothing is tabulated and the plan has only its work.
    pub fn new(
        problem: &'p Problem,
        settings: Settings,
        emitter: &'t mut Emitter<'a>,
        most_steps: f64,
        counting: bool,
    ) -> Self {
        let (mut plan, mut compiler) = (Plan::default(), None);
        match settings.method {
            Method::Consistency { i, j, joins } => plan.network = Some(Network::new(problem, i, j, joins)),
            Method::PrimeImplicates { most } => {
                compiler = Some(Compiler::new(most, (most_steps * SEARCH_STEPS_PER_STEP) as u64));
            }
            _ => {}
        }
        let tabulator = Tabulator::new(problem, emitter, counting);
        let (payment, source) = (Payment::Hard, Source::Objective);
        Self { problem, settings, tabulator, plan, payment, source, most_steps, compiler, counts: Vec::new() }
    }
}

impl<'p> Planner<'p, '_, '_> {
    /// A failure comes with the source that caused it.
    pub fn plan(mut self) -> Result<Plan<'p>, (Source, EncodeError)> {
        let problem = self.problem;
        // An empty domain gives the empty clause, and constraints on it have no tuples.
        if problem.variables.iter().any(|variable| variable.domain.is_empty()) {
            return Ok(Plan::default());
        }
        for (index, stated) in problem.constraints.iter().enumerate() {
            self.within(Source::Constraint(index), |planner| match stated.weight {
                None => planner.add(&stated.constraint),
                Some(weight) => planner.add_soft(&stated.constraint, weight),
            })?;
        }
        self.add_counts()?;
        for (index, function) in problem.cost_functions.iter().enumerate() {
            self.within(Source::CostFunction(index), |planner| costs::plan_function(planner, function))?;
        }
        if let Some(objective) = &problem.objective {
            self.within(Source::Objective, |planner| costs::plan_objective(planner, objective))?;
        }
        Ok(Plan { auxiliaries: self.tabulator.auxiliaries(), ..self.plan })
    }

    fn within(
        &mut self,
        source: Source,
        add: impl FnOnce(&mut Self) -> Result<(), EncodeError>,
    ) -> Result<(), (Source, EncodeError)> {
        (self.source, self.payment, self.tabulator.work) = (source, Payment::Hard, 0.0);
        add(self).map_err(|error| (source, error))?;
        let work = self.tabulator.work;
        self.plan.work += work;
        if self.plan.most_work.is_none_or(|(_, most)| work > most) {
            self.plan.most_work = Some((source, work));
        }
        Ok(())
    }

    fn add_soft(&mut self, constraint: &'p Constraint, weight: u64) -> Result<(), EncodeError> {
        if weight == 0 {
            return Ok(());
        }
        if Payment::of_penalty(self.problem, weight) == Payment::Hard {
            return self.add(constraint);
        }
        self.plan.greatest_penalty += u128::from(weight);
        self.payment = Payment::Guarded(weight);
        if constraint.scope().len() > 2 && self.add_by_rule(constraint)? {
            return Ok(());
        }
        self.payment = Payment::Each(weight);
        self.tabulate(constraint)
    }

    fn add(&mut self, constraint: &'p Constraint) -> Result<(), EncodeError> {
        if self.payment == Payment::Hard
            && self.settings.sequence == Rule::Published
            && let Some(count) = Among::recognise(self.problem, constraint)
        {
            self.counts.push((self.source, constraint, count));
            return Ok(());
        }
        self.add_alone(constraint)
    }

    fn add_alone(&mut self, constraint: &'p Constraint) -> Result<(), EncodeError> {
        if self.add_by_rule(constraint)? { Ok(()) } else { self.tabulate(constraint) }
    }

    /// Says whether the constraint's kind has a rule other than tabulation.
    fn add_by_rule(&mut self, constraint: &'p Constraint) -> Result<bool, EncodeError> {
        let settings = self.settings;
        let is_plain = |term: &Expr| matches!(term, Expr::Var(_) | Expr::Const(_));
        match constraint {
            Constraint::All(parts) => parts.iter().try_for_each(|part| self.add(part))?,
            Constraint::AllEqual(list) if list.len() > 2 => {
                for pair in list.windows(2).map(|pair| Constraint::AllEqual(pair.to_vec())) {
                    if !self.add_by_shape(&pair) {
                        self.tabulate(&pair)?;
                    }
                }
            }
            Constraint::AllDifferent { list, except }
                if list.len() > 1 && settings.all_different != Rule::Table =>
            {
                all_different::plan(self, list, except)?;
            }
            Constraint::Lex { lists, strict } if settings.lex != Rule::Table => {
                lex::plan(self, lists, *strict)?
            }
            Constraint::Regular { list, automaton }
                if settings.regular == Rule::Published && !list.is_empty() && list.iter().all(is_plain) =>
            {
                self.push(Kind::Regular(list, automaton));
            }
            Constraint::Sequence { list, values, windows } if settings.sequence != Rule::Table => {
                let Some(list) = among::variables(list) else { return Ok(false) };
                let windows =
                    windows.iter().map(|(window, counts)| (window.clone(), *counts.start(), *counts.end()));
                self.add_sequence(Sequence { list, counted: values.clone(), windows: windows.collect() })?;
            }
            _ => return Ok(self.add_by_shape(constraint)),
        }
        Ok(true)
    }

    /// Says whether the constraint was recognised as an equality, a count or a linear one.
    fn add_by_shape(&mut self, constraint: &Constraint) -> bool {
        let (problem, settings) = (self.problem, self.settings);
        if let Some(form) = settings.equal
            && let Some(pair) = equal::recognise(constraint)
        {
            self.push(Kind::Equal(pair, form));
        } else if settings.among == Rule::Published
            && let Some(count) = Among::recognise(problem, constraint).filter(|count| count.list.len() > 2)
        {
            self.push(Kind::Among(count));
        } else if settings.linear == Rule::Published
            && let Some(inequalities) = order::recognise(problem, constraint)
        {
            inequalities.into_iter().for_each(|inequality| self.push(Kind::Inequality(inequality)));
        } else {
            return false;
        }
        true
    }

    fn add_sequence(&mut self, sequence: Sequence) -> Result<(), EncodeError> {
        if self.settings.sequence == Rule::Published {
            self.push(Kind::Sequence(sequence));
            return Ok(());
        }
        for (window, min, max) in sequence.windows {
            let (list, values) = (&sequence.list[window], sequence.counted.clone());
            if self.settings.among == Rule::Published && list.len() > 2 {
                self.push(Kind::Among(Among::new(list.to_vec(), values, &Domain::range(min, max))));
            } else {
                let windows = vec![(0..list.len(), min..=max)];
                self.tabulate(&Constraint::Sequence {
                    list: list.iter().map(|&x| x.into()).collect(),
                    values,
                    windows,
                })?;
            }
        }
        Ok(())
    }

    fn add_counts(&mut self) -> Result<(), (Source, EncodeError)> {
        let counts = std::mem::take(&mut self.counts);
        let mut is_window = vec![false; counts.len()];
        for (sequence, members) in
            sequence::recognise(&counts.iter().map(|count| &count.2).collect::<Vec<_>>())
        {
            members.iter().for_each(|&member| is_window[member] = true);
            self.within(counts[members[0]].0, |planner| planner.add_sequence(sequence))?;
        }
        let mut alone = counts.into_iter().zip(is_window).filter(|(_, is_window)| !is_window);
        alone.try_for_each(|((source, constraint, _), _)| {
            self.within(source, |planner| planner.add_alone(constraint))
        })
    }

    /// Charges for a number of parts, and says whether it is still worth making them.
    pub fn admits_parts(&mut self, count: f64) -> bool {
        self.tabulator.work += count * STEPS_PER_PART;
        !self.tabulator.counting || self.plan.work + self.tabulator.work <= self.most_steps
    }

    pub fn tabulate(&mut self, constraint: &Constraint) -> Result<(), EncodeError> {
        self.tabulate_by(constraint, None)
    }

    /// Tabulates a constraint for a method, or else for the encoding's own.
    pub fn tabulate_by(
        &mut self,
        constraint: &Constraint,
        method: Option<Method>,
    ) -> Result<(), EncodeError> {
        let scope = constraint.scope();
        let relation = self.tabulator.relation(constraint, &scope)?;
        self.push_relation(scope, relation, method)
    }

    pub fn push_relation(
        &mut self,
        scope: Vec<VarId>,
        relation: Rc<Relation>,
        method: Option<Method>,
    ) -> Result<(), EncodeError> {
        if self.tabulator.counting {
            return Ok(());
        }
        if self.payment == Payment::Hard && method.is_none() {
            if self.settings.marriage == Rule::Published
                && let Some([p, q]) = marriage::recognise(&relation)
            {
                self.push(Kind::Couple([(scope[0], p), (scope[1], q)]));
                return Ok(());
            }
            if let Some(compiler) = &mut self.compiler {
                let implicates = compiler.of(&relation, &mut self.tabulator)?;
                self.push(Kind::Implicates(scope, implicates));
                return Ok(());
            }
            if self.plan.network.as_mut().is_some_and(|network| network.take(&scope, &relation, self.source))
            {
                return Ok(());
            }
        }
        let method = method.unwrap_or_else(|| self.method_for(scope.len()));
        self.push(Kind::Relation(scope, relation, method));
        Ok(())
    }

    /// The encoding's method where its paper defines it, and else the nearest that is defined.
    fn method_for(&self, arity: usize) -> Method {
        let is_hard = self.payment == Payment::Hard;
        let has_sides = arity == 2 && !matches!(self.payment, Payment::Guarded(_));
        match self.settings.method {
            Method::Log => Method::Log,
            _ if arity == 0 => Method::Direct,
            method @ (Method::Support(_) | Method::Interval(_)) if has_sides => method,
            Method::Interval(_) | Method::Order => Method::Order,
            _ if !is_hard => Method::Direct,
            Method::Support(Sides::Both) if arity > 2 => Method::KAc(1),
            Method::KAc(k) | Method::Consistency { i: k, .. } if k < arity => Method::KAc(k),
            method @ (Method::Mixed(_) | Method::Tuple) => method,
            _ => Method::Direct,
        }
    }

    pub fn push(&mut self, kind: Kind<'p>) {
        if !self.tabulator.counting {
            self.plan.parts.push(Part { source: self.source, payment: self.payment, kind });
        }
    }
}
