//! Terms and rules as coloured text, outside the editor.

use cwc_syntax::{highlight, term_latex};
use sycamore::prelude::*;

use crate::editor::class_of;
use crate::widgets::{copy_button, dynamic};
use crate::workbench::Bench;

/// Beyond this, colouring costs more than it helps.
const MOST_COLOURED: usize = 1500;

/// Source text with the editor's colours.
pub fn coloured(bench: Bench, text: &str) -> View {
    let document = bench.document.get_clone_untracked();
    let (mut parts, mut done) = (Vec::new(), 0);
    for (span, role) in highlight(&text[..text.floor_char_boundary(MOST_COLOURED)]) {
        if let Some(before) = text.get(done..span.start) {
            let (class, word) = (class_of(&role, &document.model), text[span.clone()].to_owned());
            parts.extend([View::from(before.to_owned()), view! { span(class=class) { (word) } }]);
            done = span.end;
        }
    }
    parts.push(text[done..].to_owned().into());
    view! { code(class="term") { (parts) } }
}

/// The term that the diagram shows.
pub fn strip(bench: Bench) -> View {
    let whole = move || {
        let text = bench.live.text.get_clone();
        if text.ends_with('…') {
            bench.say("This term is too long to copy whole.");
            return None;
        }
        Some(text)
    };
    view! {
        div(class="term-strip") {
            div(class="term-text", tabindex="0", role="region", aria-label="Current term") {
                (dynamic(move || coloured(bench, &bench.live.text.get_clone())))
            }
            (copy_button("Copy", "quiet small", whole))
            (copy_button("LaTeX", "quiet small", move || whole().map(|text| term_latex(&text))))
        }
    }
}
