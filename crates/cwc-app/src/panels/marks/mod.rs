//! The dialog that marks a class: where answers come in, and the table.

mod table;

use cwc_lessons::class::Content;
use sycamore::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Event, HtmlTextAreaElement};

use super::deferred::{Panel, deferred};
use crate::actions::{class, files};
use crate::platform::browser;
use crate::state::Bench;
use crate::widgets::{button, counted, dynamic, select, when};

pub const DIALOG: Panel = deferred!(view);

fn view(bench: Bench) -> View {
    let state = &bench.course.class;
    // Dropped files arrive one by one, and are read together.
    let is_due = create_signal(false);
    create_effect(on(state.inbox, move || {
        if !is_due.replace_silent(true) {
            browser::after(30.0, move || {
                class::read_inbox(bench);
                if is_due.is_alive() {
                    is_due.set_silent(false);
                }
            });
        }
    }));
    let results = when(move || state.rows.with(|rows| !rows.is_empty()), move || results(bench));
    view! {
        div(class="marks-intake") {
            (paste_field(bench))
            (button("Open files…", "", move || files::choose_file(bench)))
        }
        p(class="muted") {
            "Drop the students’ files here, with the lesson’s own file if it is yours, or paste their links, whole mails too. Marks are worked \
             out afresh in this browser. This is for homework, not for exams: every lesson carries its solution, and a hand-in can be forged."
        }
        (results)
    }
}

/// Takes whatever is pasted, as soon as it holds a link.
fn paste_field(bench: Bench) -> View {
    let is_refused = create_signal(false);
    let take = move |event: Event| {
        let Some(field) = event.target().map(JsCast::unchecked_into::<HtmlTextAreaElement>) else {
            return;
        };
        let (text, pastes) = (field.value(), &bench.course.class.pastes);
        let has_link = text.contains("cwc1") || text.contains("model=");
        is_refused.set(!has_link && !text.trim().is_empty());
        if has_link {
            pastes.set(pastes.get() + 1);
            bench.receive_answers(format!("paste {}", pastes.get()), text.into());
            field.set_value("");
        }
    };
    view! {
        div {
            textarea(rows="1", aria-label="Links", placeholder="Paste links here", on:input=take)
            p(class="bad", hidden=move || !is_refused.get()) { "This holds no link to answers. Students make one under Lessons, Hand in." }
        }
    }
}

fn results(bench: Bench) -> View {
    let state = &bench.course.class;
    let shown = create_selector(move || state.shown());
    let unmarked = create_selector(move || {
        state.marked.track();
        state.rows.with(|rows| rows.iter().filter(|row| row.marks_for(&[]).is_none()).count())
    });
    let progress = move || {
        let (total, unmarked) = (state.rows.with(Vec::len), unmarked.get());
        let all = counted(total as u64, "hand-in");
        if unmarked == 0 {
            format!("{all} marked")
        } else {
            format!("Marked {} of {all}…", total - unmarked)
        }
    };
    let titles = move || {
        let titles = state.lessons.with(|all| all.iter().map(|it| it.title.clone()).collect());
        [vec!["All lessons that were answered".to_owned()], titles].concat()
    };
    let position = move || {
        let chosen = state.chosen.get_clone();
        state
            .lessons
            .with(|all| all.iter().position(|it| Some(&it.key) == chosen.as_ref()))
            .map_or(0, |at| at + 1)
    };
    let choose = move |at: usize| {
        state.chosen.set(at.checked_sub(1).map(|at| state.lessons.with(|all| all[at].key.clone())))
    };
    let is_ready = move || unmarked.get() == 0 && shown.with(|shown| !shown.is_empty());
    view! {
        div(class="row") {
            (select("Lesson", titles, position, choose))
            span(role="status") { (progress()) }
            button(r#type="button", class="small accent last", disabled=move || !is_ready(), on:click=move |_| class::download(bench)) {
                "Download CSV"
            }
            (button("Clear", "quiet small", move || state.rows.set(Vec::new())))
        }
        (dynamic(move || advice(bench, shown.with(Vec::is_empty))))
        (table::view(bench, shown))
    }
}

fn advice(bench: Bench, shows_nothing: bool) -> View {
    let (lessons, rows) =
        (bench.course.class.lessons.get_clone(), bench.course.class.rows.get_clone());
    let mut unknown = Vec::new();
    for row in &rows {
        if let Content::HandIn(hand_in) = &row.submission.content {
            for title in hand_in.unknown_lessons(&lessons) {
                if !unknown.contains(&title) {
                    unknown.push(title);
                }
            }
        }
    }
    let has_models = rows.iter().any(|row| matches!(row.submission.content, Content::Model(_)));
    let text = match unknown.len() {
        1.. => format!(
            "Answers to “{:.300}” are not marked yet: drop that lesson’s file here.",
            unknown.join("”, “")
        ),
        0 if shows_nothing && has_models => {
            "These files do not say what they answer. Choose the lesson.".to_owned()
        }
        0 => return View::new(),
    };
    view! { p(class="warn") { (text) } }
}
