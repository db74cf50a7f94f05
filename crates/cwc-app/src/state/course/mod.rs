//! Lessons: where the user is in the open one, their work on all of them, and a class's answers.
//!
//! An exercise opens at its latest draft. All else that a student has done is in the [`Records`],
//! with the answer that last passed, which is handed in whatever is tried out afterwards.

mod class;
mod records;
#[cfg(test)]
mod tests;

use std::cell::RefCell;

use cwc_lessons::class::Work;
use cwc_lessons::{Lesson, Task, built_in};
use sycamore::prelude::*;

use super::drafts::Draft;
use crate::platform::storage::{Local, Storage};
pub use class::{Class, Row};
pub use records::Records;

#[derive(Default)]
pub struct Course {
    /// Into the exercises of the open lesson.
    pub page: Signal<usize>,
    /// On the open lesson.
    pub work: Signal<Work>,
    /// The student whose work that is, if it was opened from the table of marks.
    pub student: Signal<Option<String>>,
    /// Whether the text of the lesson is to take the focus, as soon as it is there.
    pub takes_focus: Signal<bool>,
    /// Whether the user has yet to open a lesson.
    pub is_newcomer: Signal<bool>,
    pub records: RefCell<Records<Local>>,
    /// The id of the lesson in the lesson editor, and its text.
    pub writing: Signal<(String, String)>,
    pub class: Class,
}

impl Course {
    /// Follows the opening of a model, which may come with a lesson at one of its exercises.
    pub fn enter(&self, lesson: Option<(&Lesson, usize)>, is_embedded: bool) {
        let mut records = self.records.borrow_mut();
        if let Some((lesson, page)) = lesson {
            self.page.set(page);
            self.work.set(if is_embedded { Work::new(lesson) } else { records.work(lesson) });
        }
        if lesson.is_some() && !is_embedded {
            records.note_visit();
        }
        self.student.set(None);
        self.is_newcomer.set(!is_embedded && records.is_newcomer());
    }
}

/// A draft that belongs to a lesson.
pub struct Begun {
    pub id: String,
    pub lesson: Lesson,
    pub page: usize,
    pub source: String,
}

/// Keeps the order of the drafts.
pub fn begun(drafts: Vec<(String, Draft)>) -> impl Iterator<Item = Begun> {
    drafts.into_iter().filter_map(|(id, Draft { link, .. })| {
        let lesson = Lesson::from_option(link.option("lesson")?).ok()?;
        Some(Begun { id, page: lesson.page_in(&link), lesson, source: link.source })
    })
}

/// The built-in lessons, and then each of these others once.
pub fn with_built_in(others: impl IntoIterator<Item = Lesson>) -> Vec<Lesson> {
    let mut lessons: Vec<_> = built_in().filter_map(|(_, text)| Lesson::read(text).ok()).collect();
    for lesson in others {
        if lessons.iter().all(|known| known.key != lesson.key) {
            lessons.push(lesson);
        }
    }
    lessons
}

/// Every lesson that the user has worked on, with their answers. The newest drafts come first.
pub fn own_work<S: Storage>(drafts: &[Begun], records: &Records<S>) -> Vec<(Lesson, Work)> {
    let with_work = |lesson: Lesson| {
        let mut work = records.work(&lesson);
        for (page, exercise) in lesson.exercises.iter().enumerate() {
            let latest = drafts.iter().find(|it| it.lesson.key == lesson.key && it.page == page);
            let begun = latest.filter(|it| exercise.is_marked() && it.source != exercise.model);
            let has_passed = work
                .get(Task::Exercise(page))
                .is_some_and(|it| it.was_solved && !it.text.is_empty());
            if let Some(draft) = begun.filter(|_| !has_passed) {
                work.entry(Task::Exercise(page)).text.clone_from(&draft.source);
            }
        }
        (!work.answers.is_empty()).then_some((lesson, work))
    };
    let lessons = with_built_in(drafts.iter().map(|draft| draft.lesson.clone()));
    lessons.into_iter().filter_map(with_work).collect()
}
