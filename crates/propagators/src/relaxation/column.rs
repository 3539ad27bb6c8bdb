//! A column of the relaxation: an integer, followed through its order literals.

use clauseway_backend::Lit;

pub(super) struct Column {
    /// At least two, ascending.
    pub values: Vec<i64>,
    /// For each value but the first, the literal for "at least this".
    pub rungs: Vec<Lit>,
    /// The ranks of the least and the greatest value that are left.
    pub ranks: [usize; 2],
    /// The same as far as they hold for good, so that reasons need not mention them.
    pub root_ranks: [usize; 2],
}

impl Column {
    pub fn new(first: i64, later: Vec<(i64, Lit)>) -> Self {
        let ranks = [0, later.len()];
        let values = [first].into_iter().chain(later.iter().map(|rung| rung.0)).collect();
        Self { values, rungs: later.into_iter().map(|rung| rung.1).collect(), ranks, root_ranks: ranks }
    }

    pub fn width(&self) -> f64 {
        (self.values[self.rungs.len()] - self.values[0]) as f64
    }

    /// A value as the simplex method sees it, from 0 to 1.
    pub fn scaled(&self, rank: usize) -> f64 {
        (self.values[rank] - self.values[0]) as f64 / self.width()
    }

    /// For a scaled value: the rung that splits the open values around it, and how far it lies from
    /// the value below towards that above. `None` if the column is fixed.
    pub fn split(&self, scaled: f64) -> Option<(Lit, f64)> {
        let [low, high] = self.ranks;
        let (value, inner) = (self.values[0] as f64 + scaled * self.width(), self.values.get(low + 1..high)?);
        let below = low + inner.partition_point(|&other| other as f64 <= value);
        let gap = (self.values[below + 1] - self.values[below]) as f64;
        Some((self.rungs[below], ((value - self.values[below] as f64) / gap).clamp(0.0, 1.0)))
    }
}
