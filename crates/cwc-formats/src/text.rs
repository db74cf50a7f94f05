//! From the bytes of a file to its text. Every reader starts here.

use cwc_core::limits::MAX_SOURCE_BYTES;

use crate::Note;

/// No longer file can be within the limit on text, so a caller need read only one byte more.
pub const MAX_FILE_BYTES: usize = 2 * MAX_SOURCE_BYTES + 2;

const SAVE_AS_UTF8: &str = "save the file as UTF-8";

/// The text, with `\n` line ends and no byte-order mark, and a warning if its encoding is a guess.
pub fn decode(bytes: &[u8]) -> Result<(String, Option<Note>), Note> {
    let too_large = || {
        let limit = MAX_SOURCE_BYTES >> 20;
        Note::on_file(format!("the file is larger than {limit} MiB of text, which is the limit"))
    };
    if bytes.len() > MAX_FILE_BYTES {
        return Err(too_large());
    }
    if let Some(kind) = binary_kind(bytes) {
        return Err(Note::on_file(format!("this is not a text file but {kind}")));
    }
    let (text, guess) = match wide_units(bytes) {
        Some((width, big_endian)) => (wide(bytes, width, big_endian)?, None),
        None => narrow(bytes)?,
    };
    let text = normalised(&text);
    if let Some(at) = text.find('\0') {
        return Err(Note::at(&text, at, "this is not a text file: it holds a zero byte"));
    }
    if text.len() > MAX_SOURCE_BYTES { Err(too_large()) } else { Ok((text, guess)) }
}

/// The 32-bit FNV-1a hash. Stored work depends on it.
pub fn checksum(text: &str) -> u32 {
    text.bytes().fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// Without byte-order marks in front or DOS's end-of-file mark behind, and with `\n` line ends.
pub fn normalised(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    if !text.contains('\r') {
        return text.to_owned();
    }
    // Windows text mode turns a `\r\n` that is written to it into `\r\r\n`.
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// White space, and the invisible characters that pasted text has in its place.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')
}

fn binary_kind(bytes: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 7] = [
        (
            b"PK\x03\x04",
            "a zip archive; an .omex needs its manifest, and a spreadsheet saving as CSV",
        ),
        (b"\x1f\x8b", "a gzip archive; unpack it first"),
        (b"\xd0\xcf\x11\xe0", "an Office document; save it as plain text or CSV"),
        (b"{\\rtf", "a rich text document; save it as plain text"),
        (b"%PDF-", "a PDF document"),
        (b"\x89PNG", "an image"),
        (b"\xff\xd8\xff", "an image"),
    ];
    SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)).map(|(_, kind)| *kind)
}

/// For UTF-16 and UTF-32, the bytes in a unit and whether the high one comes first.
fn wide_units(bytes: &[u8]) -> Option<(usize, bool)> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=127, 0, 0, 0, 1..=127, 0, 0, 0, ..] => Some((4, false)),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=127, 0, 0, 0, 1..=127, ..] => Some((4, true)),
        [0xff, 0xfe, ..] => Some((2, false)),
        [0xfe, 0xff, ..] => Some((2, true)),
        _ => {
            // Without a mark: much of any model or table is ASCII, whose high byte is zero.
            let units = &bytes.as_chunks::<2>().0[..bytes.len().min(4096) / 2];
            let ascii = |high: usize| {
                let is_ascii =
                    |unit: &&[u8; 2]| unit[high] == 0 && (9..127).contains(&unit[1 - high]);
                units.iter().filter(is_ascii).count()
            };
            let (big, little) = (ascii(0), ascii(1));
            (4 * big.abs_diff(little) > units.len()).then_some((2, big > little))
        }
    }
}

fn wide(bytes: &[u8], width: usize, big_endian: bool) -> Result<String, Note> {
    let mut units = bytes.chunks_exact(width).map(|unit| {
        let byte = |at: usize| u32::from(unit[if big_endian { at } else { width - 1 - at }]);
        (0..width).fold(0, |value, at| value << 8 | byte(at))
    });
    let mut text = String::with_capacity(bytes.len() / width);
    let damaged = |text: &str| {
        let message = format!("the UTF-{} text is damaged or cut off here", 8 * width);
        Note::at(text, text.len(), message)
    };
    while let Some(unit) = units.next() {
        let c = match unit {
            0xd800..0xdc00 => units
                .next()
                .filter(|low| (0xdc00..0xe000).contains(low))
                .and_then(|low| char::from_u32(0x1_0000 + ((unit - 0xd800) << 10) + low - 0xdc00)),
            _ => char::from_u32(unit),
        };
        text.push(c.ok_or_else(|| damaged(&text))?);
    }
    if bytes.len().is_multiple_of(width) { Ok(text) } else { Err(damaged(&text)) }
}

/// UTF-8, or else the code page that an XML declaration names, or else a guess at Windows-1252.
fn narrow(bytes: &[u8]) -> Result<(String, Option<Note>), Note> {
    let first = bytes.utf8_chunks().next();
    let (before, invalid) = first.map_or(("", &[][..]), |chunk| (chunk.valid(), chunk.invalid()));
    let Some(&byte) = invalid.first() else { return Ok((before.to_owned(), None)) };
    let note = |message: String| Note::at(before, before.len(), message);
    if bytes.contains(&0) {
        return Err(Note::on_file("this is not a text file: it holds a zero byte"));
    }
    let decoded = |page: fn(u8) -> char| bytes.iter().map(|&byte| page(byte)).collect();
    let declared = declared_encoding(before);
    let key = declared.map(|name| name.to_ascii_lowercase().replace(['-', '_'], ""));
    match key.as_deref() {
        Some("iso88591" | "latin1" | "windows1252" | "cp1252") => Ok((decoded(western), None)),
        Some("iso885915" | "latin9") => Ok((decoded(latin9), None)),
        Some("utf8" | "usascii" | "ascii") | None if looks_western(bytes) => {
            let message = format!(
                "the file is not UTF-8, and was read as Windows-1252, where byte 0x{byte:02X} is `{}`; if that is wrong, {SAVE_AS_UTF8}",
                western(byte)
            );
            Ok((decoded(western), Some(note(message))))
        }
        Some("utf8") | None => Err(note(format!(
            "byte 0x{byte:02X} is not UTF-8, and the file's encoding cannot be told; {SAVE_AS_UTF8}"
        ))),
        Some(_) => Err(note(format!(
            "the encoding `{}` is not supported; {SAVE_AS_UTF8}",
            declared.unwrap_or_default()
        ))),
    }
}

fn declared_encoding(text: &str) -> Option<&str> {
    let (declaration, _) = text.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let name = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    (name.len() < 40).then_some(name)
}

/// Western text has accents here and there. Other scripts give runs of high bytes, and a file that
/// is partly UTF-8 is damaged.
fn looks_western(bytes: &[u8]) -> bool {
    let is_letter = |byte: &u8| *byte >= 0x80 && western(*byte).is_alphabetic();
    bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii())
        && !bytes.iter().any(|&byte| byte >= 0x80 && western(byte).is_control())
        && !bytes.windows(3).any(|run| run.iter().all(is_letter))
}

/// Windows-1252, which browsers also use for ISO 8859-1.
fn western(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    match byte {
        0x80..0xa0 => FROM_0X80.chars().nth(usize::from(byte - 0x80)).unwrap_or_default(),
        _ => char::from(byte),
    }
}

fn latin9(byte: u8) -> char {
    let changed = b"\xa4\xa6\xa8\xb4\xb8\xbc\xbd\xbe".iter().position(|&other| other == byte);
    changed.and_then(|at| "€ŠšŽžŒœŸ".chars().nth(at)).unwrap_or(char::from(byte))
}
