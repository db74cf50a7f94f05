//! The `key=value` pairs that stand beside the model.

use super::escapes::{decoded, fully_decoded, unwrapped, without_prefix, without_punctuation};

pub type Options = Vec<(String, String)>;

pub const MAX_OPTIONS: usize = 64;

/// The page's options. Those of a tab start with its name and a hyphen.
pub const KEYS: [&str; 6] = ["seed", "tab", "speed", "embed", "lesson", "chain"];
const KEY_PREFIXES: [&str; 4] = ["chain-", "ensemble-", "lesson-", "plot-"];

/// What mail and social sites add to count their visitors. `_=_` is Facebook's.
const TRACKING_KEYS: &str = "fbclid gclid gclsrc dclid gbraid wbraid msclkid twclid ttclid yclid \
    igsh igshid mibextid mkt_tok li_fat_id trk si ref ref_src ref_url srsltid xtor usp usg ocid";
const TRACKING_PREFIXES: [&str; 9] =
    ["utm_", "mc_", "mtm_", "pk_", "hsa_", "vero_", "oly_", "gad_", "_"];

/// What follows the `&` where HTML has escaped an `&`.
const AMPERSANDS: [&str; 5] = ["amp;", "amp%3B", "#38;", "#038;", "#x26;"];
/// The names of the characters that HTML escapes in and around a link.
const ENTITIES: [&str; 10] = ["amp", "38", "038", "x26", "gt", "lt", "quot", "apos", "39", "nbsp"];

pub fn is_tracking(key: &str) -> bool {
    TRACKING_KEYS.split(' ').any(|tracking| tracking == key)
        || TRACKING_PREFIXES.iter().any(|prefix| key.starts_with(prefix))
}

/// Whether the key is one of the page's, or one for tracking.
pub fn is_known(key: &str) -> bool {
    let key = key.to_ascii_lowercase();
    KEYS.contains(&key.as_str())
        || KEY_PREFIXES.iter().any(|prefix| key.starts_with(prefix))
        || is_tracking(&key)
}

pub fn is_word(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
}

/// What followed an `&`, however often that was escaped for HTML.
pub fn without_ampersands(mut field: &str) -> &str {
    while let Some(rest) = AMPERSANDS.iter().find_map(|entity| without_prefix(field, entity)) {
        field = rest;
    }
    field
}

/// Whether a known key and its `=` come first.
pub fn starts_with_option(text: &str) -> bool {
    let key = without_ampersands(text).split_once('=').map(|pair| pair.0);
    key.is_some_and(|key| is_word(key) && is_known(key))
}

/// Whether this is one of the page's keys with no `=` before its value, as in `seed:7`.
pub fn lacks_its_equals(text: &str) -> bool {
    let end = text.find(|c: char| !c.is_ascii_alphabetic() && c != '-').unwrap_or(text.len());
    let (key, value) = (text[..end].trim_end_matches('-'), &text[end..]);
    is_known(key)
        && !is_tracking(key)
        && (value.is_empty() || value.starts_with(|c: char| c == ':' || c.is_ascii_digit()))
}

/// Where a `?` starts options, as when a query was added to the end of the whole link.
pub fn query_start(text: &str) -> Option<usize> {
    let mut marks = text.rmatch_indices('?').take(MAX_OPTIONS).map(|(at, _)| at);
    marks.find(|at| starts_with_option(&text[at + 1..]))
}

/// Reads options that stood in the open, where other programs could change them.
pub fn read(text: &str) -> Options {
    let mut options = Options::new();
    for field in text.split('&').take(4 * MAX_OPTIONS).map(without_ampersands) {
        let (first, query) = field.split_at(query_start(field).unwrap_or(field.len()));
        let text_option = read_text(first);
        let words = unwrapped(&fully_decoded(if text_option.is_some() { query } else { field }));
        options.extend(text_option);
        options.extend(words.split(['&', '?', '#', ';']).filter_map(read_word).take(MAX_OPTIONS));
    }
    options.truncate(MAX_OPTIONS);
    options
}

/// An option whose value is free text, in which punctuation counts.
fn read_text(field: &str) -> Option<(String, String)> {
    let (key, value) = field.split_once('=').map(|(key, value)| (key, decoded(value)))?;
    let is_whole_lesson = key == "lesson" && value.contains("# ") && value.contains('\n');
    let is_names = key == "plot-phase" || (key.ends_with("-hide") && is_word(key));
    let is_text = is_whole_lesson || is_names || matches!(key, "chain-reach" | "ensemble-curve");
    is_text.then(|| (key.to_owned(), value))
}

/// An option whose value is a word or a number. `None` for what is only debris.
fn read_word(field: &str) -> Option<(String, String)> {
    let (key, value) = field.split_once('=').unwrap_or((field, ""));
    let (key, value) = (without_punctuation(key.trim()), without_punctuation(value.trim()));
    let key = key.to_ascii_lowercase();
    let is_debris = value.is_empty() && (key.is_empty() || ENTITIES.contains(&key.as_str()));
    (!is_debris && !is_tracking(&key)).then(|| (key, value.to_owned()))
}
