//! Errors and warnings about a file that is being opened.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A warning or an error about a place in the file that was opened (not in the source made from it).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Note {
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    /// What is wrong, and what to do about it.
    pub message: String,
}

impl Note {
    pub(crate) fn at(text: &str, offset: usize, message: impl Into<String>) -> Note {
        let (line, column) = cwc_syntax::line_and_column(text, offset);
        Note { line, column, message: message.into() }
    }

    pub(crate) fn on_file(message: impl Into<String>) -> Note {
        Note::at("", 0, message)
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

/// Why a file cannot be used. It displays as one `line 3: …` per error.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct OpenError {
    /// At least one, in the order of the file.
    pub errors: Vec<Note>,
}

impl From<Note> for OpenError {
    fn from(error: Note) -> Self {
        OpenError { errors: vec![error] }
    }
}

impl fmt::Display for OpenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, error) in self.errors.iter().enumerate() {
            write!(f, "{}{error}", if at > 0 { "\n" } else { "" })?;
        }
        Ok(())
    }
}

impl std::error::Error for OpenError {}

/// Collects the errors and warnings about one text.
#[derive(Clone)]
pub(crate) struct Report<'t> {
    text: &'t str,
    errors: Vec<Note>,
    warnings: Vec<Note>,
}

impl<'t> Report<'t> {
    /// More than this many help nobody, and each costs a count of the lines before it.
    const MOST: usize = 50;

    pub fn new(text: &'t str) -> Self {
        Report { text, errors: Vec::new(), warnings: Vec::new() }
    }

    pub fn error(&mut self, offset: usize, message: impl Into<String>) {
        Self::add(&mut self.errors, self.text, offset, message.into());
    }

    /// Reports an error, and gives the `None` of a part that could not be made.
    pub fn fail<T>(&mut self, offset: usize, message: impl Into<String>) -> Option<T> {
        self.error(offset, message);
        None
    }

    pub fn warn(&mut self, offset: usize, message: impl Into<String>) {
        Self::add(&mut self.warnings, self.text, offset, message.into());
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// What was made and the warnings, unless there was an error.
    pub fn finish<T>(self, made: Option<T>) -> Result<(T, Vec<Note>), OpenError> {
        debug_assert!(made.is_some() || !self.errors.is_empty(), "a failure has a message");
        match made {
            Some(made) if self.errors.is_empty() => Ok((made, self.warnings)),
            _ => Err(OpenError { errors: self.errors }),
        }
    }

    fn add(notes: &mut Vec<Note>, text: &str, offset: usize, message: String) {
        if notes.iter().any(|said| said.message == message) {
            return;
        }
        if notes.len() == Self::MOST {
            let last = notes[Self::MOST - 1].clone();
            notes.push(Note { message: "there are more messages than are listed".into(), ..last });
        } else if notes.len() < Self::MOST {
            let note = Note::at(text, offset, message);
            let at = notes.partition_point(|n| (n.line, n.column) <= (note.line, note.column));
            notes.insert(at, note);
        }
    }
}

/// Text from a file, on one line and cut to a length that suits a message or a comment.
pub(crate) fn excerpt(text: &str) -> String {
    let text = text.trim();
    let shown = &text[..text.floor_char_boundary(80)];
    let line = shown.replace(|c: char| c.is_control() || c.is_whitespace(), " ");
    if shown.len() < text.len() { line + "…" } else { line }
}
