//! Where the model comes from and where edits go.
//!
//! Links, examples and lessons are never written to. The first edit starts a draft, whose id goes
//! into the tab's history entry, so a reload and the Back button bring back the edited text.

mod drafts;
mod files;
mod import;
pub mod storage;

use std::cell::{Cell, RefCell};

use cwc_formats::link::{Link, decode};
use cwc_teach::{gallery, lesson};
use sycamore::web::window;
use wasm_bindgen::JsValue;
use web_sys::Event;

use crate::browser;
use crate::workbench::Bench;
use drafts::{Draft, Drafts};
pub use files::{download, files};
pub use import::choose_file;
use storage::Local;

/// What a first visit shows. It also marks that entry of the history, for the Back button.
const FIRST_VISIT: &str = "example=phosphate";

#[derive(Default)]
pub struct Library {
    drafts: RefCell<Drafts>,
    /// Whether the user has been told that the storage refuses.
    has_warned: Cell<bool>,
    /// Whether the address is a link, which an edit outdates.
    shows_link: Cell<bool>,
}

pub fn start(bench: Bench) {
    let is_back = storage::draft_before_reload().is_some_and(|id| open_draft(bench, &id, false));
    let followed = if is_back { Ok(true) } else { follow_address(bench) };
    if followed != Ok(true) {
        open_latest(bench);
    }
    followed.err().into_iter().for_each(|fault| bench.say(fault));
    browser::listen(&window(), "popstate", move |_: Event| {
        bench.change(|| match follow_address(bench) {
            Ok(true) => {}
            Ok(false) => mark_entry(bench, None, false),
            Err(fault) => {
                mark_entry(bench, None, false);
                bench.say(fault);
            }
        });
    });
    // Another tab has written over the draft that this one shows, so this text becomes a copy.
    browser::listen(&window(), "storage", move |_: Event| {
        if bench.library.drafts.borrow().is_overwritten(&Local) {
            bench.change(|| save(bench));
        }
    });
    browser::listen(&window(), "beforeunload", move |event: Event| {
        if bench.library.drafts.borrow().has_unsaved() {
            event.prevent_default();
        }
    });
    import::accept_drops(bench);
}

/// Opens what the history entry or else the address names. Says whether there was such a thing.
fn follow_address(bench: Bench) -> Result<bool, String> {
    let state = window().history().and_then(|history| history.state()).ok();
    let entry = state.and_then(|state| state.as_string());
    if entry.as_deref().is_some_and(|id| open_draft(bench, id, false)) {
        return Ok(true);
    }
    let fragment = window().location().hash().unwrap_or_default();
    let fragment = match fragment.trim_start_matches('#') {
        "" if entry.as_deref() == Some(FIRST_VISIT) => FIRST_VISIT,
        fragment => fragment,
    };
    let opened = built_in(fragment)
        .or_else(|| decode(fragment).map_err(|error| error.to_string()).transpose());
    let link = opened.transpose().map_err(|cause| {
        format!("This link cannot be opened: {cause}. Your own text is unchanged.")
    })?;
    Ok(link.map(|link| open_unedited(bench, link)).is_some())
}

/// What the bare address shows: the latest draft, or else the first example.
fn open_latest(bench: Bench) {
    let latest = bench.library.drafts.borrow().list(&Local).into_iter().next();
    if !latest.is_some_and(|(id, _)| open_draft(bench, &id, false)) {
        open_unedited(bench, built_in(FIRST_VISIT).and_then(Result::ok).unwrap_or_default());
        let _ = window().history().map(|history| history.replace_state(&FIRST_VISIT.into(), ""));
    }
}

/// `example=name` or `lesson=name`, with options after `&`.
fn built_in(fragment: &str) -> Option<Result<Link, String>> {
    let mut pairs = fragment.split('&').map(|pair| pair.split_once('=').unwrap_or((pair, "")));
    let (kind, name) = pairs.next()?;
    let found = match kind {
        "example" => gallery::example(name)
            .map(|example| (example.source.to_owned(), example.options().to_vec())),
        "lesson" => lesson::built_in()
            .find(|lesson| lesson.0 == name)
            .and_then(|(_, text)| lesson::Lesson::read(text).ok())
            .map(|lesson| (lesson.model, vec![(kind, name)])),
        _ => return None,
    };
    let link = found.map(|(source, options)| {
        let options = options
            .into_iter()
            .chain(pairs)
            .map(|(key, value)| (key.to_owned(), value.to_owned()))
            .collect();
        Link { source, options }
    });
    Some(link.ok_or_else(|| format!("there is no {kind} of that name")))
}

/// Opens an example or a lesson as a new entry of the tab's history.
pub fn go_to(bench: Bench, fragment: &str) {
    let _ = window().history().map(|history| {
        history.push_state_with_url(&JsValue::NULL, "", Some(&format!("#{fragment}")))
    });
    bench.change(|| _ = follow_address(bench));
}

fn show(bench: Bench, mut link: Link) {
    // The editor counts every line break as one character.
    link.source = link.source.replace("\r\n", "\n").replace('\r', "\n");
    bench.change(|| {
        bench.dialog.set(None);
        bench.notice.set(None);
        bench.show(link);
    });
}

fn open_unedited(bench: Bench, link: Link) {
    bench.library.drafts.borrow_mut().leave();
    bench.library.shows_link.set(true);
    storage::note_draft(None);
    show(bench, link);
}

/// Opens a model that exists nowhere else, and so saves it at once.
fn open_new(bench: Bench, link: Link) {
    open_unedited(bench, link);
    mark_entry(bench, None, true);
    save(bench);
}

fn open_draft(bench: Bench, id: &str, is_new_entry: bool) -> bool {
    let Some(link) = bench.library.drafts.borrow_mut().open(&Local, id) else { return false };
    show(bench, link);
    bench.seed_was_drawn.set(true);
    mark_entry(bench, None, is_new_entry);
    true
}

/// Writes the current draft's id into the history entry, with this address or the bare one.
fn mark_entry(bench: Bench, url: Option<&str>, is_new_entry: bool) {
    let state = JsValue::from(bench.library.drafts.borrow().current());
    storage::note_draft(state.as_string().as_deref());
    bench.library.shows_link.set(url.is_some());
    let url = url.map_or_else(browser::page_url, str::to_owned);
    let write = if is_new_entry {
        web_sys::History::push_state_with_url
    } else {
        web_sys::History::replace_state_with_url
    };
    let _ = window().history().map(|history| write(&history, &state, "", Some(&url)));
}

/// Puts a link to the model in the address bar, until the next edit.
pub fn show_address(bench: Bench, url: &str) {
    mark_entry(bench, Some(url), false);
}

/// Replaces the text in a new draft, so that the one being edited stays as it is.
pub fn edit_in_new_draft(bench: Bench, source: &str) {
    bench.library.drafts.borrow_mut().leave();
    bench.edit(source);
}

/// Opens the latest draft of a lesson, or else the lesson as it starts.
pub fn go_to_lesson(bench: Bench, name: &str) {
    let drafts = bench.library.drafts.borrow().list(&Local);
    let begun = drafts.iter().find(|(_, draft)| draft.link.option("lesson") == Some(name));
    if !begun.is_some_and(|(id, _)| open_draft(bench, id, true)) {
        go_to(bench, &format!("lesson={name}"));
    }
}

/// Saves a change to the seed or the view, if there is a draft to keep it in.
pub fn save_options(bench: Bench) {
    if bench.library.drafts.borrow().current().is_some() {
        save(bench);
    }
}

pub fn save(bench: Bench) {
    // Playing with a model on a course page is not work to keep.
    if bench.embedded.get_untracked() {
        return;
    }
    let library = &bench.library;
    let modified = browser::now_ms() as u64;
    let title = bench
        .lesson
        .get_clone_untracked()
        .map_or_else(|| bench.title(), |open| format!("Lesson: {}", open.lesson.title));
    let draft = Draft { name: String::new(), title, modified, link: bench.link() };
    let before = library.drafts.borrow().current().map(str::to_owned);
    let saved = library.drafts.borrow_mut().save(
        &Local,
        draft,
        format!("{modified}-{}", browser::draw_seed()),
    );
    if library.shows_link.get() || before.as_deref() != library.drafts.borrow().current() {
        mark_entry(bench, None, false);
    }
    warn_unless(bench, saved);
}

fn warn_unless(bench: Bench, saved: bool) {
    if !bench.library.has_warned.replace(!saved) && !saved {
        bench.say("Your edits are not being saved: this browser's storage is full or blocked. You can go on working; use Share, or Download under Files, to keep the model.");
    }
}
