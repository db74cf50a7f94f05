//! The dialog of lessons, and the open lesson above the editor.

mod card;

use cwc_teach::lesson::{Lesson, built_in};
use sycamore::prelude::*;

use super::deferred::{Panel, deferred};
use crate::actions::open::go_to_lesson;
use crate::state::Bench;
use crate::state::lesson::is_done;
use crate::widgets::{button, each};
pub use card::card;

pub const DIALOG: Panel = deferred!(list);

fn list(bench: Bench) -> View {
    let entries = each(built_in(), |(name, text)| {
        let title = Lesson::read(text).map_or(name.to_owned(), |lesson| lesson.title);
        let done = if is_done(name) { "✓ done" } else { "" };
        let label = view! { span { (title) } span(class="good") { (done) } };
        let button = button(label, "quiet", move || go_to_lesson(bench, name));
        view! { li { (button) } }
    });
    view! {
        p(class="muted") { "Each takes a few minutes, and ends with an exercise that the page checks." }
        ol(class="lesson-list") { (entries) }
    }
}
