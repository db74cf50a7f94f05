//! The dialog of lessons, and the open lesson above the editor.

mod card;
mod list;
mod verdicts;

use sycamore::prelude::*;

use crate::state::Bench;
use crate::widgets::when;
pub use list::DIALOG;

/// Its frame comes with the page, so that the editor does not move when its code arrives.
pub fn card(bench: Bench) -> View {
    let frame = move || {
        let body = card::PANEL(bench);
        view! { section(class="lesson", aria-label="Lesson") { (body) } }
    };
    when(move || bench.lesson.with(Option::is_some), frame)
}
