//! The title, and the buttons that open dialogs and menus.

mod share;

use sycamore::prelude::*;

use crate::actions::{appearance, edit, lessons};
use crate::state::{Bench, Dialog};
use crate::widgets::popover::Popover;
use crate::widgets::{button, dynamic, icon, icons, when};

pub fn view(bench: Bench) -> View {
    let opener =
        move |label, dialog| button(label, "quiet", move || bench.dialog.set(Some(dialog)));
    let source_toggle = move || {
        let label = move || if bench.shows_source.get() { "Hide source" } else { "Show source" };
        button(label, "quiet", move || bench.shows_source.set(!bench.shows_source.get()))
    };
    let actions = dynamic(move || match (bench.env.embedded.get(), bench.env.presenting.get()) {
        (true, _) => view! { (source_toggle()) (share::workbench_link(bench)) },
        (_, true) => view! {
            (opener("Examples", Dialog::Examples)) (opener("Lessons", Dialog::Lessons)) (source_toggle()) (share::button(bench))
            (button("Leave presentation", "quiet", move || appearance::toggle_presentation(bench)))
        },
        _ => view! {
            (opener("Examples", Dialog::Examples)) (opener("Lessons", Dialog::Lessons)) (opener("Files", Dialog::Files))
            (opener("Syntax", Dialog::Syntax)) (share::button(bench)) (menu(bench))
        },
    });
    let is_invited = move || bench.course.is_newcomer.get() && !bench.env.presenting.get();
    let invitation =
        move || button("Start lesson 1", "quiet invitation", move || lessons::go_to(bench, 0));
    view! {
        header {
            (logo())
            h1 { span(class="brand") { "CWC Workbench" } span(class="title") { (bench.title()) } }
            (when(is_invited, invitation))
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
    let menu = Popover::new("menu");
    let item = |label: View, action: fn(Bench)| {
        button(label, "quiet", move || {
            menu.close();
            action(bench);
        })
    };
    let other_theme = View::from(move || {
        if bench.env.theme.get() == cwc_draw::Theme::Dark { "Light theme" } else { "Dark theme" }
    });
    let rule_pictures = View::from(move || match bench.hides_rule_card.get() {
        true => "Draw the rule at the cursor",
        false => "Do not draw the rule at the cursor",
    });
    let items = vec![
        item("Format the source".into(), edit::format),
        item("Copy the rule at the cursor as LaTeX".into(), edit::copy_rule),
        item(rule_pictures, |bench| bench.hides_rule_card.set(!bench.hides_rule_card.get())),
        item("Presentation mode".into(), appearance::toggle_presentation),
        item(other_theme, appearance::toggle_theme),
        item("Keyboard shortcuts".into(), |bench| bench.dialog.set(Some(Dialog::Shortcuts))),
    ];
    let panel = menu.view(items.into());
    view! {
        button(r#type="button", class="quiet square", aria-label="More", title="More", aria-controls="menu",
            aria-expanded=move || menu.is_open.get().to_string(),
            on:click=move |_| menu.is_open.set(!menu.is_open.get())) { (icon(icons::MENU)) }
        (panel)
    }
}
