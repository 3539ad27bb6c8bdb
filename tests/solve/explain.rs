//! `solve --explain`.

use super::{Model, assert_has, backends, values};

fn cycle() -> Model {
    let constraints = "<intension id='a'>lt(x[0],x[1])</intension>\n<intension id='idle'>ne(x[3],x[0])</intension>\n\
                       <intension id='b'>lt(x[1],x[2])</intension>\n<intension>lt(x[2],x[0])</intension>\n\
                       <intension id='spare'>gt(x[3],2)</intension>";
    Model::new("<array id='x' size='[4]'>0..9</array>", constraints, "")
}

#[test]
fn the_conflict_is_named_by_id_and_line() {
    let expected = "s UNSATISFIABLE\nc these 3 constraints conflict, and each is needed for that:\n\
                    c   intension a (line 4) on x[0] x[1]\nc   intension b (line 6) on x[1] x[2]\n\
                    c   intension (line 7) on x[2] x[0]\n";
    for backend in backends().iter().map(String::as_str).chain(["mac"]) {
        assert_eq!(cycle().solve(&format!("--explain --backend {backend}")).stdout, expected);
    }
    assert_eq!(cycle().solve("--explain --encoding support").stdout, expected);
}

#[test]
fn json_has_the_conflict() {
    let conflict = &cycle().json("--explain")["conflict"];
    let lines: Vec<_> =
        conflict["constraints"].as_array().unwrap().iter().map(|part| &part["line"]).collect();
    assert_eq!(lines, [4, 6, 7]);
    assert_eq!(
        (conflict["minimal"].as_bool(), conflict["constraints"][0]["id"].as_str()),
        (Some(true), Some("a"))
    );
}

#[test]
fn cost_functions_can_conflict() {
    let model = Model::text("w 2 2 3 10\n2 2\n1 0 6 0\n1 1 1 0\n2 0 1 5 0\n");
    assert_has(&model.solve("--explain").stdout, "these 2 constraints conflict, and each is needed");
}

#[test]
fn a_problem_with_a_solution_is_just_solved() {
    assert_eq!(values(&Model::weighted_permutation("maximize").solve("--explain")), ["1 2 3"]);
}
