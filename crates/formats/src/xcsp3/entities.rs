//! XML entities. Only those that a file spells out itself are expanded; nothing is ever fetched.

use quick_xml::escape::resolve_xml_entity;
use rustc_hash::FxHashMap;

use crate::error::quoted;
use crate::{ReadError, limits};

/// How deeply entities may refer to each other.
const DEPTH: usize = 16;

#[derive(Default)]
pub(super) struct Entities {
    /// Each entity's text; `None` if it is outside the file.
    declared: FxHashMap<String, Option<String>>,
    expanded_bytes: usize,
}

impl Entities {
    /// Takes the entities from the content of a `<!DOCTYPE>`.
    pub fn declare(&mut self, mut doctype: &str, line: u64) -> Result<(), ReadError> {
        while let Some((_, declaration)) = doctype.split_once("<!") {
            doctype = declaration;
            if declaration.starts_with("--") {
                doctype = declaration.split_once("-->").map_or("", |(_, rest)| rest);
            } else if declaration.starts_with("ATTLIST") {
                return Err(ReadError::unsupported(line, "<!ATTLIST> is not supported"));
            } else if let Some(entity) = declaration.strip_prefix("ENTITY") {
                let (name, definition) =
                    entity.trim_start().split_once(char::is_whitespace).unwrap_or_default();
                let definition = definition.trim_start();
                let quote = definition.chars().next().filter(|quote| "\"'".contains(*quote));
                let literal = quote.and_then(|quote| definition[1..].split_once(quote));
                doctype = literal.map_or(definition, |(_, rest)| rest);
                self.declared.entry(name.to_owned()).or_insert(literal.map(|(text, _)| text.to_owned()));
            }
        }
        Ok(())
    }

    /// The text with every reference replaced.
    pub fn expand(&mut self, text: &str, line: u64) -> Result<String, ReadError> {
        let mut expansion = Expansion { declared: &self.declared, spent: &mut self.expanded_bytes, line };
        let mut expanded = String::new();
        expansion.append(text, 0, &mut expanded)?;
        Ok(expanded)
    }
}

struct Expansion<'a> {
    declared: &'a FxHashMap<String, Option<String>>,
    spent: &'a mut usize,
    line: u64,
}

impl Expansion<'_> {
    fn append(&mut self, mut text: &str, depth: usize, out: &mut String) -> Result<(), ReadError> {
        while let Some((before, reference)) = text.split_once('&') {
            out.push_str(before);
            let (name, rest) = (reference.split_once(';'))
                .ok_or_else(|| ReadError::invalid(self.line, "malformed XML: an `&` lacks its `;`"))?;
            text = rest;
            match (resolve_xml_entity(name), character(name)) {
                (Some(predefined), _) => out.push_str(predefined),
                (None, Some(character)) => out.push(character),
                (None, None) => self.append_declared(name, depth, out)?,
            }
        }
        out.push_str(text);
        Ok(())
    }

    fn append_declared(&mut self, name: &str, depth: usize, out: &mut String) -> Result<(), ReadError> {
        let line = self.line;
        let about = |cause: &str| format!("the entity {} {cause}", quoted(name));
        let text = match self.declared.get(name) {
            None => return Err(ReadError::invalid(line, about("is not declared"))),
            Some(None) => return Err(ReadError::unsupported(line, about("is external, and is never read"))),
            Some(Some(text)) => text,
        };
        *self.spent += text.len();
        if depth >= DEPTH || *self.spent > limits::ENTITY_BYTES {
            let limit =
                format!("expands past the limit of {DEPTH} levels or {} MiB", limits::ENTITY_BYTES >> 20);
            return Err(ReadError::invalid(line, about(&limit)));
        }
        if text.contains('<') {
            return Err(ReadError::unsupported(line, about("holds markup, which is not supported")));
        }
        self.append(text, depth + 1, out)
    }
}

fn character(name: &str) -> Option<char> {
    let code = name.strip_prefix('#')?;
    let code = code.strip_prefix('x').map_or_else(|| code.parse(), |hex| u32::from_str_radix(hex, 16));
    char::from_u32(code.ok()?).filter(|&character| character != '\0')
}
