//! Each form of a constraint or an objective against its meaning, written out in Rust.

use std::sync::Arc;

use clauseway_model::{Constraint, Problem};

use crate::testing::{solutions, xcsp3};

const FOUR: &str = r#"<array id="x" size="[4]"> 0..3 </array>"#;

#[track_caller]
fn assert_means(constraint: &str, meaning: impl Fn([i64; 4]) -> bool) {
    let problem = xcsp3(FOUR, constraint).unwrap();
    assert_eq!(problem.constraints.len(), 1);
    let all = (0..256).map(|code| [6, 4, 2, 0].map(|shift| code >> shift & 3));
    let expected: Vec<_> = all.filter(|&x| meaning(x)).map(|x| (x.to_vec(), None)).collect();
    assert!(!expected.is_empty() && expected.len() < 256, "the case tells nothing apart");
    assert_eq!(solutions(&problem), expected);
}

#[test]
fn operators_without_a_counterpart_in_the_model() {
    assert_means(
        "<intension> <function> lt(x[0],x[1],sqr(x[2])) </function> </intension>",
        |[a, b, c, _]| a < b && b < c * c,
    );
    assert_means("<intension> in(x[0],set(x[1],3)) </intension>", |[a, b, ..]| a == b || a == 3);
    assert_means("<intension> notin(x[0],set(x[1],3)) </intension>", |[a, b, ..]| a != b && a != 3);
    assert_means("<intension> notin(div(x[0],x[1]),set(1)) </intension>", |[a, b, ..]| b != 0 && a / b != 1);
    assert_means("<intension> or(in(x[0],set()),eq(add(x[]),5)) </intension>", |x| {
        x.iter().sum::<i64>() == 5
    });
}

#[test]
fn hybrid_tuples() {
    let table = |kind: &str, tuples: &str| {
        format!(
            r#"<extension type="hybrid-2"> <list> x[0..2] </list> <{kind}> {tuples} </{kind}> </extension>"#
        )
    };
    assert_means(
        &table("supports", "(≠1,≤1,{0,3})(1..2,∁{0,1},﹥2)(&lt;1,∁1..3,≥2)"),
        |[a, b, c, _]| {
            (a != 1 && b <= 1 && c % 3 == 0)
                || ((1..=2).contains(&a) && b > 1 && c > 2)
                || (a < 1 && b == 0 && c >= 2)
        },
    );
    let linked = |[a, b, c, _]: [i64; 4]| (b == a + 1 && c != 0) || (a == 3 && c >= a - b) || c == 1 + b;
    assert_means(&table("supports", "(*,c0+1,≠0)(3,*,≥c0-c1)(*,*,1+c1)"), linked);
    assert_means(&table("conflicts", "(*,=c0+1,≠0)(3,*,≥c0-c1)(*,*,1+c1)"), |x| !linked(x));
    assert_means("<extension> <list> x[0] </list> <supports> (1)(3) </supports> </extension>", |x| {
        x[0] % 2 == 1
    });
}

#[test]
fn comparisons() {
    assert_means("<allEqual> <list> x[0..1] </list> <list> x[2..3] </list> </allEqual>", |[a, b, c, d]| {
        (a, b) == (c, d)
    });
    assert_means("<allEqual> <list> x[0..1] </list> <except> 0 </except> </allEqual>", |[a, b, ..]| {
        a == b || a * b == 0
    });
    assert_means(
        "<allDifferent> <list> x[0..1] </list> <list> x[2..3] </list> <except> (0,1) </except> </allDifferent>",
        |[a, b, c, d]| (a, b) != (c, d) || (a, b) == (0, 1),
    );
    assert_means(r#"<ordered case="decreasing"> x[] </ordered>"#, |x| x.is_sorted_by(|a, b| a >= b));
    assert_means(
        "<ordered> <list> x[0..1] </list> <lengths> x[2] </lengths> <operator> gt </operator> </ordered>",
        |[a, b, c, _]| a + c > b,
    );
    assert_means(
        "<lex> <matrix> (x[0],x[1])(x[2],x[3]) </matrix> <operator> gt </operator> </lex>",
        |[a, b, c, d]| (a, b) > (c, d) && (a, c) > (b, d),
    );
    assert_means("<precedence> x[0..2] </precedence>", |[a, b, c, _]| a == 0 && b <= 1 && c <= b + 1);
    assert_means(
        r#"<precedence> <list> x[0..1] </list> <values covered="true"> 2 1 </values> </precedence>"#,
        |x| x[..2] == [2, 1],
    );
}

#[test]
fn counting() {
    assert_means(
        "<sum> <list> x[0..1] </list> <condition> (notin,{1,3}) </condition> </sum>",
        |[a, b, ..]| ![1, 3].contains(&(a + b)),
    );
    assert_means(
        "<cardinality> <list> x[0..1] </list> <values> x[2] 0 1 </values> <occurs> x[3] 0..1x2 </occurs> </cardinality>",
        |[a, b, c, d]| i64::from(a == c) + i64::from(b == c) == d && (a != b || a > 1),
    );
}

#[test]
fn connections() {
    assert_means("<element> <list> x[0..1] </list> <value> x[2] </value> </element>", |[a, b, c, _]| {
        a == c || b == c
    });
    assert_means(
        "<element> <list> x[0..1] </list> <condition> (gt,2) </condition> </element>",
        |[a, b, ..]| a.max(b) > 2,
    );
    assert_means(
        r#"<element> <list startIndex="1"> x[0..1] </list> <index rank="last"> x[2] </index> <value> 3 </value> </element>"#,
        |[a, b, c, _]| (c == 2 && b == 3) || (c == 1 && a == 3 && b != 3),
    );
    assert_means(
        r#"<element> <matrix startColIndex="2"> (0,1)(2,3) </matrix> <index> x[0] x[1] </index> <condition> (le,x[2]) </condition> </element>"#,
        |[a, b, c, _]| a < 2 && b >= 2 && 2 * a + b - 2 <= c,
    );
    assert_means(
        r#"<minimumArg rank="first"> <list> x[0..1] </list> <condition> (eq,x[2]) </condition> </minimumArg>"#,
        |[a, b, c, _]| c == i64::from(b < a),
    );
    assert_means(
        "<maximum> <list> x[0..1] </list> <index> x[2] </index> <condition> (ne,2) </condition> </maximum>",
        |[a, b, c, _]| a.max(b) != 2 && ((c == 0 && a >= b) || (c == 1 && b >= a)),
    );
    assert_means(
        r#"<channel> <list startIndex="1"> x[0..1] </list> <value> x[2] </value> </channel>"#,
        |[a, b, c, _]| (a == 1 && b != 1 && c == 1) || (a != 1 && b == 1 && c == 2),
    );
    assert_means(
        r#"<channel> <list startIndex="2"> x[0] </list> <list startIndex="1"> x[1..2] </list> </channel>"#,
        |[a, b, c, _]| (a == 1 && b == 2) || (a == 2 && c == 2),
    );
    assert_means(r#"<circuit> <list startIndex="1"> x[0..2] </list> <size> x[3] </size> </circuit>"#, |x| {
        [[2, 1, 3, 2], [3, 2, 1, 2], [1, 3, 2, 2], [2, 3, 1, 3], [3, 1, 2, 3]].contains(&x)
    });
}

#[test]
fn packing() {
    assert_means(
        r#"<noOverlap zeroIgnored="false"> <origins> x[0..1] </origins> <lengths> x[2] 2 </lengths> </noOverlap>"#,
        |[a, b, c, _]| a + c <= b || b + 2 <= a,
    );
    assert_means(
        "<cumulative> <origins> x[0..1] </origins> <lengths> 1x2 </lengths> <ends> x[2] 3 </ends>
         <heights> x[3] 1 </heights> <condition> (le,2) </condition> </cumulative>",
        |[a, b, c, d]| c == a + 1 && b == 2 && d + i64::from(a == b) <= 2,
    );
    let bins =
        |rule: &str| format!("<binPacking> <list> x[0..1] </list> <sizes> 1 2 </sizes> {rule} </binPacking>");
    let load = |[a, b, ..]: [i64; 4], bin| i64::from(a == bin) + 2 * i64::from(b == bin);
    assert_means(&bins("<loads> x[2..3] </loads>"), |x| {
        x[2] + x[3] == 3 && x[2..] == [load(x, 0), load(x, 1)]
    });
    assert_means(&bins(r#"<conditions startIndex="1"> (le,2)(ne,x[2]) </conditions>"#), |x| {
        load(x, 1) + load(x, 2) == 3 && load(x, 1) <= 2 && load(x, 2) != x[2]
    });
    assert_means(
        "<knapsack> <list> x[0..1] </list> <weights> 2 1 </weights> <profits> 1 3 </profits> <limit> x[2] </limit>
         <condition> (ge,3) </condition> </knapsack>",
        |[a, b, c, _]| 2 * a + b <= c && a + 3 * b >= 3,
    );
    assert_means(
        "<flow> <list> x[0..2] </list> <balance> 2 0 -2 </balance> <arcs> (1,2)(2,3)(1,3) </arcs>
         <weights> 1 1 0 </weights> <condition> (le,x[3]) </condition> </flow>",
        |[a, b, c, d]| a + c == 2 && a == b && a + b <= d,
    );
}

#[test]
fn slides() {
    let slide = |attribute: &str, lists: &str| {
        format!("<slide {attribute}> {lists} <intension> lt(%0,%1) </intension> </slide>")
    };
    assert_means(&slide("", r#"<list offset="2"> x[] </list>"#), |[a, b, c, d]| a < b && c < d);
    assert_means(&slide(r#"circular="true""#, r#"<list offset="3"> x[] </list>"#), |[a, b, _, d]| {
        a < b && d < a
    });
    assert_means(&slide("", "<list> x[0..1] </list> <list> x[3] x[2] </list>"), |[a, b, c, d]| {
        a < d && b < c
    });
}

#[test]
fn a_group_shares_its_table_and_names_its_rows() {
    let group =
        "<group id='g'> <extension> <list> %1 %0 </list> <supports id='t'> (0,1) </supports> </extension>
        <args> x[0..1] </args>\n<args> x[2] x[3] </args> </group>
        <extension> <list> x[1..2] </list> <supports as='t'/> </extension>";
    let problem = xcsp3(FOUR, group).unwrap();
    let names: Vec<_> = problem.constraints.iter().map(ToString::to_string).collect();
    assert_eq!(names, ["extension g[0] (line 3)", "extension g[1] (line 4)", "extension (line 5)"]);
    let table = |index: usize| match &problem.constraints[index].constraint {
        Constraint::Extension { table, .. } => table.clone(),
        other => panic!("{other:?}"),
    };
    assert!(Arc::ptr_eq(&table(0), &table(1)));
    assert_eq!(solutions(&problem), [(vec![1, 0, 1, 0], None)]);
}

#[test]
fn arrays_have_holes_defaults_and_aliases() {
    let variables = r#"<array id="a" size="[2][2]"> <domain for="others"> 5 </domain> <domain id="d" for="a[][1]"> 1..2 </domain> </array>
        <array id="b" size="[2][2]" as="a"/> <array id="h" size="[3]"> <domain for="h[0] h[2]" as="d"/> </array>"#;
    let problem =
        xcsp3(variables, "<instantiation> <list> h[] </list> <values> 1 * 2 </values> </instantiation>")
            .unwrap();
    let declared: Vec<_> = problem.variables.iter().map(|v| format!("{}:{}", v.name, v.domain)).collect();
    assert_eq!(
        declared[4..],
        ["b[0][0]:5", "b[0][1]:1..2", "b[1][0]:5", "b[1][1]:1..2", "h[0]:1..2", "h[2]:1..2"]
    );
    assert_eq!(solutions(&problem).len(), 16);
}

#[test]
fn symbols_may_have_hyphens() {
    let constraints = "<extension> <list> a b </list> <supports> (red,red-yellow)(red-yellow,*)(off,red) </supports> </extension>
        <intension> ne(b,red-yellow) </intension>";
    let problem =
        xcsp3("<var id='a' type='symbolic'> red red-yellow </var> <var id='b' as='a'/>", constraints);
    assert_eq!(solutions(&problem.unwrap()), [(vec![1, 0], None)]);
}

fn optimising(objectives: &str) -> Problem {
    crate::read_bytes("f", format!("<instance><variables>{FOUR}</variables>{objectives}</instance>"))
        .unwrap()
        .problem
}

#[test]
fn every_type_of_objective() {
    for (kind, value) in [("sum", 13), ("product", 36), ("minimum", 1), ("maximum", 6), ("nValues", 2)] {
        let list = "<list> x[0..1] add(x[2],x[3]) </list> <coeffs> 2 1 3 </coeffs>";
        let problem =
            optimising(&format!(r#"<objectives> <maximize type="{kind}"> {list} </maximize> </objectives>"#));
        assert_eq!(clauseway_model::check(&problem, &[3, 1, 0, 2]), Ok(Some(value)), "{kind}");
    }
}

#[test]
fn lexicographic_objectives_order_assignments_exactly() {
    for objectives in [
        r#"<objectives> <minimize type="lex"> x[0] neg(x[1]) mul(sub(x[2],2),x[3]) </minimize> </objectives>"#,
        r#"<objectives combination="lexico"> <minimize> x[0] </minimize> <maximize> x[1] </maximize>
           <minimize type="product"> sub(x[2],2) x[3] </minimize> </objectives>"#,
    ] {
        let all = solutions(&optimising(objectives));
        let key = |x: &[i64]| (x[0], -x[1], (x[2] - 2) * x[3]);
        assert!(all.iter().all(|a| all.iter().all(|b| a.1.cmp(&b.1) == key(&a.0).cmp(&key(&b.0)))));
    }
}
