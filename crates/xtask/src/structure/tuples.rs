//! Finds tuples that bundle statements or arguments.
//!
//! It reads tokens and not a syntax tree, so that it also sees the code inside macros.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::syntax::{is_punct, is_word};

const STATEMENT: &str = "a tuple is assigned to a tuple; write one statement for each value";
const PARAMETER: &str = "a parameter is a tuple pattern; pass each value alone, or in a struct";

/// The line of each such tuple, and what to write instead.
pub fn find(stream: TokenStream) -> Vec<(usize, &'static str)> {
    let tokens: Vec<_> = stream.into_iter().collect();
    let mut found = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        // After a colon the tuple is a type, as in `let size: (u32, u32) = (1, 2)`.
        let is_type = index > 0 && is_punct(&tokens[index - 1], ':');
        if !is_type && assigns_tuple(&tokens[index..]) {
            found.push((token.span().start().line, STATEMENT));
        }
        if is_word(token, "fn") {
            for pair in parameters(&tokens[index..]).windows(2) {
                if is_tuple(&pair[0]) && is_punct(&pair[1], ':') {
                    found.push((pair[0].span().start().line, PARAMETER));
                }
            }
        }
        if let TokenTree::Group(group) = token {
            found.extend(find(group.stream()));
        }
    }
    found
}

fn in_parentheses(token: &TokenTree) -> Option<TokenStream> {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis => {
            Some(group.stream())
        }
        _ => None,
    }
}

fn is_tuple(token: &TokenTree) -> bool {
    in_parentheses(token).is_some_and(|inside| inside.into_iter().any(|it| is_punct(&it, ',')))
}

/// Whether the tokens begin with `(a, b) = (x, y)`, with or without a type, and the statement ends
/// there. That spares `if let`, which tests several values at once, and `(x, y).into()`.
fn assigns_tuple(tokens: &[TokenTree]) -> bool {
    let after_pattern = match tokens {
        [pattern, colon, _, rest @ ..] if is_tuple(pattern) && is_punct(colon, ':') => rest,
        [pattern, rest @ ..] if is_tuple(pattern) => rest,
        _ => return false,
    };
    let [equals, value, rest @ ..] = after_pattern else { return false };
    let ends = |next| is_punct(next, ';') || is_punct(next, ',') || is_word(next, "else");
    is_punct(equals, '=') && is_tuple(value) && rest.first().is_none_or(ends)
}

/// The parameter list of the function that the tokens begin with.
fn parameters(tokens: &[TokenTree]) -> Vec<TokenTree> {
    // Generics come first, and may hold parentheses and arrows: `<F: Fn(u8) -> u8>`.
    let mut depth = 0;
    for pair in tokens.windows(2) {
        if is_punct(&pair[1], '<') {
            depth += 1;
        } else if is_punct(&pair[1], '>') && !is_punct(&pair[0], '-') {
            depth -= 1;
        } else if depth == 0
            && let Some(list) = in_parentheses(&pair[1])
        {
            return list.into_iter().collect();
        }
    }
    Vec::new()
}
