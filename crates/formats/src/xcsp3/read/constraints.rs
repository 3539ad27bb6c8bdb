//! `<constraints>`: blocks, groups, slides and constraints that stand alone.

use std::borrow::Cow;

use clauseway_model::{Constraint, Origin};

use super::context::Context;
use super::lower::{self, Lower};
use super::row::{Read, Row, flag, integer_attribute};
use super::template::Template;
use super::term::{self, Term};
use crate::ReadError;
use crate::xcsp3::xml::{Element, XmlReader};

pub(super) fn read(xml: &mut XmlReader<'_>, section: &Element<'_>, context: &mut Context) -> Read<()> {
    section.allow_attributes(|_| false)?;
    let mut parents = vec![section.name];
    while let Some(&parent) = parents.last() {
        let Some(element) = xml.child()? else {
            parents.pop();
            continue;
        };
        let origin = Origin::new(element.attribute("id").map(str::to_owned), element.line);
        match element.name {
            "block" => {
                element.allow_attributes(|_| false)?;
                parents.push(element.name);
            }
            "group" => group(xml, &element, context)?,
            "slide" => {
                let constraint = slide(xml, &element, context)?;
                context.problem.add_constraint(constraint).origin = origin;
            }
            _ => {
                let pattern = Pattern::read(xml, element, parent, context)?;
                let constraint = pattern.apply(context, &[], pattern.template.element.line)?;
                context.problem.add_constraint(constraint).origin = origin;
            }
        }
    }
    Ok(())
}

/// A constraint's template, with the way to lower it.
struct Pattern<'a> {
    template: Template<'a>,
    lower: Lower,
}

impl<'a> Pattern<'a> {
    fn read(
        xml: &mut XmlReader<'a>,
        element: Element<'a>,
        parent: &str,
        context: &mut Context,
    ) -> Read<Self> {
        let (grammar, lower) = lower::kind(element.name).ok_or_else(|| element.unsupported(parent))?;
        Ok(Self { template: Template::new(xml.complete(element, 1)?, &grammar, context)?, lower })
    }

    fn apply(&self, context: &Context, arguments: &[Cow<'_, Term>], line: u64) -> Read<Constraint> {
        let Template { parameters, has_rest, .. } = self.template;
        let row = Row { context, template: &self.template, arguments, line };
        if arguments.len() < parameters || (arguments.len() > parameters && !has_rest) {
            return Err(row.invalid(format!("takes {parameters} arguments, but gets {}", arguments.len())));
        }
        if has_rest && arguments.is_empty() && line == self.template.element.line {
            return Err(row.invalid("has `%...` but no arguments"));
        }
        let constraint = (self.lower)(row)?;
        self.template.check_all_used()?;
        Ok(constraint)
    }

    /// The items of terms that stand outside the template; holes of arrays are left out.
    fn arguments<'t>(
        &'t self,
        context: &'t Context,
        terms: &'t [Term],
        line: u64,
    ) -> Read<Vec<Cow<'t, Term>>> {
        let mut items = Row { line, ..Row::alone(context, &self.template) }.items(terms)?;
        items.retain(|item| !matches!(**item, Term::Hole));
        Ok(items)
    }
}

/// The terms of `<args>` or of a slide's `<list>`, where parameters have no meaning.
fn closed_terms(element: &Element<'_>, context: &Context) -> Read<Vec<Term>> {
    if element.text.contains('%') {
        return Err(element.invalid("has a parameter, which only a template may have"));
    }
    term::parse(element.scanner(), context, false)
}

fn group(xml: &mut XmlReader<'_>, group: &Element<'_>, context: &mut Context) -> Read<()> {
    group.allow_attributes(|_| false)?;
    let first = xml.child()?.filter(|first| first.name != "args");
    let first = first.ok_or_else(|| group.invalid("does not start with a constraint"))?;
    let pattern = Pattern::read(xml, first, group.name, context)?;
    let id = group.attribute("id").or(pattern.template.element.attribute("id"));
    let mut rows = 0;
    while let Some(args) = xml.child()? {
        if args.name != "args" {
            return Err(args.unsupported(group.name));
        }
        args.allow_attributes(|_| false)?;
        let args = xml.complete(args, 0)?;
        let terms = closed_terms(&args, context)?;
        let constraint =
            pattern.apply(context, &pattern.arguments(context, &terms, args.line)?, args.line)?;
        let id = args.attribute("id").map(str::to_owned).or_else(|| id.map(|id| format!("{id}[{rows}]")));
        context.problem.add_constraint(constraint).origin = Origin::new(id, args.line);
        rows += 1;
    }
    if rows == 0 { Err(group.invalid("has no <args>")) } else { Ok(()) }
}

fn slide(xml: &mut XmlReader<'_>, slide: &Element<'_>, context: &mut Context) -> Read<Constraint> {
    slide.allow_attributes(|key| key == "circular")?;
    let circular = flag(slide, "circular")?.unwrap_or(false);
    let (mut lists, mut pattern) = (Vec::new(), None);
    while let Some(child) = xml.child()? {
        match child.name {
            "list" => {
                child.allow_attributes(|key| key == "offset" || key == "collect")?;
                let list = xml.complete(child, 0)?;
                lists.push((closed_terms(&list, context)?, list));
            }
            _ if pattern.is_none() => pattern = Some(Pattern::read(xml, child, slide.name, context)?),
            _ => return Err(child.invalid("is a second constraint in one <slide>")),
        }
    }
    let pattern = pattern.filter(|_| !lists.is_empty());
    let pattern = pattern.ok_or_else(|| slide.invalid("needs a <list> and a constraint"))?;

    // A single list fills all the parameters; several give one each.
    let usual_width = if lists.len() == 1 { pattern.template.parameters.max(1) } else { 1 };
    let mut tracks = Vec::new();
    for (terms, list) in &lists {
        let items = pattern.arguments(context, terms, list.line)?;
        tracks.push(Track {
            items,
            offset: positive(list, "offset", 1)?,
            width: positive(list, "collect", usual_width)?,
        });
    }
    let windows = tracks.iter().map(|track| track.windows(circular)).min().unwrap_or(0);
    if windows < tracks[0].windows(circular) {
        return Err(slide.invalid("has a list that runs out before the first one does"));
    }
    let width = tracks.iter().map(|track| track.width).fold(0, usize::saturating_add);
    context.spend(windows.saturating_mul(width), slide.line)?;
    let window = |number| {
        let arguments: Vec<_> = tracks.iter().flat_map(|track| track.window(number)).collect();
        pattern.apply(context, &arguments, slide.line)
    };
    (0..windows).map(window).collect::<Read<_>>().map(Constraint::All)
}

/// One list of a slide.
struct Track<'a> {
    items: Vec<Cow<'a, Term>>,
    offset: usize,
    width: usize,
}

impl Track<'_> {
    fn windows(&self, circular: bool) -> usize {
        let starts =
            if circular { self.items.len() } else { (self.items.len() + 1).saturating_sub(self.width) };
        starts.div_ceil(self.offset)
    }

    fn window(&self, number: usize) -> impl Iterator<Item = Cow<'_, Term>> {
        let positions = (number * self.offset..).take(self.width);
        positions.map(|position| Cow::Borrowed(&*self.items[position % self.items.len()]))
    }
}

fn positive(list: &Element<'_>, key: &str, default: usize) -> Result<usize, ReadError> {
    let value = integer_attribute(list, key)?.map_or(Ok(default), usize::try_from);
    value.ok().filter(|&value| value > 0).ok_or_else(|| list.invalid(format!("needs a positive `{key}`")))
}
