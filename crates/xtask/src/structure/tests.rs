//! Each rule fires where it should, and nowhere else.

use super::{Sources, problems};

fn check(files: &[(&str, &str)], crate_roots: &[&str]) -> Vec<String> {
    let sources: Sources = files.iter().map(|&(path, text)| (path.into(), text.into())).collect();
    problems(&sources, crate_roots).unwrap()
}

/// The circles in a crate of one file.
fn circles(library: &str) -> Vec<String> {
    let problems = check(&[("src/lib.rs", library)], &["src/lib.rs"]);
    let circle = |problem: &String| {
        let headline = problem.lines().next().unwrap();
        headline.split_once("in a circle: ").expect(problem).1.to_owned()
    };
    problems.iter().map(circle).collect()
}

#[test]
fn bundled_statements_and_parameters_are_reported_at_their_line() {
    for code in [
        "let (a, b) = (x, y);",
        "let (mut a, (b, c)): (u8, (u8, u8)) = (x, pair());",
        "let (Some(a), Some(b)) = (x, y) else { return };",
        "(self.a, self.b) = (x, y);",
        "match x { 0 => (a, b) = (x, y), _ => {} }",
        "each(|x| (a, b) = (x, x));",
        "proptest! { fn t(x in 0..9) { let (a, b) = (x, x); } }",
        "macro_rules! m { ($x:expr) => { let (a, b) = ($x, $x); } }",
        "fn f((a, b): (u8, u8)) {}",
        "impl T { fn f<F: Fn(u8) -> u8>(&self, f: F, &(a, b): &(u8, u8)) {} }",
    ] {
        let found = check(&[("tests/a.rs", &format!("fn main() {{\n{code}\n}}"))], &[]);
        assert!(found.len() == 1 && found[0].starts_with("tests/a.rs:2: "), "{code}: {found:?}");
    }
}

#[test]
fn other_tuples_pass() {
    let code = "
        const SIZE: (u32, u32) = (1, 2);
        fn f(pair: (u8, u8), each: impl Fn(u8, u8), map: Map<u8, (u8, u8)>) -> (u8, u8) {
            let (a, b) = pair;
            let (a, b) = if a < b { (a, b) } else { (b, a) };
            let (a, b) = (x, y).into();
            let pair: (u8, u8) = (a, b);
            (a, b) = split(x, y);
            if let (Some(a), Some(b)) = (x, y) {}
            assert!((a, b) == (x, y), \"let (a, b) = (x, y);\");
            pairs.map(|(a, b): (u8, u8)| a + b) // let (a, b) = (x, y);
        }";
    assert_eq!(check(&[("a.rs", code)], &[]), [""; 0]);
}

#[test]
fn a_line_may_have_a_hundred_characters_of_any_width() {
    let text = format!("//{}\n//{}\n", "×".repeat(98), "x".repeat(99));
    assert_eq!(
        check(&[("a.rs", &text), ("b.wgsl", &text)], &[]),
        [
            "a.rs:2: 101 characters; wrap the line at 100",
            "b.wgsl:2: 101 characters; wrap the line at 100"
        ]
    );
}

#[test]
fn a_circle_is_printed_with_the_line_of_each_import() {
    let files = [
        ("src/lib.rs", "mod a; mod b; mod c;"),
        ("src/a.rs", "use crate::b::deep::B; pub struct A;"),
        ("src/b/mod.rs", "pub mod deep;"),
        ("src/b/deep.rs", "\npub struct B(crate::c::C);"),
        ("src/c.rs", "pub struct C;\n\nuse super::a::A;"),
    ];
    let expected = "src/a.rs:1: modules import each other in a circle: a -> b -> c -> a
    src/a.rs:1 uses crate::b::deep::B
    src/b/deep.rs:2 uses crate::c::C
    src/c.rs:3 uses super::a::A";
    assert_eq!(check(&files, &["src/lib.rs"]), [expected]);
}

#[test]
fn every_way_to_name_an_item_is_an_import() {
    for code in [
        "use crate::a::A;",
        "use crate::{a::{self as other}};",
        "use super::a::*;",
        "use crate::Renamed;",
        "use crate::Declared;",
        "use crate::*; fn f(_: Declared) {}",
        "fn f() { use crate::{Error, a::A}; }",
        "fn f() { crate::a::A::new::<u8>(); }",
        "fn f() { x as crate::a::A; }",
        "fn f() { assert!(matches!(x, super::Renamed)); }",
        "crate::exported!();",
        "macro_rules! m { () => { $crate::a::A } }",
    ] {
        let library = format!(
            "pub use a::{{A as Renamed, *}};
            pub use std::fmt::Error;
            mod a {{
                pub struct A(crate::b::B);
                declare! {{ pub struct Declared {{}} }}
                #[macro_export] macro_rules! exported {{ () => {{}} }}
            }}
            mod b {{ pub struct B; {code} }}"
        );
        assert_eq!(circles(&library), ["a -> b -> a"], "{code}");
    }
}

#[test]
fn circles_are_found_at_every_level_and_through_a_parents_own_file() {
    let siblings = "mod top {
        pub use self::b::B;
        mod a { pub struct A(super::B); }
        mod b { pub struct B(crate::top::a::A); }
    }";
    assert_eq!(circles(siblings), ["top::a -> top::b -> top::a"]);
    for path in ["self::child::Child", "child::Child"] {
        let parent = format!("pub struct Top({path});\nmod child {{ struct Child(super::Top); }}");
        assert_eq!(circles(&parent), ["crate -> child -> crate"]);
        assert_eq!(circles(&format!("mod top {{ {parent} }}")), ["top -> top::child -> top"]);
    }
    // No two files import each other here, but the two folders do.
    let folders = "
        mod a { mod x { use crate::b::x::X; } pub mod y { pub struct Y; } }
        mod b { pub mod x { pub struct X; } mod y { use crate::a::y::Y; } }";
    assert_eq!(circles(folders), ["a -> b -> a"]);
}

#[test]
fn re_exports_tests_and_comments_close_no_circle() {
    let library = "
        pub use high::High;
        pub use low::*;
        pub use std::fmt::Error;
        pub struct Top(high::High);
        mod high {
            pub(crate) use self::part::Part;
            use crate::{Error, Low};
            pub struct High(Low, crate::low::Low);
            mod part { pub struct Part(super::High); }
        }
        mod low {
            pub use crate::*;
            /// Used by [`crate::High`].
            pub struct Low { pub(in crate::high) high: u8 }
            #[cfg(test)]
            mod tests { use crate::High; }
            #[cfg(test)]
            mod in_a_file;
        }";
    assert_eq!(circles(library), [""; 0]);
}
