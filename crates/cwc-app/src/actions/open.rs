//! Where the model comes from: the address, the tab's history, a draft or a file.

use std::rc::Rc;

use cwc_formats::link::Link;
use cwc_lessons::class::{Work, is_hand_in};
use cwc_lessons::{Lesson, PAGE_OPTION};
use sycamore::web::window;
use web_sys::Event;

use super::edit;
use super::save::{save, write_history, write_records};
use crate::platform::browser;
use crate::platform::history::{self, Entry, page_url};
use crate::platform::reactive::transaction;
use crate::state::Bench;
use crate::state::address::resolve;
use crate::state::course::{Begun, begun};
use crate::state::live::{STEPPER_TAB, speed_named};
use crate::state::options;

/// What a first visit shows. It also marks that entry of the history, for the Back button.
const FIRST_VISIT: &str = "example=phosphate";

/// Opens the first model, and from then on follows the Back and Forward buttons.
pub fn start(bench: Bench) {
    history::mend_address();
    let reloaded = history::kept_for_reload();
    if !reloaded.is_some_and(|id| open_draft(bench, &id, Entry::Current)) {
        follow_address(bench, open_latest);
    }
    browser::listen(&window(), "popstate", move |_: Event| follow_address(bench, stay));
}

/// Opens what the history entry or else the address names. If there is no such thing, calls
/// `fall_back`.
fn follow_address(bench: Bench, fall_back: fn(Bench)) {
    let (state, fragment) = (history::state(), history::fragment());
    if state.as_deref().is_some_and(|id| open_draft(bench, id, Entry::Current)) {
        return;
    }
    let is_first_visit = fragment.is_empty() && state.as_deref() == Some(FIRST_VISIT);
    match resolve(if is_first_visit { FIRST_VISIT } else { &fragment }) {
        Ok(Some(link)) if is_hand_in(&link.source) => {
            fall_back(bench);
            bench.receive_answers("link".to_owned(), format!("#{fragment}").into());
        }
        Ok(Some(mut link)) => {
            let mut complaints = options::review(&mut link.options, &bench.tabs);
            let in_the_open = cwc_formats::link::open_options(&fragment);
            complaints.extend(options::review_repeats(&in_the_open, &bench.tabs));
            complaints.extend(options::review_lesson(&mut link));
            if link.option(options::PREDICT) == Some("1") && link.option("tab").is_none() {
                options::set(&mut link.options, "tab", Some(STEPPER_TAB));
            }
            let brings_work = take_work(bench, &mut link);
            if !resume_lesson(bench, &link, Entry::Current) {
                open_unedited(bench, link);
            }
            if brings_work {
                save(bench);
            }
            // A long or faulty source has no model yet.
            if !bench.last_valid.get_clone().source.is_empty() {
                let mut kept = bench.options.all();
                complaints.extend(options::review_against(&mut kept, &bench.model()));
                if !complaints.is_empty() {
                    bench.options.replace(kept);
                }
            }
            if !complaints.is_empty() {
                complaints.extend(bench.notice.get_clone());
                bench.say(complaints.join("\n"));
            }
        }
        Ok(None) => fall_back(bench),
        Err(error) => {
            fall_back(bench);
            bench.say(format!("This link cannot be opened: {error}. Your own text is unchanged."));
        }
    }
}

/// Adds to the user's work what a link brings from an embedded lesson, and says if there was any.
fn take_work(bench: Bench, link: &mut Link) -> bool {
    let brought = link.option(options::LESSON_WORK).and_then(|it| Work::decode_all(it)?.pop());
    options::set(&mut link.options, options::LESSON_WORK, None);
    let (Some(brought), Some(Ok(lesson))) =
        (brought, link.option("lesson").map(Lesson::from_option))
    else {
        return false;
    };
    write_records(bench, |records| {
        records.change_work(&lesson, &|work| work.merge(brought.clone()))
    });
    true
}

/// Keeps the open model, and makes this history entry its own.
fn stay(bench: Bench) {
    write_history(bench, Entry::Current, &page_url());
}

/// What the bare address shows: the latest draft, or else the first example.
fn open_latest(bench: Bench) {
    let latest = bench.drafts.borrow().latest();
    if !latest.is_some_and(|id| open_draft(bench, &id, Entry::Current)) {
        open_unedited(bench, resolve(FIRST_VISIT).ok().flatten().unwrap_or_default());
        history::write(Entry::Current, Some(FIRST_VISIT), None);
    }
}

/// Opens an example or a lesson as a new entry of the tab's history.
pub fn go_to(bench: Bench, fragment: &str) {
    history::write(Entry::New, None, Some(&format!("#{fragment}")));
    follow_address(bench, stay);
}

/// If the link is a lesson as it starts and there is an answer to it, opens that answer with the
/// link's text of the lesson, and says so. Without an exercise in the link, the latest counts.
pub fn resume_lesson(bench: Bench, link: &Link, entry: Entry) -> bool {
    let Some(Ok(lesson)) = link.option("lesson").map(Lesson::from_option) else { return false };
    let page = lesson.page_in(link);
    if link.source != lesson.exercises[page].model || is_embedded(link.option("embed")) {
        return false;
    }
    let wanted = link.option(PAGE_OPTION).map(|_| page);
    let is_wanted =
        |it: &Begun| it.lesson.key == lesson.key && wanted.is_none_or(|page| page == it.page);
    let Some(draft) = begun(bench.drafts.borrow().list()).find(is_wanted) else { return false };
    let Some(mut own) = bench.drafts.borrow_mut().open(&draft.id) else { return false };
    link.options.iter().for_each(|(key, value)| options::set(&mut own.options, key, Some(value)));
    show(bench, own);
    bench.seed_was_drawn.set(link.option("seed").is_none());
    write_history(bench, entry, &page_url());
    if draft.lesson.text != lesson.text {
        save(bench);
    }
    true
}

/// Opens a model that exists nowhere else, and so saves it at once.
pub fn open_new(bench: Bench, link: Link) {
    open_unedited(bench, link);
    write_history(bench, Entry::New, &page_url());
    save(bench);
}

/// Says whether there is such a draft.
pub fn open_draft(bench: Bench, id: &str, entry: Entry) -> bool {
    let Some(link) = bench.drafts.borrow_mut().open(id) else { return false };
    show(bench, link);
    bench.seed_was_drawn.set(true);
    write_history(bench, entry, &page_url());
    true
}

/// Opens a model that its first edit will turn into a draft.
pub fn open_unedited(bench: Bench, link: Link) {
    bench.drafts.borrow_mut().leave();
    history::keep_for_reload(None);
    show(bench, link);
}

/// Replaces the model, and all that belonged to the last one.
fn show(bench: Bench, Link { source, options }: Link) {
    transaction(|| {
        bench.dialog.set(None);
        bench.notice.set(None);
        bench.options.replace(options);
        apply_view_options(bench);
        bench.pinned.set(None);
        bench.measured.set(Vec::new());
        bench.env.reset_plots();
        options::plots::restore(bench.env, &bench.options);
        bench.last_valid.set(Rc::default());
        bench.opened.set(bench.opened.get() + 1);
        let given = bench.options.get("seed").and_then(|seed| seed.parse().ok());
        bench.seed_was_drawn.set(given.is_none());
        bench.seed.set(given.unwrap_or_else(browser::random_number));
        // The editor counts every line break as one character.
        let source = source.replace("\r\n", "\n").replace('\r', "\n");
        edit::open(bench, source.into(), given);
    });
}

fn apply_view_options(bench: Bench) {
    let option = |key| bench.options.get(key);
    let tab = bench.tabs.iter().find(|&&tab| option("tab").as_deref() == Some(tab));
    bench.tab.set(tab.unwrap_or(&bench.tabs[0]));
    bench.speed.set(speed_named(option("speed").as_deref()));
    let is_embedded = is_embedded(option("embed").as_deref());
    bench.env.embedded.set(is_embedded);
    let link = Link { source: String::new(), options: bench.options.all() };
    let lesson =
        link.option("lesson").map(Lesson::from_option).transpose().unwrap_or_else(|error| {
            bench.say(format!("The lesson cannot be opened: {error}."));
            None
        });
    // An exercise is answered in the editor.
    bench.shows_source.set(!is_embedded || lesson.is_some());
    bench.course.enter(lesson.as_ref().map(|lesson| (lesson, lesson.page_in(&link))), is_embedded);
    bench.lesson.set(lesson.map(Rc::new));
}

fn is_embedded(option: Option<&str>) -> bool {
    option.is_some_and(|value| value != "0")
}
