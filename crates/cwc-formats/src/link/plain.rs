//! `model=…`, the form that anyone can generate.
//!
//! It has no checksum and no end mark, and hasty generators leave `&`, `#`, `+` and a lone `%`
//! unencoded. So text is taken for debris only where it cannot be part of a model.

use percent_encoding::percent_decode_str;

use super::escapes::{MAX_ENCODINGS, decoded, without_punctuation};
use super::options::{self, MAX_OPTIONS, is_known, is_word, starts_with_option};
use super::{Link, LinkError};

/// A longer link is not tried for repairs, each of which takes a check of its model.
const LONGEST_REPAIRED: usize = 60_000;

/// What a sentence puts behind a link, as it arrives from a browser: the last are `”’»。，）`.
const CLOSERS: &str = ". , ; : ! ? ) ] } > \" ' ` / ** %3E %22 %60 %20 \
    %E2%80%9D %E2%80%99 %C2%BB %E3%80%82 %EF%BC%8C %EF%BC%89 ” ’ » 。 ， ）";
const MAX_CLOSERS: usize = 6;

/// Reads what follows the `=`.
pub fn read(body: &str) -> Result<Link, LinkError> {
    let (mut body, mut options) = (body.to_owned(), Vec::new());
    let mut encodings = 1;
    loop {
        let (encoded, appended) = body.split_at(options_start(&body));
        options.splice(..0, options::read(appended));
        let source = match decode(encoded) {
            Ok(text) if encodings < MAX_ENCODINGS && is_still_encoded(&text) => {
                (body, encodings) = (text, encodings + 1);
                continue;
            }
            Ok(text) if let Some(start) = encoded_options_start(&text) => {
                options.splice(..0, options::read(&text[start..]));
                text[..start].to_owned()
            }
            as_it_stands => repaired(encoded).map_or(as_it_stands, Ok)?,
        };
        return Ok(Link { source, options });
    }
}

fn decode(encoded: &str) -> Result<String, LinkError> {
    if ends_inside_an_escape(encoded) {
        return Err(LinkError::CutOff);
    }
    let source = percent_decode_str(encoded).decode_utf8().map_err(|error| {
        if error.error_len().is_none() { LinkError::CutOff } else { LinkError::NotUtf8 }
    })?;
    Ok(crate::text::normalised(&source))
}

/// Whether the last `%` lacks its two digits, where every other has them.
fn ends_inside_an_escape(encoded: &str) -> bool {
    let mut escapes = encoded.rsplit('%').take(encoded.matches('%').count());
    escapes.next().is_some_and(|last| last.len() < 2 && hex_digits(last) == last.len())
        && escapes.all(|escape| hex_digits(escape) == 2)
}

/// Of the first two characters.
fn hex_digits(text: &str) -> usize {
    text.bytes().take(2).take_while(u8::is_ascii_hexdigit).count()
}

/// Whether this is one word with escapes in it. A model has a `%` only in a comment or in quotes.
fn is_still_encoded(text: &str) -> bool {
    let text = without_punctuation(text);
    let Some((before, escape)) = text.split_once('%') else { return false };
    let has_lines = ["%0A", "%0a", "%250A"].iter().any(|line_end| text.contains(line_end));
    hex_digits(escape) == 2
        && text.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'"')
        && (context(before) == Context::Code || has_lines)
}

#[derive(Clone, Copy, PartialEq)]
enum Context {
    Code,
    Comment,
    Quotes,
}

/// What the end of a source lies in.
fn context(source: &str) -> Context {
    let line = source.rsplit(['\n', '\r']).next().unwrap_or_default();
    let mut context = Context::Code;
    for (at, c) in line.char_indices() {
        context = match (context, c) {
            (Context::Code, '"' | '“' | '”' | '„') => Context::Quotes,
            (Context::Quotes, '"' | '“' | '”') => Context::Code,
            (Context::Code, _) if c == '#' || line[at..].starts_with("//") => {
                return Context::Comment;
            }
            _ => context,
        };
    }
    context
}

/// What an unencoded `&` or `?` after this would lie in.
fn context_of_separator(encoded: &str) -> Context {
    let follows_option = encoded.rsplit_once('&').is_some_and(|(_, last)| {
        starts_with_option(last) && !decoded(last).contains(char::is_whitespace)
    });
    if follows_option { Context::Code } else { context(&decoded(encoded)) }
}

/// Whether the generator encodes characters such as `=`, so that a bare one is not the source's.
fn is_thoroughly_encoded(encoded: &str) -> bool {
    ["%2F", "%3D", "%40"].iter().any(|escape| encoded.contains(escape))
}

/// Only what looks like options at the very end is not source.
fn options_start(body: &str) -> usize {
    let mut encoded = body;
    for _ in 0..MAX_OPTIONS {
        match encoded.rsplit_once('&') {
            Some((before, field)) if is_option(before, field) => encoded = before,
            _ => break,
        }
    }
    let is_outside = |&at: &usize| match context_of_separator(&encoded[..at]) {
        Context::Code => true,
        Context::Comment => is_thoroughly_encoded(&encoded[..at]),
        Context::Quotes => false,
    };
    options::query_start(encoded).filter(is_outside).unwrap_or(encoded.len())
}

fn is_option(before: &str, field: &str) -> bool {
    let is_intact = field.starts_with(|c: char| c.is_ascii_lowercase())
        && field.split_once('=').is_some_and(|(key, value)| is_word(key) && is_word(value));
    if is_intact {
        return true;
    }
    let whole = decoded(options::without_ampersands(field));
    let text = without_punctuation(&whole);
    let key = text.split('=').next().unwrap_or_default();
    let is_one_word = !text.contains(char::is_whitespace);
    if !whole.contains(char::is_whitespace) && options::lacks_its_equals(text) {
        return context_of_separator(before) != Context::Quotes;
    }
    is_word(key)
        && match context_of_separator(before) {
            Context::Code => is_one_word || is_known(key),
            Context::Comment => {
                let is_foreign = field.contains('=') && is_thoroughly_encoded(before);
                let may_end_a_line = whole.contains(char::is_whitespace) && !is_foreign;
                is_one_word && starts_with_option(text) && !may_end_a_line
            }
            Context::Quotes => false,
        }
}

/// Where options start whose `&` or `?` was encoded along with the source.
fn encoded_options_start(source: &str) -> Option<usize> {
    let line = source.rfind('\n').map_or(0, |at| at + 1);
    let mut marks =
        source[line..].match_indices(['&', '?']).take(MAX_OPTIONS).map(|it| line + it.0);
    marks.find(|&at| {
        starts_with_option(&source[at + 1..]) && context(&source[..at]) == Context::Code
    })
}

/// The model without the punctuation behind it and the line breaks of mail, if it has errors with
/// them and none without.
fn repaired(encoded: &str) -> Option<String> {
    if encoded.len() > LONGEST_REPAIRED {
        return None;
    }
    // Mail ends its lines in CR LF, which can be told only from a source that does not.
    let joined = encoded.replace("%0D%0A", "");
    let is_wrapped = joined.len() < encoded.len() && joined.contains("%0A");
    let texts = [Some(encoded), is_wrapped.then_some(joined.as_str())].into_iter().flatten();
    let shortened = |text| std::iter::successors(Some(text), |&text| without_closer(text));
    let candidates: Vec<&str> =
        texts.flat_map(|text| shortened(text).take(1 + MAX_CLOSERS)).collect();
    if candidates.len() == 1 {
        return None;
    }
    let mut sources = candidates.into_iter().filter_map(|candidate| decode(candidate).ok());
    sources.find(|source| !cwc_syntax::read(source, &[]).has_errors())
}

fn without_closer(encoded: &str) -> Option<&str> {
    CLOSERS.split(' ').find_map(|closer| encoded.strip_suffix(closer))
}
