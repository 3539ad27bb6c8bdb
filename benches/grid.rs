//! What a grid costs: the overhead of a cell, and resuming and reporting a very large directory.
//!
//! `cargo bench -p clauseway --bench grid [-- CELLS]`. The large directory stays in `target/tmp/grid`.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use clauseway_grid::{Record, Results, Status};
use rand::{Rng, SeedableRng};

const BINARY: &str = env!("CARGO_BIN_EXE_clauseway");
const TIME_LIMIT: f64 = 60.0;

/// Times what a reader does on the page, layout included, and leaves only the figures in the document.
const READER: &str = r#"<script>
const timed = (act) => { const start = performance.now(); act(); document.body.offsetHeight; return Math.round(performance.now() - start); };
const choose = (id, value) => Object.assign(document.getElementById(id), { value }).dispatchEvent(new Event("input"));
const sortBy = (name) => [...document.querySelectorAll("th button")].find((button) => button.textContent === name).click();
document.body.offsetHeight;
document.documentElement.textContent = `opens in ${Math.round(performance.now())} ms, sorts in ${timed(() => sortBy("seconds"))} ms, ` +
  `searches in ${timed(() => choose("search", "0.5 log"))} ms, draws a scatter plot in ${timed(() => choose("scatter-measure", "conflicts"))} ms`;
</script></body>"#;

/// The seconds that `clauseway` takes with these words.
fn timed(folder: &Path, words: &str) -> f64 {
    let started = Instant::now();
    let output = Command::new(BINARY).args(words.split(' ')).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
    started.elapsed().as_secs_f64()
}

/// A grid of trivial cells against a bare loop over the same commands, each the best of three.
fn overhead(folder: &Path, cells: usize) {
    timed(folder, "generate queens --size 4 --seed 1 -o queens.xml");
    let grid = format!(
        "version = 1\ninstances = 'queens.xml'\ntime-limit = 60\nseeds = {{ from = 1, to = {cells} }}"
    );
    fs::write(folder.join("small.toml"), grid).unwrap();
    let solve =
        |seed| timed(folder, &format!("solve queens.xml --output json --time-limit 60 --seed {seed}"));
    let (mut bare, mut gridded) = (f64::INFINITY, f64::INFINITY);
    for round in 0..3 {
        bare = bare.min((1..=cells).map(solve).sum());
        gridded = gridded.min(timed(folder, &format!("grid run small.toml --out small-{round}")));
    }
    let [bare, gridded] = [bare, gridded].map(|seconds| seconds * 1e3 / cells as f64);
    println!(
        "{cells} trivial cells: {gridded:.2} ms each in a grid, {bare:.2} ms in a bare loop; overhead {:.2} ms, ratio {:.2}",
        gridded - bare,
        gridded / bare
    );
}

/// A directory of real instances. A few cells are run; the other records are copies of those with random times.
fn fill_large_directory(folder: &Path, cells: usize) {
    let grid = format!(
        "version = 1\nbackends = ['cadical', 'kissat']\nencodings = ['auto', 'direct', 'support', 'order', 'log']\n\
         seeds = [1, 2]\ntime-limit = {TIME_LIMIT}\n[[generate]]\nfamily = 'model-b'\nvariables = 6\nvalues = 6\n\
         constraints = 5\ntightness = {{ from = 0.02, to = 0.5, step = 0.02 }}\nseeds = {{ from = 1, to = {} }}",
        cells.div_ceil(500)
    );
    fs::write(folder.join("large.toml"), grid).unwrap();
    timed(folder, &format!("grid run large.toml --out large --jobs 2 --shard 1/{}", cells.div_ceil(50)));
    let results = Results::read(&folder.join("large")).unwrap();
    let model = results.records().iter().find(|record| record.status == Status::Satisfiable).unwrap();

    let mut journal = BufWriter::new(File::create(folder.join("large/records/local.jsonl")).unwrap());
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for named in results.records().iter().cloned().chain(results.blank_records()) {
        let Record { instance, configuration, backend, encoding, seed, instance_hash, cell, .. } = named;
        let mut record = model.clone();
        let seconds =
            (10f64.powf(random.random_range(3.5..6.0) + random.random_range(0.0..2.5))).round() / 1e6;
        record.status = if seconds < TIME_LIMIT { Status::Satisfiable } else { Status::Timeout };
        (record.seconds, record.cpu_seconds) = (seconds.min(TIME_LIMIT), seconds.min(TIME_LIMIT));
        record.conflicts = Some((seconds * 2e4) as u64);
        record.clause_hash = Some(cell[..16].to_owned());
        (record.instance, record.configuration, record.seed) = (instance, configuration, seed);
        (record.backend, record.encoding, record.instance_hash, record.cell) =
            (backend, encoding, instance_hash, cell);
        writeln!(journal, "{}", serde_json::to_string(&record).unwrap()).unwrap();
    }
    journal.flush().unwrap();
}

fn in_chromium(folder: &Path) -> Option<String> {
    let used = folder.join("used.html");
    fs::write(
        &used,
        fs::read_to_string(folder.join("large/report.html")).unwrap().replace("</body>", READER),
    )
    .unwrap();
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
                 --disable-background-networking --disable-component-update --dump-dom";
    let mut chromium = Command::new("chromium");
    chromium.args(flags.split(' ')).arg("--host-resolver-rules=MAP * ~NOTFOUND").stderr(Stdio::null());
    chromium.args((used.metadata().unwrap().uid() == 0).then_some("--no-sandbox"));
    chromium.arg(format!("--user-data-dir={}", folder.join("profile").display())).arg(used);
    let dump = String::from_utf8(chromium.output().ok()?.stdout).ok()?;
    dump.split(['<', '>']).find(|part| part.starts_with("opens in")).map(str::to_owned)
}

fn main() {
    let cells = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(100_000usize).max(500);
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("grid");
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    fs::create_dir_all(&folder).unwrap();
    overhead(&folder, (cells / 200).max(20));

    fill_large_directory(&folder, cells);
    let results = Results::read(&folder.join("large")).unwrap();
    assert_eq!(results.pending(), 0);
    println!(
        "{} cells: resume {:.2} s, report {:.2} s, export {:.2} s",
        results.records().len(),
        timed(&folder, "grid run large.toml --out large"),
        timed(&folder, "grid report large"),
        timed(&folder, "grid export large -o cells.csv")
    );
    let megabytes = folder.join("large/report.html").metadata().unwrap().len() as f64 / 1e6;
    let used = in_chromium(&folder).unwrap_or_else(|| "was not timed, as chromium did not run".to_owned());
    println!("its page of {megabytes:.1} MB {used}");
}
