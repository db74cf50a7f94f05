//! The Files dialog: new, open, download, backups, and the list of the user's models.

use cwc_formats::link::Link;
use sycamore::prelude::*;

use super::deferred::{Panel, deferred};
use crate::actions::save::write_drafts;
use crate::actions::{backup, files, open};
use crate::platform::browser::{field_value, local_time};
use crate::platform::history::Entry;
use crate::state::Bench;
use crate::state::drafts::Draft;
use crate::widgets::{button, dynamic, each, when};

const NEW_MODEL: &str = "model \"Untitled\"\n\ninit 10*a (cell | )\n\nrule enter: a (cell ~x | ~X) => (cell ~x | a ~X) @ 0.1\n\nobserve inside = count(a in cell)\n\nsimulate until 50\n";

pub const DIALOG: Panel = deferred!(view);

fn view(bench: Bench) -> View {
    let drafts = bench.drafts.borrow().list();
    let is_empty = drafts.is_empty();
    let is_failing = move || bench.unsaved.with(|ids| !ids.is_empty());
    let note = move || match (is_failing(), is_empty) {
        (true, _) => {
            "Some models are not saved, because this browser's storage is full or blocked. Back them up before you close this tab."
        }
        (_, true) => "A model appears here as soon as you edit it.",
        _ => "Saved in this browser as you type. Edit a name to change it.",
    };
    let may_be_deleted = move || !bench.persistence.is_granted.get() && !is_failing();
    let caution = when(may_be_deleted, || {
        view! { p(class="muted") { "This browser has not granted persistent storage, so it may delete your work: Safari does after seven days without a visit. Keep a backup." } }
    });
    let rows = each(drafts, |(id, draft)| row(bench, id, draft));
    view! {
        div(class="row") {
            (button("New", "", move || open::open_new(bench, Link { source: NEW_MODEL.to_owned(), options: Vec::new() })))
            (button("Open…", "", move || files::choose_file(bench)))
            (button("Download", "", move || files::download(bench)))
            (button("Download as SBML", "", move || files::download_sbml(bench)))
        }
        p(class="muted") { "Open or drop a CWC model, an SBML file, a file of an older CWC simulator, a lesson, hand-ins, a backup, or a CSV of measurements." }
        h3 { "Your models" }
        p(class=move || if is_failing() { "bad" } else { "muted" }) { (note()) }
        (caution)
        div(class="row") {
            (button("Back up all", "small", move || backup::download(bench)))
            (button("Restore a backup…", "small", move || files::choose_backup(bench)))
        }
        ul(class="drafts") { (rows) }
    }
}

fn row(bench: Bench, id: String, draft: Draft) -> View {
    let (label, is_open) = (draft.label().to_owned(), bench.drafts.borrow().current() == Some(&id));
    let date = local_time(draft.modified);
    // A deleted draft is held here, so that it can be brought back while the dialog is open.
    let (id, deleted) = (create_signal(id), create_signal(None::<Draft>));
    let rename = move |event: web_sys::Event| {
        write_drafts(bench, |drafts| drafts.rename(&id.get_clone(), &field_value(&event)));
    };
    let toggle = move || match deleted.take() {
        Some(draft) => write_drafts(bench, |drafts| drafts.put(id.get_clone(), draft)),
        None => {
            let mut draft = None;
            write_drafts(bench, |drafts| draft = drafts.delete(&id.get_clone()));
            deleted.set(draft);
        }
    };
    let is_deleted = move || deleted.with(Option::is_some);
    let is_unsaved = move || bench.unsaved.with(|ids| id.with(|id| ids.contains(id)));
    let date = dynamic(move || match (is_unsaved(), date.clone()) {
        (true, _) => view! { span(class="bad") { "not saved" } },
        (_, date) => view! { span(class="muted") { (date) } },
    });
    let open = dynamic(move || match (is_deleted(), is_open) {
        (true, _) => view! { span(class="bad") { "Deleted" } },
        (_, true) => view! { span(class="good") { "Current" } },
        _ => button("Open", "small", move || {
            _ = open::open_draft(bench, &id.get_clone(), Entry::New)
        }),
    });
    view! {
        li {
            input(r#type="text", aria-label="Name", value=label, disabled=is_deleted, on:change=rename)
            (date)
            (open)
            (button(move || if is_deleted() { "Restore" } else { "Delete" }, "quiet small", toggle))
        }
    }
}
