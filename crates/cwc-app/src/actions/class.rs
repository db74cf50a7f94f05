//! Collecting the answers of a class, and marking them one student at a time.

use std::rc::Rc;

use cwc_lessons::class::{self, Content, Work};
use cwc_lessons::{Lesson, Task, is_lesson};
use cwc_worker::marking::ClassMarker;

use super::lessons::show_work;
use crate::platform::files;
use crate::platform::workers::call;
use crate::state::Bench;
use crate::state::course::{Row, begun, with_built_in};

/// Reads the files that have come, and marks what has no marks yet.
pub fn read_inbox(bench: Bench) {
    let state = &bench.course.class;
    let mut submissions = Vec::new();
    for (name, bytes) in state.inbox.take_silent() {
        let text = cwc_formats::decode(&bytes).ok().map(|it| it.0).filter(|text| is_lesson(text));
        match text.as_deref().map(Lesson::read) {
            Some(Ok(lesson)) => state.given.borrow_mut().insert(0, lesson),
            Some(Err(error)) => {
                let content =
                    Content::Unreadable(format!("it is a lesson, with an error at {error}"));
                submissions.push(class::Submission { file: name, content });
            }
            None => submissions.extend(class::submissions(&name, &bytes)),
        }
    }
    state.add(submissions);
    let lessons = teachers_lessons(bench);
    if lessons != *state.lessons.get_clone() {
        state.rows.get_clone().iter().for_each(|row| _ = row.marks.take());
        state.lessons.set(Rc::new(lessons));
        state.marked.set(());
    }
    mark_next(bench);
}

/// Of two versions of a lesson, one that was dropped here counts, or else one that is being written.
fn teachers_lessons(bench: Bench) -> Vec<Lesson> {
    let given = bench.course.class.given.borrow().clone();
    let writings = bench.course.records.borrow().writings();
    let written = writings.iter().rev().filter_map(|(_, text)| Lesson::read(text).ok());
    let opened = begun(bench.drafts.borrow().list()).map(|draft| draft.lesson);
    let open = bench.lesson.get_clone().map(|lesson| (*lesson).clone());
    with_built_in(given.into_iter().chain(written).chain(open).chain(opened))
}

/// Each student has a worker of their own, so that one model's failure costs no other its marks.
fn mark_next(bench: Bench) {
    let state = &bench.course.class;
    let waiting = state.rows.get_clone().into_iter().find(|row| row.marks.borrow().is_none());
    let Some(row) = waiting.filter(|_| !state.is_marking.get()) else { return };
    let lessons = state.lessons.get_clone();
    let options = lessons.iter().map(|lesson| lesson.option().to_owned()).collect();
    state.is_marking.set(true);
    call::<ClassMarker, _>((options, row.submission.content.clone()), move |marks| {
        if Rc::ptr_eq(&lessons, &state.lessons.get_clone()) {
            row.marks.replace(Some(marks));
        }
        state.is_marking.set(false);
        state.marked.set(());
        mark_next(bench);
    });
}

pub fn mark_again(bench: Bench, row: &Row) {
    row.marks.take();
    bench.course.class.marked.set(());
    mark_next(bench);
}

/// Downloads what `cwc mark` prints, for the lessons on show.
pub fn download(bench: Bench) {
    let state = &bench.course.class;
    let (rows, shown) = (state.rows.get_clone(), state.shown());
    let marks: Vec<_> = rows.iter().map(|row| row.marks_for(&shown).unwrap_or_default()).collect();
    let pairs = rows
        .iter()
        .zip(&marks)
        .flat_map(|(row, marks)| marks.iter().map(|it| (&row.submission, it)));
    files::download("marks", "csv", &class::csv(&state.lessons.get_clone(), pairs));
}

/// Shows a student's answer in its lesson.
pub fn open_answer(bench: Bench, row: &Row, lesson: usize, task: Task) {
    let lessons = bench.course.class.lessons.get_clone();
    let (lesson, mut work) = (&lessons[lesson], Work::new(&lessons[lesson]));
    match &row.submission.content {
        Content::HandIn(hand_in) => {
            work = hand_in.work_on(lesson, &lessons).cloned().unwrap_or(work)
        }
        Content::Model(source) => work.entry(task).text.clone_from(source),
        Content::Unreadable(_) => {}
    }
    let page = lesson.page_of(task);
    show_work(
        bench,
        lesson,
        (page, &lesson.exercises[page].model),
        work,
        Some(row.name().to_owned()),
    );
}
