//! From a file's bytes to text, and back.

use std::borrow::Cow;
use std::io::{Read, Write};
use std::path::Path;

use super::fault::Fault;
use super::tokens::{line_at, tokens};
use crate::limits::MAX_FILE_BYTES;

pub(super) fn read(path: &Path) -> Result<Vec<u8>, Fault> {
    let unreadable = |error| Fault::new(format!("cannot be read: {error}"));
    // Opening a pipe or a device could block for ever.
    if !std::fs::metadata(path).map_err(unreadable)?.is_file() {
        return Err(Fault::new("is not a regular file; give the path of a `.ron` file"));
    }
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path).map_err(unreadable)?;
    file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

/// Writes beside the file and renames, so that a failure or a reader never meets half a file.
pub(super) fn write(path: &Path, text: &str) -> Result<(), Fault> {
    // Follow a link, so that the rename replaces its target and not the link.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let mut draft = path.clone().into_os_string();
    draft.push(format!(".{}.tmp", crate::handle::unique_number()));
    let written = std::fs::File::create(&draft).and_then(|mut file| {
        file.write_all(text.as_bytes())?;
        file.sync_all()
    });
    written.and_then(|()| std::fs::rename(&draft, &path)).map_err(|error| {
        let _ = std::fs::remove_file(&draft);
        Fault::new(format!("cannot be written: {error}"))
    })
}

pub(super) fn check_size(bytes: usize) -> Result<(), Fault> {
    if bytes <= MAX_FILE_BYTES {
        return Ok(());
    }
    Err(Fault::new(format!(
        "is larger than {} MiB; set large meshes from code",
        MAX_FILE_BYTES >> 20
    )))
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and ends every line with `\n`.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Fault> {
    check_size(bytes.len())?;
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(Fault::new("is UTF-32; save it as UTF-8"));
        }
        // RON begins with an ASCII character, so a zero byte beside it marks UTF-16 too.
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes)?.into(),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes)?.into(),
        _ => utf8(bytes)?,
    };
    let clean = text.trim_start_matches('\u{feff}');
    if clean.trim().is_empty() {
        return Err(Fault::new(
            "is empty; the smallest effect is `(version: 1, emitters: [(rate: 10)])`",
        ));
    }
    if clean.len() == text.len() && !clean.contains('\r') && clean.ends_with('\n') {
        return Ok(text);
    }
    let mut clean = clean.replace("\r\n", "\n").replace('\r', "\n");
    // A comment on the last line needs its line end.
    if !clean.ends_with('\n') {
        clean.push('\n');
    }
    Ok(clean.into())
}

/// Comments may be in a legacy encoding, such as Windows-1252 or Shift JIS.
fn utf8(bytes: &[u8]) -> Result<Cow<'_, str>, Fault> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return Ok(text.into());
    }
    let mut text = String::new();
    let mut unreadable = Vec::new();
    for chunk in bytes.utf8_chunks() {
        text += &chunk.valid().replace("\r\n", "\n").replace('\r', "\n");
        if let Some(&byte) = chunk.invalid().first() {
            unreadable.push((text.len(), byte));
            text.push('?');
        }
    }
    for (offset, token) in tokens(&text) {
        let next = unreadable.get(unreadable.partition_point(|(at, _)| *at < offset));
        if let Some(&(at, byte)) = next.filter(|(at, _)| *at < offset + token.len()) {
            let problem = format!(
                "is not UTF-8 or UTF-16: it has the byte {byte:#04x} outside a comment; \
                 save it as UTF-8"
            );
            return Err(Fault { line: Some(line_at(&text, at)), ..Fault::new(problem) });
        }
    }
    Ok(text.into())
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Fault> {
    let (pairs, rest) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    text.ok()
        .filter(|_| rest.is_empty())
        .ok_or_else(|| Fault::new("is broken UTF-16; save it as UTF-8"))
}
