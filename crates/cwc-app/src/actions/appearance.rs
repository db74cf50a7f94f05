//! Light and dark, the larger type of presentation mode, and the window's title.

use cwc_draw::{Theme, palette};
use sycamore::prelude::*;
use sycamore::web::document;
use web_sys::Event;

use crate::platform::browser;
use crate::platform::storage::{Local, Storage};
use crate::state::Bench;

const KEY: &str = "cwc.theme";
const PREFERS_DARK: &str = "(prefers-color-scheme: dark)";

/// Applies all three to the page, and follows the system's theme until the user chooses one.
pub fn watch(bench: Bench) {
    let refresh = move || {
        let is_dark = match Local.get(KEY) {
            Some(chosen) => chosen == name(Theme::Dark),
            None => browser::media_query(PREFERS_DARK).is_some_and(|query| query.matches()),
        };
        bench.env.theme.set(if is_dark { Theme::Dark } else { Theme::Light });
    };
    refresh();
    if let Some(query) = browser::media_query(PREFERS_DARK) {
        browser::listen(&query, "change", move |_: Event| refresh());
    }
    create_effect(move || {
        let (theme, Some(root)) = (bench.env.theme.get(), browser::element("html")) else { return };
        let _ = root.set_attribute("data-theme", name(theme));
        let _ = root.class_list().toggle_with_force("presenting", bench.env.presenting.get());
        let style = root.style();
        for slot in 0..palette::SLOTS {
            let _ = style.set_property(&format!("--atom-{slot}"), palette::text(theme, slot));
        }
    });
    create_effect(move || document().set_title(&format!("{} · CWC Workbench", bench.title())));
}

fn name(theme: Theme) -> &'static str {
    if theme == Theme::Dark { "dark" } else { "light" }
}

pub fn toggle_theme(bench: Bench) {
    let theme = if bench.env.theme.get() == Theme::Dark { Theme::Light } else { Theme::Dark };
    // Without storage the choice lasts for this visit.
    Local.set(KEY, name(theme));
    bench.env.theme.set(theme);
}

pub fn toggle_presentation(bench: Bench) {
    bench.env.presenting.set(!bench.env.presenting.get());
    bench.shows_source.set(!bench.env.embedded.get() || bench.lesson.with(Option::is_some));
}
