//! The options of a named encoding, resolved and checked against each other.

use crate::Spec;

/// How a tabulated relation becomes clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Direct,
    Support(Sides),
    Interval(Sides),
    KAc(usize),
    Mixed(Thresholds),
    Consistency { i: usize, j: usize, joins: Joins },
    Tuple,
    PrimeImplicates { most: usize },
    Order,
    Log,
}

/// The variables of a binary constraint whose values get support clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sides {
    Both,
    BestScore,
    Only(usize),
}

/// The mixed encoding's T₁, T₂, T₃ and the rest. `None` is half a domain.
pub(super) type Thresholds = [Option<u32>; 4];

/// The sets of variables whose constraints are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Joins {
    All,
    Connected,
    Cliques,
}

/// The literals that stand for a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum View {
    Values,
    Bounds,
    Bits,
}

/// An encoding of at-most-one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Amo {
    Pairwise,
    Ladder,
    Sequential,
    Bitwise,
    Commander,
    Bimander,
    TwoProduct,
    None,
}

/// How a kind of constraint is encoded. Each key allows some of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    /// Tabulated whole.
    Table,
    /// Split into smaller constraints, which are encoded as if they had been stated.
    Decomposed,
    /// By the encoding that was published for the kind.
    Published,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(super) method: Method,
    pub(super) amo: Amo,
    /// Whether a value that everything supports still gets its support clause.
    pub(super) keep_entailed: bool,
    pub(super) all_different: Rule,
    /// How the published allDifferent says that a value is used at most once.
    pub(super) value_amo: Amo,
    /// The literals that Equal ties together, unless it is tabulated.
    pub(super) equal: Option<View>,
    pub(super) lex: Rule,
    pub(super) regular: Rule,
    pub(super) among: Rule,
    pub(super) sequence: Rule,
    pub(super) marriage: Rule,
    pub(super) linear: Rule,
}

impl Settings {
    /// Fails, with the reason, on keys that do not go together.
    pub fn new(spec: &Spec) -> Result<Self, String> {
        let word = |key| spec.value_or_default(key).unwrap_or("table");
        let rule = |key| match word(key) {
            "table" => Rule::Table,
            "binary" | "decomposition" | "among" => Rule::Decomposed,
            _ => Rule::Published,
        };
        let mut settings = Self {
            method: method(spec)?,
            amo: amo(spec)?,
            keep_entailed: word("entailed") == "keep",
            all_different: rule("alldifferent"),
            value_amo: match word("alldifferent") {
                "ladder" => Amo::Ladder,
                "simplified-ladder" => Amo::Sequential,
                _ => Amo::Pairwise,
            },
            equal: match word("equal") {
                "direct" => Some(View::Values),
                "regular" => Some(View::Bounds),
                _ => None,
            },
            lex: rule("lex"),
            regular: rule("regular"),
            among: rule("among"),
            sequence: spec.value_or_default("sequence").map_or(Rule::Decomposed, |_| rule("sequence")),
            marriage: rule("marriage"),
            linear: rule("linear"),
        };
        if settings.amo == Amo::None {
            settings.keep_to_conflict_clauses(spec)?;
        }
        Ok(settings)
    }

    pub(super) fn view(&self) -> View {
        match self.method {
            Method::Interval(_) | Method::Order => View::Bounds,
            Method::Log => View::Bits,
            _ => View::Values,
        }
    }

    /// Without at-most-one, only clauses in which value literals are negative are sound.
    fn keep_to_conflict_clauses(&mut self, spec: &Spec) -> Result<(), String> {
        let positive = [
            ("equal", "direct"),
            ("lex", "gac"),
            ("regular", "automaton"),
            ("among", "automaton"),
            ("sequence", "automaton"),
        ];
        if let Some((key, value)) = positive.iter().find(|(key, value)| spec.value(key) == Some(value)) {
            return Err(format!(
                "`{key}={value}` is unsound with `amo=none`: its clauses hold value literals positively, \
                 so a model can satisfy them by giving a variable several values"
            ));
        }
        (self.regular, self.among) = (Rule::Table, Rule::Table);
        for rule in [&mut self.lex, &mut self.sequence] {
            if *rule == Rule::Published {
                *rule = Rule::Decomposed;
            }
        }
        Ok(())
    }
}

fn method(spec: &Spec) -> Result<Method, String> {
    let number = |key| spec.value_or_default(key).and_then(|text| text.parse().ok()).unwrap_or(0);
    let side = match spec.value("side") {
        Some("first") => Sides::Only(0),
        Some("second") => Sides::Only(1),
        _ => Sides::BestScore,
    };
    let joins = match spec.value("joins") {
        Some("connected") => Joins::Connected,
        Some("cliques") => Joins::Cliques,
        _ => Joins::All,
    };
    Ok(match spec.name() {
        "direct" => Method::Direct,
        "support" => Method::Support(Sides::Both),
        "minimal-support" => Method::Support(side),
        "interval-support" => Method::Interval(Sides::Both),
        "minimal-interval-support" => Method::Interval(side),
        "k-ac" => Method::KAc(number("k")),
        "mixed" => Method::Mixed(
            ["t1", "t2", "t3", "t"].map(|key| spec.value(key).or(spec.value("t"))?.parse().ok()),
        ),
        "consistency" if number("j") == 0 => {
            return Err(
                "`j` must be at least 1: it counts the variables that an assignment extends to".into()
            );
        }
        "consistency" => Method::Consistency { i: number("i"), j: number("j"), joins },
        "pc" => Method::Consistency { i: 2, j: 1, joins },
        "pic" => Method::Consistency { i: 1, j: 2, joins },
        "tuple" => Method::Tuple,
        "prime-implicates" => Method::PrimeImplicates { most: number("implicates") },
        "order" => Method::Order,
        "log" => Method::Log,
        other => return Err(format!("`{other}` is not a published encoding")),
    })
}

/// The rules that are defined over regular literals make `ladder` the default.
fn amo(spec: &Spec) -> Result<Amo, String> {
    let needs_bounds = [("equal", "regular"), ("marriage", "boolean")]
        .into_iter()
        .find(|(key, value)| spec.value(key) == Some(value));
    let by_ladder = matches!(spec.value("alldifferent"), Some("ladder" | "simplified-ladder"));
    let default = if by_ladder || needs_bounds.is_some() { "ladder" } else { "pairwise" };
    let word = spec.value("amo").unwrap_or(default);
    if let Some((key, value)) = needs_bounds.filter(|_| word != "ladder") {
        return Err(format!(
            "`{key}={value}` is stated over the literals x ≥ v, which `amo={word}` does not make; use `amo=ladder`"
        ));
    }
    Ok(match word {
        "ladder" => Amo::Ladder,
        "sequential" => Amo::Sequential,
        "bitwise" => Amo::Bitwise,
        "commander" => Amo::Commander,
        "bimander" => Amo::Bimander,
        "two-product" => Amo::TwoProduct,
        "none" => Amo::None,
        _ => Amo::Pairwise,
    })
}
