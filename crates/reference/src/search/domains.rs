//! The values left to each variable during backtracking.

use crate::network::Network;

pub(super) struct Domains {
    present: Vec<Vec<bool>>,
    pub sizes: Vec<usize>,
    /// The removed picks, each with its variable.
    trail: Vec<(usize, usize)>,
}

impl Domains {
    pub fn new(network: &Network) -> Self {
        let sizes: Vec<usize> = network.values.iter().map(Vec::len).collect();
        Self { present: sizes.iter().map(|&size| vec![true; size]).collect(), sizes, trail: Vec::new() }
    }

    pub fn contains(&self, variable: usize, pick: usize) -> bool {
        self.present[variable][pick]
    }

    /// The least pick left that is at least `from`.
    pub fn next(&self, variable: usize, from: usize) -> Option<usize> {
        (from..self.present[variable].len()).find(|&pick| self.present[variable][pick])
    }

    pub fn least(&self, variable: usize) -> usize {
        self.next(variable, 0).expect("search stops at an empty domain")
    }

    /// Removes the picks that fail `keep`, which sees the domains as they are.
    pub fn retain<E>(
        &mut self,
        variable: usize,
        mut keep: impl FnMut(&Self, usize) -> Result<bool, E>,
    ) -> Result<(), E> {
        for pick in 0..self.present[variable].len() {
            if self.present[variable][pick] && !keep(self, pick)? {
                self.present[variable][pick] = false;
                self.sizes[variable] -= 1;
                self.trail.push((variable, pick));
            }
        }
        Ok(())
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (variable, pick) in self.trail.drain(mark..) {
            self.present[variable][pick] = true;
            self.sizes[variable] += 1;
        }
    }
}
