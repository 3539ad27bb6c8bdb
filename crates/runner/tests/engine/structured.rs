//! Random problems that are small enough for brute force, with the structures that presolve derives more from.

use clauseway_runner::{Condition, Constraint, Domain, Expr, Op, Problem, Rank, Relation, VarId};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Family = fn(&mut Maker);

const FAMILIES: [(&str, Family); 15] = [
    ("groups", Maker::groups),
    ("colours", Maker::colours),
    ("bins", Maker::bins),
    ("timed route", Maker::timed_route),
    ("pairs in a row", Maker::pairs_in_a_row),
    ("quasigroup", Maker::quasigroup),
    ("counters", Maker::counters),
    ("cover", Maker::cover),
    ("branches", Maker::branches),
    ("matrices", Maker::matrices),
    ("comparisons", Maker::comparisons),
    ("extrema", Maker::extrema),
    ("channels", Maker::channels),
    ("definitions", Maker::definitions),
    ("picked labels", Maker::picked_labels),
];

/// The families from this one on are there for reductions that keep all solutions.
pub const FIRST_REDUCED: usize = 10;

/// One problem of each family.
pub fn problems(seed: u64) -> impl Iterator<Item = (&'static str, Problem)> {
    FAMILIES.into_iter().map(move |(name, family)| {
        let mut maker = Maker { random: ChaCha8Rng::seed_from_u64(seed), problem: Problem::default() };
        family(&mut maker);
        (name, maker.problem)
    })
}

struct Maker {
    random: ChaCha8Rng,
    problem: Problem,
}

fn pairs(list: &[VarId]) -> Vec<(VarId, VarId)> {
    (0..list.len()).flat_map(|first| (0..first).map(move |second| (list[first], list[second]))).collect()
}

impl Maker {
    fn number(&mut self, least: i64, most: i64) -> i64 {
        self.random.random_range(least..=most)
    }

    fn groups(&mut self) {
        let (groups, mut gains) = (self.problem.add_array("x", 6, 0..=2), Vec::new());
        for (first, second) in pairs(&groups) {
            match self.number(-4, 4) {
                0 => drop(self.problem.add_constraint(first.differs(second))),
                weight => gains.push(first.equals(second) * weight),
            }
        }
        self.problem.maximize(Expr::sum(gains));
    }

    fn colours(&mut self) {
        let colours = self.problem.add_array("x", 5, 0..=4);
        for (first, second) in pairs(&colours) {
            // A distance of at least 0 keeps nothing apart.
            let least = [0, 1, 1, 1, 1, 2][self.number(0, 5) as usize];
            self.problem.add_constraint((first - second).abs().ge(least));
        }
        self.problem.minimize(Expr::Op(Op::Distinct, colours.into_iter().map(Expr::from).collect()));
    }

    fn bins(&mut self) {
        let (bins, mut costs) = (self.problem.add_array("x", 6, 0..=2), Vec::new());
        let sizes: Vec<i64> = bins.iter().map(|_| self.number(2, 4)).collect();
        for bin in 0..3 {
            let load = Expr::sum(bins.iter().zip(&sizes).map(|(item, &size)| item.equals(bin) * size));
            let capacity = self.number(15, 19) / 2;
            self.problem.add_constraint(load.clone().le(capacity));
            costs.push(load.clone() * load);
        }
        self.problem.minimize(Expr::sum(costs));
    }

    /// The last node leads back to the first, which starts at 0.
    fn timed_route(&mut self) {
        let mut next = self.problem.add_array("next", 3, 1..=3);
        next.push(self.problem.add_variable("back", 0..=0));
        let mut times = vec![self.problem.add_variable("start", 0..=0)];
        times.extend(self.problem.add_array("time", 3, 0..=5));
        self.problem.add_constraint(Constraint::tour(next.clone()));
        for node in 0..3 {
            let relation = if self.number(0, 2) == 0 { Relation::Eq } else { Relation::Ge };
            let condition = Condition::Compare(relation, times[node] + self.number(1, 2));
            let (list, index) = (times.iter().map(|&it| it.into()).collect(), next[node].into());
            self.problem.add_constraint(Constraint::Element {
                list,
                start: 0,
                index,
                rank: Rank::Any,
                condition,
            });
        }
        let weight = self.number(-1, 1);
        self.problem.minimize(times[3] * 2 + times[1] * weight);
    }

    /// Each number is at two places, a given distance apart.
    fn pairs_in_a_row(&mut self) {
        let (row, places) =
            (self.problem.add_array("x", 6, 0..=2), self.problem.add_array("place", 3, 0..=3));
        for (number, &place) in (0..).zip(&places) {
            for index in [place.into(), place + self.number(1, 3)] {
                self.problem.add_constraint(Constraint::element(row.clone(), index, number));
            }
        }
        self.problem.minimize(places[0] + places[1] * 2);
    }

    fn quasigroup(&mut self) {
        let cells = self.problem.add_array("x", 9, 0..=2);
        let matrix: Vec<Vec<Expr>> =
            cells.chunks(3).map(|row| row.iter().map(|&it| it.into()).collect()).collect();
        let law = self.number(0, 3);
        for i in 0..3 {
            self.problem.add_constraint(Constraint::all_different(matrix[i].clone()));
            for j in (0..3).filter(|&j| law > 0 || i != j) {
                let (index, start) = ([matrix[i][j].clone(), matrix[j][i].clone()], [0, 0]);
                let condition =
                    Condition::Compare(Relation::Eq, Expr::from([i, i, j, 0][law as usize] as i64));
                self.problem.add_constraint(Constraint::ElementMatrix {
                    matrix: matrix.clone(),
                    start,
                    index,
                    condition,
                });
            }
        }
        self.problem.maximize(Expr::sum((0..3).map(|i| cells[4 * i].equals(i as i64))));
    }

    /// Rectangles that are fixed along one axis.
    fn counters(&mut self) {
        let (places, axis) =
            (self.problem.add_array("y", 5, Domain::range(0, 4)), self.number(0, 1) as usize);
        let mut boxes = Vec::new();
        for &place in &places {
            let fixed = (self.number(0, 3).into(), self.number(0, 3).into());
            boxes.push_mut(vec![fixed, (place.into(), self.number(1, 2).into())]).swap(0, axis);
        }
        let zero_ignored = self.number(0, 1) == 1;
        self.problem.add_constraint(Constraint::NoOverlap { boxes, zero_ignored });
        self.problem.minimize(Expr::sum(places));
    }

    /// Two copies of a conditional expression, with a half-reified Boolean for a branch.
    fn branches(&mut self) {
        let (x, bits) = (self.problem.add_array("x", 2, 0..=2), self.problem.add_array("b", 2, 0..=1));
        let results = self.problem.add_array("r", 2, 0..=4);
        let (holds, branch) = (bits[0], bits[1]);
        let parts = [x[0].equals(self.number(0, 2)), x[1].ge(self.number(1, 2))];
        self.problem.add_constraint(holds.iff(Expr::all(parts.clone())));
        self.problem.add_constraint(!parts[0].clone() | !parts[1].clone() | branch);
        let (then, otherwise) = (x[self.number(0, 1) as usize] + self.number(0, 2), self.number(0, 4));
        for &result in &results {
            let slip = i64::from(self.number(0, 4) == 0);
            self.problem.add_constraint(branch.implies(result.equals(then.clone())));
            self.problem.add_constraint(holds | result.equals(otherwise + slip));
        }
        let terms = [x[0], x[1], results[0], results[1]].map(|it| it * self.number(-3, 3));
        let bonus = branch * (self.number(-3, 3) / 3);
        self.problem.minimize(Expr::sum(terms) + bonus);
    }

    /// Constants by two indices and by three, and a table that is a function.
    fn matrices(&mut self) {
        let (x, r) = (self.problem.add_array("x", 3, 0..=2), self.problem.add_array("r", 3, 0..=5));
        let mut constants =
            |count: usize| (0..count).map(|_| Expr::from(self.number(-1, 6))).collect::<Vec<_>>();
        let (matrix, cube) = (vec![constants(3), constants(3), constants(3)], constants(25));
        let (index, condition) = ([x[0].into(), x[1].into()], Condition::Compare(Relation::Eq, r[0].into()));
        self.problem.add_constraint(Constraint::ElementMatrix { matrix, start: [0, 0], index, condition });
        self.problem.add_constraint(Constraint::element(cube, x[2] * 9 + x[0] * 3 - x[1] + 1, r[1]));
        let rows: Vec<[i64; 3]> =
            (0..9).map(|case| [case / 3, case % 3 + case / 8, self.number(0, 6)]).collect();
        self.problem.add_constraint(Constraint::allowed([x[1], x[2], r[2]], rows));
        let terms: Vec<Expr> = r.iter().map(|&it| it * self.number(-3, 3)).collect();
        self.problem.minimize(Expr::sum(terms));
    }

    /// Rows over the same differences, as facts, under conditions and as Booleans.
    fn comparisons(&mut self) {
        let (x, bits) = (self.problem.add_array("x", 3, 0..=3), self.problem.add_array("b", 5, 0..=1));
        let terms: Vec<Expr> = x.iter().map(|&it| it + self.number(0, 3) / 3).collect();
        if self.number(0, 2) > 0 {
            self.problem.add_constraint(Constraint::all_different(terms));
        }
        for &bit in &bits {
            let (first, second) = pairs(&x)[self.number(0, 4) as usize / 2];
            let (difference, bound) = (first - second, self.number(-2, 2));
            let row = match self.number(0, 4) {
                0 => difference.equals(bound),
                1 | 2 => difference.le(bound),
                _ => difference.ge(bound),
            };
            match self.number(0, 6) {
                0 => self.problem.add_constraint(row),
                1 | 2 => self.problem.add_constraint(bit.implies(row)),
                _ => self.problem.add_constraint(bit.iff(row)),
            };
        }
        self.minimize_some([x, bits].concat());
    }

    /// A result that is one of two terms, by a comparison of those that may be a little off.
    fn extrema(&mut self) {
        let (x, r) = (self.problem.add_array("x", 2, 0..=3), self.problem.add_array("r", 1, 0..=4));
        let bits = self.problem.add_array("b", 3, 0..=1);
        let (shift, first) = (self.number(0, 1), self.number(0, 1) as usize);
        let (terms, slip) = ([x[0] + shift, x[1].into()], self.number(-2, 1));
        self.problem.add_constraint(bits[0].iff((terms[0].clone() - x[1]).le(slip)));
        self.problem.add_constraint(bits[1].iff(r[0].equals(terms[first].clone())));
        self.problem.add_constraint(bits[2].iff(r[0].equals(terms[1 - first].clone())));
        self.problem.add_constraint(!bits[0] | bits[1]);
        self.problem.add_constraint(bits[0] | bits[2]);
        self.minimize_some([x, r].concat());
    }

    /// Two variables that are tied value by value, mostly along a line and mostly at all values.
    fn channels(&mut self) {
        let (x, y) = (self.problem.add_variable("x", 0..=3), self.problem.add_variable("y", -4..=7));
        let slope = self.number(-1, 2);
        for value in 0..4 {
            let image = y.equals(slope * value + 1 + self.number(0, 9) / 9);
            match self.number(0, 9) {
                0 => continue,
                1..=4 => self.problem.add_constraint(x.equals(value).implies(image)),
                _ => self.problem.add_constraint(x.equals(value).iff(image)),
            };
        }
        let tests = Expr::sum((0..4).map(|value| x.equals(value) * self.number(0, 2)));
        self.problem.add_constraint(tests.ge(1));
        self.minimize_some(vec![x, y]);
    }

    /// Results that nothing else needs, whose domains may or may not have room, and a lone allDifferent.
    fn definitions(&mut self) {
        let x = self.problem.add_array("x", 2, 0..=2);
        let functions = [Op::Max, Op::Mul, Op::Lt, Op::Eq];
        let mut arguments = x.clone();
        for number in 0..3 {
            let (least, most) = (self.number(0, 5) / 5, self.number(1, 4));
            let result = self.problem.add_variable(format!("r{number}"), least..=most);
            let [first, second] =
                [(); 2].map(|()| arguments[self.number(0, arguments.len() as i64 - 1) as usize]);
            match functions.get(self.number(0, 5) as usize) {
                Some(&op) => self
                    .problem
                    .add_constraint(result.equals(Expr::Op(op, vec![first.into(), second.into()]))),
                None => {
                    let cells = vec![self.number(0, 3).into(), Expr::from(second), self.number(0, 3).into()];
                    self.problem.add_constraint(Constraint::element(cells, first, result))
                }
            };
            arguments.push(result);
        }
        let most = self.number(1, 4).min(2);
        let lone = self.problem.add_array("lone", 3, 0..=most);
        self.problem.add_constraint(Constraint::all_different(lone));
        self.minimize_some(x);
    }

    /// Elements whose results are only told apart, and not ordered.
    fn picked_labels(&mut self) {
        let (x, picked) = (
            self.problem.add_array("x", 3, 0..=2),
            self.problem.add_array("p", 2, Domain::from_iter([0, 1, 2, 4])),
        );
        let indices = self.problem.add_array("i", 2, 0..=2);
        for (&result, &index) in picked.iter().zip(&indices) {
            let cells: Vec<Expr> = x.iter().map(|&it| it + self.number(0, 4) / 2).collect();
            self.problem.add_constraint(Constraint::element(cells, index, result));
        }
        self.problem.add_constraint(Constraint::all_different(picked.clone()));
        let wanted = self.number(0, 4);
        self.problem.add_constraint(picked[0].equals(wanted) | picked[1].equals(wanted));
        self.minimize_some([x, indices].concat());
    }

    /// A random sum, which leaves some of the variables out.
    fn minimize_some(&mut self, variables: Vec<VarId>) {
        let terms: Vec<Expr> = variables.into_iter().map(|it| it * self.number(-2, 2)).collect();
        self.problem.minimize(Expr::sum(terms));
    }

    /// A linear model with weights of very different sizes.
    fn cover(&mut self) {
        let amounts = self.problem.add_array("x", 7, -1..=1);
        for _ in 0..6 {
            let (row, least) =
                (Expr::sum(amounts.iter().map(|&it| it * self.number(-1, 3))), self.number(-3, 2));
            self.problem.add_constraint(row.ge(least));
        }
        let cost = Expr::sum(amounts.iter().map(|&it| it * self.number(-1, 3).pow(3)));
        self.problem.minimize(cost);
    }
}
