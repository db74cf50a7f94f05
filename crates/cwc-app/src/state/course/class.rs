//! The answers of a class, and their marks as far as they have been worked out.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use cwc_lessons::Lesson;
use cwc_lessons::class::{Content, Mark, Submission};
use cwc_worker::Error;
use sycamore::prelude::*;

#[derive(Default)]
pub struct Class {
    /// The names and bytes of files that have yet to be read. The dialog's code, which does that,
    /// loads on demand.
    pub inbox: Signal<Vec<(String, Vec<u8>)>>,
    /// In the order of their names.
    pub rows: Signal<Vec<Rc<Row>>>,
    /// Lessons that came with the answers, the latest first.
    pub given: RefCell<Vec<Lesson>>,
    /// What the rows are marked by.
    pub lessons: Signal<Rc<Vec<Lesson>>>,
    /// The key of the one lesson that the table is to show.
    pub chosen: Signal<Option<String>>,
    /// Changes whenever the marks of a row do.
    pub marked: Signal<()>,
    pub is_marking: Cell<bool>,
    /// Numbers what is pasted, which has no name.
    pub pastes: Cell<u32>,
}

pub struct Row {
    pub submission: Submission,
    /// `None` while it waits for its turn.
    pub marks: RefCell<Option<Result<Vec<Mark>, Error>>>,
}

impl Row {
    /// The student's, or else that of the file.
    pub fn name(&self) -> &str {
        match &self.submission.content {
            Content::HandIn(hand_in) if !hand_in.name.trim().is_empty() => &hand_in.name,
            _ => &self.submission.file,
        }
    }

    pub fn date(&self) -> &str {
        if let Content::HandIn(hand_in) = &self.submission.content { &hand_in.date } else { "" }
    }

    /// Its marks for these lessons, once it has any.
    pub fn marks_for(&self, shown: &[usize]) -> Option<Vec<Mark>> {
        let marks = self.marks.borrow();
        let marks = marks.as_ref()?.as_ref().ok()?;
        Some(marks.iter().filter(|mark| shown.contains(&mark.lesson)).cloned().collect())
    }
}

/// Puts a submission in its place, unless the very same is there already.
fn insert(rows: &mut Vec<Rc<Row>>, submission: Submission) {
    let row = Row { submission, marks: RefCell::new(None) };
    let is_same =
        |it: &Rc<Row>| it.name() == row.name() && it.submission.content == row.submission.content;
    if !rows.iter().any(is_same) {
        let place = |row: &Row| (row.name().to_lowercase(), row.date().to_owned());
        rows.insert(rows.partition_point(|other| place(other) <= place(&row)), Rc::new(row));
    }
}

impl Class {
    pub fn add(&self, submissions: Vec<Submission>) {
        self.rows.update(|rows| submissions.into_iter().for_each(|it| insert(rows, it)));
    }

    /// The positions of the lessons that get columns: the chosen one, or else those that came with
    /// the answers, that a hand-in names, or that a bare model solves.
    pub fn shown(&self) -> Vec<usize> {
        let (lessons, rows, chosen) =
            (self.lessons.get_clone(), self.rows.get_clone(), self.chosen.get_clone());
        self.marked.track();
        let answers = |row: &Rc<Row>, at: usize| match &row.submission.content {
            Content::HandIn(hand_in) => hand_in.work_on(&lessons[at], &lessons).is_some(),
            _ => row.marks_for(&[at]).is_some_and(|marks| marks.iter().any(|it| it.miss.is_none())),
        };
        let is_shown = |&at: &usize| match &chosen {
            Some(key) => lessons[at].key == *key,
            None => {
                self.given.borrow().iter().any(|it| it.key == lessons[at].key)
                    || rows.iter().any(|row| answers(row, at))
            }
        };
        (0..lessons.len()).filter(is_shown).filter(|&at| !lessons[at].tasks().is_empty()).collect()
    }
}
