//! Chooses decisions as branch and bound does: by pseudo-costs, and towards the nearer value.

use clauseway_backend::Lit;

use super::column::Column;

/// A value this near to one of the domain's counts as that value.
const NEAR: f64 = 1e-4;

/// A mean of the objective's rises for each unit of distance.
#[derive(Clone, Copy, Default)]
struct Mean {
    total: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        *self = Self { total: self.total + value, count: self.count + 1.0 };
    }

    fn or(self, otherwise: f64) -> f64 {
        if self.count > 0.0 { self.total / self.count } else { otherwise }
    }
}

/// A decision whose effect on the objective is not known yet.
struct Branch {
    column: usize,
    is_up: bool,
    distance: f64,
    objective: f64,
}

pub(super) struct Branching {
    /// For each column, downwards and upwards.
    rises: Vec<[Mean; 2]>,
    overall: Mean,
    pending: Option<Branch>,
    /// Where the search for an open column goes on.
    cursor: usize,
}

impl Branching {
    pub fn new(columns: usize) -> Self {
        Self { rises: vec![Default::default(); columns], overall: Mean::default(), pending: None, cursor: 0 }
    }

    /// Learns from the objective after the last decision; `None` if that led to a conflict.
    pub fn observe(&mut self, objective: Option<f64>) {
        let Some(branch) = self.pending.take() else { return };
        let rise = objective.map(|objective| (objective - branch.objective).max(0.0) / branch.distance);
        rise.into_iter().for_each(|rise| self.overall.add(rise));
        self.rises[branch.column][usize::from(branch.is_up)]
            .add(rise.unwrap_or(4.0 * self.overall.or(1.0) + 1e-3));
    }

    /// Splits a column between two values, or else fixes one where it is. Only `basics` can be between.
    pub fn choose(
        &mut self,
        columns: &[Column],
        values: &[f64],
        basics: &[usize],
        objective: f64,
    ) -> Option<Lit> {
        let split = |column: usize| columns[column].split(values[column]).map(|split| (column, split));
        let usual = self.overall.or(1.0);
        let score = |&(column, (_, part)): &(usize, (Lit, f64))| {
            let [down, up] = self.rises[column].map(|mean| mean.or(usual) + 1e-4);
            // Splitting a wide column seldom changes much.
            down * part * up * (1.0 - part) / (columns[column].rungs.len() as f64).sqrt()
        };
        let between =
            basics.iter().filter_map(|&column| split(column)).filter(|s| (NEAR..1.0 - NEAR).contains(&s.1.1));
        let best = between.map(|split| (score(&split), split)).max_by(|a, b| a.0.total_cmp(&b.0));
        let (column, (rung, part)) = match best {
            Some((_, best)) => best,
            None => (self.cursor..columns.len()).chain(0..self.cursor).find_map(split)?,
        };
        let (is_up, distance) = (part >= 0.5, part.min(1.0 - part));
        self.pending = best.map(|_| Branch { column, is_up, distance, objective });
        self.cursor = column;
        Some(if is_up { rung } else { !rung })
    }
}
