//! The set of violated clauses or relations, from which local search draws.

use rand::Rng;
use rand::seq::IndexedRandom;

pub(super) struct Violated {
    members: Vec<usize>,
    positions: Vec<Option<usize>>,
}

impl Violated {
    pub fn none_of(count: usize) -> Self {
        Self { members: Vec::new(), positions: vec![None; count] }
    }

    pub fn set(&mut self, index: usize, violated: bool) {
        match (self.positions[index], violated) {
            (None, true) => {
                self.positions[index] = Some(self.members.len());
                self.members.push(index);
            }
            (Some(position), false) => {
                self.members.swap_remove(position);
                self.positions[index] = None;
                if let Some(&moved) = self.members.get(position) {
                    self.positions[moved] = Some(position);
                }
            }
            _ => {}
        }
    }

    pub fn members(&self) -> &[usize] {
        &self.members
    }

    pub fn draw(&self, random: &mut impl Rng) -> Option<usize> {
        self.members().choose(random).copied()
    }
}
