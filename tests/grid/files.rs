//! Grid files as people save them, and mistakes that show only against other files.

use super::{Lab, expect_in};

const CLEAN: &str = "version = 1\n# é\ninstances = [\"é*.xml\"]\nencodings = [\"direct\", \"support,amo=ladder\"]\ntime-limit = 10\n";

#[test]
fn any_usual_way_to_save_a_grid_gives_the_same_cells() {
    let lab = Lab::new("");
    lab.write("été.xml", super::SATISFIABLE);
    let cells = |name: &str, content: &[u8]| {
        lab.write(name, content);
        lab.grid(&format!("run {name} --dry-run")).expect_code(0).stdout
    };
    let expected = cells("clean.toml", CLEAN.as_bytes());
    expect_in(&expected, "été.xml  auto/support,amo=ladder  seed 1");

    let marked = format!("\u{feff}{CLEAN}");
    let variants: [(&str, Vec<u8>); 8] = [
        ("mark.toml", marked.clone().into()),
        ("little.toml", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("big.toml", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("latin.toml", CLEAN.chars().map(|character| character as u8).collect()),
        ("crlf.toml", CLEAN.replace('\n', "\r\n").into()),
        ("loose.toml", CLEAN.replace(' ', "\t").replace('\n', " # note\n\n  ").into()),
        ("UPPER.TOML", CLEAN.trim_end().into()),
        ("bare", CLEAN.into()),
    ];
    for (name, content) in variants {
        assert_eq!(cells(name, &content), expected, "{name}");
    }
}

#[test]
fn a_mistake_names_its_line_before_anything_runs() {
    let sweep = "[[generate]]\nfamily = 'model-b'\nvariables = 3\nvalues = 2\nconstraints = 1";
    let mistakes = [
        ("encodings = ['suport']", "grid.toml:4: ", "support"),
        ("backends = ['cadical,nonesuch=1']", "grid.toml:4: ", "nonesuch"),
        ("options = ['--threds', '2']", "grid.toml:4: ", "--threads"),
        ("backends = ['ipasir:missing.so']", "grid.toml:4: ", "missing.so"),
        ("backends = ['process:no-such-solver -q']", "grid.toml:4: ", "no program `no-such-solver`"),
        ("[[solvers]]\nname = 'a'\ncommand = 'sh ${CLAUSEWAY_UNSET}'", "grid.toml:6: ", "CLAUSEWAY_UNSET"),
        ("[sizes.all]\ninstances = 'nowhere/*.xml'", "grid.toml:5: ", "no file matches"),
        (&format!("{sweep}\nnogoods = [4, 5]"), "grid.toml:4: ", "only 4 are possible"),
        (
            &format!("{sweep}\nnogoods = {{from = 1, to = 9000}}\nseeds = {{from = 1, to = 9000}}"),
            "grid.toml:",
            "the limit is",
        ),
        ("seeds = [1, 2", "grid.toml:4: ", "]"),
    ];
    for (text, place, hint) in mistakes {
        let lab = Lab::new(&format!("instances = 'sat.xml'\n{text}"));
        let stderr = lab.run(if text.contains("sizes") { "--size all" } else { "" }).expect_code(2).stderr;
        expect_in(&stderr, place);
        expect_in(&stderr, hint);
        assert!(!lab.path("out").exists());
    }
}
