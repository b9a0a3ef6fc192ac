//! Parses values. A function that returns `None` has met something else.

use super::value::Value;
use crate::limits::MAX_NESTING;

#[derive(Clone, Copy)]
pub struct Parser<'a> {
    pub rest: &'a str,
}

impl<'a> Parser<'a> {
    /// Skips white space and comments.
    pub fn skip_blanks(&mut self) {
        loop {
            self.rest = self.rest.trim_start();
            if !self.rest.starts_with(';') {
                return;
            }
            self.skip_line();
        }
    }

    pub fn skip_line(&mut self) {
        self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
    }

    /// Takes this sign if it comes next.
    pub fn takes(&mut self, sign: char) -> bool {
        self.skip_blanks();
        self.rest.strip_prefix(sign).inspect(|rest| self.rest = rest).is_some()
    }

    pub fn expect(&mut self, sign: char) -> Option<()> {
        self.takes(sign).then_some(())
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> Option<&'a str> {
        self.skip_blanks();
        let end = self.rest.find(|letter| !belongs(letter)).unwrap_or(self.rest.len());
        let taken;
        (taken, self.rest) = self.rest.split_at(end);
        (end > 0).then_some(taken)
    }

    /// A name or a number.
    pub fn word(&mut self) -> Option<&'a str> {
        self.take_while(|letter| letter.is_alphanumeric() || "_.+-".contains(letter))
    }

    /// A property's name, which can hold slashes or stand in quotes.
    pub fn key(&mut self) -> Option<String> {
        if self.takes('"') {
            return self.rest_of_text();
        }
        self.take_while(|letter| !letter.is_whitespace() && letter != '=').map(str::to_owned)
    }

    fn rest_of_text(&mut self) -> Option<String> {
        let mut text = String::new();
        let mut letters = self.rest.chars();
        loop {
            match letters.next()? {
                '"' => break,
                '\\' => text.push(match letters.next()? {
                    'n' => '\n',
                    't' => '\t',
                    'r' => '\r',
                    kind @ ('u' | 'U') => {
                        let digits: String =
                            letters.by_ref().take(if kind == 'u' { 4 } else { 6 }).collect();
                        let code = u32::from_str_radix(&digits, 16).ok()?;
                        char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)
                    }
                    other => other,
                }),
                other => text.push(other),
            }
        }
        self.rest = letters.as_str();
        Some(text)
    }

    /// Calls `entry` for each up to the closing sign. `Object(…)` has colons between some.
    fn entries(
        &mut self,
        close: char,
        mut entry: impl FnMut(&mut Self) -> Option<()>,
    ) -> Option<()> {
        while !self.takes(close) {
            entry(self)?;
            if !self.takes(',') && !self.takes(':') {
                return self.expect(close);
            }
        }
        Some(())
    }

    fn list(&mut self, close: char, depth: usize) -> Option<Vec<Value>> {
        let mut list = Vec::new();
        self.entries(close, |parser| parser.value(depth + 1).map(|value| list.push(value)))?;
        Some(list)
    }

    pub fn value(&mut self, depth: usize) -> Option<Value> {
        if depth > MAX_NESTING {
            return None;
        }
        // These mark a name and a node path.
        let _ = self.takes('&') || self.takes('^') || self.takes('@');
        if self.takes('"') {
            return self.rest_of_text().map(Value::Text);
        }
        if self.takes('[') {
            return self.list(']', depth).map(Value::List);
        }
        if self.takes('{') {
            let mut parts = self.list('}', depth)?.into_iter();
            return Some(Value::Dictionary(
                std::iter::from_fn(|| parts.next().zip(parts.next())).collect(),
            ));
        }
        match self.word()? {
            "null" | "nil" => Some(Value::Null),
            "true" => Some(Value::Bool(true)),
            "false" => Some(Value::Bool(false)),
            word => number(word).map(Value::Number).or_else(|| self.constructor(word, depth)),
        }
    }

    fn constructor(&mut self, name: &str, depth: usize) -> Option<Value> {
        // The types of a typed array or dictionary.
        if let Some(rest) = self.rest.strip_prefix('[') {
            self.rest = rest;
            self.list(']', depth)?;
        }
        if !self.takes('(') {
            // Only the name of a type stands alone.
            return (depth > 0).then(|| Value::Text(name.to_owned()));
        }
        // Packed arrays can be long, so numbers are tried first and kept small.
        let start = *self;
        let mut numbers = Vec::new();
        let next =
            |parser: &mut Self| parser.word().and_then(number).map(|own| numbers.push(own as f32));
        if self.entries(')', next).is_some() {
            return Some(Value::Numbers(name.to_owned(), numbers));
        }
        *self = start;
        Some(Value::Call(name.to_owned(), self.list(')', depth)?))
    }
}

fn number(word: &str) -> Option<f64> {
    if word == "inf_neg" { Some(f64::NEG_INFINITY) } else { word.parse().ok() }
}
