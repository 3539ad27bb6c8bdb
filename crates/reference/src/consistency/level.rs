//! The levels of consistency, and their names.

use std::fmt;
use std::str::FromStr;

use crate::ReferenceError;

/// A level of consistency, seen as the values that enforcing it removes.
///
/// A variable with one value left counts as assigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// `bounds`: each least and greatest value has a support within the other variables' bounds.
    Bounds,
    /// `fc`: a constraint with one unassigned variable filters it.
    ForwardChecking,
    /// `ac`: arc consistency. Where a constraint has more than two variables, it is [`Self::Gac`].
    Ac,
    /// `gac`: each value has a support on each constraint.
    Gac,
    /// `k-ac,k=N`: an instantiation of `k` variables of a constraint with no support on it is a
    /// nogood, and nogoods are forward checked. A `k` above an arity means that arity.
    RelationalAc {
        /// The size of the instantiations.
        k: usize,
    },
    /// `joins,i=N,j=N`: relational `i`-AC on the join of the constraints within each set of `i + j`
    /// variables. No join sees another's nogoods.
    Joins {
        /// The size of the instantiations.
        i: usize,
        /// The size of their supports.
        j: usize,
    },
    /// `consistency,i=N,j=N`: each consistent instantiation of `i` variables extends to any `j` more.
    /// Those that do not become constraints, which all joins see and which filter the domains.
    Consistency {
        /// The size of the instantiations.
        i: usize,
        /// The size of their supports.
        j: usize,
    },
    /// `global`: each value is part of a solution.
    Global,
}

impl Level {
    pub(crate) const PC: Self = Self::Consistency { i: 2, j: 1 };
    pub(crate) const PIC: Self = Self::Consistency { i: 1, j: 2 };

    const NAMED: [(&str, Self); 7] = [
        ("bounds", Self::Bounds),
        ("fc", Self::ForwardChecking),
        ("ac", Self::Ac),
        ("gac", Self::Gac),
        ("pic", Self::PIC),
        ("pc", Self::PC),
        ("global", Self::Global),
    ];

    /// Its name in words.
    pub fn describe(self) -> String {
        match self {
            Self::Bounds => "bounds consistency".to_owned(),
            Self::ForwardChecking => "forward checking".to_owned(),
            Self::Ac => "arc consistency".to_owned(),
            Self::Gac => "generalised arc consistency".to_owned(),
            Self::PIC => "path inverse consistency".to_owned(),
            Self::PC => "path consistency".to_owned(),
            Self::RelationalAc { k } => format!("relational {k}-arc consistency"),
            Self::Joins { i, j } => {
                format!("relational {i}-arc consistency on joins of {}", i.saturating_add(j))
            }
            Self::Consistency { i, j } => format!("({i},{j})-consistency"),
            Self::Global => "global consistency".to_owned(),
        }
    }
}

/// Writes the name that [`FromStr`] takes.
impl fmt::Display for Level {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (Self::NAMED.iter().find(|entry| entry.1 == *self), self) {
            (Some((name, _)), _) => out.write_str(name),
            (_, Self::RelationalAc { k }) => write!(out, "k-ac,k={k}"),
            (_, Self::Joins { i, j }) => write!(out, "joins,i={i},j={j}"),
            (_, Self::Consistency { i, j }) => write!(out, "consistency,i={i},j={j}"),
            (None, other) => write!(out, "{other:?}"),
        }
    }
}

impl FromStr for Level {
    type Err = ReferenceError;

    fn from_str(text: &str) -> Result<Self, ReferenceError> {
        let lower = text.to_ascii_lowercase();
        let number = |part: &str, key: &str| part.strip_prefix(key)?.parse::<u8>().ok().map(usize::from);
        let sizes = |i, j| number(i, "i=").zip(number(j, "j=")).filter(|&(i, j)| i > 0 && j > 0);
        let level = match lower.split(',').map(str::trim).collect::<Vec<_>>()[..] {
            ["forward-checking"] => Some(Self::ForwardChecking),
            ["k-ac", k] => number(k, "k=").map(|k| Self::RelationalAc { k }),
            ["joins", i, j] => sizes(i, j).map(|(i, j)| Self::Joins { i, j }),
            ["consistency", i, j] => sizes(i, j).map(|(i, j)| Self::Consistency { i, j }),
            [name] => (Self::NAMED.iter().find(|entry| entry.0 == name).map(|entry| entry.1))
                .or_else(|| number(name.strip_suffix("-ac")?, "").map(|k| Self::RelationalAc { k })),
            _ => None,
        };
        level.ok_or_else(|| {
            ReferenceError::Unsupported(format!(
                "`{text}` is no level; the levels are {}, k-ac,k=N, joins,i=N,j=N and consistency,i=N,j=N, \
                 with i and j from 1",
                Self::NAMED.map(|entry| entry.0).join(", ")
            ))
        })
    }
}
