//! Links to the model: to copy, to scan, and to embed.

use std::rc::Rc;

use cwc_lessons::Lesson;
use qrcodegen::{QrCode, QrCodeEcc};
use sycamore::prelude::*;

use crate::actions::save::write_history;
use crate::actions::share::{ShareError, embed_code, make_url};
use crate::actions::{files, lessons};
use crate::panels::deferred::{Panel, deferred};
use crate::platform::browser;
use crate::platform::history::Entry;
use crate::state::Bench;
use crate::widgets::popover::Popover;
use crate::widgets::{self, copy_button, dynamic, selected_on_focus};

/// `None` while the link is being made.
type Url = Signal<Option<Result<String, ShareError>>>;

/// Makes the link, and calls `then` with it unless the text has changed in the meantime.
fn refresh(bench: Bench, url: Url, then: impl Fn(&str) + 'static) {
    let source = bench.source.get_clone();
    let done = move |made: Result<String, ShareError>| {
        if url.is_alive() && Rc::ptr_eq(&source, &bench.source.get_clone()) {
            made.iter().for_each(|made| then(made));
            url.set(Some(made));
        }
    };
    make_url(bench, Box::new(done));
}

pub fn button(bench: Bench) -> View {
    let (url, outcome): (Url, _) = (create_signal(None), create_signal(""));
    let publish = move |url: &str| {
        // The address bar holds the link until the next edit.
        write_history(bench, Entry::Current, url);
        // Running again should show what the link shows.
        bench.seed_was_drawn.set(false);
        browser::copy(url, move |done| {
            if outcome.is_alive() {
                outcome.set(if done { "The link is copied." } else { "Copy the link from here." });
            }
        });
    };
    // The seed is not known until the source is checked.
    let is_wanted = create_signal(false);
    create_effect(on((is_wanted, bench.is_checking), move || {
        if !bench.is_checking.get() && is_wanted.replace_silent(false) {
            untrack(|| refresh(bench, url, publish));
        }
    }));
    let popover = Popover::new("share");
    let share = move |_| {
        popover.is_open.set(true);
        url.set(None);
        is_wanted.set(true);
    };
    let message = dynamic(move || match url.get_clone() {
        None => "Making the link…".into(),
        Some(Ok(_)) => view! {
            strong { (outcome.get()) } " It holds the model, its settings and the seed; no server is involved."
        },
        Some(Err(error)) => view! { strong { (error.to_string()) } " Send the file instead." },
    });
    let body = dynamic(move || match url.get_clone() {
        None => View::new(),
        Some(Ok(url)) => untrack(|| {
            provide_context(Made(url));
            WAYS(bench)
        }),
        Some(Err(_)) => view! { div(class="row") { (download_button(bench, "small accent")) } },
    });
    let panel =
        popover.view(view! { (popover.close_button()) p(aria-live="polite") { (message) } (body) });
    view! {
        button(r#type="button", aria-controls="share", aria-expanded=move || popover.is_open.get().to_string(),
            on:click=share) { "Share" }
        (panel)
    }
}

/// A teacher who has tried their own exercise would otherwise give the answer out.
fn answer_note(bench: Bench) -> View {
    let is_begun = |lesson: &Rc<Lesson>| *bench.source.get_clone() != *lesson.exercises[0].model;
    let Some(lesson) = bench.lesson.get_clone().filter(is_begun) else { return View::new() };
    let copy =
        copy_button("Copy the lesson as it starts", "small", move || Some(lessons::url(&lesson)));
    view! { div(class="row") { strong(class="warn") { "This link has your answer in it." } (copy) } }
}

fn download_button(bench: Bench, class: &'static str) -> View {
    widgets::button("Download the file", class, move || files::download(bench))
}

/// The link, for the panel that shows it.
#[derive(Clone)]
struct Made(String);

const WAYS: Panel = deferred!(ways_to_share);

fn ways_to_share(bench: Bench) -> View {
    let (Made(url), note) = (use_context(), answer_note(bench));
    let (picture, frame) = (qr_code(&url), embed_code(&url));
    let field = selected_on_focus("Link", url.clone());
    let copy_link = copy_button("Copy link", "small", move || Some(url.clone()));
    let copy_frame = copy_button("Copy embed code", "small", move || Some(frame.clone()));
    view! {
        (note)
        (field)
        (picture)
        div(class="row") { (copy_link) (copy_frame) }
    }
}

fn qr_code(link: &str) -> View {
    let Ok(code) = QrCode::encode_binary(link.as_bytes(), QrCodeEcc::Low) else {
        return view! { p(class="muted") { "This link is too long for a QR code." } };
    };
    let cells = (0..code.size()).flat_map(|y| (0..code.size()).map(move |x| (x, y)));
    let dark = cells.filter(|&(x, y)| code.get_module(x, y));
    let dark: String = dark.map(|(x, y)| format!("M{x} {y}h1v1h-1z")).collect();
    // Scanners need a margin of four cells.
    let frame = format!("-4 -4 {0} {0}", code.size() + 8);
    view! { svg(class="qr", viewBox=frame, "role"="img", aria-label="QR code of the link") { path(d=dark) } }
}

/// From an embedded page to the whole workbench, with the model as it is now.
pub fn workbench_link(bench: Bench) -> View {
    let url: Url = create_signal(None);
    create_effect(move || {
        if bench.is_checking.get() { url.set(None) } else { refresh(bench, url, |_| {}) }
    });
    dynamic(move || match url.get_clone() {
        None => View::new(),
        Some(Ok(url)) => {
            view! { a(href=url, target="_blank", rel="noopener") { "Open in the workbench" } }
        }
        Some(Err(_)) => download_button(bench, "quiet"),
    })
}
