//! Parsing and printing specs.

use clauseway_encodings::{ENCODINGS, Spec};

use crate::harness::spec;

#[test]
fn every_row_and_value_of_the_table_parses_and_prints_as_itself() {
    assert_eq!(Spec::default(), spec(ENCODINGS[0].name));
    for info in ENCODINGS {
        for key in info.keys() {
            for value in key.values.iter().chain([&key.default]) {
                let text = format!("{},{}={value}", info.name, key.name);
                assert_eq!(spec(&text).to_string(), text);
            }
        }
    }
}

#[test]
fn spelling_does_not_matter() {
    assert_eq!(spec(" consistency, j = 01 ,amo=ladder,i=2").to_string(), "consistency,i=2,j=1,amo=ladder");
}

#[test]
fn mistakes_are_explained() {
    for (text, expected) in [
        ("suport", "did you mean `support`?"),
        ("Direct", "did you mean `direct`?"),
        ("", "The choices are: auto, direct"),
        ("direct,alldiferent=ladder", "did you mean `alldifferent`?"),
        ("direct,amo=lader", "did you mean `ladder`?"),
        ("direct,amo", "needs a value"),
        ("direct,k=2", "`direct` has no key `k`"),
        ("direct,amo=ladder,amo=none", "twice"),
        ("k-ac,k=-1", "a whole number"),
        ("consistency,j=0", "at least 1"),
        ("support,amo=none", "unsound"),
        ("tuple,amo=none", "unsound"),
        ("direct,amo=none,regular=automaton", "unsound"),
        ("direct,amo=sequential,equal=regular", "use `amo=ladder`"),
    ] {
        let message = text.parse::<Spec>().unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
}
