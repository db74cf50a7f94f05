use std::fmt;

use serde::{Deserialize, Serialize};

/// A warning or an error about a place in the file that was opened (not in the source made from it).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Note {
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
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
