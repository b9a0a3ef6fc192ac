//! Carries a change of an effect over to the text that a person wrote.
//!
//! The library writes the effect as it was and as it is. Only where those two differ is the
//! person's text touched.

use std::cmp::Reverse;

use super::print::{INDENT, print};
use super::syntax::{Body, Entry, Node, comments};

/// Longer lists are data, whose entries are matched by their places alone.
const MOST_MATCHED: usize = 64;

/// `own` is what the person wrote for `old`, which is `None` for a default. `line` starts a line as
/// far in as theirs.
pub fn patch(own: &Node<'_>, old: Option<&Node<'_>>, new: &Node<'_>, line: &str) -> String {
    if old.is_some_and(|old| old.text == new.text) {
        return own.text.to_owned();
    }
    let is_alike = old.unwrap_or(own).head == new.head && own.is_list() == new.is_list();
    let earlier = old.map_or(&[][..], Node::entries);
    let [own_count, new_count] = [own, new].map(|node| node.entries().len());
    match &own.body {
        Some(body) if own.head == "Some" && own_count == 1 && new.head != "None" => {
            let mut writer = Writer::new(body, line);
            let inner = &body.entries[0];
            writer.keep(inner, &patch(&inner.value, old, new, line));
            writer.finish()
        }
        Some(body) if is_alike && own.is_struct() && new.is_struct() && own_count > 0 => {
            patch_fields(body, old, new, line)
        }
        Some(body)
            if is_alike && !own.is_struct() && own_count == earlier.len() && own_count > 0 =>
        {
            let is_whole = own.is_list() || (own_count == new_count && !new.is_struct());
            if is_whole { patch_entries(body, earlier, new, line) } else { replace(own, new, line) }
        }
        _ => replace(own, new, line),
    }
}

fn replace(own: &Node<'_>, new: &Node<'_>, line: &str) -> String {
    let kept: String = comments(own.text).iter().map(|text| format!("{text}{line}")).collect();
    kept + &print(new, line, 20)
}

fn patch_fields(own: &Body<'_>, old: Option<&Node<'_>>, new: &Node<'_>, line: &str) -> String {
    let mut writer = Writer::new(own, line);
    let is_written = |name: &str| own.entries.iter().any(|entry| entry.name == name);
    // A new field goes after the one that the library puts before it.
    let add_after = |writer: &mut Writer<'_>, name: Option<&str>| {
        let start = name.and_then(|name| new.entries().iter().position(|own| own.name == name));
        let later = new.entries().iter().skip(start.map_or(0, |index| index + 1));
        for entry in later.take_while(|entry| !is_written(entry.name)) {
            if old
                .and_then(|old| old.field(entry.name))
                .is_none_or(|old| old.text != entry.value.text)
            {
                writer.add(entry);
            }
        }
    };
    add_after(&mut writer, None);
    for entry in &own.entries {
        let before = old.and_then(|old| old.field(entry.name));
        match new.field(entry.name) {
            Some(after) => {
                writer.keep(entry, &patch(&entry.value, before, after, &writer.line));
                add_after(&mut writer, Some(entry.name));
            }
            None if before.is_none() => writer.keep(entry, entry.value.text),
            None => writer.remove(entry),
        }
    }
    writer.finish()
}

fn likeness(old: &Node<'_>, new: &Node<'_>) -> usize {
    if old.text == new.text {
        return usize::MAX;
    }
    let shared = new.entries().iter().filter(|entry| {
        old.entries().iter().any(|own| own.name == entry.name && own.value.text == entry.value.text)
    });
    shared.map(|entry| if entry.name == "name" { 1000 } else { 1 }).sum()
}

/// For each new entry, the old one that it comes from.
fn origins(old: &[Entry<'_>], new: &Node<'_>) -> Vec<Option<usize>> {
    let entries = new.entries();
    if !new.is_list() || old.len().max(entries.len()) > MOST_MATCHED {
        return (0..entries.len()).map(|index| (index < old.len()).then_some(index)).collect();
    }
    let mut pairs: Vec<_> =
        (0..old.len()).flat_map(|from| (0..entries.len()).map(move |to| (from, to))).collect();
    pairs.sort_by_cached_key(|&(from, to)| {
        (Reverse(likeness(&old[from].value, &entries[to].value)), from.abs_diff(to))
    });
    let mut origins = vec![None; entries.len()];
    for (from, to) in pairs {
        if origins[to].is_none() && !origins.contains(&Some(from)) {
            origins[to] = Some(from);
        }
    }
    origins
}

/// The comments of an entry move and go with it.
fn patch_entries(own: &Body<'_>, old: &[Entry<'_>], new: &Node<'_>, line: &str) -> String {
    let mut writer = Writer::new(own, line);
    for (index, (entry, origin)) in new.entries().iter().zip(origins(old, new)).enumerate() {
        // Lines break where they did.
        writer.gap = own.entries.get(index).map(|entry| entry.gap);
        match origin {
            Some(from) => {
                let own = &own.entries[from];
                let value = patch(&own.value, Some(&old[from].value), &entry.value, &writer.line);
                writer.keep(own, &value);
            }
            None => writer.add(entry),
        }
    }
    writer.finish()
}

fn breaks_line(space: &str) -> bool {
    space.trim_start_matches([' ', '\t']).starts_with(['\r', '\n'])
}

/// Puts a body together again.
struct Writer<'a> {
    body: &'a Body<'a>,
    text: String,
    /// Starts a line among the entries.
    line: String,
    outer_line: &'a str,
    /// For the next entry, in place of its own.
    gap: Option<&'a str>,
    /// Where the comma of the last entry is.
    last_comma: Option<usize>,
    /// Whether a comment runs to the end of the present line.
    is_in_comment: bool,
}

impl<'a> Writer<'a> {
    fn new(body: &'a Body<'a>, outer_line: &'a str) -> Self {
        let newline = outer_line.trim_end_matches([' ', '\t']);
        let broken = body.entries.iter().find(|entry| breaks_line(entry.gap));
        let indent = broken.and_then(|entry| entry.gap.rsplit(['\r', '\n']).next());
        let line = indent.map_or(format!("{outer_line}{INDENT}"), |own| format!("{newline}{own}"));
        let text = body.opening.to_owned();
        Self { body, text, line, outer_line, gap: None, last_comma: None, is_in_comment: false }
    }

    fn begin(&mut self, own_gap: &str) {
        let gap = self.gap.take().unwrap_or(own_gap);
        let must_break = std::mem::take(&mut self.is_in_comment) && !breaks_line(gap);
        self.text += if must_break { &self.line } else { gap };
    }

    fn end(&mut self, remark: &str) {
        self.last_comma = Some(self.text.len());
        self.text += &format!(",{remark}");
        self.is_in_comment = !remark.is_empty();
    }

    fn keep(&mut self, entry: &Entry<'_>, value: &str) {
        let is_displaced = entry.gap.is_empty() && self.last_comma.is_some();
        let was_first = std::ptr::eq(entry, &self.body.entries[0]);
        self.begin(if is_displaced && was_first { " " } else { entry.gap });
        self.text += &[entry.comments, entry.label, value, entry.before_comma].concat();
        self.end(entry.remark);
    }

    fn add(&mut self, entry: &Entry<'_>) {
        let has_lines = self.body.entries.iter().any(|entry| breaks_line(entry.gap));
        let label = if entry.name.is_empty() { String::new() } else { format!("{}: ", entry.name) };
        let value = print(&entry.value, &self.line, label.len());
        let gap =
            if has_lines { self.line.clone() } else { " ".repeat(self.last_comma.iter().len()) };
        self.begin(&gap);
        self.text += &(label + &value);
        self.end("");
    }

    /// For a field that has its default again. Its comments stay.
    fn remove(&mut self, entry: &'a Entry<'a>) {
        let all = [entry.comments, entry.label, entry.value.text, entry.before_comma, entry.remark];
        for comment in all.into_iter().flat_map(comments) {
            self.text += &format!("{}{comment}", self.line);
            self.is_in_comment = true;
        }
        if breaks_line(entry.gap) || (self.last_comma.is_none() && self.gap.is_none()) {
            self.gap = Some(entry.gap);
        }
    }

    fn finish(mut self) -> String {
        if let Some(at) = self.last_comma.filter(|_| !self.body.has_last_comma) {
            self.text.remove(at);
        }
        if self.is_in_comment && !breaks_line(self.body.tail) {
            self.text += self.outer_line;
        }
        format!("{}{}{}", self.text, self.body.tail, self.body.closing)
    }
}
