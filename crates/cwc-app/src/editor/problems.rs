//! The list of diagnostics under the editor.

use std::rc::Rc;

use cwc_syntax::{Diagnostic, line_and_column};
use sycamore::prelude::*;

use crate::prose;
use crate::widgets::{button, dynamic};
use crate::workbench::{Bench, Document};

const MOST_LISTED: usize = 20;

pub fn list(bench: Bench) -> View {
    dynamic(move || {
        let document = bench.document.get_clone();
        if document.diagnostics.is_empty() {
            return View::new();
        }
        let (errors, warnings): (Vec<_>, Vec<_>) =
            document.diagnostics.iter().partition(|diagnostic| diagnostic.is_error());
        let rows: Vec<View> = errors
            .iter()
            .chain(&warnings)
            .take(MOST_LISTED)
            .map(|diagnostic| row(bench, &document, diagnostic))
            .collect();
        view! { ul(class="problems", aria-label="Problems") { (rows) } }
    })
}

fn row(bench: Bench, document: &Rc<Document>, diagnostic: &Diagnostic) -> View {
    let (line, _) = line_and_column(&document.source, diagnostic.span.start);
    let (kind, class) = if diagnostic.is_error() {
        ("Error", "quiet small bad")
    } else {
        ("Warning", "quiet small warn")
    };
    let span = diagnostic.span.clone();
    let place = button(format!("{kind}, line {line}"), class, move || super::select(bench, &span));
    let (message, help, source) =
        (prose::line(&diagnostic.message), prose::line(&diagnostic.help), document.source.clone());
    let fix = diagnostic.fix.clone().map(|fix| {
        button("Fix", "small", move || {
            if source == bench.source.get_clone() {
                bench.edit(
                    &[&source[..fix.span.start], &fix.replacement, &source[fix.span.end..]]
                        .concat(),
                );
            }
        })
    });
    view! { li { (place) div { (message) div(class="muted") { (help) } } (fix) } }
}
