//! Models in the fragment of a URL.
//!
//! | Fragment | Holds |
//! |---|---|
//! | `cwc1=…` | Base64url of a zlib stream: a line of percent-encoded `key=value&…`, then the source. |
//! | `model=…` | The percent-encoded source, for links made by other programs. |
//! | `example=…`, `lesson=…` | The name of a model that comes with the page. |
//!
//! Further `key=value` options may stand before or after each, joined by `&`. Reading undoes what
//! chat and mail programs do to a link.

mod compressed;
mod escapes;
mod file;
mod options;
mod plain;

use cwc_core::limits::MAX_SOURCE_BYTES;
use serde::{Deserialize, Serialize};

pub use compressed::encode;
use escapes::{MAX_ENCODINGS, decoded, without_prefix};
pub use file::is_link;
pub(crate) use file::open;
use options::{MAX_OPTIONS, Options};

/// The longest URL that every browser opens: Firefox stops at 1 MiB, and Chromium at 2.
pub const MAX_URL_BYTES: usize = 1_000_000;

/// A source with its options.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Link {
    /// The model's text.
    pub source: String,
    /// The page's settings, such as `seed`; at most 64.
    pub options: Vec<(String, String)>,
}

impl Link {
    /// The value of an option. Of several with one key, the last counts.
    pub fn option(&self, key: &str) -> Option<&str> {
        self.options.iter().rfind(|option| option.0 == key).map(|option| option.1.as_str())
    }
}

/// What a fragment asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    /// The model to open.
    pub target: Target,
    /// In order, with their values not yet checked. Those that only track visitors are left out.
    pub options: Vec<(String, String)>,
}

/// The model of an [`Address`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// This text.
    Source(String),
    /// The example of this name.
    Example(String),
    /// The lesson of this name.
    Lesson(String),
}

/// Why a link cannot be opened.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LinkError {
    /// Its end is missing.
    #[error("the link is cut off: its end is missing; copy the whole link again")]
    CutOff,
    /// It does not decode, or fails its checksum.
    #[error("the link is damaged: some of its characters have changed; copy it again")]
    Damaged,
    /// The escapes after `model=` are not UTF-8.
    #[error("the link is damaged: the text after `#model=` is not percent-encoded UTF-8")]
    NotUtf8,
    /// The fragment holds something, but no model.
    #[error("the link names no model after its `#`, and may be cut off; copy the whole link again")]
    NoModel,
    /// It holds no model, but a value under this key, which may be misspelt.
    #[error("the link names no model: “{0:.40}” is not `example`, `lesson`, `model` or `cwc1`")]
    UnknownKey(String),
    /// It holds more than the limit on a source.
    #[error("the link holds more than {} MiB of text, which is the limit", MAX_SOURCE_BYTES >> 20)]
    TooLarge,
    /// It is in this version of the format, which only a later release reads.
    #[error(
        "the link is in format version {0}, from a newer release of the workbench; reload the page to update it"
    )]
    NewerVersion(u32),
}

/// A URL as the address of the page, and the fragment. The `#` between them may have become `%23`.
pub fn split(url: &str) -> (&str, &str) {
    let (page, fragment) = url.split_once('#').unwrap_or((url, ""));
    let mut escaped = page.match_indices("%23").take(MAX_OPTIONS).map(|(at, _)| page.split_at(at));
    match escaped.find(|(_, rest)| kind_of(without_lead(rest)).is_some()) {
        Some((page, rest)) if fragment.is_empty() => {
            // A redirect holds the whole link in one parameter, and has more of its own after it.
            let is_redirect = page.contains("%2F") || page.contains("%2f");
            (page, rest.split_once('&').filter(|_| is_redirect).map_or(rest, |parts| parts.0))
        }
        _ => (page, fragment),
    }
}

/// The URL as it was meant, if it has a `?` in place of the `#`, or options in its query.
pub fn with_query_as_fragment(url: &str) -> Option<String> {
    let (page, fragment) = split(url);
    let (page, query) = page.split_once('?')?;
    let is_option = |(key, _): &(String, String)| options::is_known(key);
    match (find_model(query), find_model(fragment)) {
        (Some(_), Some(_)) => None,
        (Some(_), None) if fragment.is_empty() => Some(format!("{page}#{query}")),
        (Some(_), None) => Some(format!("{page}#{query}&{fragment}")),
        (None, _) => {
            let has_option = options::read(query).iter().any(is_option);
            has_option.then(|| format!("{page}#{query}&{fragment}"))
        }
    }
}

/// Reads a fragment, with or without its `#`. `None` if it asks for nothing.
pub fn read(fragment: &str) -> Result<Option<Address>, LinkError> {
    let text = unescaped(fragment);
    let Some((before, kind, body)) = find_model(&text) else {
        let found = options::read(fragment);
        return match found.iter().find(|it| !it.1.is_empty() && !options::is_known(&it.0)) {
            Some((key, _)) => Err(LinkError::UnknownKey(key.clone())),
            None if found.is_empty() => Ok(None),
            None => Err(LinkError::NoModel),
        };
    };
    let (target, mut options) = read_model(kind, body)?;
    options.extend(options::read(before));
    if matches!(&target, Target::Source(source) if source.len() > MAX_SOURCE_BYTES) {
        return Err(LinkError::TooLarge);
    }
    Ok(Some(Address { target, options }))
}

/// The options of a fragment, in order, without those that are packed with its source.
pub fn open_options(fragment: &str) -> Vec<(String, String)> {
    let text = unescaped(fragment);
    let Some((before, kind, body)) = find_model(&text) else { return Vec::new() };
    let mut options = match kind {
        Kind::Compressed { .. } => compressed::split(body).1,
        _ => read_model(kind, body).map(|read| read.1).unwrap_or_default(),
    };
    options.extend(options::read(before));
    options
}

/// The fragment, decoded as often as it takes for the key of its model to show.
fn unescaped(fragment: &str) -> String {
    let mut text = fragment.to_owned();
    for _ in 1..MAX_ENCODINGS {
        if find_model(&text).is_some() {
            break;
        }
        text = decoded(&text);
    }
    text
}

#[derive(Clone, Copy)]
enum Kind {
    Compressed { version: u32 },
    Plain,
    Example,
    Lesson,
}

/// The text before the key of the model, the kind that the key names, and the text after its `=`.
fn find_model(fragment: &str) -> Option<(&str, Kind, &str)> {
    let (mut rest, mut named) = (fragment, None);
    for nth in 0..=MAX_OPTIONS {
        let before = &fragment[..fragment.len() - rest.len()];
        rest = without_lead(rest);
        match kind_of(rest) {
            // `lesson` is also an option of a source that follows.
            Some((kind @ (Kind::Example | Kind::Lesson), body)) if nth > 0 => {
                named = named.or(Some((before, kind, body)));
            }
            Some((kind, body)) => return Some((before, kind, body)),
            None => {}
        }
        let Some((_, more)) = rest.split_once(['&', '#', '?']) else { break };
        rest = more;
    }
    named
}

/// Without what routers, HTML and wrapped lines put before a key.
fn without_lead(mut text: &str) -> &str {
    const LEADS: [&str; 13] =
        ["#", "/", "!", "?", "&", " ", "amp;", "%23", "%2F", "%21", "%20", "%0D", "%0A"];
    while let Some(rest) = LEADS.iter().find_map(|lead| without_prefix(text, lead)) {
        text = rest;
    }
    text
}

/// The kind of model whose key starts the text, and what follows its `=`.
fn kind_of(text: &str) -> Option<(Kind, &str)> {
    let value = |rest| without_prefix(rest, "=").or_else(|| without_prefix(rest, "%3D"));
    if let Some(rest) = without_prefix(text, "cwc") {
        let (digits, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
        // A link that ends within its key is cut off, which its empty body will tell.
        let version = if digits.is_empty() && rest.is_empty() {
            compressed::VERSION
        } else {
            digits.parse().ok()?
        };
        return Some((
            Kind::Compressed { version },
            if rest.is_empty() { rest } else { value(rest)? },
        ));
    }
    let keys = [("model", Kind::Plain), ("example", Kind::Example), ("lesson", Kind::Lesson)];
    keys.into_iter().find_map(|(key, kind)| Some((kind, value(without_prefix(text, key)?)?)))
}

fn read_model(kind: Kind, body: &str) -> Result<(Target, Options), LinkError> {
    let source = |link: Link| (Target::Source(link.source), link.options);
    match kind {
        Kind::Compressed { version } => compressed::read(version, body).map(source),
        Kind::Plain => plain::read(body).map(source),
        Kind::Example => read_name(body, Target::Example),
        Kind::Lesson => read_name(body, Target::Lesson),
    }
}

fn read_name(body: &str, target: fn(String) -> Target) -> Result<(Target, Options), LinkError> {
    let mut options = options::read(&format!("name={body}"));
    // A browser may turn the break in a wrapped link into a space.
    match options.remove(0).1.replace(' ', "").to_ascii_lowercase() {
        name if name.is_empty() => Err(LinkError::CutOff),
        name => Ok((target(name), options)),
    }
}
