//! `cwc1=…`, the form that Share writes.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use cwc_core::limits::MAX_SOURCE_BYTES;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::escapes::{decoded, fully_decoded};
use super::options::{self, KEYS, MAX_OPTIONS};
use super::{Link, LinkError};

pub const VERSION: u32 = 1;
const MAX_OPTION_BYTES: usize = 1 << 16;
const SEPARATORS: &AsciiSet = &CONTROLS.add(b'%').add(b'&').add(b'=');

/// Lenient, so that a cut-off link gets as far as the zlib stream, which can tell.
const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::URL_SAFE,
    GeneralPurposeConfig::new()
        .with_encode_padding(false)
        .with_decode_allow_trailing_bits(true)
        .with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

/// The compressed fragment, without the `#`.
pub fn encode(link: &Link) -> String {
    let mut text = String::new();
    for (at, (key, value)) in link.options.iter().enumerate() {
        let [key, value] = [key, value].map(|part| utf8_percent_encode(part, SEPARATORS));
        text += &format!("{}{key}={value}", if at > 0 { "&" } else { "" });
    }
    text.extend(["\n", &link.source]);
    let data = BASE64.encode(miniz_oxide::deflate::compress_to_vec_zlib(text.as_bytes(), 9));
    // Chat programs leave punctuation at the end out of a link. What follows the stream is ignored.
    let guard = if data.ends_with(['-', '_']) { "A" } else { "" };
    format!("cwc{VERSION}={data}{guard}")
}

/// Reads what follows the `=`.
pub fn read(version: u32, body: &str) -> Result<Link, LinkError> {
    match version {
        VERSION => {}
        0 => return Err(LinkError::Damaged),
        _ => return Err(LinkError::NewerVersion(version)),
    }
    let (data, appended) = split(body);
    let text = inflate(&data)?;
    let (packed, source) = text.split_once('\n').ok_or(LinkError::Damaged)?;
    let packed = packed.split('&').filter_map(|option| option.split_once('=')).take(MAX_OPTIONS);
    let mut options: Vec<_> = packed.map(|(key, value)| (decoded(key), decoded(value))).collect();
    // Earlier releases packed whatever had come with the link that they opened.
    options.retain(|option| !options::is_tracking(&option.0));
    options.extend(appended);
    Ok(Link { source: source.to_owned(), options })
}

/// The base64 text, and the options after it.
pub fn split(body: &str) -> (String, options::Options) {
    let (first, appended) = body.split_once('&').unwrap_or((body, ""));
    let mut data = fully_decoded(first);
    let attached = data.split_off(data_length(&data));
    (data, options::read(&format!("{attached}&{appended}")))
}

/// Up to the first option, whatever has become of the `&` before it.
fn data_length(text: &str) -> usize {
    // An `=` that no value follows is padding.
    let unpadded = text.trim_end_matches(|c: char| !c.is_ascii_alphanumeric());
    let keys = KEYS.iter().filter_map(|key| unpadded.find(&format!("{key}=")));
    keys.chain(text.find(['&', '?', '#'])).min().unwrap_or(text.len())
}

/// The stream has an end and a checksum, so it is safe to pass over all that is not base64.
fn inflate(data: &str) -> Result<String, LinkError> {
    let mut digits = Vec::new();
    // Quoted-printable mail writes `=` as `=3D`, and no zlib stream starts so.
    for c in data.strip_prefix("3D").unwrap_or(data).chars() {
        match c {
            // Word processors make a dash of two hyphens.
            '–' | '—' => digits.extend(b"--"),
            '-' | '_' | '0'..='9' | 'A'..='Z' | 'a'..='z' => digits.push(c as u8),
            _ => {}
        }
    }
    digits.truncate(digits.len() - usize::from(digits.len() % 4 == 1));
    let stream = BASE64.decode(digits).map_err(|_| LinkError::Damaged)?;
    let bytes = decompress_to_vec_zlib_with_limit(&stream, MAX_SOURCE_BYTES + MAX_OPTION_BYTES)
        .map_err(|error| match error.status {
            TINFLStatus::FailedCannotMakeProgress | TINFLStatus::NeedsMoreInput => {
                LinkError::CutOff
            }
            TINFLStatus::HasMoreOutput if stream.is_empty() => LinkError::CutOff,
            TINFLStatus::HasMoreOutput => LinkError::TooLarge,
            _ => LinkError::Damaged,
        })?;
    String::from_utf8(bytes).map_err(|_| LinkError::Damaged)
}
