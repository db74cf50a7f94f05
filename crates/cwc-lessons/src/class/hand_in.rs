//! All of one student's answers.
//!
//! Its text is the line `cwc-answers 1`, the lines `name …` and `date …`, and the [`Work`] for each
//! lesson. That travels as the source of a `cwc1` link, whose checksum and mending it so shares. It
//! holds no lesson: answers are marked by the teacher's own copy.

use cwc_ensemble::one_line::{escape, unescape};
use cwc_formats::link::{self, Link};
use serde::{Deserialize, Serialize};

use super::work::Work;

const MARK: &str = "cwc-answers ";
const VERSION: u32 = 1;
/// More than any course has. They bound the rows that one hand-in adds to a table.
const MOST_ANSWERS: usize = 2_000;

/// A name, and the answers that go with it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct HandIn {
    /// As the student typed it.
    pub name: String,
    /// By the student's clock, as `2025-01-31 09:05`.
    pub date: String,
    /// Those that were begun.
    pub lessons: Vec<Work>,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum HandInError {
    #[error("the answers are in format version {0}, from a newer release of the workbench")]
    NewerVersion(u32),
    #[error("the answers are damaged")]
    Damaged,
}

/// Whether the source of a link is a hand-in, of whatever version.
pub fn is_hand_in(source: &str) -> bool {
    source.starts_with(MARK)
}

impl HandIn {
    /// A link to the page at that address.
    pub fn url(&self, page: &str) -> String {
        let mut source =
            format!("{MARK}{VERSION}\nname {}\ndate {}\n", escape(&self.name), escape(&self.date));
        source.extend(self.lessons.iter().map(Work::encode));
        format!("{page}#{}", link::encode(&Link { source, options: Vec::new() }))
    }

    /// A file that says what it is, and holds the link.
    pub fn file(&self, page: &str) -> String {
        let advice = "Drop this file on the CWC Workbench, or give it to `cwc mark`.";
        format!("The answers of {}, {}.\n{advice}\n\n{}\n", self.name, self.date, self.url(page))
    }

    pub(super) fn decode(source: &str) -> Result<HandIn, HandInError> {
        let mut lines = source.splitn(4, '\n');
        let mut field =
            |key| lines.next().and_then(|line| line.strip_prefix(key)).ok_or(HandInError::Damaged);
        match field(MARK)?.parse() {
            Ok(VERSION) => {}
            Ok(version) if version > VERSION => return Err(HandInError::NewerVersion(version)),
            _ => return Err(HandInError::Damaged),
        }
        let (name, date, rest) = (unescape(field("name ")?), unescape(field("date ")?), field("")?);
        let lessons = Work::decode_all(rest).filter(|_| rest.lines().count() <= MOST_ANSWERS);
        Ok(HandIn { name, date, lessons: lessons.ok_or(HandInError::Damaged)? })
    }
}
