//! Writes an effect over its file's old contents, keeping comments, layout and encoding.

mod patch;
mod print;
mod syntax;

use anyhow::{Context, Result};
use billboard_gpu::Effect;

use self::syntax::Tree;

const MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(Clone, Copy)]
enum Encoding {
    /// UTF-8, with comments perhaps in a legacy encoding.
    Bytes,
    Utf16 {
        is_little_endian: bool,
    },
}

/// A character for each byte, so that all bytes come back as they were.
fn widen(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

fn narrow(text: &str) -> Vec<u8> {
    text.chars().map(|own| own as u8).collect()
}

impl Encoding {
    fn of(bytes: &[u8]) -> Self {
        match bytes {
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => Self::Utf16 { is_little_endian: true },
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => Self::Utf16 { is_little_endian: false },
            _ => Self::Bytes,
        }
    }

    fn decode(self, bytes: &[u8]) -> Vec<u8> {
        let Self::Utf16 { is_little_endian } = self else { return bytes.to_vec() };
        let unit = if is_little_endian { u16::from_le_bytes } else { u16::from_be_bytes };
        let units: Vec<_> = bytes.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units).into_bytes()
    }

    fn encode(self, bytes: Vec<u8>) -> Vec<u8> {
        let Self::Utf16 { is_little_endian } = self else { return bytes };
        let unit = if is_little_endian { u16::to_le_bytes } else { u16::to_be_bytes };
        String::from_utf8_lossy(&bytes).encode_utf16().flat_map(unit).collect()
    }
}

/// The contents of a new file.
pub fn fresh(effect: &Effect) -> Result<String> {
    let text = effect.to_ron()?;
    let tree = Tree::parse(&text).context("the library wrote text that is not RON")?;
    Ok(print::print(&tree.root, "\n", usize::from(u8::MAX)) + "\n")
}

fn patched(own: &str, old: &str, new: &str, newline: &str) -> Option<String> {
    let Tree { before, root, after } = Tree::parse(own)?;
    let [old, new] = [Tree::parse(old)?.root, Tree::parse(new)?.root];
    Some([before, &patch::patch(&root, Some(&old), &new, newline), after].concat())
}

/// `contents` are those of a file that holds `old`.
pub fn rewrite(contents: &[u8], old: &Effect, new: &Effect) -> Result<Vec<u8>> {
    if old == new {
        return Ok(contents.to_vec());
    }
    let encoding = Encoding::of(contents);
    let decoded = encoding.decode(contents);
    let (mark, rest) = decoded.split_at(if decoded.starts_with(MARK) { MARK.len() } else { 0 });
    let encode = |text: &str| encoding.encode([mark, &narrow(text)].concat());
    let own = widen(rest);
    let newline = if own.contains("\r\n") { "\r\n" } else { "\n" };

    let [before, after] = [old.to_ron()?, new.to_ron()?].map(|text| widen(text.as_bytes()));
    let patched = patched(&own, &before, &after, newline).map(|text| encode(&text));
    // What is saved must be right, even if that costs its layout.
    if let Some(bytes) = patched.filter(|own| Effect::from_ron(own).is_ok_and(|read| read == *new))
    {
        return Ok(bytes);
    }
    let comments: String =
        syntax::comments(&own).iter().map(|own| format!("{own}{newline}")).collect();
    Ok(encode(&(comments + &widen(fresh(new)?.as_bytes()).replace('\n', newline))))
}
