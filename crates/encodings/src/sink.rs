//! Where clauses go.

use crate::Lit;

/// Receives clauses as they are made. Variables are numbered densely from 0.
pub trait ClauseSink {
    /// Takes a hard clause. It may be empty, repeat a literal, or hold a literal and its negation.
    fn add_clause(&mut self, clause: &[Lit]);

    /// Takes a clause whose violation costs `weight`, and says whether it did.
    ///
    /// A sink that declines, as this default does, gets a hard clause with a relaxation literal
    /// instead, and the cost shows in [`Encoding::penalties`](crate::Encoding::penalties).
    fn add_soft_clause(&mut self, _clause: &[Lit], _weight: u64) -> bool {
        false
    }

    /// Asked now and then; true abandons the encoding.
    fn should_stop(&mut self) -> bool {
        false
    }
}

impl<S: ClauseSink + ?Sized> ClauseSink for &mut S {
    fn add_clause(&mut self, clause: &[Lit]) {
        (**self).add_clause(clause);
    }

    fn add_soft_clause(&mut self, clause: &[Lit], weight: u64) -> bool {
        (**self).add_soft_clause(clause, weight)
    }

    fn should_stop(&mut self) -> bool {
        (**self).should_stop()
    }
}

/// Collects the clauses.
impl ClauseSink for Vec<Vec<Lit>> {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.push(clause.to_vec());
    }
}

/// A sink that forgets every clause.
#[derive(Clone, Copy, Debug, Default)]
pub struct Discard;

impl ClauseSink for Discard {
    fn add_clause(&mut self, clause: &[Lit]) {
        std::hint::black_box(clause);
    }
}
