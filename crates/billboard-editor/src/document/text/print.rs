//! Lays out new values as a person would write them.

use super::syntax::{Entry, Node};

const WIDTH: usize = 100;
pub const INDENT: &str = "    ";

fn label(entry: &Entry<'_>) -> String {
    if entry.name.is_empty() { String::new() } else { format!("{}: ", entry.name) }
}

fn flat(node: &Node<'_>) -> String {
    let Some(body) = &node.body else {
        return node.head.strip_suffix(".0").unwrap_or(node.head).to_owned();
    };
    let entries: Vec<_> = body.entries.iter().map(|own| label(own) + &flat(&own.value)).collect();
    format!("{}{}{}", body.opening, entries.join(", "), body.closing)
}

/// `line` starts a line as far in as the one on which the value begins, and `taken` columns come
/// between that and the value.
pub fn print(node: &Node<'_>, line: &str, taken: usize) -> String {
    let flat = flat(node);
    let Some(body) = node.body.as_ref().filter(|_| line.len() + taken + flat.len() > WIDTH) else {
        return flat;
    };
    let inner = format!("{line}{INDENT}");
    let mut text = body.opening.to_owned();
    let mut column = WIDTH;
    for entry in &body.entries {
        let label = label(entry);
        let value = print(&entry.value, &inner, label.len());
        // Keys and points share lines.
        if node.is_list() && !entry.value.is_struct() && column + value.len() + 2 <= WIDTH {
            text.push(' ');
        } else {
            text += &inner;
            column = inner.len();
        }
        text += &format!("{label}{value},");
        column += value.len() + 2;
    }
    format!("{text}{line}{}", body.closing)
}
