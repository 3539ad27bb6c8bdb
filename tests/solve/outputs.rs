//! The forms of `solve --output`, and its statistics.

use serde_json::json;

use super::{Model, assert_has};

#[test]
fn json_has_the_answer_and_the_figures() {
    let answer = Model::weighted_permutation("maximize").json("");
    let expected = json!({
        "status": "optimal", "objective": 14, "assignment": {"x[0]": 1, "x[1]": 2, "x[2]": 3}, "solutions": 1,
        "lower_bound": 14, "upper_bound": 14, "checked": true, "complete": true, "limit": null,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(answer.get(key), Some(value), "{key}");
    }
    for key in ["sat_variables", "clauses", "literals", "parse_seconds", "encode_seconds", "solve_seconds"] {
        assert!(answer["stats"][key].as_f64().unwrap() > 0.0, "{key}");
    }
    assert_eq!(answer["stats"]["backend"], "cadical");
}

#[test]
fn json_lists_solutions_in_one_object() {
    let answer = Model::permutation("").json("--all");
    assert_eq!((answer["assignments"].as_array().unwrap().len(), answer["solutions"].as_u64()), (6, Some(6)));
    assert_eq!(Model::pigeons(2).json("--all")["assignments"], json!([]));
}

#[test]
fn the_hash_follows_the_clauses_and_not_the_backend() {
    let model = Model::pigeons(3);
    let hash = |options| model.json(options)["stats"]["clause_hash"].as_str().unwrap().to_owned();
    let direct = hash("--encoding direct --backend kissat");
    assert_eq!(direct, hash("--encoding direct --backend varisat --seed 5"));
    assert_eq!(direct, hash("--encoding direct --backend dp"));
    assert_ne!(direct, hash("--encoding support --backend kissat"));
}

#[test]
fn stats_say_which_constraints_cost_the_clauses() {
    let model = Model::permutation("");
    let stats = &model.json("--stats")["stats"];
    let group = &stats["constraints"][0];
    assert_eq!((group["kind"].as_str(), group["constraints"].as_u64()), (Some("allDifferent"), Some(1)));
    assert!((1..=stats["clauses"].as_u64().unwrap()).contains(&group["clauses"].as_u64().unwrap()));
    assert_has(&model.solve("--stats").stdout, &format!("allDifferent all (line 4): {}", group["clauses"]));
}

#[test]
fn a_table_shows_arrays_as_grids_and_symbols_by_name() {
    let variables = "<array id='g' size='[2][1][2]'>0..10</array><array id='m' size='[2][2]'>0..10</array>\
                     <var id='colour' type='symbolic'>red</var>";
    let fixed = "<instantiation><list>g[][][] m[][]</list><values>1 2 3 4 10 1 2 3</values></instantiation>";
    let model = Model::new(variables, fixed, "");
    let expected = "g[0] =\n  1 2\ng[1] =\n  3 4\nm =\n  10  1\n   2  3\ncolour = red\nstatus: satisfiable\n";
    assert_eq!(model.solve("--output table").stdout, expected);
    assert_eq!(model.json("")["assignment"]["colour"], "red");
}

#[test]
fn flatzinc_marks_solutions_and_the_end_of_the_search() {
    let solve = |rest: &str, options: &str| {
        let model = Model::text(&format!("var 1..2: x :: output_var;\n{rest}\n"));
        model.solve(&format!("--output flatzinc {options}")).stdout
    };
    assert_eq!(solve("constraint int_lt(x, 2);\nsolve satisfy;", ""), "x = 1;\n----------\n");
    assert_eq!(solve("constraint int_lt(x, 2);\nsolve satisfy;", "-a"), "x = 1;\n----------\n==========\n");
    assert_eq!(solve("constraint int_lt(x, 1);\nsolve satisfy;", ""), "=====UNSATISFIABLE=====\n");
    assert_eq!(solve("solve maximize x;", "-f -r -3 -p 2 -t 0"), "x = 2;\n----------\n==========\n");
    assert!(solve("solve maximize x;", "-a").ends_with("x = 2;\n----------\n==========\n"));
    assert!(solve("solve satisfy;", "-s").ends_with("%%%mzn-stat-end\n"));
}

#[test]
fn an_optimum_at_the_edge_of_a_default_range_is_not_claimed() {
    let run = Model::text("var int: x :: output_var;\nsolve maximize x;\n").solve("");
    assert_eq!(run.lines("s "), ["SATISFIABLE"]);
    assert_has(&run.stdout, "a better solution may lie outside");
}
