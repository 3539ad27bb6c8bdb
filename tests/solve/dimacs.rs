//! `encode` and `decode`, with a SAT solver between them that sees only the files.

use clauseway_runner::backend::{Answer, Config, Limits};
use clauseway_runner::{BackendChoice, Lit};
use serde_json::{Value, json};

use super::{Model, assert_has, values};
use crate::support::{Run, write};

/// Each clause with its weight; `None` is hard.
fn parse(text: &str) -> Vec<(Option<u64>, Vec<i32>)> {
    let weighted = !text.contains("\np cnf ");
    let clauses = text.lines().filter(|line| !line.starts_with(['c', 'p'])).map(|line| {
        let mut words = line.strip_suffix('0').unwrap().split_whitespace();
        let weight = if weighted { words.next().filter(|&word| word != "h") } else { None };
        (weight.map(|word| word.parse().unwrap()), words.map(|word| word.parse().unwrap()).collect())
    });
    clauses.collect()
}

/// Every model of the hard clauses, as DIMACS literals, with its cost.
fn models(text: &str) -> Vec<(u64, Vec<i32>)> {
    let clauses = parse(text);
    let variables = clauses.iter().flat_map(|clause| &clause.1).map(|number| number.abs()).max().unwrap();
    let literals = |numbers: &[i32], sign| {
        numbers.iter().map(|n| Lit::from_ipasir(sign * n).unwrap()).collect::<Vec<_>>()
    };
    let mut solver = "cadical".parse::<BackendChoice>().unwrap().create(&Config::default()).unwrap();
    for (_, clause) in clauses.iter().filter(|clause| clause.0.is_none()) {
        solver.add_clause(&literals(clause, 1));
    }
    let mut found = Vec::new();
    while solver.solve(&[], &Limits::default()).unwrap() == Answer::Satisfiable {
        let signed = |number| if solver.value(Lit::from_ipasir(number).unwrap()) { number } else { -number };
        let model: Vec<i32> = (1..=variables).map(signed).collect();
        let violated = clauses.iter().filter(|clause| !clause.1.iter().any(|number| model.contains(number)));
        solver.add_clause(&literals(&model, -1));
        found.push((violated.map(|clause| clause.0.unwrap()).sum(), model));
    }
    found
}

fn decode(model: &Model, literals: &[i32], options: &str) -> Run {
    let words: Vec<_> = literals.iter().map(i32::to_string).collect();
    write(model.folder.path(), "out", format!("s SATISFIABLE\nv {} 0\n", words.join(" ")));
    model.run("decode", &format!("out {options}"))
}

/// A variable's value, read from its entry in the map as the manual says.
fn read_value(entry: &Value, model: &[i32]) -> i64 {
    let is_true = |literal: &Value| model.contains(&(literal.as_i64().unwrap() as i32));
    let true_keys = |view: &str| {
        let pairs = entry[view].as_object().into_iter().flatten();
        pairs.filter(|pair| is_true(pair.1)).map(|pair| pair.0.parse::<i64>().unwrap())
    };
    if let Some(bits) = entry["bits"].as_array() {
        let number = bits.iter().rev().fold(0, |number, bit| 2 * number + i64::from(is_true(bit)));
        return entry["offset"]
            .as_i64()
            .map_or_else(|| entry["values"][number as usize].as_i64().unwrap(), |at| at + number);
    }
    match entry["min"].as_i64() {
        Some(min) => true_keys("ge").max().unwrap_or(min),
        None => entry["value"].as_i64().or(true_keys("eq").min()).unwrap(),
    }
}

#[test]
fn the_map_and_decode_give_the_solutions() {
    let variables = "<var id='x'>-1 2 7</var><var id='y'>2..4</var><var id='z'>5</var>";
    let model = Model::new(variables, "<intension>lt(x,y)</intension>", "");
    for encoding in ["auto", "direct", "direct,amo=none", "support", "order", "log"] {
        let options = format!("--encoding {encoding}");
        let text = model.run("encode", &format!("{options} --map map")).expect_code(0).stdout;
        let header = text.lines().find_map(|line| line.strip_prefix("p cnf ")).unwrap();
        assert_eq!(header.split(' ').nth(1), Some(parse(&text).len().to_string().as_str()));
        let map: Value =
            serde_json::from_slice(&std::fs::read(model.folder.path().join("map")).unwrap()).unwrap();
        assert_eq!(map["version"], json!(1));

        let read =
            |literals: &[i32]| ["x", "y", "z"].map(|name| read_value(&map["variables"][name], literals));
        let models = models(&text);
        let found: std::collections::BTreeSet<_> = models.iter().map(|found| read(&found.1)).collect();
        assert_eq!(
            Vec::from_iter(found),
            [[-1, 2, 5], [-1, 3, 5], [-1, 4, 5], [2, 3, 5], [2, 4, 5]],
            "{encoding}"
        );
        let [x, y, z] = read(&models[0].1);
        assert_eq!(values(&decode(&model, &models[0].1, &options).expect_code(0)), [format!("{x} {y} {z}")]);
    }
}

#[test]
fn the_optimum_of_a_wcnf_is_the_problems() {
    for (model, options, optimum) in [
        (Model::weighted_permutation("minimize"), "", 10),
        (Model::weighted_permutation("maximize"), "", 14),
        (Model::pigeons(2), "--max-csp", 1),
        (Model::pigeons(2), "--max-csp --encoding support", 1),
        (Model::text("w 2 2 3 12\n2 2\n1 0 6 1\n0 3\n1 1 1 1\n1 4\n2 0 1 5 1\n0 1 0\n"), "", 7),
    ] {
        let text = model.run("encode", options).expect_code(0).stdout;
        let (cost, literals) = models(&text).into_iter().min().unwrap();
        let meaning: Vec<_> =
            text.lines().find_map(|line| line.split_once("objective = ")).unwrap().1.split(' ').collect();
        let sign = if meaning[1] == "+" { 1 } else { -1 };
        assert_eq!(meaning[0].parse::<i64>().unwrap() + sign * cost as i64, optimum, "{text}");
        assert_eq!(decode(&model, &literals, options).expect_code(0).lines("o "), [optimum.to_string()]);
    }
}

#[test]
fn a_bad_model_is_bad_input() {
    let model = Model::permutation("");
    for (literals, message) in [
        (&[1, -2, -3][..], "the model is partial"),
        (&[1, -2, -3, 4, -5, -6, 7, -8, -9], "the model falsifies clause"),
        (&[1, 10], "out: line 2: variable 10 is not among the formula's 9"),
    ] {
        let run = decode(&model, literals, "--encoding direct").expect_code(2);
        assert_has(&run.stderr, message);
        assert_eq!(run.stdout, "");
    }
}

#[test]
fn a_refusal_loses_no_file() {
    let model = Model::pigeons(3);
    let kept = write(model.folder.path(), "kept", "earlier work");
    model.run("encode", "--budget 3 -o kept").expect_code(2);
    model.run("encode", "-o kept --map ./kept").expect_code(2);
    assert_eq!(std::fs::read_to_string(kept).unwrap(), "earlier work");
    assert_has(&model.run("encode", "-o model").expect_code(2).stderr, "would be overwritten");
    assert_eq!(model.solve("").stdout, "s UNSATISFIABLE\n");
}
