//! `<variables>`: single variables, arrays and their domains.

use std::rc::Rc;

use clauseway_model::{Array, Domain, VarId};
use rustc_hash::FxHashMap;

use super::context::{Context, Name};
use crate::error::quoted;
use crate::xcsp3::scanner::{Scanner, is_identifier};
use crate::xcsp3::slice::{Slice, cell_names};
use crate::xcsp3::xml::{Element, XmlReader};
use crate::{ReadError, limits};

/// Arrays have a handful of dimensions; each one lengthens the name of every cell.
const DIMENSIONS: usize = 32;

/// A domain, and whether it is symbolic.
type Values = Rc<(Domain, bool)>;

/// What a declaration gives its variables, and what `as` copies.
#[derive(Clone)]
enum Domains {
    Same(Values),
    /// An array's shape, and the domain of each cell that is no hole.
    Mixed(Vec<usize>, Vec<Option<Values>>),
}

struct Declarations<'a> {
    context: &'a mut Context,
    by_id: FxHashMap<String, Domains>,
    cells: usize,
}

pub(super) fn read(
    xml: &mut XmlReader<'_>,
    section: &Element<'_>,
    context: &mut Context,
) -> Result<(), ReadError> {
    section.allow_attributes(|_| false)?;
    let cells = context.problem.variables.len();
    let mut declarations = Declarations { context, by_id: FxHashMap::default(), cells };
    while let Some(element) = xml.child()? {
        let is_array = element.name == "array";
        if !is_array && element.name != "var" {
            return Err(element.unsupported(section.name));
        }
        element.allow_attributes(|key| match key {
            "as" => true,
            "type" => matches!(element.attribute(key), Some("integer" | "symbolic")),
            "size" => is_array,
            "startIndex" => element.attribute(key) == Some("0"),
            _ => false,
        })?;
        declarations.declare(&xml.complete(element, usize::from(is_array))?)?;
    }
    Ok(())
}

impl Declarations<'_> {
    fn declare(&mut self, element: &Element<'_>) -> Result<(), ReadError> {
        let id = element.required("id")?;
        if !is_identifier(id) {
            return Err(element.invalid(format!("has the id {}, which is no identifier", quoted(id))));
        }
        if self.context.names.contains_key(id) {
            return Err(element.invalid(format!("declares {} a second time", quoted(id))));
        }
        let shape = if element.name == "array" { shape(element)? } else { Vec::new() };
        let size = shape.iter().fold(1_usize, |size, &length| size.saturating_mul(length));
        self.cells = self.cells.saturating_add(size);
        if self.cells > limits::VARIABLES {
            return Err(element.invalid(format!("goes past the limit of {} variables", limits::VARIABLES)));
        }

        let symbolic = element.attribute("type") == Some("symbolic");
        let domains = match element.children[..] {
            [] => self.domains(element, symbolic)?,
            _ => Domains::Mixed(shape.clone(), self.mixed(element, id, &shape, symbolic)?),
        };
        let cells = self.add_variables(element, id, &shape, &domains)?;
        let name = match (&shape[..], &cells[..]) {
            ([], &[Some(variable)]) => Name::Variable(variable),
            _ => {
                self.context.problem.arrays.push(Array::new(id, shape, cells));
                Name::Array(self.context.problem.arrays.len() - 1)
            }
        };
        self.context.names.insert(id.to_owned(), name);
        self.by_id.insert(id.to_owned(), domains);
        Ok(())
    }

    fn add_variables(
        &mut self,
        element: &Element<'_>,
        id: &str,
        shape: &[usize],
        domains: &Domains,
    ) -> Result<Vec<Option<VarId>>, ReadError> {
        let cells: Vec<Option<&Values>> = match domains {
            Domains::Same(values) => vec![Some(values); shape.iter().product()],
            Domains::Mixed(other, cells) if other == shape => cells.iter().map(Option::as_ref).collect(),
            Domains::Mixed(..) => {
                return Err(element.invalid("copies the domains of an array of another size"));
            }
        };
        // Every variable holds its own name and its own copy of the domain.
        let bulk = cells.iter().flatten().map(|values| values.0.ranges().len() + id.len() / 16);
        self.context.spend(bulk.fold(0, usize::saturating_add), element.line)?;
        let problem = &mut self.context.problem;
        let add = |(values, name): (Option<&Values>, String)| {
            let (domain, symbolic) = &**values?;
            let variable = problem.add_variable(name, domain.clone());
            problem.variables[variable.index()].symbolic = *symbolic;
            Some(variable)
        };
        Ok(cells.into_iter().zip(cell_names(id, shape)).map(add).collect())
    }

    /// The domain in an element's text, or what its `as` refers to.
    fn domains(&mut self, element: &Element<'_>, symbolic: bool) -> Result<Domains, ReadError> {
        let mut scanner = element.scanner();
        if let Some(other) = element.attribute("as") {
            if !scanner.at_end() {
                return Err(element.invalid("has both `as` and values of its own"));
            }
            let unknown = || element.invalid(format!("refers to {}, which is not declared", quoted(other)));
            return self.by_id.get(other).cloned().ok_or_else(unknown);
        }
        let mut ranges = Vec::new();
        while !scanner.at_end() {
            ranges.push(if symbolic { self.symbol(&mut scanner)? } else { bounded_range(&mut scanner)? });
            scanner.expect_gap()?;
        }
        if ranges.is_empty() {
            return Err(element.invalid("has no values"));
        }
        Ok(Domains::Same(Rc::new((Domain::from_ranges(ranges), symbolic))))
    }

    fn symbol(&mut self, scanner: &mut Scanner<'_>) -> Result<(i64, i64), ReadError> {
        let symbol = scanner.symbol().ok_or_else(|| scanner.expected("a symbol"))?;
        let Context { problem, symbols, .. } = self.context;
        let position = *symbols.entry(symbol.to_owned()).or_insert_with(|| {
            problem.symbols.push(symbol.to_owned());
            problem.symbols.len() as i64 - 1
        });
        Ok((position, position))
    }

    fn mixed(
        &mut self,
        array: &Element<'_>,
        id: &str,
        shape: &[usize],
        symbolic: bool,
    ) -> Result<Vec<Option<Values>>, ReadError> {
        array.allow_attributes(|key| key != "as")?;
        let mut cells = vec![None; shape.iter().product()];
        let mut others = None;
        for element in &array.children {
            if element.name != "domain" {
                return Err(element.unsupported(array.name));
            }
            element.allow_attributes(|key| key == "for" || key == "as")?;
            let Domains::Same(values) = self.domains(element, symbolic)? else {
                return Err(element.invalid("refers to an array with several domains"));
            };
            if let Some(id) = element.attribute("id") {
                self.by_id.insert(id.to_owned(), Domains::Same(values.clone()));
            }
            let mut scanner = Scanner::new(element.required("for")?, element.line);
            let assign = |cell: &mut Option<Values>| match cell.replace(values.clone()) {
                None => Ok(()),
                Some(_) => Err(element.invalid(format!("is for a cell of `{id}` that has a domain already"))),
            };
            while !scanner.at_end() {
                let mut start = scanner;
                match scanner.word() {
                    Some("others") if scanner.peek() != Some(b'[') => assign(&mut others)?,
                    Some(name) if name == id => {
                        let slice = Slice::parse(&mut scanner, id, shape)?;
                        slice.positions().try_for_each(|position| assign(&mut cells[position]))?;
                    }
                    _ => return Err(start.expected(&format!("cells of `{id}`, or `others`"))),
                }
            }
        }
        Ok(cells.into_iter().map(|cell| cell.or_else(|| others.clone())).collect())
    }
}

fn shape(array: &Element<'_>) -> Result<Vec<usize>, ReadError> {
    let mut scanner = Scanner::new(array.required("size")?, array.line);
    let mut shape = Vec::new();
    while shape.is_empty() || !scanner.at_end() {
        scanner.expect(b'[')?;
        shape.push(scanner.natural()?);
        scanner.expect(b']')?;
    }
    if shape.contains(&0) {
        return Err(array.invalid("has a size of 0"));
    }
    if shape.len() > DIMENSIONS {
        return Err(array.invalid(format!("has more dimensions than the limit of {DIMENSIONS}")));
    }
    Ok(shape)
}

fn bounded_range(scanner: &mut Scanner<'_>) -> Result<(i64, i64), ReadError> {
    let min = scanner.integer()?;
    let max = if scanner.eat_text("..") { scanner.integer()? } else { min };
    if min <= max { Ok((min, max)) } else { Err(scanner.invalid(format!("the range {min}..{max} is empty"))) }
}
