//! Lessons: Markdown files with a model, an exercise and its checks.

use crate::exercise::Check;
use crate::markdown::{Block, blocks};

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/lessons.rs"));

/// A lesson is a page or two; this keeps a hostile one from freezing the tab.
const MAX_BYTES: usize = 50_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Lesson {
    pub title: String,
    /// What the student reads.
    pub body: Vec<Block>,
    /// What the editor starts with.
    pub model: String,
    pub solution: Option<String>,
    pub(crate) checks: Vec<Check>,
}

/// The lessons of `models/lessons` in order: the name that links use, and the text.
pub fn built_in() -> impl Iterator<Item = (&'static str, &'static str)> {
    // The number only orders the files, so that links outlive a reordering.
    FILES.iter().map(|&(name, text)| {
        (name.trim_start_matches(|c: char| c.is_ascii_digit() || c == '-'), text)
    })
}

/// Whether a file is meant as a lesson and not as a model.
pub fn is_lesson(text: &str) -> bool {
    text.lines().any(|line| line.trim() == "```model")
}

impl Lesson {
    pub fn read(text: &str) -> Result<Lesson, String> {
        if text.len() > MAX_BYTES {
            return Err(format!("a lesson may have at most {MAX_BYTES} bytes"));
        }
        let (mut title, mut model, mut solution) = (None, None, None);
        let (mut body, mut checks) = (Vec::new(), Vec::new());
        for block in blocks(text) {
            match block {
                Block::Heading(1, text) if title.is_none() => title = Some(text),
                Block::Code { language, text } if language == "model" => model = Some(text),
                Block::Code { language, text } if language == "solution" => solution = Some(text),
                Block::Code { language, text } if language == "check" => {
                    for line in text.lines().filter(|line| !line.trim().is_empty()) {
                        checks.push(
                            Check::read(line)
                                .map_err(|cause| format!("the check `{}` {cause}", line.trim()))?,
                        );
                    }
                }
                block => body.push(block),
            }
        }
        let title = title.ok_or("a lesson starts with a title, as in `# Membranes`")?;
        let model = model.ok_or("a lesson needs a model, in a block that starts with ```model")?;
        Ok(Lesson { title, body, model, solution, checks })
    }

    pub fn has_exercise(&self) -> bool {
        !self.checks.is_empty()
    }
}
