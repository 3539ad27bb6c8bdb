//! The one table of encodings and their keys.

use crate::auto;

/// An option of an encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Key {
    /// What stands before the `=`.
    pub name: &'static str,
    /// The words that it takes.
    pub values: &'static [&'static str],
    /// Whether it takes a whole number too.
    pub takes_number: bool,
    /// Its value when no key is given.
    pub default: &'static str,
}

/// A row of [`ENCODINGS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EncodingInfo {
    /// Its name in a [`Spec`](crate::Spec).
    pub name: &'static str,
    /// Who defined it.
    pub source: &'static str,
    /// The literals for one constraint of arity `a` over `d` values, among `n` variables.
    pub size: &'static str,
    /// What unit propagation achieves.
    pub strength: &'static str,
    keys: &'static [&'static [Key]],
}

impl EncodingInfo {
    /// Its keys. Some pairs of values are unsound together, and refused when parsed.
    pub fn keys(&self) -> Vec<Key> {
        if self.keys.is_empty() {
            let chosen_by_name = |name| self.name == "hybrid" && name == "propagators";
            let keys = auto::KEYS.iter().filter(|key| !chosen_by_name(key.0));
            return keys.map(|&(name, values)| words(name, values)).collect();
        }
        self.keys.concat()
    }
}

const fn words(name: &'static str, values: &'static [&'static str]) -> Key {
    Key { name, values, takes_number: false, default: values[0] }
}

const fn number(name: &'static str, default: &'static str) -> Key {
    Key { name, values: &[], takes_number: true, default }
}

const fn threshold(name: &'static str) -> Key {
    Key { takes_number: true, ..words(name, &["half"]) }
}

const AMO_OR_NONE: Key = words(
    "amo",
    &["pairwise", "ladder", "sequential", "bitwise", "commander", "bimander", "two-product", "none"],
);
const AMO: Key = words("amo", AMO_OR_NONE.values.split_at(AMO_OR_NONE.values.len() - 1).0);
const PAIRWISE: Key = words("alldifferent", &["pairwise", "binary", "ladder", "simplified-ladder", "table"]);
const BINARY: Key = Key { default: "binary", ..PAIRWISE };
const PAIRWISE_WITHOUT_LADDERS: Key = words("alldifferent", &["pairwise", "binary", "table"]);
const BINARY_WITHOUT_LADDERS: Key = Key { default: "binary", ..PAIRWISE_WITHOUT_LADDERS };
const LEX_WITHOUT_TUPLES: Key = words("lex", &["decomposition", "table"]);
const MARRIAGE: Key = words("marriage", &["table", "boolean"]);
const SIDE: Key = words("side", &["score", "first", "second"]);
const ENTAILED: Key = words("entailed", &["omit", "keep"]);
const JOINS: Key = words("joins", &["all", "connected", "cliques"]);

/// The rules that encodings with a literal for each value share.
const OVER_VALUES: &[Key] = &[
    words("equal", &["table", "direct", "regular"]),
    words("lex", &["gac", "decomposition", "table"]),
    words("regular", &["automaton", "table"]),
    words("among", &["automaton", "table"]),
    words("sequence", &["automaton", "among", "table"]),
    MARRIAGE,
];

/// The rules that encodings with a literal for each bound share.
const OVER_BOUNDS: &[Key] = &[words("equal", &["table", "regular"]), LEX_WITHOUT_TUPLES, MARRIAGE];

const BESSIERE: &str = "Bessière, Hebrard and Walsh";
const ARGELICH: &str = "Argelich, Cabiscol, Lynce and Manyà";

/// Every encoding. The first is the default.
pub const ENCODINGS: &[EncodingInfo] = &[
    EncodingInfo {
        name: "auto",
        source: "Clauseway",
        size: "chosen for each constraint",
        strength: "depends on the constraint",
        keys: &[],
    },
    EncodingInfo {
        name: "direct",
        source: "Walsh",
        size: "a for each nogood",
        strength: "forward checking",
        keys: &[&[AMO_OR_NONE, PAIRWISE], OVER_VALUES],
    },
    EncodingInfo {
        name: "support",
        source: "Kasif; Gent",
        size: "O(d²)",
        strength: "arc consistency",
        keys: &[&[ENTAILED, AMO, BINARY], OVER_VALUES],
    },
    EncodingInfo {
        name: "minimal-support",
        source: ARGELICH,
        size: "O(d²), one side of support",
        strength: "arc consistency on one side",
        keys: &[&[SIDE, ENTAILED, AMO, BINARY], OVER_VALUES],
    },
    EncodingInfo {
        name: "interval-support",
        source: ARGELICH,
        size: "at most 4 for each gap in a value's supports",
        strength: "forward checking on bounds",
        keys: &[&[BINARY_WITHOUT_LADDERS], OVER_BOUNDS],
    },
    EncodingInfo {
        name: "minimal-interval-support",
        source: ARGELICH,
        size: "one side of interval-support",
        strength: "forward checking on bounds",
        keys: &[&[SIDE, BINARY_WITHOUT_LADDERS], OVER_BOUNDS],
    },
    EncodingInfo {
        name: "k-ac",
        source: BESSIERE,
        size: "O(dᵃ) for each k of the a variables",
        strength: "relational k-arc-consistency",
        keys: &[&[number("k", "1"), AMO, BINARY], OVER_VALUES],
    },
    EncodingInfo {
        name: "mixed",
        source: BESSIERE,
        size: "at most 3d²/2 when binary",
        strength: "forward checking, and more where supports are few",
        keys: &[
            &[threshold("t"), threshold("t1"), threshold("t2"), threshold("t3"), AMO, BINARY],
            OVER_VALUES,
        ],
    },
    EncodingInfo {
        name: "consistency",
        source: BESSIERE,
        size: "O((nd)^(i+j)) in all",
        strength: "relational i-arc-consistency on each join of i+j variables",
        keys: &[&[number("i", "1"), number("j", "1"), JOINS, AMO, BINARY], OVER_VALUES],
    },
    EncodingInfo {
        name: "pc",
        source: BESSIERE,
        size: "O(n³d³) in all",
        strength: "that of consistency,i=2,j=1",
        keys: &[&[JOINS, AMO, BINARY], OVER_VALUES],
    },
    EncodingInfo {
        name: "pic",
        source: BESSIERE,
        size: "O(n³d³) in all",
        strength: "path inverse consistency",
        keys: &[&[JOINS, AMO, BINARY], OVER_VALUES],
    },
    EncodingInfo {
        name: "tuple",
        source: "Bacchus",
        size: "3a for each allowed tuple",
        strength: "generalised arc consistency",
        keys: &[&[AMO, PAIRWISE], OVER_VALUES],
    },
    EncodingInfo {
        name: "prime-implicates",
        source: "Bacchus",
        size: "exponential in ad at worst",
        strength: "generalised arc consistency",
        keys: &[&[number("implicates", "1000000"), AMO, PAIRWISE], OVER_VALUES],
    },
    EncodingInfo {
        name: "order",
        source: "Tamura, Taga, Kitagawa and Banbara",
        size: "O(d) for x + c ≤ y; at most 2a for each nogood",
        strength: "bounds consistency on linear inequalities",
        keys: &[&[words("linear", &["bounds", "table"]), PAIRWISE_WITHOUT_LADDERS], OVER_BOUNDS],
    },
    EncodingInfo {
        name: "log",
        source: "Walsh",
        size: "a⌈log₂ d⌉ for each nogood",
        strength: "less than forward checking",
        keys: &[&[PAIRWISE_WITHOUT_LADDERS, LEX_WITHOUT_TUPLES]],
    },
    EncodingInfo {
        name: "hybrid",
        source: "after Bacchus",
        size: "as auto, less what native propagators take over",
        strength: "depends on the constraint",
        keys: &[],
    },
];
