//! The columns of a grid: backends × encodings, `[[configurations]]` and `[[solvers]]`.

use super::item::{Item, Table};
use crate::catalogue;
use crate::error::{Result, unknown_name};
use crate::manifest::Configuration;

/// What an outside solver's command may hold.
pub(crate) const PLACEHOLDERS: [&str; 4] = ["{instance}", "{seed}", "{time-limit}", "{memory-limit}"];

/// Options of `solve` that the grid sets itself.
const RESERVED: [&str; 7] =
    ["--backend", "--encoding", "--seed", "--time-limit", "--memory-limit", "--max-csp", "--output"];

/// A configuration as declared: its `${VARIABLES}` are not expanded, nor its files hashed.
#[derive(Debug)]
pub(crate) struct Column {
    pub configuration: Configuration,
    /// Files that it depends on, besides those that its command names.
    pub files: Vec<String>,
    pub line: usize,
    pub options_line: usize,
}

pub(super) fn read(top: &Table) -> Result<Vec<Column>> {
    let shared = options(top)?;
    let shared_line = top.get("options").map_or(1, Item::line);
    let mut columns: Vec<Column> = Vec::new();
    let mut add = |column: Column| {
        let name = &column.configuration.name;
        match columns.iter().find(|other| other.configuration.name == *name) {
            Some(other) if other.configuration != column.configuration => {
                return Err(format!("line {} has a configuration named `{name}` too", other.line));
            }
            Some(_) => {}
            None => columns.push(column),
        }
        Ok(())
    };

    let given = |key| top.get(key).is_some();
    if given("backends") || given("encodings") || !(given("configurations") || given("solvers")) {
        let choices = |key| match top.get(key) {
            Some(item) => item.list().into_iter().map(Some).collect(),
            None => vec![None],
        };
        for backend in choices("backends") {
            for encoding in choices("encodings") {
                let column = Column { options_line: shared_line, ..own(backend, encoding, &shared, &[])? };
                add(column).map_err(|cause| top.error(cause))?;
            }
        }
    }
    for item in top.list("configurations") {
        let table = item.table()?;
        table.allow(&["name", "backend", "encoding", "options", "files"])?;
        let mut column = own(table.get("backend"), table.get("encoding"), &shared, &options(&table)?)?;
        if let Some(name) = table.get("name") {
            name.text()?.clone_into(&mut column.configuration.name);
        }
        column.files = table.texts("files")?;
        column.line = table.get("backend").map_or(table.line(), Item::line);
        column.options_line = table.get("options").map_or(shared_line, Item::line);
        add(column).map_err(|cause| table.error(cause))?;
    }
    for item in top.list("solvers") {
        let table = item.table()?;
        add(outside(&table)?).map_err(|cause| table.error(cause))?;
    }
    if columns.is_empty() {
        Err(top.error("there is no backend, encoding or solver to run"))
    } else {
        Ok(columns)
    }
}

/// A column that runs `clauseway solve`.
fn own(backend: Option<Item>, encoding: Option<Item>, shared: &[String], extra: &[String]) -> Result<Column> {
    let checked = |item: Option<Item>, check: fn(&str) -> Result<(), String>| match item {
        Some(item) => {
            check(item.text()?).map_err(|cause| item.error(cause)).and(item.text().map(str::to_owned))
        }
        None => Ok("auto".to_owned()),
    };
    let line = backend.map_or(1, Item::line);
    let backend = checked(backend, catalogue::check_backend)?;
    let mut encoding = checked(encoding, catalogue::check_encoding)?;
    let mut name = backend.clone();
    if catalogue::takes_encoding(&backend) {
        name = format!("{backend}/{encoding}");
    } else {
        encoding.clear();
    }
    let name = extra.iter().fold(name, |name, option| format!("{name} {option}"));
    let options = [shared, extra].concat();
    let configuration = Configuration { name, backend, encoding, options, ..Configuration::default() };
    Ok(Column { configuration, files: Vec::new(), line, options_line: line })
}

fn outside(table: &Table) -> Result<Column> {
    table.allow(&["name", "command", "files"])?;
    let name = table.require("name")?.text()?.to_owned();
    let item = table.require("command")?;
    let mut command = words(item)?;
    if command.is_empty() {
        return Err(item.expected("a program and its arguments"));
    }
    if let Some(stray) = command.iter().find_map(|word| stray_placeholder(word)) {
        return Err(item.error(unknown_name("placeholder", stray, &PLACEHOLDERS)));
    }
    if !command.iter().any(|word| word.contains(PLACEHOLDERS[0])) {
        command.push(PLACEHOLDERS[0].to_owned());
    }
    let configuration = Configuration { backend: name.clone(), name, command, ..Configuration::default() };
    Ok(Column { configuration, files: table.texts("files")?, line: item.line(), options_line: item.line() })
}

/// The first `{word}` that is no placeholder and no `${variable}`.
fn stray_placeholder(word: &str) -> Option<&str> {
    word.match_indices('{').filter(|&(start, _)| !word[..start].ends_with('$')).find_map(|(start, _)| {
        let length = word[start..].find('}')?;
        let inside = &word[start + 1..start + length];
        let plain = !inside.is_empty() && inside.chars().all(|c| c.is_ascii_alphabetic() || "-_".contains(c));
        Some(&word[start..=start + length]).filter(|found| plain && !PLACEHOLDERS.contains(found))
    })
}

/// A list of words, or one text that is split as a shell would.
fn words(item: Item) -> Result<Vec<String>> {
    if item.is_list() {
        return item.list().into_iter().map(|word| word.text().map(str::to_owned)).collect();
    }
    shlex::split(item.text()?).ok_or_else(|| item.error(format!("`{}` has an unclosed quote", item.key)))
}

fn options(table: &Table) -> Result<Vec<String>> {
    let Some(item) = table.get("options") else { return Ok(Vec::new()) };
    let options = words(item)?;
    match options.iter().filter_map(|word| word.split('=').next()).find(|flag| RESERVED.contains(flag)) {
        Some(flag) => {
            Err(item.error(format!("the grid sets `{flag}` itself; use the grid file's key for it")))
        }
        None => Ok(options),
    }
}
