//! Places rectangles, largest first, each as low and then as far left as it fits.

use clauseway_presolve::flat::{Atom, Block, Constraint, Flat, Term};
use clauseway_propagators::Bounds;

use super::atoms::takes;
use super::taste::Mood;
use crate::structure::long_axis;

/// Each block's first span runs across the sheet, and its second along it.
pub(super) struct Packing(Vec<Block<2>>);

impl Packing {
    pub fn all(flat: &Flat) -> Vec<Self> {
        let packing = |constraint: &Constraint| {
            let Constraint::Rectangles(blocks) = constraint else { return None };
            let axis = long_axis(flat, blocks);
            Some(Self(
                blocks
                    .iter()
                    .map(|block| Block { spans: [block.spans[1 - axis], block.spans[axis]], ..*block })
                    .collect(),
            ))
        };
        flat.constraints.iter().filter_map(packing).collect()
    }

    /// The decisions that place the next rectangle, the first one last.
    pub fn place(&self, mood: &mut Mood, bounds: &mut Bounds) -> Option<Vec<Atom>> {
        let is_fixed = |term: Term| bounds.of(term).0 == bounds.of(term).1;
        let sizes = |block: &Block<2>| block.spans.map(|span| bounds.of(span.length).0);
        let (mut placed, mut next) = (Vec::new(), None);
        for block in self.0.iter().filter(|block| bounds.value(block.present) != Some(false)) {
            let [width, height] = sizes(block);
            if block.spans.iter().all(|span| is_fixed(span.start)) {
                let [x, y] = block.spans.map(|span| bounds.of(span.start).0);
                placed.push([x, x + width, y, y + height]);
            } else {
                let bulk = (width as f64).powf(mood.taste.thrift) * height as f64 * mood.jitter();
                // Those that are kept in order go first, from the bottom.
                let rank = if block.is_settled {
                    1e18 - 1e3 * bounds.of(block.spans[1].start).0 as f64
                } else {
                    bulk.ln()
                };
                next = next.filter(|&(most, _)| most >= rank).or(Some((rank, block)));
            }
        }
        let block = next?.1;
        let mut open = block.spans.iter().map(|span| span.length).filter(|&length| !is_fixed(length));
        if bounds.value(block.present).is_none() {
            return Some(vec![block.present]);
        } else if let Some(length) = open.next_back() {
            return Some(takes(length, bounds.of(length).0).into_iter().collect());
        }
        let ([width, height], [(left, right), (bottom, top)]) =
            (sizes(block), block.spans.map(|span| bounds.of(span.start)));
        let mut levels: Vec<i64> = placed
            .iter()
            .map(|it| it[3])
            .filter(|&level| level > bottom && level <= top)
            .chain([bottom])
            .collect();
        levels.sort_unstable();
        levels.dedup();
        placed.sort_unstable();
        let fit = |y: i64| {
            let in_the_way = placed.iter().filter(|it| it[2] < y + height && y < it[3]);
            let x = in_the_way.fold(left, |x, it| if it[0] < x + width { x.max(it[1]) } else { x });
            (x <= right).then_some((x, y))
        };
        let (x, y) = levels.iter().find_map(|&y| fit(y)).unwrap_or((left, bottom));
        bounds.spend(60 * self.0.len() + levels.len() * placed.len());
        Some(takes(block.spans[0].start, x).into_iter().chain(takes(block.spans[1].start, y)).collect())
    }
}
