//! The marks of a class, worked out afresh from its answers.

use cwc_ensemble::csv::field;
use serde::{Deserialize, Serialize};

use super::{Content, HandIn, Submission, Viewed, Work};
use crate::{Lesson, Task};

/// How one student did on one task.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    /// Into the lessons that were marked by.
    pub lesson: usize,
    /// Of that lesson.
    pub task: Task,
    /// Whether there is an answer at all.
    pub is_answered: bool,
    /// `None` if it is solved; otherwise the first thing that is wrong.
    pub miss: Option<String>,
    /// What the student's browser noted. Only a hand-in tells.
    pub viewed: Option<Viewed>,
}

impl HandIn {
    /// The work on a lesson, or else on another version of it: one of that title which is none of
    /// the `known` lessons.
    pub fn work_on(&self, lesson: &Lesson, known: &[Lesson]) -> Option<&Work> {
        let is_version =
            |work: &&Work| work.title == lesson.title && known.iter().all(|it| it.key != work.key);
        self.lessons
            .iter()
            .find(|work| work.key == lesson.key)
            .or(self.lessons.iter().find(is_version))
    }

    /// The titles of the lessons with answers that none of these can mark.
    pub fn unknown_lessons(&self, known: &[Lesson]) -> Vec<&str> {
        let is_known =
            |work: &Work| known.iter().any(|it| it.key == work.key || it.title == work.title);
        self.lessons.iter().filter(|work| !is_known(work)).map(|work| work.title.as_str()).collect()
    }
}

/// One mark for each task of each lesson. A bare model is tried on every exercise, and has no mark
/// for the questions.
pub fn mark(lessons: &[Lesson], content: &Content) -> Vec<Mark> {
    let mut marks = Vec::new();
    for (at, lesson) in lessons.iter().enumerate() {
        for task in lesson.tasks() {
            let (text, viewed) = match (content, task) {
                (Content::HandIn(hand_in), _) => {
                    let answer = hand_in.work_on(lesson, lessons).and_then(|work| work.get(task));
                    let has_record = !hand_in.date.is_empty() && matches!(task, Task::Exercise(_));
                    let viewed = has_record.then(|| answer.map_or(Viewed::No, |it| it.viewed));
                    (answer.map_or("", |it| it.text.as_str()), viewed)
                }
                (Content::Model(_), Task::Question(_)) => continue,
                (Content::Model(source), _) => (source.as_str(), None),
                (Content::Unreadable(_), _) => ("", None),
            };
            let is_answered = !text.trim().is_empty();
            let miss = match content {
                Content::Unreadable(cause) => Some(format!("It cannot be read: {cause}.")),
                _ if !is_answered => Some("There is no answer.".to_owned()),
                _ => miss(lesson, task, text),
            };
            marks.push(Mark { lesson: at, task, is_answered, miss, viewed });
        }
    }
    marks
}

fn miss(lesson: &Lesson, task: Task, text: &str) -> Option<String> {
    match task {
        Task::Exercise(at) => lesson.exercises[at].mark(text).into_iter().find_map(|it| it.miss),
        Task::Question(at) => lesson.questions[at]
            .miss(text)
            .map(|_| format!("The answer was “{}”.", &text[..text.floor_char_boundary(80)])),
    }
}

/// A row for each mark.
pub fn csv<'a>(
    lessons: &[Lesson],
    marks: impl IntoIterator<Item = (&'a Submission, &'a Mark)>,
) -> String {
    let mut text = "file,name,date,lesson,exercise,result,solution_viewed,reason\n".to_owned();
    for (submission, mark) in marks {
        let (name, date) = match &submission.content {
            Content::HandIn(hand_in) => (hand_in.name.as_str(), hand_in.date.as_str()),
            _ => ("", ""),
        };
        let viewed = mark.viewed.map_or("", |viewed| match viewed {
            Viewed::No => "no",
            Viewed::Yes => "yes",
            Viewed::AfterSolving => "after solving",
        });
        let (result, reason) =
            mark.miss.as_deref().map_or(("solved", ""), |miss| ("not yet", miss));
        let (title, task) = (&lessons[mark.lesson].title, mark.task.to_string());
        text += &[&submission.file, name, date, title, &task, result, viewed, reason]
            .map(field)
            .join(",");
        text.push('\n');
    }
    text
}
