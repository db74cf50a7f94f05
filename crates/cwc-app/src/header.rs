use sycamore::prelude::*;

use crate::dialogs::Dialog;
use crate::widgets::{button, dynamic, icon, icons};
use crate::workbench::Bench;
use crate::{editor, share, theme};

pub fn bar(bench: Bench) -> View {
    create_effect(move || {
        sycamore::web::document().set_title(&format!("{} · CWC Workbench", bench.title()))
    });
    let opener =
        move |label, dialog| button(label, "quiet", move || bench.dialog.set(Some(dialog)));
    let source_toggle = move || {
        let label = move || if bench.shows_model.get() { "Hide source" } else { "Show source" };
        button(label, "quiet", move || bench.shows_model.set(!bench.shows_model.get()))
    };
    let actions = dynamic(move || match (bench.embedded.get(), bench.presenting.get()) {
        (true, _) => view! { (source_toggle()) (share::way_out(bench)) },
        (_, true) => view! {
            (opener("Examples", Dialog::Examples)) (source_toggle()) (share::button(bench))
            (button("Leave presentation", "quiet", move || theme::toggle_presentation(bench)))
        },
        _ => view! {
            (opener("Examples", Dialog::Examples)) (opener("Lessons", Dialog::Lessons)) (opener("Files", Dialog::Files))
            (opener("Syntax", Dialog::Syntax)) (share::button(bench)) (menu(bench))
        },
    });
    view! {
        header {
            (logo())
            h1 { span(class="brand") { "CWC Workbench" } span(class="title") { (bench.title()) } }
            nav(aria-label="Workbench") { (actions) }
        }
    }
}

fn logo() -> View {
    view! {
        svg(class="logo", viewBox="0 0 32 32", aria-hidden="true") {
            circle(cx="16", cy="16", r="12.5") circle(cx="18", cy="18.5", r="5")
            circle(class="bead", cx="25", cy="7.3", r="4") circle(class="bead", cx="10.5", cy="12", r="2.5")
        }
    }
}

fn menu(bench: Bench) -> View {
    let item = |label: View, action: fn(Bench)| {
        view! { button(r#type="button", class="quiet", "popovertarget"="menu",
        "popovertargetaction"="hide", on:click=move |_| action(bench)) { (label) } }
    };
    let other_theme = View::from(move || {
        if bench.theme.get() == cwc_draw::Theme::Dark { "Light theme" } else { "Dark theme" }
    });
    let items = vec![
        item("Format the source".into(), editor::format),
        item("Copy the rule at the cursor as LaTeX".into(), editor::copy_rule),
        item("Presentation mode".into(), theme::toggle_presentation),
        item(other_theme, theme::toggle),
        item("Keyboard shortcuts".into(), |bench| bench.dialog.set(Some(Dialog::Shortcuts))),
    ];
    view! {
        button(r#type="button", class="quiet square", aria-label="More", title="More",
            "popovertarget"="menu") { (icon(icons::MENU)) }
        div(id="menu", class="popover menu", popover="auto") { (items) }
    }
}
