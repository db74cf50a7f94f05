//! Light and dark, and the larger type of presentation mode.

use cwc_draw::{Theme, palette};
use sycamore::prelude::*;
use sycamore::web::window;
use web_sys::Event;

use crate::browser;
use crate::library::storage::{Local, Storage};
use crate::workbench::Bench;

const KEY: &str = "cwc.theme";

/// Follows the system's theme until the user chooses one.
pub fn follow(bench: Bench) {
    let system = window().match_media("(prefers-color-scheme: dark)").ok().flatten();
    let query = system.clone();
    let refresh = move || {
        let is_dark = Local
            .get(KEY)
            .map_or(query.as_ref().is_some_and(|query| query.matches()), |chosen| chosen == "dark");
        bench.theme.set(if is_dark { Theme::Dark } else { Theme::Light });
    };
    refresh();
    system.inspect(|system| browser::listen(system, "change", move |_: Event| refresh()));
    create_effect(move || {
        let (theme, Some(root)) = (bench.theme.get(), browser::element("html")) else { return };
        let _ = root.set_attribute("data-theme", name(theme));
        let _ = root.class_list().toggle_with_force("presenting", bench.presenting.get());
        for slot in 0..palette::SLOTS {
            let _ =
                root.style().set_property(&format!("--atom-{slot}"), palette::text(theme, slot));
        }
    });
}

fn name(theme: Theme) -> &'static str {
    if theme == Theme::Dark { "dark" } else { "light" }
}

pub fn toggle(bench: Bench) {
    let theme = if bench.theme.get() == Theme::Dark { Theme::Light } else { Theme::Dark };
    // Without storage the choice lasts for this visit.
    let _ = Local.set(KEY, name(theme));
    bench.theme.set(theme);
}

pub fn toggle_presentation(bench: Bench) {
    bench.presenting.set(!bench.presenting.get());
    bench.shows_model.set(!bench.embedded.get());
}
