//! Compares what two pieces of WGSL offer to the code that is pasted after them.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use crate::syntax::{is_punct, is_word};

/// The structs and function signatures of `released` that `today` lacks.
pub fn lost_declarations(released: &str, today: &str) -> Result<Vec<String>> {
    let promised = declarations(released)?;
    ensure!(!promised.is_empty(), "the released WGSL declares nothing");
    Ok(promised.difference(&declarations(today)?).cloned().collect())
}

/// Rust's lexer also fits WGSL, and drops its comments and layout.
fn declarations(source: &str) -> Result<BTreeSet<String>> {
    let tokens: Vec<_> = syn::parse_str::<TokenStream>(source)?.into_iter().collect();
    let mut found = BTreeSet::new();
    for start in 0..tokens.len() {
        match &tokens[start..] {
            [keyword, name, TokenTree::Group(fields), ..] if is_word(keyword, "struct") => {
                found.insert(format!("struct {name} {{ {} }}", entries(fields).join(", ")));
            }
            [keyword, name, TokenTree::Group(parameters), rest @ ..] if is_word(keyword, "fn") => {
                // Callers pass arguments by position, so a parameter's name is free to change.
                let parameters = entries(parameters);
                let types: Vec<_> =
                    parameters.iter().filter_map(|entry| entry.rsplit(':').next()).collect();
                let result = rest.iter().take_while(|token| !is_body(token));
                let result: String = result.map(TokenTree::to_string).collect();
                found.insert(format!("fn {name}({}){result}", types.join(", ")));
            }
            _ => {}
        }
    }
    Ok(found)
}

fn is_body(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

/// The texts between the commas.
fn entries(list: &Group) -> Vec<String> {
    let tokens: Vec<_> = list.stream().into_iter().collect();
    let entries = tokens.split(|token| is_punct(token, ',')).filter(|entry| !entry.is_empty());
    entries.map(|entry| entry.iter().map(TokenTree::to_string).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::lost_declarations;

    const RELEASED: &str = "
        struct Basis { right: vec3f, up: vec3f }
        fn turn(basis: Basis, angle: f32) -> Basis { return basis; }";

    #[test]
    fn layout_bodies_parameter_names_and_additions_are_free() {
        let today = "
            fn added() {}
            fn turn(
                axes: Basis, // It's unchanged.
                radians: f32,
            ) -> Basis { return Basis(); }
            struct Basis { right: vec3f, up: vec3f, }";
        assert_eq!(lost_declarations(RELEASED, today).unwrap(), [""; 0]);
    }

    #[test]
    fn a_changed_name_type_or_field_is_lost() {
        let function = "fn turn(Basis, f32)->Basis";
        let structure = "struct Basis { right:vec3f, up:vec3f }";
        for (old, new, lost) in [
            ("fn turn", "fn spin", function),
            ("fn turn", "// fn turn", function),
            ("angle: f32", "angle: u32", function),
            ("-> Basis", "-> vec3f", function),
            ("up: vec3f", "top: vec3f", structure),
            ("up: vec3f", "up: vec3f, look: vec3f", structure),
        ] {
            assert_eq!(lost_declarations(RELEASED, &RELEASED.replace(old, new)).unwrap(), [lost]);
        }
    }
}
