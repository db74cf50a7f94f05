//! Going through a lesson, and keeping what is done in it.

use cwc_formats::link::{Link, encode};
use cwc_lessons::class::Work;
use cwc_lessons::{Lesson, PAGE_OPTION, Task, built_in};

use super::open::{self, open_new, open_unedited, resume_lesson};
use super::save::{save, write_history, write_records};
use crate::platform::browser;
use crate::platform::history::{Entry, page_url};
use crate::platform::reactive::transaction;
use crate::state::course::begun;
use crate::state::{Bench, Dialog, options};

/// Opens the built-in lesson at that position, where the user left it.
pub fn go_to(bench: Bench, position: usize) {
    if let Some((name, _)) = built_in().nth(position) {
        open::go_to(bench, &format!("lesson={name}"));
    }
    bench.course.takes_focus.set(true);
}

/// Opens any lesson where the user left it.
pub fn open(bench: Bench, lesson: &Lesson) {
    let link = link(lesson, None, &lesson.exercises[0].model);
    if !resume_lesson(bench, &link, Entry::New) {
        open_new(bench, link);
    }
    bench.course.takes_focus.set(true);
}

fn link(lesson: &Lesson, page: Option<usize>, source: &str) -> Link {
    let mut options = vec![("lesson".to_owned(), lesson.option().to_owned())];
    options.extend(page.map(|page| (PAGE_OPTION.to_owned(), (page + 1).to_string())));
    Link { source: source.to_owned(), options }
}

/// Work in a frame, and a student's that a teacher looks at, is not stored.
fn is_kept(bench: Bench) -> bool {
    !bench.env.embedded.get() && bench.course.student.with(Option::is_none)
}

fn answer(work: &Work, page: usize) -> Option<&str> {
    work.get(Task::Exercise(page)).map(|answer| answer.text.as_str()).filter(|it| !it.is_empty())
}

/// The work on the open lesson, with the text in the editor unless another has passed.
pub fn work_on_show(bench: Bench, lesson: &Lesson) -> Work {
    let (mut work, page, source) =
        (bench.course.work.get_clone(), bench.course.page.get(), bench.source.get_clone());
    let has_passed = work.get(Task::Exercise(page)).is_some_and(|it| it.was_solved);
    if !has_passed && *source != *lesson.exercises[page].model {
        work.entry(Task::Exercise(page)).text = source.to_string();
    }
    work
}

/// The address of a lesson as it starts.
pub fn url(lesson: &Lesson) -> String {
    let fragment = match lesson.position() {
        Some(_) => format!("lesson={}", lesson.key),
        None => encode(&link(lesson, None, &lesson.exercises[0].model)),
    };
    format!("{}#{fragment}", page_url())
}

/// Goes to another exercise of the open lesson.
pub fn turn_to(bench: Bench, lesson: &Lesson, page: usize) {
    let (exercise, source) = (&lesson.exercises[page], bench.source.get_clone());
    let goes_on = exercise.continues && page == bench.course.page.get() + 1;
    let start = if goes_on { &source } else { exercise.model.as_str() };
    let work = work_on_show(bench, lesson);
    if !is_kept(bench) {
        show_work(bench, lesson, (page, start), work, bench.course.student.get_clone());
    } else if !resume_lesson(bench, &link(lesson, Some(page), &exercise.model), Entry::New) {
        open_new(bench, link(lesson, Some(page), answer(&work, page).unwrap_or(start)));
    }
    bench.course.takes_focus.set(true);
}

/// Shows a page with work that is not the user's stored own. `start` stands in for a missing answer.
pub fn show_work(
    bench: Bench,
    lesson: &Lesson,
    (page, start): (usize, &str),
    work: Work,
    student: Option<String>,
) {
    let mut link = link(lesson, Some(page), answer(&work, page).unwrap_or(start));
    options::set(&mut link.options, "embed", bench.env.embedded.get().then_some("1"));
    transaction(|| {
        open_unedited(bench, link);
        bench.course.work.set(work);
        bench.course.student.set(student);
    });
}

/// Leaves the answer with its lesson. The text stays, and its next edit starts a draft of its own.
pub fn close(bench: Bench) {
    let had_draft = bench.drafts.borrow().current().is_some();
    bench.drafts.borrow_mut().leave();
    bench.options.remove("lesson");
    bench.options.remove(PAGE_OPTION);
    bench.lesson.set(None);
    if had_draft {
        write_history(bench, Entry::Current, &page_url());
    }
}

/// Changes the work on the open lesson.
pub fn record(bench: Bench, lesson: &Lesson, change: &dyn Fn(&mut Work)) {
    if !is_kept(bench) {
        return bench.course.work.update(change);
    }
    write_records(bench, |records| records.change_work(lesson, change));
    bench.course.work.set(bench.course.records.borrow().work(lesson));
    // The text on show becomes the latest draft, which also holds the text of a teacher's lesson.
    let is_begun = *bench.source.get_clone() != *lesson.exercises[bench.course.page.get()].model;
    if is_begun || lesson.position().is_none() && !has_draft(bench, lesson) {
        save(bench);
    }
}

fn has_draft(bench: Bench, lesson: &Lesson) -> bool {
    begun(bench.drafts.borrow().list()).any(|it| it.lesson.key == lesson.key)
}

/// Opens the lesson editor on a text. It is stored from its first change.
pub fn write(bench: Bench, text: &str) {
    let known = bench.course.records.borrow().writings().into_iter().find(|it| it.1 == text);
    let id = known
        .map_or_else(|| format!("{}-{}", browser::now_ms(), browser::random_number()), |it| it.0);
    bench.course.writing.set((id, text.to_owned()));
    bench.dialog.set(Some(Dialog::LessonEditor));
}
