//! What branching on each column has cost so far.

/// What a unit of rounding has cost, as total and count, downwards and upwards.
type History = [(f64, f64); 2];

pub(super) struct PseudoCosts {
    columns: Vec<History>,
    overall: History,
    /// The last decision: its column, whether it went up, how far, and the bound before it.
    pub last: Option<(usize, bool, f64, f64)>,
}

impl PseudoCosts {
    pub fn new(columns: usize) -> Self {
        Self { columns: vec![History::default(); columns], overall: [(1.0, 1.0); 2], last: None }
    }

    pub fn learn(&mut self, objective: f64, is_infeasible: bool) {
        if let Some((column, is_up, distance, before)) = self.last.take() {
            let usual = self.estimate(column, is_up);
            let gain = ((objective - before) / distance).max(if is_infeasible { 2.0 * usual } else { 0.0 });
            for history in [&mut self.columns[column], &mut self.overall] {
                let (total, count) = &mut history[usize::from(is_up)];
                (*total, *count) = (*total + gain, *count + 1.0);
            }
        }
    }

    /// A column without a history is taken to be a little above the average, so that it gets one.
    pub fn estimate(&self, column: usize, is_up: bool) -> f64 {
        let [own, all] = [self.columns[column], self.overall].map(|history| history[usize::from(is_up)]);
        (own.0 + 0.5 * all.0 / all.1) / (own.1 + 0.4)
    }
}
