//! RON as a tree that keeps every space and comment. It is for text that the library has accepted.

#[derive(Debug)]
pub struct Node<'a> {
    pub text: &'a str,
    /// A number, a string, or the name before a bracket.
    pub head: &'a str,
    pub body: Option<Body<'a>>,
}

#[derive(Debug)]
pub struct Body<'a> {
    /// From the head to the opening bracket.
    pub opening: &'a str,
    pub entries: Vec<Entry<'a>>,
    pub has_last_comma: bool,
    /// Before the closing bracket.
    pub tail: &'a str,
    pub closing: char,
}

#[derive(Debug)]
pub struct Entry<'a> {
    /// The space before it.
    pub gap: &'a str,
    /// The comments between that and the entry, with their space.
    pub comments: &'a str,
    /// Empty in a list or a tuple.
    pub name: &'a str,
    /// From the name to the value.
    pub label: &'a str,
    pub value: Node<'a>,
    pub before_comma: &'a str,
    /// A comment that ends its line.
    pub remark: &'a str,
}

impl<'a> Node<'a> {
    pub fn entries(&self) -> &[Entry<'a>] {
        self.body.as_ref().map_or(&[], |body| &body.entries)
    }

    pub fn field(&self, name: &str) -> Option<&Self> {
        self.entries().iter().find(|entry| entry.name == name).map(|entry| &entry.value)
    }

    pub fn is_list(&self) -> bool {
        self.body.as_ref().is_some_and(|body| body.closing == ']')
    }

    pub fn is_struct(&self) -> bool {
        let has_names = self.entries().iter().all(|entry| !entry.name.is_empty());
        self.body.is_some() && !self.is_list() && has_names
    }
}

fn is_space(character: char) -> bool {
    character.is_ascii_whitespace()
}

fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find(['\r', '\n']).unwrap_or(text.len()));
    }
    text.strip_prefix("/*")?;
    let mut depth = 0;
    let mut at = 0;
    loop {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => depth += 1,
            b"*/" => depth -= 1,
            _ => {
                at += 1;
                continue;
            }
        }
        at += 2;
        if depth == 0 {
            return Some(at);
        }
    }
}

/// The length of the string, number or name that the text begins with.
fn word_length(text: &str) -> Option<usize> {
    let raw = text.strip_prefix('r').map(|rest| rest.trim_start_matches('#'));
    if let Some(contents) = raw.and_then(|rest| rest.strip_prefix('"')) {
        let opening = text.len() - contents.len();
        let closing = format!("\"{}", "#".repeat(opening - 2));
        return Some(opening + contents.find(&closing)? + closing.len());
    }
    if text.starts_with('"') {
        let mut at = 1;
        while *text.as_bytes().get(at)? != b'"' {
            at += if text.as_bytes()[at] == b'\\' { 2 } else { 1 };
        }
        return Some(at + 1);
    }
    let in_word = |own: char| own.is_ascii_alphanumeric() || "_.-+#".contains(own);
    Some(text.find(|own| !in_word(own)).unwrap_or(text.len()))
}

/// Every comment in some text.
pub fn comments(mut text: &str) -> Vec<&str> {
    let mut found = Vec::new();
    while let Some(first) = text.chars().next() {
        let comment = comment_length(text);
        found.extend(comment.map(|length| &text[..length]));
        let length = comment.or(word_length(text)).unwrap_or(0);
        text = &text[length.max(first.len_utf8())..];
    }
    found
}

#[derive(Clone, Copy)]
struct Parser<'a>(&'a str);

impl<'a> Parser<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.0.split_at(length);
        self.0 = rest;
        taken
    }

    fn since(self, start: Self) -> &'a str {
        &start.0[..start.0.len() - self.0.len()]
    }

    fn eat(&mut self, mark: char) -> bool {
        self.0.strip_prefix(mark).inspect(|rest| self.0 = rest).is_some()
    }

    fn space(&mut self) -> &'a str {
        self.take(self.0.len() - self.0.trim_start_matches(is_space).len())
    }

    fn trivia(&mut self) -> &'a str {
        let start = *self;
        self.space();
        while let Some(length) = comment_length(self.0) {
            self.take(length);
            self.space();
        }
        self.since(start)
    }

    /// Takes the trivia before one of these marks, and the mark, or else nothing.
    fn up_to(&mut self, marks: &[char]) -> Option<(&'a str, char)> {
        let mut ahead = *self;
        let trivia = ahead.trivia();
        let mark = marks.iter().copied().find(|&mark| ahead.eat(mark))?;
        *self = ahead;
        Some((trivia, mark))
    }

    fn remark(&mut self) -> &'a str {
        let rest = self.0.trim_start_matches([' ', '\t']);
        let comment = comment_length(rest).filter(|_| rest.starts_with("//"));
        self.take(comment.map_or(0, |length| self.0.len() - rest.len() + length))
    }

    fn node(&mut self) -> Option<Node<'a>> {
        let start = *self;
        let head = self.take(word_length(self.0)?);
        let body = match self.up_to(&['(', '[']) {
            Some((_, '(')) => Some(self.body(self.since(start), ')')?),
            Some(_) => Some(self.body(self.since(start), ']')?),
            None if head.is_empty() => return None,
            None => None,
        };
        Some(Node { text: self.since(start), head, body })
    }

    fn body(&mut self, opening: &'a str, closing: char) -> Option<Body<'a>> {
        let mut entries = Vec::new();
        let mut has_last_comma = false;
        loop {
            if let Some((tail, _)) = self.up_to(&[closing]) {
                return Some(Body { opening, entries, has_last_comma, tail, closing });
            }
            let gap = self.space();
            let comments = self.trivia();
            let start = *self;
            let mut name = self.take(word_length(self.0)?);
            if self.up_to(&[':']).is_some() {
                self.trivia();
            } else {
                name = "";
                *self = start;
            }
            let label = self.since(start);
            let value = self.node()?;
            let comma = self.up_to(&[',']);
            has_last_comma = comma.is_some();
            let before_comma = comma.map_or("", |(trivia, _)| trivia);
            let remark = self.remark();
            entries.push(Entry { gap, comments, name, label, value, before_comma, remark });
        }
    }
}

pub struct Tree<'a> {
    pub before: &'a str,
    pub root: Node<'a>,
    pub after: &'a str,
}

impl<'a> Tree<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let start = Parser(text);
        let mut parser = start;
        // Attributes, such as `#![enable(implicit_some)]`.
        while parser.up_to(&['#']).is_some() {
            parser.take(parser.0.find(']')? + 1);
        }
        parser.trivia();
        Some(Self { before: parser.since(start), root: parser.node()?, after: parser.0 })
    }
}
