//! Finds the answers in whatever a teacher has collected: files, mails, or a column of links.

use cwc_formats::link::{self, Link, LinkError, Target};
use serde::{Deserialize, Serialize};

use super::hand_in::{HandIn, is_hand_in};
use super::work::Work;
use crate::{Lesson, Task, is_lesson};

/// One student's row of a table of marks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Submission {
    /// Where it came from. Of a file with several links, with the number of its own.
    pub file: String,
    /// What it turned out to be.
    pub content: Content,
}

/// The kinds of [`Submission`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Content {
    /// A hand-in, or a link that was shared from a lesson, which has no name.
    HandIn(HandIn),
    /// A source that does not say what it answers.
    Model(String),
    /// With the cause.
    Unreadable(String),
}

/// At least one: each link in the file, or else the file as a model.
pub fn submissions(file: &str, bytes: &[u8]) -> Vec<Submission> {
    let contents = match cwc_formats::decode(bytes) {
        Err(note) => vec![Content::Unreadable(note.message)],
        Ok((text, _)) => contents(text),
    };
    let is_alone = contents.len() == 1;
    let submission = |(number, content): (usize, Content)| Submission {
        file: if is_alone { file.to_owned() } else { format!("{file}, link {number}") },
        content,
    };
    (1..).zip(contents).map(submission).collect()
}

/// Whether any link in a text is a hand-in.
pub fn holds_hand_in(text: &str) -> bool {
    links(text).any(|link| link.is_ok_and(|link| is_hand_in(&link.source)))
}

fn contents(text: String) -> Vec<Content> {
    if is_lesson(&text) {
        return vec![Content::Unreadable("it is a lesson, and not an answer".to_owned())];
    }
    let mut found = Vec::new();
    for link in links(&text) {
        let content = link.map_or_else(|error| Content::Unreadable(error.to_string()), of_link);
        // A mail often has a link twice, as text and as HTML.
        if !found.contains(&content) || matches!(content, Content::Unreadable(_)) {
            found.push(content);
        }
    }
    if text.contains("#lesson=") {
        let cause = "a link with `#lesson=` only opens a lesson, and holds no answer";
        found.push(Content::Unreadable(cause.to_owned()));
    }
    // A model may cite a link in a comment.
    let is_model = || cwc_syntax::compile(&text).is_ok_and(|it| !it.alphabet.names().is_empty());
    match found.is_empty() {
        true if link::is_link(&text) => vec![of_plain_link(&text)],
        false if !is_model() => found,
        _ => vec![Content::Model(text)],
    }
}

/// Each compressed link reaches to the next, as a mail may have broken it over several lines.
fn links(text: &str) -> impl Iterator<Item = Result<Link, LinkError>> {
    let is_start = |at: &usize| {
        let rest = text[at + 3..].trim_start_matches(|c: char| c.is_ascii_digit());
        let has_version = rest.len() < text.len() - at - 3;
        has_version && ["=", "%3D", "%3d", "%253D"].iter().any(|equals| rest.starts_with(equals))
    };
    let starts: Vec<usize> = text.match_indices("cwc").map(|(at, _)| at).filter(is_start).collect();
    (0..starts.len()).map(move |nth| {
        let whole = &text[starts[nth]..starts.get(nth + 1).copied().unwrap_or(text.len())];
        let line = whole.lines().next().unwrap_or_default();
        // Of a link that is cut off, the first line alone gives the better message.
        read_link(line).or_else(|error| read_link(whole).map_err(|_| error))
    })
}

fn read_link(fragment: &str) -> Result<Link, LinkError> {
    match link::read(fragment)? {
        Some(link::Address { target: Target::Source(source), options }) => {
            Ok(Link { source, options })
        }
        _ => Err(LinkError::NoModel),
    }
}

fn of_plain_link(url: &str) -> Content {
    match read_link(link::split(url.trim()).1) {
        Ok(link) => of_link(link),
        Err(_) => Content::Unreadable("the link holds no answer; make one with Hand in".to_owned()),
    }
}

fn of_link(link: Link) -> Content {
    if is_hand_in(&link.source) {
        let hand_in = HandIn::decode(&link.source);
        return hand_in
            .map_or_else(|error| Content::Unreadable(error.to_string()), Content::HandIn);
    }
    let Some(Ok(lesson)) = link.option("lesson").map(Lesson::from_option) else {
        return Content::Model(link.source);
    };
    let (mut work, exercise) = (Work::new(&lesson), lesson.page_in(&link));
    work.entry(Task::Exercise(exercise)).text = link.source;
    Content::HandIn(HandIn { lessons: vec![work], ..HandIn::default() })
}
