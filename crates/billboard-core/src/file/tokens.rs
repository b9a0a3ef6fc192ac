//! Splits RON text into tokens, without understanding it.

pub(super) fn line_at(text: &str, offset: usize) -> usize {
    text[..offset].matches('\n').count() + 1
}

/// Words, strings and single punctuation marks with their offsets, without space and comments.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut rest = text;
    std::iter::from_fn(move || {
        loop {
            rest = rest.trim_start();
            let offset = text.len() - rest.len();
            let token;
            (token, rest) = rest.split_at(token_length(rest)?);
            if !token.starts_with("//") && !token.starts_with("/*") {
                return Some((offset, token));
            }
        }
    })
}

fn token_length(text: &str) -> Option<usize> {
    let first = text.chars().next()?;
    let in_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | '-' | '+');
    let hashes = text.strip_prefix('r').map(|rest| rest.len() - rest.trim_start_matches('#').len());
    let end = if text.starts_with("//") {
        text.find('\n')
    } else if text.starts_with("/*") {
        block_comment_end(text.as_bytes())
    } else if let Some(hashes) = hashes.filter(|&hashes| text[1 + hashes..].starts_with('"')) {
        let close = format!("\"{}", "#".repeat(hashes));
        text[2 + hashes..].find(&close).map(|at| 2 + hashes + at + close.len())
    } else if first == '"' {
        string_end(text.as_bytes())
    } else if in_word(first) {
        text.find(|c| !in_word(c))
    } else {
        Some(first.len_utf8())
    };
    Some(end.unwrap_or(text.len()))
}

fn block_comment_end(bytes: &[u8]) -> Option<usize> {
    let mut depth = 1;
    let mut at = 2;
    while depth > 0 {
        match bytes.get(at..at + 2)? {
            b"/*" => {
                depth += 1;
                at += 2;
            }
            b"*/" => {
                depth -= 1;
                at += 2;
            }
            _ => at += 1,
        }
    }
    Some(at)
}

fn string_end(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        match bytes.get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}
