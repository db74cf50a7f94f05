//! The Lessons dialog: all lessons with how far the user has got, and the ways on for teachers.

use cwc_lessons::class::Viewed;
use cwc_lessons::{Lesson, built_in};
use sycamore::prelude::*;

use crate::actions::lessons;
use crate::actions::save::write_records;
use crate::panels::deferred::{Panel, deferred};
use crate::panels::lesson_editor::NEW_LESSON;
use crate::state::course::{begun, with_built_in};
use crate::state::{Bench, Dialog};
use crate::widgets::{button, each, when};

pub const DIALOG: Panel = deferred!(view);

fn view(bench: Bench) -> View {
    let mut course = with_built_in(begun(bench.drafts.borrow().list()).map(|draft| draft.lesson));
    let others = course.split_off(built_in().count().min(course.len()));
    let others = (!others.is_empty()).then(|| {
        let entries = each(others, |lesson| entry(bench, lesson));
        view! { h3 { "Other lessons that you have opened" } ul(class="lesson-list") { (entries) } }
    });
    let course = each(course, |lesson| entry(bench, lesson));
    let opener =
        move |label, class, dialog| button(label, class, move || bench.dialog.set(Some(dialog)));
    let edit = bench.lesson.get_clone().map(|lesson| {
        button("Edit a copy of the open lesson", "", move || {
            // Its solutions are in its text.
            let solved = || {
                (0..lesson.exercises.len()).filter(|&at| lesson.exercises[at].solution.is_some())
            };
            lessons::record(bench, &lesson, &|work| solved().for_each(|at| work.view_solution(at)));
            lessons::write(bench, &lesson.text);
        })
    });
    let writings = bench.course.records.borrow().writings();
    let writings = each(writings, |(id, text)| writing(bench, id, text));
    view! {
        p(class="muted") { "Each takes a few minutes, and ends with an exercise that the page checks." }
        ol(class="lesson-list") { (course) }
        (others)
        div(class="row") { (opener("Hand in", "accent", Dialog::HandIn)) span(class="muted") { "Your answers, as one link or file." } }
        h3 { "For teachers" }
        div(class="row") {
            (opener("Mark a class", "", Dialog::Marks))
            (button("Write a lesson", "", move || lessons::write(bench, NEW_LESSON)))
            (edit)
        }
        ul(class="writings") { (writings) }
    }
}

fn entry(bench: Bench, lesson: Lesson) -> View {
    let records = bench.course.records.borrow();
    let has_viewed = records.work(&lesson).answers.iter().any(|it| it.viewed == Viewed::Yes);
    let (state, class) = match (records.is_done(&lesson.key), has_viewed) {
        (true, _) => ("✓ done", "good"),
        (_, true) => ("solution viewed", "muted"),
        _ => ("", ""),
    };
    let title = lesson.title.clone();
    let label = view! { span { (title) } span(class=class) { (state) } };
    let button = button(label, "quiet", move || match lesson.position() {
        Some(position) => lessons::go_to(bench, position),
        None => lessons::open(bench, &lesson),
    });
    view! { li { (button) } }
}

/// A deleted one can be brought back while the dialog is open.
fn writing(bench: Bench, id: String, text: String) -> View {
    let title = Some(Lesson::read_leniently(&text).title).filter(|it| !it.is_empty());
    let (text, is_deleted) = (create_signal(text), create_signal(false));
    let toggle = move || {
        is_deleted.set(!is_deleted.get());
        let kept = if is_deleted.get() { String::new() } else { text.get_clone() };
        write_records(bench, |records| records.set_writing(&id, &kept));
    };
    let edit = move || button("Edit", "small", move || lessons::write(bench, &text.get_clone()));
    let (title, edit) =
        (title.unwrap_or("Untitled".to_owned()), when(move || !is_deleted.get(), edit));
    let toggle =
        button(move || if is_deleted.get() { "Restore" } else { "Delete" }, "quiet small", toggle);
    view! { li { span { (title) } (edit) (toggle) } }
}
