//! What an on-screen keyboard lacks or hides: the language's symbols, undo, and the current error.

use cwc_worker::check::Level;
use sycamore::prelude::*;

use crate::state::Bench;
use crate::widgets::{button, dynamic, each, icon_button, icons, prose};

const SYMBOLS: [&str; 10] = ["(", "|", ")", "~", "*", "=>", "->", "@", "=", ":"];

/// The styles show it only on a touch screen, while the editor has the focus.
pub fn row(bench: Bench) -> View {
    let problem = dynamic(move || {
        let findings = bench.linter.findings.get_clone();
        let Some(first) = findings.problems.iter().find(|it| it.level != Level::Hint) else {
            return View::new();
        };
        let (place, class) =
            (format!("Line {}: ", first.line), if first.is_error() { "bad" } else { "warn" });
        let message = prose::line(&first.message);
        view! { span(class=class) { (place) } (message) }
    });
    let keys =
        each(SYMBOLS, |symbol| button(symbol, "quiet", move || bench.editor.type_text(symbol)));
    // The keyboard would close if a button took the focus.
    let keep_focus = |event: web_sys::MouseEvent| event.prevent_default();
    view! {
        div(class="symbols", on:mousedown=keep_focus) {
            p(aria-hidden="true") { (problem) }
            div(role="toolbar", aria-label="Symbols") {
                (keys)
                (icon_button(icons::UNDO, "Undo typing", move || bench.editor.undo()))
                (icon_button(icons::REDO, "Redo typing", move || bench.editor.redo()))
            }
        }
    }
}
