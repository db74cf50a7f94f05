//! The Hand in dialog: a name, what would be handed in, and the link and the file that hold it.

use cwc_formats::link::MAX_URL_BYTES;
use cwc_lessons::Lesson;
use cwc_lessons::class::{Content, HandIn, Mark, Viewed};
use cwc_worker::marking::ClassMarker;
use sycamore::prelude::*;
use web_sys::Event;

use super::deferred::{Panel, deferred};
use crate::actions::save::write_records;
use crate::platform::history::page_url;
use crate::platform::workers::call;
use crate::platform::{browser, files};
use crate::state::Bench;
use crate::state::course::{begun, own_work};
use crate::widgets::{button, copy_button, dynamic, each, selected_on_focus};

pub const DIALOG: Panel = deferred!(view);

fn view(bench: Bench) -> View {
    let drafts: Vec<_> = begun(bench.drafts.borrow().list()).collect();
    let (lessons, work): (Vec<_>, Vec<_>) =
        own_work(&drafts, &bench.course.records.borrow()).into_iter().unzip();
    if lessons.is_empty() {
        return view! { p { "There is nothing to hand in yet. Open a lesson in this browser, and answer it first." } };
    }
    let date = browser::local_time(browser::now_ms());
    let unnamed = HandIn { name: String::new(), date, lessons: work };
    let summary = summary(lessons, unnamed.clone());
    let name = create_signal(bench.course.records.borrow().student());
    let rename = move |event: Event| {
        name.set(browser::field_value(&event).trim().to_owned());
        write_records(bench, |records| records.set_student(&name.get_clone()));
    };
    let ways = dynamic(move || ways(HandIn { name: name.get_clone(), ..unnamed.clone() }));
    view! {
        label(class="row student") {
            "Your name"
            input(r#type="text", autocomplete="name", maxlength="80", value=name.get_clone_untracked(), on:input=rename)
        }
        div(class="hand-in-ways") { (ways) }
        p(class="muted") {
            "Send either to your teacher. It holds your answers as they last passed, or else as they are now, and whether you viewed a \
             solution. This is for homework, not for exams: nothing proves who wrote it."
        }
        (summary)
    }
}

fn ways(hand_in: HandIn) -> View {
    if hand_in.name.is_empty() {
        return view! { p(class="muted") { "Type your name to get the link and the file." } };
    }
    let (url, text) = (hand_in.url(&page_url()), hand_in.file(&page_url()));
    let title = format!("answers {}", hand_in.name);
    let download = button("Download the file", "", move || files::download(&title, "txt", &text));
    if url.len() > MAX_URL_BYTES {
        return view! { (download) span(class="muted") { "It is too long for a link." } };
    }
    let field = selected_on_focus("Link", url.clone());
    let copy = copy_button("Copy link", "accent", move || Some(url.clone()));
    view! { (copy) (download) (field) }
}

/// The marks that the teacher will see.
fn summary(lessons: Vec<Lesson>, hand_in: HandIn) -> View {
    let marks = create_signal(None);
    let options = lessons.iter().map(|lesson| lesson.option().to_owned()).collect();
    call::<ClassMarker, _>((options, Content::HandIn(hand_in)), move |result| {
        if marks.is_alive() {
            marks.set(Some(result));
        }
    });
    let rows = each(lessons.into_iter().enumerate(), |(at, Lesson { title, .. })| {
        let states = dynamic(move || match marks.get_clone() {
            None => view! { span(class="muted") { "checking…" } },
            Some(Err(_)) => view! { span(class="muted") { "not checked" } },
            Some(Ok(marks)) => each(marks.iter().filter(|mark| mark.lesson == at), state),
        });
        view! { tr { th(scope="row") { (title) } td { (states) } } }
    });
    view! { div(class="prose hand-in-summary") { table { tbody { (rows) } } } }
}

fn state(mark: &Mark) -> View {
    let (result, class) = match mark.miss {
        None => ("solved", "good"),
        Some(_) if mark.is_answered => ("not yet", "bad"),
        Some(_) => ("no answer", "muted"),
    };
    let viewed = if mark.viewed == Some(Viewed::Yes) { ", solution viewed" } else { "" };
    let text = format!("{}: {result}{viewed}", mark.task);
    view! { div(class=class) { (text) } }
}
