//! The dialogs that the header opens. One is open at a time.

use sycamore::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{HtmlDialogElement, KeyboardEvent, MouseEvent};

use crate::widgets::{dynamic, icon_button, icons};
use crate::workbench::Bench;
use crate::{browser, gallery, lessons, library, prose, shortcuts};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialog {
    Examples,
    Lessons,
    Files,
    Syntax,
    Shortcuts,
}

pub fn host(bench: Bench) -> View {
    dynamic(move || {
        bench.dialog.get().map_or_else(View::new, |dialog| untrack(|| open(bench, dialog)))
    })
}

fn open(bench: Bench, dialog: Dialog) -> View {
    let (title, class, body) = match dialog {
        Dialog::Examples => ("Examples", "wide", gallery::shelves(bench)),
        Dialog::Lessons => ("Lessons", "", lessons::list(bench)),
        Dialog::Files => ("Files", "", library::files(bench)),
        Dialog::Syntax => ("Syntax", "drawer", prose::reference(bench)),
        Dialog::Shortcuts => ("Keyboard shortcuts", "", shortcuts::table()),
    };
    let close =
        move || _ = (bench.dialog.get_untracked() == Some(dialog)).then(|| bench.dialog.set(None));
    let node = create_node_ref();
    on_mount(move || {
        let element: HtmlDialogElement = node.get().unchecked_into();
        // The reference stays open beside the editor while one types.
        if dialog == Dialog::Syntax {
            element.show()
        } else {
            _ = element.show_modal()
        }
        // Closing, and not just removing it, gives the focus back.
        browser::listen(&element, "cancel", move |_: web_sys::Event| close());
        on_cleanup(move || element.close());
    });
    let on_backdrop =
        move |event: MouseEvent| _ = (event.target() == event.current_target()).then(close);
    let on_escape = move |event: KeyboardEvent| _ = (event.key() == "Escape").then(close);
    view! {
        dialog(r#ref=node, class=class, aria-labelledby="dialog-title",  on:click=on_backdrop,
            on:keydown=on_escape) {
            div(class="dialog-head") { h2(id="dialog-title") { (title) }
                (icon_button(icons::CLOSE, "Close", close)) }
            div(class="dialog-body", tabindex="0", role="group", aria-labelledby="dialog-title") { (body) }
        }
    }
}
