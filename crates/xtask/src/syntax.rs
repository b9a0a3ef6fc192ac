//! Reading Rust tokens, whether in code, in a `use` or inside a macro.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::Attribute;

/// A path as it is written.
#[derive(Clone)]
pub struct WrittenPath {
    /// A glob ends in `*`.
    pub segments: Vec<String>,
    /// The name that a `use` of this path binds.
    pub name: String,
    pub line: usize,
}

pub fn is_punct(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == character)
}

pub fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

/// `text` is written without spaces, as in `cfg(test)`.
pub fn has_attribute(attributes: &[Attribute], text: &str) -> bool {
    attributes.iter().any(|it| it.meta.to_token_stream().to_string().replace(' ', "") == text)
}

/// Every path, with `a::{b, c}` spelled out as `a::b` and `a::c`. A lone name is a path too.
pub fn find_paths(stream: TokenStream) -> Vec<WrittenPath> {
    let mut found = Vec::new();
    scan(stream, &[], &mut found);
    found
}

fn scan(stream: TokenStream, prefix: &[String], found: &mut Vec<WrittenPath>) {
    let tokens: Vec<_> = stream.into_iter().collect();
    let mut rest = tokens.as_slice();
    while let [first, after @ ..] = rest {
        rest = match (first, after) {
            // The path in `pub(in crate::view)` imports nothing.
            (_, [TokenTree::Group(scope), after @ ..])
                if is_word(first, "pub") && scope.delimiter() == Delimiter::Parenthesis =>
            {
                after
            }
            (TokenTree::Group(group), _) => {
                scan(group.stream(), prefix, found);
                after
            }
            (TokenTree::Ident(_), _) => read_path(rest, prefix.to_vec(), found),
            _ if is_punct(first, '*') && !prefix.is_empty() => {
                read_path(rest, prefix.to_vec(), found)
            }
            _ => after,
        };
    }
}

/// Reads the rest of a path that begins with `segments`, and returns the tokens after it.
fn read_path<'a>(
    tokens: &'a [TokenTree],
    mut segments: Vec<String>,
    found: &mut Vec<WrittenPath>,
) -> &'a [TokenTree] {
    let (first, mut rest) = tokens.split_first().expect("the caller has seen a token");
    if let TokenTree::Group(branches) = first {
        scan(branches.stream(), &segments, found);
        return rest;
    }
    // `a::{self}` is `a`.
    if segments.is_empty() || !is_word(first, "self") {
        segments.push(first.to_string());
    }
    let mut name = segments[segments.len() - 1].clone();
    match rest {
        [a, b, next, ..] if is_punct(a, ':') && is_punct(b, ':') && !is_punct(next, '<') => {
            return read_path(&rest[2..], segments, found);
        }
        [keyword, TokenTree::Ident(alias), ..] if is_word(keyword, "as") => {
            name = alias.to_string();
            // Outside a `use` this is a cast, whose type may be a path of its own.
            if rest.get(2).is_none_or(|next| !is_punct(next, ':')) {
                rest = &rest[2..];
            }
        }
        _ => {}
    }
    found.push(WrittenPath { segments, name, line: first.span().start().line });
    rest
}
