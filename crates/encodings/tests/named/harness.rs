//! Encodes, solves and enumerates, and lists the specs to do it with.

use std::collections::BTreeSet;

use clauseway_backend::{Answer, Backend, Config, Limits};
use clauseway_backend_cadical::Cadical;
use clauseway_encodings::{
    ClauseSink, Decoder, ENCODINGS, EncodeOptions, Lit, Penalties, Size, Spec, encode,
};
use clauseway_model::{Domain, Problem, check};

pub fn spec(text: &str) -> Spec {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// Every named encoding as it is, and with each value of each of `keys` that it has.
pub fn specs(keys: &[&str]) -> Vec<Spec> {
    let mut texts = vec!["direct,amo=none".to_owned()];
    for info in ENCODINGS.iter().filter(|info| !matches!(info.name, "auto" | "hybrid")) {
        texts.push(info.name.to_owned());
        for key in info.keys().into_iter().filter(|key| keys.contains(&key.name)) {
            let numbers = ["0", "2", "3", "7"].iter().filter(|_| key.takes_number);
            let values = key.values.iter().chain(numbers).filter(|&&value| value != key.default);
            texts.extend(values.map(|value| format!("{},{}={value}", info.name, key.name)));
        }
    }
    texts.iter().filter(|text| !text.ends_with("j=0")).map(|text| spec(text)).collect()
}

/// A sink that keeps soft clauses apart, as a WCNF file does.
#[derive(Default)]
pub struct Formula {
    pub hard: Vec<Vec<Lit>>,
    pub soft: Vec<(Vec<Lit>, u64)>,
}

impl ClauseSink for Formula {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.hard.push(clause.to_vec());
    }

    fn add_soft_clause(&mut self, clause: &[Lit], weight: u64) -> bool {
        self.soft.push((clause.to_vec(), weight));
        true
    }
}

pub struct Encoded {
    pub formula: Formula,
    pub decoder: Decoder,
    pub penalties: Penalties,
    pub size: Size,
}

impl Encoded {
    /// With `takes_soft` false, the sink declines soft clauses as a SAT solver does.
    pub fn new(problem: &Problem, spec: &Spec, takes_soft: bool) -> Self {
        let (mut formula, options) = (Formula::default(), EncodeOptions::default());
        let sink: &mut dyn ClauseSink = if takes_soft { &mut formula } else { &mut formula.hard };
        let mut encoding = encode(problem, spec, &options, sink).unwrap_or_else(|error| panic!("{error}"));
        let size = encoding.size();
        let penalties = encoding.penalties().unwrap();
        let decoder = encoding.into_decoder();
        Self { formula, decoder, penalties, size }
    }

    pub fn solver(&self) -> Cadical {
        let mut solver = Cadical::new(&Config::default()).unwrap();
        self.formula.hard.iter().for_each(|clause| solver.add_clause(clause));
        solver
    }

    pub fn solutions(&self) -> BTreeSet<Vec<i64>> {
        let (mut solver, mut found) = (self.solver(), BTreeSet::new());
        while is_satisfiable(&mut solver, &[]) {
            let assignment = self.decoder.decode(|literal| solver.value(literal));
            solver.add_clause(&self.decoder.blocking_clause(&assignment));
            assert!(found.insert(assignment), "a blocked solution came back");
        }
        found
    }
}

pub fn is_satisfiable(solver: &mut Cadical, assumptions: &[Lit]) -> bool {
    solver.solve(assumptions, &Limits::default()).unwrap() == Answer::Satisfiable
}

pub fn tuples<'d>(domains: impl IntoIterator<Item = &'d Domain>) -> Vec<Vec<i64>> {
    domains.into_iter().fold(vec![Vec::new()], |tuples, domain| {
        tuples.iter().flat_map(|tuple| domain.values().map(|value| [tuple, &[value][..]].concat())).collect()
    })
}

pub fn brute_force(problem: &Problem) -> BTreeSet<Vec<i64>> {
    let all = tuples(problem.variables.iter().map(|variable| &variable.domain));
    all.into_iter().filter(|assignment| check(problem, assignment).is_ok()).collect()
}

/// Asserts that each spec has brute force's solutions, and returns how many there are.
#[track_caller]
pub fn assert_same_solutions(problem: &Problem, specs: &[Spec]) -> usize {
    let expected = brute_force(problem);
    for spec in specs {
        assert_eq!(Encoded::new(problem, spec, false).solutions(), expected, "{spec} on {problem:?}");
    }
    expected.len()
}

/// The methods that made most of each constraint's clauses.
pub fn methods(problem: &Problem, text: &str) -> Vec<&'static str> {
    let encoding =
        encode(problem, &spec(text), &EncodeOptions::default(), clauseway_encodings::Discard).unwrap();
    encoding.shares().iter().map(|share| share.method).collect()
}
