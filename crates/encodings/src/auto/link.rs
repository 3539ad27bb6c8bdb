//! The clauses that make an integer's literals agree on one value of its domain.

use super::integer::Kind;
use super::{Builder, FALSE, TRUE};
use crate::Lit;

/// Which whole views are linked already.
#[derive(Default)]
pub(super) struct Links {
    pub order: bool,
    direct: bool,
    direct_to_order: bool,
    /// The bits spell a value of the domain.
    bits: bool,
    bits_to_order: bool,
    bits_to_direct: bool,
}

/// True the first time.
fn once(done: &mut bool) -> bool {
    !std::mem::replace(done, true)
}

impl Builder<'_> {
    /// Links the literals that the integer has gained since the last call.
    pub(super) fn link(&mut self, id: u32) {
        self.work_for(self.integer(id).owner, "views");
        self.complete_views(id);
        if self.failed() {
            return;
        }
        let integer = self.integer(id);
        if integer.order.whole.is_some() {
            self.link_to_order(id);
        } else if integer.direct.whole.is_some() {
            self.link_to_direct(id);
        } else if integer.bits.is_some() {
            self.link_to_bits(id);
        } else {
            self.link_single_values(id);
            self.chain_single_bounds(id);
        }
        let integer = &mut self.integers[id as usize];
        integer.direct.recent.clear();
        integer.order.recent.clear();
        integer.is_queued = false;
    }

    /// Makes a whole view where much of it exists anyway, and some view where the value is decoded.
    fn complete_views(&mut self, id: u32) {
        let integer = self.integer(id);
        let (direct, order) = (&integer.direct, &integer.order);
        let single = (direct.single.len() + order.single.len()) as u64;
        let has_whole = direct.whole.is_some() || order.whole.is_some();
        let is_small = integer.size <= 4 * single + if integer.bits.is_some() { 0 } else { 32 };
        let is_ragged =
            integer.bits.is_some() && integer.size <= 8 * (integer.domain.ranges().len() as u64 - 1);
        if direct.whole.is_some() && order.are_used() {
            self.view(id, Kind::Order);
        } else if !has_whole && (is_small || is_ragged) {
            self.view(id, if direct.are_used() && !order.are_used() { Kind::Direct } else { Kind::Order });
        } else if !has_whole && integer.is_decoded {
            self.bits(id);
        }
    }

    fn links(&mut self, id: u32) -> &mut Links {
        &mut self.integers[id as usize].links
    }

    fn link_to_order(&mut self, id: u32) {
        let order = self.view(id, Kind::Order);
        let above = |rank: usize| order.get(rank + 1).map_or(FALSE, |entry| entry.1);
        if once(&mut self.links(id).order) {
            order.windows(2).for_each(|pair| self.clause(&[!pair[1].1, pair[0].1]));
        }
        match self.integer(id).direct.whole.clone() {
            Some(direct) if once(&mut self.links(id).direct_to_order) => {
                for (rank, &(_, equal)) in direct.iter().enumerate() {
                    self.link_value(equal, order[rank].1, above(rank));
                }
                self.clause(&direct.iter().map(|entry| entry.1).collect::<Vec<_>>());
            }
            Some(_) => {}
            None => self.link_single_values(id),
        }
        let Some(bits) = self.integer(id).bits.clone().filter(|_| once(&mut self.links(id).bits_to_order))
        else {
            return;
        };
        let offset = self.integer(id).bit_offset();
        for (place, &bit) in bits.iter().enumerate() {
            let is_set = |value: i64| value.abs_diff(offset) >> place & 1 == 1;
            let mut rank = 0;
            for run in order.chunk_by(|a, b| is_set(a.0) == is_set(b.0)) {
                rank += run.len();
                self.clause(&[!run[0].1, above(rank - 1), if is_set(run[0].0) { bit } else { !bit }]);
            }
        }
    }

    fn link_value(&mut self, equal: Lit, at_least: Lit, above: Lit) {
        self.clause(&[!equal, at_least]);
        self.clause(&[!equal, !above]);
        // At either end of the domain the three literals are one.
        if equal != at_least && equal != !above {
            self.clause(&[equal, !at_least, above]);
        }
    }

    fn link_single_values(&mut self, id: u32) {
        for value in std::mem::take(&mut self.integers[id as usize].direct.recent) {
            let (equal, at_least) =
                (self.literal(id, Kind::Direct, value), self.literal(id, Kind::Order, value));
            let above =
                self.integer(id).after(value).map_or(FALSE, |next| self.literal(id, Kind::Order, next));
            self.link_value(equal, at_least, above);
        }
    }

    fn chain_single_bounds(&mut self, id: u32) {
        let order = &self.integer(id).order;
        let mut implications = Vec::new();
        for &value in &order.recent {
            let literal = order.single[&value];
            implications.extend(order.single.range(..value).next_back().map(|below| [!literal, *below.1]));
            implications.extend(order.single.range(value..).nth(1).map(|above| [!*above.1, literal]));
        }
        implications.sort_unstable();
        implications.dedup();
        implications.iter().for_each(|clause| self.clause(clause));
    }

    fn link_to_direct(&mut self, id: u32) {
        let direct = self.view(id, Kind::Direct);
        if once(&mut self.links(id).direct) {
            let literals: Vec<Lit> = direct.iter().map(|entry| entry.1).collect();
            self.clause(&literals);
            self.at_most_one_if(TRUE, &literals);
        }
        let Some(bits) = self.integer(id).bits.clone().filter(|_| once(&mut self.links(id).bits_to_direct))
        else {
            return;
        };
        let offset = self.integer(id).bit_offset();
        for (place, &bit) in bits.iter().enumerate() {
            for (digit, literal) in [(0, !bit), (1, bit)] {
                let values = direct.iter().filter(|entry| entry.0.abs_diff(offset) >> place & 1 == digit);
                let values: Vec<Lit> = values.map(|entry| entry.1).collect();
                values.iter().for_each(|&value| self.clause(&[!value, literal]));
                self.implies(literal, &values);
            }
        }
    }

    fn link_to_bits(&mut self, id: u32) {
        let bits = self.bits(id);
        let offset = self.integer(id).bit_offset();
        let number = |value: i64| i128::from(value.abs_diff(offset));
        if once(&mut self.links(id).bits) {
            let (min, max) = (self.integer(id).min, self.integer(id).max);
            self.number_at_least_if(TRUE, &bits, number(min));
            self.number_at_most_if(TRUE, &bits, number(max));
            for pair in self.integer(id).domain.clone().ranges().windows(2) {
                let above_gap = self.literal(id, Kind::Order, pair[1].0);
                self.number_at_most_if(!above_gap, &bits, number(pair[0].1));
            }
        }
        for value in self.integer(id).direct.recent.clone() {
            let equal = self.literal(id, Kind::Direct, value);
            let differs =
                |(place, &bit): (usize, &Lit)| if number(value) >> place & 1 == 1 { !bit } else { bit };
            let differences: Vec<Lit> = bits.iter().enumerate().map(differs).collect();
            differences.iter().for_each(|&difference| self.clause(&[!equal, !difference]));
            self.implies(!equal, &differences);
        }
        for value in self.integer(id).order.recent.clone() {
            let at_least = self.literal(id, Kind::Order, value);
            self.number_at_least_if(at_least, &bits, number(value));
            self.number_at_most_if(!at_least, &bits, number(value) - 1);
        }
        self.chain_single_bounds(id);
    }
}
