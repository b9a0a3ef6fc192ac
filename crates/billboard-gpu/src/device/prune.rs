//! Takes the branches that a variant cannot reach out of its source.
//!
//! Drivers inline every call before they fold constants, so a dead branch that samples a texture
//! costs as much time to compile as a live one. This goes by the indentation of our own files, and
//! keeps the numbers of lines.

use std::collections::HashMap;

/// Functions that test a record's flags, each with the constant that holds all that it can find.
const FLAG_TESTS: [(&str, &str); 3] = [
    ("look_has", "POSSIBLE_LOOKS"),
    ("material_has", "POSSIBLE_MATERIALS"),
    ("has_trait", "POSSIBLE_TRAITS"),
];

#[derive(Clone, Copy, Debug)]
pub enum Known {
    Switch(bool),
    Bits(u32),
}

/// The constants that Rust has declared. A host's own are not among them, so its code stays whole.
#[derive(Clone, Debug, Default)]
pub struct Constants(pub HashMap<String, Known>);

impl Constants {
    /// Of `A | B`.
    fn bits(&self, flags: &str) -> Option<u32> {
        flags.split(" | ").try_fold(0, |all, name| match self.0.get(name)? {
            Known::Bits(bits) => Some(all | bits),
            Known::Switch(_) => None,
        })
    }

    fn term(&self, term: &str) -> Option<bool> {
        if let Some(negated) = term.strip_prefix('!') {
            return self.term(negated).map(|value| !value);
        }
        if let Some(&Known::Switch(value)) = self.0.get(term) {
            return Some(value);
        }
        let (function, arguments) = term.strip_suffix(')')?.split_once('(')?;
        let (_, possible) = FLAG_TESTS.iter().find(|test| test.0 == function)?;
        let (_, flags) = arguments.split_once(", ")?;
        (self.bits(flags)? & self.bits(possible)? == 0).then_some(false)
    }

    /// WGSL mixes `&&` and `||` only within brackets, so the first term and operator may settle it.
    fn condition(&self, text: &str) -> Option<bool> {
        let operators = [(" && ", false), (" || ", true)];
        let splits = operators.into_iter().filter_map(|own| Some((text.split_once(own.0)?, own.1)));
        let Some(((first, rest), settles)) = splits.min_by_key(|own| own.0.0.len()) else {
            return self.term(text);
        };
        if self.term(first)? == settles { Some(settles) } else { self.condition(rest) }
    }

    /// Does so for the `if` in the first line, if there is one.
    fn prune_branch(&self, lines: &mut [&str]) -> Option<()> {
        let depth = indentation(lines[0]);
        let statement = lines[0][depth..].strip_suffix(" {")?;
        let condition = statement.strip_prefix("if ").or(statement.strip_prefix("} else if "))?;
        let is_taken = self.condition(condition)?;
        let closes = |line: &&str| !line.is_empty() && indentation(line) <= depth;
        let end = 1 + lines[1..].iter().position(closes)?;
        let is_alone = statement.starts_with("if ") && lines[end].trim() == "}";
        let returns = |line: &&str| line.trim_start().starts_with("return");
        if !is_taken {
            // In a chain, its `return` may be what shows that the function has a result.
            if is_alone || !lines[1..end].iter().any(returns) {
                lines[1..end].fill("");
            }
        } else if is_alone && depth == 4 && returns(&lines[end - 1]) {
            let last = lines.iter().position(|line| *line == "}")?;
            lines[0] = "{";
            lines[end + 1..last].fill("");
        }
        Some(())
    }

    pub fn prune(&self, source: &str) -> String {
        let mut lines: Vec<_> = source.lines().collect();
        for start in 0..lines.len() {
            self.prune_branch(&mut lines[start..]);
        }
        lines.join("\n")
    }
}

fn indentation(line: &str) -> usize {
    line.bytes().take_while(|&byte| byte == b' ').count()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn constants() -> Constants {
        let known = [
            ("ON", Known::Switch(true)),
            ("OFF", Known::Switch(false)),
            ("POSSIBLE_LOOKS", Known::Bits(1)),
            ("LIT", Known::Bits(1)),
            ("CUT", Known::Bits(2)),
        ];
        Constants(known.map(|(name, value)| (name.to_owned(), value)).into())
    }

    #[test]
    fn a_condition_is_settled_only_by_what_is_known() {
        let cases = [
            ("OFF && (a || b)", Some(false)),
            ("!OFF || a", Some(true)),
            ("OFF || !ON", Some(false)),
            ("ON && look_has(point.look, CUT)", Some(false)),
            ("look_has(look, CUT | LIT)", None),
            ("look_has(look, CUT) == look_has(other, CUT)", None),
            ("ON && a", None),
            ("f() && OFF", None),
            ("(OFF && a) || b", None),
            ("OFF == a", None),
        ];
        for (condition, expected) in cases {
            assert_eq!(constants().condition(condition), expected, "{condition}");
        }
    }

    #[test]
    fn dead_code_goes_and_every_line_keeps_its_number() {
        let lines = [
            ("fn f() {", true),
            ("    if OFF {", true),
            ("        if a {", false),
            ("            return;", false),
            ("        }", false),
            ("    }", true),
            ("    if a {", true),
            ("        g();", true),
            ("    } else if OFF {", true),
            ("        return;", true),
            ("    }", true),
            ("    if ON {", false),
            ("        return;", true),
            ("    }", true),
            ("    g();", false),
            ("}", true),
        ];
        let pruned = constants().prune(&lines.map(|line| line.0).join("\n"));
        let kept = pruned.lines().zip(lines).map(|(found, line)| found == line.0);
        assert_eq!(Vec::from_iter(kept), lines.map(|line| line.1));
    }
}
