//! Finding the parts of a value by path.

use super::data::Node;
use super::describe::Field;
use super::value::Value;
use crate::error::{Error, Result, invalid};

#[derive(Clone, Copy)]
enum Step<'a> {
    Field(&'a str),
    Entry(usize),
}

fn parse(path: &str) -> Result<Vec<Step<'_>>> {
    let malformed = || invalid(path, "is not a path; write it as in `emitters[0].look.blend`");
    let mut steps = Vec::new();
    for part in path.split('.') {
        let mut pieces = part.split('[');
        let name = pieces.next().filter(|name| !name.is_empty()).ok_or_else(malformed)?;
        steps.push(Step::Field(name));
        for piece in pieces {
            let index = piece.strip_suffix(']').and_then(|digits| digits.parse().ok());
            steps.push(Step::Entry(index.ok_or_else(malformed)?));
        }
    }
    Ok(steps)
}

fn missing(path: &str, step: Step<'_>, node: &dyn Node) -> Error {
    let names: Vec<_> = node.fields().iter().map(|(field, _)| field.name).collect();
    let problem = match step {
        Step::Entry(index) => format!("does not exist: there is no entry {index}; count from 0"),
        Step::Field(name) if names.is_empty() => {
            format!("does not exist: what comes before `{name}` has no fields, or is not set")
        }
        Step::Field(name) => {
            format!("does not exist: in place of `{name}` there are {}", names.join(", "))
        }
    };
    invalid(path, problem)
}

fn find<'a>(root: &'a dyn Node, path: &str) -> Result<&'a dyn Node> {
    let mut node = root;
    for step in parse(path)? {
        let next = match step {
            Step::Entry(index) => node.entry(index),
            Step::Field(name) => {
                node.fields().into_iter().find(|(field, _)| field.name == name).map(|found| found.1)
            }
        };
        node = next.ok_or_else(|| missing(path, step, node))?;
    }
    Ok(node)
}

fn child_mut<'a>(node: &'a mut dyn Node, step: Step<'_>) -> Option<&'a mut dyn Node> {
    match step {
        Step::Entry(index) => node.entry_mut(index),
        Step::Field(name) => {
            node.fields_mut().into_iter().find(|(field, _)| field.name == name).map(|found| found.1)
        }
    }
}

pub fn get(root: &dyn Node, path: &str) -> Result<Value> {
    find(root, path).map(Node::read)
}

pub fn exists(root: &dyn Node, path: &str) -> bool {
    find(root, path).is_ok()
}

pub fn set(root: &mut dyn Node, path: &str, value: &Value) -> Result<()> {
    // Looking first gives the better message, and copies no shared mesh in vain.
    find(root, path)?;
    let node = parse(path)?.into_iter().try_fold(root, child_mut);
    let node = node.ok_or_else(|| invalid(path, "does not exist"))?;
    node.write(value).map_err(|wanted| invalid(path, format!("takes {wanted}")))
}

/// Every field with its path, each before its own fields.
pub fn list(root: &dyn Node) -> Vec<(String, &'static Field)> {
    let mut found = Vec::new();
    list_fields(root, "", &mut found);
    found
}

fn list_fields(node: &dyn Node, prefix: &str, found: &mut Vec<(String, &'static Field)>) {
    for (field, part) in node.fields() {
        let path = format!("{prefix}{}", field.name);
        found.push((path.clone(), field));
        if field.kind.has_fields() {
            list_fields(part, &format!("{path}."), found);
            for (index, entry) in (0..).map_while(|index| part.entry(index)).enumerate() {
                list_fields(entry, &format!("{path}[{index}]."), found);
            }
        }
    }
}
