//! A file as its sections.

use std::collections::BTreeMap;

use super::parser::Parser;
use super::value::Value;

/// Each fault can cost a pass over the rest of the file.
const MOST_FAULTS: usize = 32;

/// A heading in brackets, and the properties below it.
#[derive(Debug, Default)]
pub struct Section {
    pub tag: String,
    pub attributes: BTreeMap<String, Value>,
    pub properties: BTreeMap<String, Value>,
}

impl Section {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.get(name)?.text()
    }
}

/// The first section is the file's own heading. A value that cannot be parsed is kept as broken.
pub fn parse(bytes: &[u8]) -> Result<Vec<Section>, String> {
    if bytes.starts_with(b"RSRC") || bytes.starts_with(b"RSCC") {
        return Err("is binary; save it as text (.tscn or .tres) in Godot".into());
    }
    let text = String::from_utf8_lossy(bytes);
    let text = text.trim_start_matches('\u{feff}');
    let mut parser = Parser { rest: text };
    let first = parser.expect('[').and_then(|()| heading(&mut parser));
    let mut sections = vec![check_first(first)?];
    let mut faults = 0;
    loop {
        parser.skip_blanks();
        if parser.rest.is_empty() {
            return Ok(sections);
        }
        let start = parser;
        let line = || text[..text.len() - start.rest.len()].matches('\n').count() + 1;
        if parser.takes('[') {
            let broken =
                || format!("has a broken heading on line {}; save it again in Godot", line());
            sections.push(heading(&mut parser).ok_or_else(broken)?);
            continue;
        }
        let key = parser.key().filter(|_| parser.takes('='));
        let value = key.as_ref().and_then(|_| parser.value(0)).unwrap_or_else(|| {
            faults += 1;
            parser = start;
            skip_to_next_entry(&mut parser);
            Value::Broken(line())
        });
        if faults > MOST_FAULTS {
            return Err(format!(
                "cannot be understood from line {} on; save it again in Godot",
                line()
            ));
        }
        if let Some((key, section)) = key.zip(sections.last_mut()) {
            section.properties.insert(key, value);
        }
    }
}

fn heading(parser: &mut Parser<'_>) -> Option<Section> {
    let mut section = Section { tag: parser.word()?.to_owned(), ..Section::default() };
    while !parser.takes(']') {
        let name = parser.word()?.to_owned();
        parser.expect('=')?;
        section.attributes.insert(name, parser.value(0)?);
    }
    Some(section)
}

fn check_first(section: Option<Section>) -> Result<Section, String> {
    let section = section.filter(|own| matches!(own.tag.as_str(), "gd_scene" | "gd_resource"));
    let section = section.ok_or("is not a Godot text scene or resource; give a .tscn file")?;
    match section.attributes.get("format").and_then(Value::number) {
        Some(..3.0) => Err("is from Godot 3; open and save it in Godot 4 first".into()),
        _ => Ok(section),
    }
}

/// Goes on to the next line that looks like a property or a heading.
fn skip_to_next_entry(parser: &mut Parser<'_>) {
    loop {
        parser.skip_line();
        let line = parser.rest.split('\n').next().unwrap_or_default();
        let is_name =
            |name: &str| name.chars().all(|own| own.is_alphanumeric() || "_/".contains(own));
        let is_property = line.split_once(" = ").is_some_and(|(name, _)| is_name(name));
        let headings = ["[node ", "[sub_resource ", "[ext_resource ", "[resource]"];
        if parser.rest.is_empty() || is_property || headings.iter().any(|own| line.starts_with(own))
        {
            return;
        }
    }
}
