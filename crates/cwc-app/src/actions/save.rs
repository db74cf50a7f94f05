//! Where edits go.
//!
//! Links, examples and lessons are never written to. The first edit starts a draft, whose id goes
//! into the tab's history entry, so a reload and the Back button bring back the edited text.

use sycamore::web::window;
use web_sys::Event;

use crate::platform::browser;
use crate::platform::history::{self, Entry};
use crate::platform::reactive::set_if_changed;
use crate::platform::storage::Local;
use crate::state::Bench;
use crate::state::course::Records;
use crate::state::drafts::{Draft, Drafts};
use crate::state::options;

const NOT_SAVED: &str = "Your edits are not being saved: this browser's storage is full or blocked. You can go on working; use Share, or Back up under Files, to keep your work.";

/// Guards the drafts against other tabs, and against being left unsaved.
pub fn watch(bench: Bench) {
    bench.persistence.look_up();
    // If another tab has written over the draft that this one shows, this text becomes a copy.
    browser::listen(&window(), "storage", move |_: Event| {
        if bench.drafts.borrow().is_overwritten() {
            save(bench);
        }
    });
    browser::listen(&window(), "beforeunload", move |event: Event| {
        if bench.drafts.borrow().has_unsaved() || bench.course.records.borrow().has_unsaved() {
            event.prevent_default();
        }
    });
}

pub fn save(bench: Bench) {
    // Playing with a model on a course page is not work to keep.
    if bench.env.embedded.get() {
        return;
    }
    let title = match bench.lesson.get_clone() {
        Some(lesson) if lesson.exercises.len() > 1 => {
            format!("Lesson, part {}: {}", bench.course.page.get() + 1, lesson.title)
        }
        Some(lesson) => format!("Lesson: {}", lesson.title),
        None => bench.title(),
    };
    let modified = browser::now_ms();
    let mut draft = Draft { name: String::new(), title, modified, link: bench.link() };
    if bench.is_checking.get() {
        // The title and the seed are those of an older text, and that seed would win on opening.
        options::set(&mut draft.link.options, "seed", None);
        bench.saves_after_check.set(true);
    }
    let new_id = format!("{modified}-{}", browser::random_number());
    write_drafts(bench, |drafts| drafts.save(draft, new_id));
    // A link in the address is now out of date.
    let is_link = !history::fragment().is_empty();
    if is_link || history::state().as_deref() != bench.drafts.borrow().current() {
        write_history(bench, Entry::Current, &history::page_url());
    }
}

/// Saves a change to the seed or the view, if there is a draft to keep it in.
pub fn save_options(bench: Bench) {
    if bench.drafts.borrow().current().is_some() {
        save(bench);
    }
}

/// Changes the drafts, and warns when the storage begins to refuse them.
pub fn write_drafts(bench: Bench, write: impl FnOnce(&mut Drafts<Local>)) {
    let was_refused = bench.drafts.borrow().is_refused();
    write(&mut bench.drafts.borrow_mut());
    set_if_changed(bench.unsaved, bench.drafts.borrow().unsaved_ids());
    bench.persistence.ask();
    if !was_refused && bench.drafts.borrow().is_refused() {
        bench.say(NOT_SAVED);
    }
}

/// Changes the records of the course, and warns when the storage begins to refuse them.
pub fn write_records(bench: Bench, write: impl FnOnce(&mut Records<Local>)) {
    let records = &bench.course.records;
    let had_unsaved = records.borrow().has_unsaved();
    write(&mut records.borrow_mut());
    bench.persistence.ask();
    if !had_unsaved && records.borrow().has_unsaved() {
        bench.say(NOT_SAVED);
    }
}

/// Gives a history entry this address, and the current draft to come back to.
pub fn write_history(bench: Bench, entry: Entry, url: &str) {
    let drafts = bench.drafts.borrow();
    history::keep_for_reload(drafts.current());
    history::write(entry, drafts.current(), Some(url));
}
