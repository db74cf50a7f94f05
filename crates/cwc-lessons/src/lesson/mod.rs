//! The format of a lesson.

mod blocks;
pub(crate) mod check;
mod outline;
pub(crate) mod question;
mod read;

use std::ops::Range;

use cwc_formats::link::Link;
use serde::{Deserialize, Serialize};

use check::Check;
use question::Question;

/// Enough for a few pictures. Every link and every draft of a lesson carries its text.
pub const MAX_LESSON_BYTES: usize = 300_000;

/// The option of a link or a draft that gives the exercise, counted from 1.
pub const PAGE_OPTION: &str = "lesson-part";

/// A lesson that has been read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lesson {
    /// Its Markdown.
    pub text: String,
    /// The first top-level heading.
    pub title: String,
    /// What a student's work is filed under: the name of a built-in lesson, or else a hash of the
    /// title and the first model, which outlasts corrections to the text and the checks.
    pub key: String,
    /// At least one.
    pub exercises: Vec<Exercise>,
    /// Those of all exercises, in order.
    pub questions: Vec<Question>,
    /// In the order of their lines.
    pub problems: Vec<Problem>,
}

/// One page of a lesson, with its model. Without checks, that model is only there to be tried.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Exercise {
    /// What the student reads.
    pub passages: Vec<Passage>,
    /// What the editor starts with.
    pub model: String,
    /// Whether it has no model of its own, and goes on from the exercise before.
    pub continues: bool,
    /// Markdown, to be shown one at a time.
    pub hints: Vec<String>,
    /// A model that passes the checks.
    pub solution: Option<String>,
    pub(crate) checks: Vec<Check>,
    /// The lines on which these two blocks open.
    pub(crate) model_line: usize,
    pub(crate) solution_line: usize,
}

/// A part of what the student reads.
#[derive(Clone, Debug, PartialEq)]
pub enum Passage {
    /// These bytes of [`Lesson::text`].
    Prose(Range<usize>),
    /// Into [`Lesson::questions`].
    Question(usize),
}

/// Something that is marked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Task {
    /// Into [`Lesson::exercises`].
    Exercise(usize),
    /// Into [`Lesson::questions`].
    Question(usize),
}

impl std::fmt::Display for Task {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Task::Exercise(at) => write!(f, "exercise {}", at + 1),
            Task::Question(at) => write!(f, "question {}", at + 1),
        }
    }
}

/// What is wrong with a lesson, for its author.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct Problem {
    /// From 1.
    pub line: usize,
    /// Whether it keeps the lesson from being used.
    pub is_error: bool,
    /// With code between backticks.
    pub message: String,
}

impl Problem {
    pub(crate) fn error(line: usize, message: impl Into<String>) -> Problem {
        Problem { line, is_error: true, message: message.into() }
    }

    pub(crate) fn warning(line: usize, message: impl Into<String>) -> Problem {
        Problem { is_error: false, ..Problem::error(line, message) }
    }

    /// Keeps a list in the order of its lines.
    pub(crate) fn add_to(self, problems: &mut Vec<Problem>) {
        problems.insert(problems.partition_point(|other| other.line <= self.line), self);
    }
}

/// The lessons of `models/lessons` in order: the name that links use, and the text.
pub fn built_in() -> impl Iterator<Item = (&'static str, &'static str)> {
    // The number only orders the files, so that links outlive a reordering.
    cwc_models::LESSONS.iter().map(|&(name, text)| {
        (name.trim_start_matches(|c: char| c.is_ascii_digit() || c == '-'), text)
    })
}

/// The name of the built-in lesson with that title.
pub fn built_in_titled(title: &str) -> Option<&'static str> {
    let has_title =
        |text: &str| text.lines().next().and_then(|it| it.strip_prefix("# ")) == Some(title);
    built_in().find(|(_, text)| has_title(text)).map(|(name, _)| name)
}

/// Whether a file is meant as a lesson and not as a model.
pub fn is_lesson(text: &str) -> bool {
    let languages = text.lines().filter_map(|line| blocks::fence(line).map(|fence| fence.1));
    languages.map(str::to_lowercase).any(|it| read::LANGUAGES.contains(&it.as_str()))
}

impl Lesson {
    /// Reads the Markdown of a lesson, or gives its first error.
    pub fn read(text: &str) -> Result<Lesson, Problem> {
        let lesson = Lesson::read_leniently(text);
        lesson.problems.iter().find(|problem| problem.is_error).cloned().map_or(Ok(lesson), Err)
    }

    /// As much as can be read, for a preview.
    pub fn read_leniently(text: &str) -> Lesson {
        read::read(text)
    }

    /// Reads the option `lesson` of a link: the name of a built-in lesson, or the text of another.
    pub fn from_option(value: &str) -> Result<Lesson, Problem> {
        Lesson::read(built_in().find(|(name, _)| *name == value).map_or(value, |(_, text)| text))
    }

    /// What [`Lesson::from_option`] reads.
    pub fn option(&self) -> &str {
        if self.position().is_some() { &self.key } else { &self.text }
    }

    /// Its place among the built-in lessons.
    pub fn position(&self) -> Option<usize> {
        built_in().position(|(name, _)| name == self.key)
    }

    /// All that is marked, in the order in which a student meets it.
    pub fn tasks(&self) -> Vec<Task> {
        let mut tasks = Vec::new();
        for (at, exercise) in self.exercises.iter().enumerate() {
            for passage in &exercise.passages {
                if let Passage::Question(question) = passage {
                    tasks.push(Task::Question(*question));
                }
            }
            tasks.extend(exercise.is_marked().then_some(Task::Exercise(at)));
        }
        tasks
    }

    /// The exercise that the source of a link to this lesson belongs to.
    pub fn page_in(&self, link: &Link) -> usize {
        let number = link.option(PAGE_OPTION).and_then(|number| number.parse().ok());
        number.unwrap_or(1).clamp(1, self.exercises.len()) - 1
    }

    /// The exercise on whose page a task is.
    pub fn page_of(&self, task: Task) -> usize {
        match task {
            Task::Exercise(at) => at.min(self.exercises.len() - 1),
            Task::Question(at) => {
                let holds = |it: &Exercise| it.passages.contains(&Passage::Question(at));
                self.exercises.iter().position(holds).unwrap_or(0)
            }
        }
    }
}

impl Exercise {
    /// Those of its checks, in words.
    pub fn goals(&self) -> impl Iterator<Item = &str> {
        self.checks.iter().map(|check| check.goal.as_str())
    }

    /// Whether it has any check.
    pub fn is_marked(&self) -> bool {
        !self.checks.is_empty()
    }
}
