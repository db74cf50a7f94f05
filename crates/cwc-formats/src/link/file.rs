//! A link in the place of a model file.

use super::escapes::{unwrapped, without_prefix};
use super::options::is_known;
use super::{Link, LinkError, Target, kind_of, read, split, with_query_as_fragment};
use crate::Note;

/// Whether the text is a URL or a fragment alone, and so not the source of a model.
pub fn is_link(text: &str) -> bool {
    let text = text.trim().trim_start_matches(['<', '(', '[', '"', '\'']);
    let is_url =
        ["http://", "https://", "file://"].iter().any(|it| without_prefix(text, it).is_some());
    let key = text.trim_start_matches(['#', '/']);
    is_url
        || (kind_of(key).is_some()
            && key.contains(['=', '%'])
            && !text.contains(char::is_whitespace))
}

/// The source of a link with its seed written in, and warnings about its options.
pub fn open(text: &str) -> Result<(String, Vec<Note>), Note> {
    let text = unwrapped(text);
    let url = with_query_as_fragment(&text);
    let fragment =
        if kind_of(&text).is_some() { &text } else { split(url.as_ref().unwrap_or(&text)).1 };
    let address = read(fragment).and_then(|address| address.ok_or(LinkError::NoModel));
    let address = address.map_err(|error| Note::on_file(error.to_string()))?;
    let link = match address.target {
        Target::Source(source) => Link { source, options: address.options },
        Target::Example(_) | Target::Lesson(_) => {
            return Err(Note::on_file(
                "the link only names a model that comes with the page; open it there, and use Share or Download",
            ));
        }
    };
    let unknown = link.options.iter().filter(|option| !is_known(&option.0));
    let mut warnings: Vec<String> = unknown
        .map(|(key, _)| format!("the link's option {key:?} is unknown, and is left out"))
        .collect();
    let source = match link.option("seed").map(|text| (text, text.parse::<u64>())) {
        Some((_, Ok(seed))) => {
            cwc_syntax::edit::set_link_seed(&link.source, seed, true).unwrap_or(link.source)
        }
        Some((text, Err(_))) => {
            warnings
                .push(format!("the link's seed {text:?} is not a whole number, and is left out"));
            link.source
        }
        None => link.source,
    };
    Ok((source, warnings.into_iter().map(Note::on_file).collect()))
}
