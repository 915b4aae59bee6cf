//! The bytes of a file to text, whichever editor saved it.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Reads UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a byte-order mark, and ends every line with `\n`.
pub fn decode(bytes: &[u8]) -> String {
    let text = utf32(bytes, u32::from_le_bytes)
        .or_else(|| utf32(bytes, u32::from_be_bytes))
        .or_else(|| utf16(bytes))
        .unwrap_or_else(|| narrow(bytes));
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")
}

/// Text in a narrower encoding is almost never valid UTF-32, where every fourth byte is zero.
fn utf32(bytes: &[u8], read: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    let text: String = units.iter().map(|unit| char::from_u32(read(*unit))).collect::<Option<_>>()?;
    text.chars().any(|c| c.is_ascii() || c == '\u{feff}').then_some(text)
}

fn utf16(bytes: &[u8]) -> Option<String> {
    // The high byte of every ASCII character is zero. A stray zero does not make a text UTF-16.
    let zeros = |offset| bytes.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let encoding = match Encoding::for_bom(bytes) {
        Some((marked, _)) => [UTF_16BE, UTF_16LE].into_iter().find(|wide| *wide == marked)?,
        None if even.abs_diff(odd) * 16 <= bytes.len() => return None,
        None if even > odd => UTF_16BE,
        None => UTF_16LE,
    };
    Some(encoding.decode_without_bom_handling(bytes).0.into_owned())
}

/// A few stray bytes, as from a second editor or a cut, do not make the rest of a UTF-8 text Windows-1252.
fn narrow(bytes: &[u8]) -> String {
    let western = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let strays = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    let wide_characters = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii());
    if wide_characters.take(strays).count() < strays && Encoding::for_bom(bytes).is_none() {
        return western(bytes).into_owned();
    }
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), western(chunk.invalid())]).collect()
}
