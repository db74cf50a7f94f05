//! The list of diagnostics under the editor.

use cwc_worker::check::{Level, Problem};
use sycamore::prelude::*;

use crate::actions::edit::edit;
use crate::platform::browser;
use crate::state::Bench;
use crate::state::lint::Findings;
use crate::widgets::{button, dynamic, each, prose};

const MOST_LISTED: usize = 20;

/// How long after the last change the list takes its own height again.
const SETTLING_MS: f64 = 1500.0;

pub fn list(bench: Bench) -> View {
    let (held, changes) = (create_signal(String::new()), create_signal(0_u32));
    // Messages differ in length from key to key, and the editor should not bounce with them.
    let hold_height = move |is_empty: bool| {
        let slot = browser::element(".model-pane:has(.cm-focused) .problems-slot");
        match slot.map(|slot| slot.offset_height()) {
            None => held.set(String::new()),
            Some(0) if is_empty => {}
            Some(0) => held.set("height:3.6rem".to_owned()),
            Some(height) => held.set(format!("height:{height}px")),
        }
        let change = changes.get() + 1;
        changes.set(change);
        browser::after(SETTLING_MS, move || {
            if changes.get() == change {
                held.set(String::new());
            }
        });
    };
    let rows = dynamic(move || {
        let findings = bench.linter.findings.get_clone();
        let mut listed = findings.problems.iter().filter(|it| it.level != Level::Hint).peekable();
        let is_empty = listed.peek().is_none();
        untrack(|| hold_height(is_empty));
        if is_empty {
            return View::new();
        }
        let rows = each(listed.take(MOST_LISTED), |problem| row(bench, &findings, problem));
        view! { ul(class="problems", aria-label="Problems") { (rows) } }
    });
    view! { div(class="problems-slot", style=held) { (rows) } }
}

fn row(bench: Bench, findings: &Findings, problem: &Problem) -> View {
    let (kind, class) = if problem.is_error() {
        ("Error", "quiet small bad")
    } else {
        ("Warning", "quiet small warn")
    };
    let (span, line) = (problem.span.clone(), problem.line);
    let place = button(format!("{kind}, line {line}"), class, move || bench.editor.select(&span));
    let (message, help, source) =
        (prose::line(&problem.message), prose::line(&problem.help), findings.source.clone());
    let fix = problem.fix.clone().map(|(span, replacement)| {
        button("Fix", "small", move || {
            if source == bench.source.get_clone() {
                let (before, after) = (&source[..span.start], &source[span.end..]);
                edit(bench, &[before, &replacement, after].concat());
            }
        })
    });
    view! { li { (place) div { (message) div(class="muted") { (help) } } (fix) } }
}
