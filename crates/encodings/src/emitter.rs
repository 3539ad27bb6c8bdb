//! Numbers variables, counts clauses and passes them to the sink.

use crate::{ClauseSink, EncodeError, Lit, Var};

/// How many clauses pass between two polls of the sink.
const POLL_INTERVAL: u64 = 1 << 12;

/// The first variable that is never handed out.
pub(crate) const VARIABLE_LIMIT: u32 = Var::MAX_IDX - 1;

/// The size of a formula, soft clauses included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// The number of SAT variables.
    pub variables: u32,
    /// The number of clauses.
    pub clauses: u64,
    /// The total length of the clauses.
    pub literals: u64,
}

/// The one way out for clauses. Once it has failed it drops them, and [`Self::check`] says why.
pub(crate) struct Emitter<'a> {
    sink: Box<dyn ClauseSink + 'a>,
    size: Size,
    /// The most literals that the formula may have.
    budget: u64,
    failure: Option<EncodeError>,
    /// Literals that cost their weight when true, from soft clauses that the sink declined.
    pub penalties: Vec<(Lit, u64)>,
    /// A cost that every assignment pays.
    pub cost_offset: i128,
    scratch: Vec<Lit>,
}

impl<'a> Emitter<'a> {
    pub fn new(sink: impl ClauseSink + 'a, budget: u64) -> Self {
        Self {
            sink: Box::new(sink),
            size: Size::default(),
            budget,
            failure: None,
            penalties: Vec::new(),
            cost_offset: 0,
            scratch: Vec::new(),
        }
    }

    pub fn size(&self) -> Size {
        self.size
    }

    pub fn budget(&self) -> u64 {
        self.budget
    }

    /// The positive literal of a new variable.
    #[inline]
    pub fn fresh(&mut self) -> Lit {
        if self.size.variables == VARIABLE_LIMIT {
            self.fail(EncodeError::TooLarge(format!(
                "more than {} SAT variables are needed",
                VARIABLE_LIMIT
            )));
            return Lit::positive(0);
        }
        self.size.variables += 1;
        Lit::positive(self.size.variables - 1)
    }

    #[inline]
    pub fn clause(&mut self, clause: &[Lit]) {
        if self.failure.is_none() {
            self.sink.add_clause(clause);
            self.count(clause.len());
        }
    }

    /// Emits a clause whose violation costs `weight`.
    pub fn soft_clause(&mut self, clause: &[Lit], weight: u64) {
        if weight == 0 || self.failure.is_some() {
            return;
        }
        if self.sink.add_soft_clause(clause, weight) {
            return self.count(clause.len());
        }
        match *clause {
            [] => self.cost_offset += i128::from(weight),
            [only] => self.penalties.push((!only, weight)),
            _ => {
                let relaxation = self.fresh();
                let mut relaxed = std::mem::take(&mut self.scratch);
                relaxed.clear();
                relaxed.extend(clause.iter().copied().chain([relaxation]));
                self.clause(&relaxed);
                self.scratch = relaxed;
                self.penalties.push((relaxation, weight));
            }
        }
    }

    /// Records a failure; the first one stands.
    pub fn fail(&mut self, error: EncodeError) {
        self.failure.get_or_insert(error);
    }

    /// Whether clauses are being dropped, so that long loops can end early.
    #[inline]
    pub fn failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Polls the sink, and returns the failure if there is one.
    pub fn check(&mut self) -> Result<(), EncodeError> {
        if self.sink.should_stop() {
            self.fail(EncodeError::Stopped);
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    #[inline]
    fn count(&mut self, literals: usize) {
        self.size.clauses += 1;
        self.size.literals += literals as u64;
        if self.size.literals > self.budget {
            self.fail(EncodeError::TooLarge(format!(
                "the formula passes the budget of {} literals",
                self.budget
            )));
        }
        if self.size.clauses.is_multiple_of(POLL_INTERVAL) && self.sink.should_stop() {
            self.fail(EncodeError::Stopped);
        }
    }
}
