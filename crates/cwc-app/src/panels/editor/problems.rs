//! The list of diagnostics under the editor.

use cwc_worker::check::{Level, Problem};
use sycamore::prelude::*;

use crate::actions::edit::edit;
use crate::platform::browser;
use crate::state::Bench;
use crate::state::lint::Findings;
use crate::widgets::{button, dynamic, each, prose};

const MOST_LISTED: usize = 20;

/// How long after the last change the list may shrink.
const SETTLING_MS: f64 = 1500.0;

pub fn list(bench: Bench) -> View {
    let (least_height, changes) = (create_signal(0), create_signal(0_u32));
    // Messages differ in length from key to key, and the editor should not bounce with them.
    let hold_height = move || {
        let is_typing = browser::element(".cm-focused").is_some();
        let list = browser::element(".problems-slot").filter(|_| is_typing);
        least_height.set(list.map_or(0, |list| list.offset_height()));
        let change = changes.update(|count| std::mem::replace(count, *count + 1)) + 1;
        browser::after(SETTLING_MS, move || {
            if changes.get() == change {
                least_height.set(0);
            }
        });
    };
    let rows = dynamic(move || {
        let findings = bench.linter.findings.get_clone();
        untrack(hold_height);
        let mut listed = findings.problems.iter().filter(|it| it.level != Level::Hint).peekable();
        if listed.peek().is_none() {
            return View::new();
        }
        let rows = each(listed.take(MOST_LISTED), |problem| row(bench, &findings, problem));
        view! { ul(class="problems", aria-label="Problems") { (rows) } }
    });
    view! { div(class="problems-slot", style=move || format!("min-height:{}px", least_height.get())) { (rows) } }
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
