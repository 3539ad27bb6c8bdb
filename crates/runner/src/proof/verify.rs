//! Feeds a CNF file and its DRAT proof, in text or binary, to the `dratify` checker.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use dratify::{Checker, Lit};

/// Fails with the file, the place and the cause unless the proof refutes the formula.
pub(super) fn verify(formula: &Path, proof: &Path) -> Result<(), String> {
    let mut clauses = Vec::new();
    let mut reader = Steps::open(formula, false)?;
    while reader.next()?.is_some() {
        // The checker takes a repeated literal of the formula for two.
        reader.lits.sort_unstable();
        reader.lits.dedup();
        clauses.push(reader.lits.clone());
    }
    if replay(&clauses, proof, true)? == Replay::Doubtful {
        replay(&clauses, proof, false)?;
    }
    Ok(())
}

#[derive(PartialEq)]
enum Replay {
    Refuted,
    /// Only a replay that ignores the deletions can tell.
    Doubtful,
}

/// The checker keeps a forced literal when the clause that forced it is deleted, and would then accept
/// its negation as RAT. So a RAT step is doubtful if a clause with its pivot's negation was deleted.
fn replay(clauses: &[Vec<Lit>], proof: &Path, deletes: bool) -> Result<Replay, String> {
    let variables = clauses.iter().flatten().map(|&lit| dratify::var_of(lit) + 1).max().unwrap_or(0);
    let mut checker = Checker::new(variables, clauses, true, deletes);
    let mut steps = Steps::open(proof, true)?;
    let (mut deleted, mut rat_steps) = (rustc_hash::FxHashSet::default(), 0);
    while let Some(is_deletion) = steps.next()? {
        // The checker makes room for every variable up to the greatest, and each new one takes a byte.
        if steps.lits.iter().any(|&lit| u64::from(dratify::var_of(lit)) > u64::from(variables) + steps.bytes)
        {
            return Err(steps.fault("a variable is far beyond those of the formula"));
        }
        if !checker.check_step(is_deletion, &steps.lits) {
            return Err(steps.fault("this clause does not follow from those before it"));
        }
        match steps.lits.first() {
            _ if is_deletion => deleted.extend(steps.lits.iter().copied().filter(|_| deletes)),
            None => return Ok(Replay::Refuted),
            Some(&pivot) => {
                let before = std::mem::replace(&mut rat_steps, checker.check(&[]).rat_steps);
                if rat_steps > before && deleted.contains(&dratify::neg(pivot)) {
                    return Ok(Replay::Doubtful);
                }
            }
        }
    }
    // Some solvers leave the last step, the empty clause, unsaid.
    if checker.check_step(false, &[]) {
        Ok(Replay::Refuted)
    } else {
        Err(steps.fault("it ends without a contradiction"))
    }
}

/// Reads clauses, each of which is added or deleted.
struct Steps<'a> {
    path: &'a Path,
    reader: BufReader<File>,
    bytes: u64,
    binary: bool,
    /// The current line, or the current step of a binary proof.
    place: u64,
    line: Vec<u8>,
    lits: Vec<Lit>,
}

impl<'a> Steps<'a> {
    fn open(path: &'a Path, may_be_binary: bool) -> Result<Self, String> {
        let open = || -> io::Result<Self> {
            let file = File::open(path)?;
            let bytes = file.metadata()?.len();
            let mut reader = BufReader::with_capacity(1 << 20, file);
            // Only binary steps end in a zero byte.
            let binary = may_be_binary && reader.fill_buf()?.contains(&0);
            Ok(Self { path, reader, bytes, binary, place: 0, line: Vec::new(), lits: Vec::new() })
        };
        open().map_err(|error| format!("{}: {error}", path.display()))
    }

    fn fault(&self, cause: &str) -> String {
        format!("{}:{}{}: {cause}", self.path.display(), if self.binary { " step " } else { "" }, self.place)
    }

    /// Reads a clause into `lits`, and says whether it is deleted.
    fn next(&mut self) -> Result<Option<bool>, String> {
        loop {
            self.line.clear();
            self.lits.clear();
            let end = if self.binary { 0 } else { b'\n' };
            let read = self.reader.by_ref().read_until(end, &mut self.line);
            if read.map_err(|error| self.fault(&error.to_string()))? == 0 {
                return Ok(None);
            }
            self.place += 1;
            let step = match self.line.trim_ascii() {
                _ if self.binary => parse_binary(&self.line, &mut self.lits),
                [] | [b'c' | b'p', ..] => continue,
                [b'd', rest @ ..] => parse_text(rest, &mut self.lits).map(|()| true),
                line => parse_text(line, &mut self.lits).map(|()| false),
            };
            return step.map(Some).ok_or_else(|| self.fault("this is not a clause that ends in 0"));
        }
    }
}

fn parse_text(line: &[u8], lits: &mut Vec<Lit>) -> Option<()> {
    let mut words = str::from_utf8(line).ok()?.split_ascii_whitespace();
    loop {
        match words.next()?.parse::<i32>().ok()? {
            0 => return words.next().is_none().then_some(()),
            number => lits.push(2 * (number.unsigned_abs() - 1) + u32::from(number < 0)),
        }
    }
}

/// A literal is twice its variable plus its sign, in groups of seven bits from the lowest.
fn parse_binary(step: &[u8], lits: &mut Vec<Lit>) -> Option<bool> {
    let [kind @ (b'a' | b'd'), encoded @ .., 0] = step else { return None };
    for groups in encoded.split_inclusive(|byte| byte & 0x80 == 0) {
        let join = |number: u32, byte: &u8| Some(number.checked_mul(0x80)? | u32::from(byte & 0x7f));
        lits.push(groups.iter().rev().try_fold(0, join)?.checked_sub(2)?);
    }
    Some(*kind == b'd')
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL_FOUR: &str = "p cnf 2 4\n1 2 0\n1 1 -2 0\n-1 2 0\n-1 -2 0\n";

    fn verdict(formula: &str, proof: &[u8]) -> Result<(), String> {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["formula", "proof"].map(|name| folder.path().join(name));
        std::fs::write(&paths[0], formula).and_then(|()| std::fs::write(&paths[1], proof)).unwrap();
        verify(&paths[0], &paths[1]).map_err(|cause| cause.rsplit('/').next().unwrap().to_owned())
    }

    #[test]
    fn accepts_text_binary_and_new_variables() {
        for proof in
            [&b"1 0\nd 1 2 0\n0\n"[..], b"c note\r\n1 0\r\n", b"a\x02\0d\x02\x04\0a\0", b"3 -1 0\n1 0\n"]
        {
            assert_eq!(verdict(ALL_FOUR, proof), Ok(()), "{proof:?}");
        }
    }

    #[test]
    fn rejects_what_proves_nothing() {
        for (proof, cause) in [
            (&b""[..], "proof:0: it ends without a contradiction"),
            (b"0\n", "proof:1: this clause does not follow from those before it"),
            (b"d 1 2 0\n1 0\n0\n", "proof:2: this clause does not follow from those before it"),
            (b"1 x 0\n", "proof:1: this is not a clause that ends in 0"),
            (b"1\n", "proof:1: this is not a clause that ends in 0"),
            (b"2000000000 0\n", "proof:1: a variable is far beyond those of the formula"),
            (b"a\x02\0a\x02", "proof: step 2: this is not a clause that ends in 0"),
        ] {
            assert_eq!(verdict(ALL_FOUR, proof), Err(cause.to_owned()));
        }
    }

    #[test]
    fn deleting_a_reason_does_not_refute_a_satisfiable_formula() {
        assert!(verdict("p cnf 2 2\n1 0\n-1 -2 0\n", b"d -1 -2 0\n2 0\n0\n").is_err());
    }
}
