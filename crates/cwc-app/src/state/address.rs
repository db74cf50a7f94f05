//! What the fragment of an address opens.

use cwc_formats::link::{self, Address, Link, LinkError, Target};
use cwc_lessons::{Lesson, built_in};
use cwc_teach::gallery;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum AddressError {
    #[error("there is no {0} called “{1:.60}”")]
    Unknown(&'static str, String),
    #[error(transparent)]
    Link(#[from] LinkError),
}

/// The source that a fragment holds or names, with its options. `None` if it asks for nothing.
pub fn resolve(fragment: &str) -> Result<Option<Link>, AddressError> {
    let Some(Address { target, options }) = link::read(fragment)? else { return Ok(None) };
    let (source, defaults) = match target {
        Target::Source(source) => (source, Vec::new()),
        Target::Example(name) => {
            let example = gallery::example(&name).ok_or(AddressError::Unknown("example", name))?;
            (example.source.to_owned(), example.options().to_vec())
        }
        Target::Lesson(name) => {
            let known = built_in().find(|lesson| lesson.0 == name);
            let lesson = known.and_then(|(name, text)| Some((name, Lesson::read(text).ok()?)));
            let (name, lesson) = lesson.ok_or(AddressError::Unknown("lesson", name))?;
            let page = lesson.page_in(&Link { source: String::new(), options: options.clone() });
            (lesson.exercises[page].model.clone(), vec![("lesson", name)])
        }
    };
    let defaults = defaults.into_iter().map(|(key, value)| (key.into(), value.into()));
    Ok(Some(Link { source, options: defaults.chain(options).collect() }))
}

#[cfg(test)]
mod tests;
