//! The conformance suite, and what is particular to this adapter.

mod propagator;

use clauseway_backend::{Answer, Backend, Config, Limits, Lit, conformance};
use clauseway_backend_cadical::Cadical;

#[test]
fn conforms() {
    let report = conformance::run(|config| Ok(Box::new(Cadical::new(config)?)));
    assert!(report.passed(), "{report}");
}

fn with_options(options: &[(&str, &str)]) -> Config {
    let mut config = Config::default();
    config.options = options.iter().map(|&(name, value)| (name.into(), value.into())).collect();
    config
}

#[test]
fn refuses_an_option_that_it_would_clamp() {
    let error = Cadical::new(&with_options(&[("phase", "7")])).err().unwrap();
    assert_eq!(error.to_string(), "solver option `phase`: 7 is out of range; the nearest value is 1");
}

/// Factoring the pairwise clauses makes CaDiCaL add variables, which must not be taken for later ones.
#[test]
fn later_variables_stay_apart_from_those_that_factoring_adds() {
    const HOLES: u32 = 12;
    let options =
        [("factor", "1"), ("factordelay", "0"), ("factorthresh", "0"), ("inprobeint", "1"), ("elimint", "1")];
    let mut solver = Cadical::new(&with_options(&options)).unwrap();
    let (crowded, sits) = (Lit::positive(0), |pigeon, hole| Lit::positive(1 + pigeon * HOLES + hole));
    for pigeon in 0..=HOLES {
        let mut somewhere: Vec<Lit> = (0..HOLES).map(|hole| sits(pigeon, hole)).collect();
        somewhere.extend((pigeon == HOLES).then_some(!crowded));
        solver.add_clause(&somewhere);
        for (other, hole) in (0..pigeon).flat_map(|other| (0..HOLES).map(move |hole| (other, hole))) {
            solver.add_clause(&[!sits(other, hole), !sits(pigeon, hole)]);
        }
    }
    assert_eq!(solver.solve(&[crowded], &Limits::default().with_conflicts(3000)), Ok(Answer::Unknown));
    for negated in [false, true] {
        let later: Vec<Lit> = (1..60).map(|index| Lit::new((HOLES + 1) * HOLES + index, negated)).collect();
        let assumptions = [&later[..], &[!crowded]].concat();
        assert_eq!(solver.solve(&assumptions, &Limits::default()), Ok(Answer::Satisfiable));
        assert!(later.iter().all(|&lit| solver.value(lit)));
    }
}
