//! What has fired how often, and what never has.

use cwc_core::Span;
use cwc_teach::rounded;
use sycamore::prelude::*;

use crate::widgets::{button, dynamic, grouped, percent};
use crate::workbench::Bench;

const PAGE: usize = 100;

pub fn panel(bench: Bench) -> View {
    let shown = create_signal(PAGE);
    on_cleanup(move || bench.pointed.set(0..0));
    let total = create_selector(move || bench.live.progress.get_clone().steps());
    let rows = dynamic(move || {
        let model = &bench.sound.get_clone().model;
        let rules = model
            .rules
            .iter()
            .enumerate()
            .map(|(at, rule)| (rule.name.clone(), &rule.span, Ok(at)));
        let events = model
            .events
            .iter()
            .enumerate()
            .map(|(at, event)| (format!("{} (event)", event.name), &event.span, Err(at)));
        let rows = rules.chain(events).take(shown.get());
        rows.map(|(name, span, which)| untrack(|| row(bench, name, span.clone(), which, total)))
            .collect::<Vec<View>>()
            .into()
    });
    let more = dynamic(move || {
        let model = &bench.sound.get_clone().model;
        let is_cut = model.rules.len() + model.events.len() > shown.get();
        is_cut
            .then(|| button("More rules", "quiet small", move || shown.set(shown.get() + PAGE)))
            .into()
    });
    view! {
        div(class="activity", tabindex="0", role="region", aria-label="Rule activity") {
            table {
                thead { tr { th { "Rule" } th { "Fired" } th(colspan="2") {
                    "Part of all" } th { "Rate now"
                } } }
                tbody { (rows) }
            }
            (more)
        }
    }
}

/// `which` is the number of a rule, or else of an event.
fn row(
    bench: Bench,
    name: String,
    span: Span,
    which: Result<usize, usize>,
    total: ReadSignal<u64>,
) -> View {
    let fired = create_selector(move || {
        let progress = bench.live.progress.get_clone();
        which
            .map_or_else(
                |event| progress.event_firings.get(event),
                |rule| progress.firings.get(rule),
            )
            .copied()
            .unwrap_or(0)
    });
    let is_idle = move || fired.get() == 0 && total.get() > 0;
    let part = move || if which.is_ok() { fired.get() as f64 } else { 0.0 };
    let rate = move || {
        which
            .ok()
            .and_then(|rule| bench.live.rates.get_clone().get(rule).map(|&rate| rounded(rate)))
            .unwrap_or_default()
    };
    view! {
        tr(on:pointerenter=move |_| bench.pointed.set(span.clone()),
            on:pointerleave=move |_| bench.pointed.set(0..0)) {
            th(scope="row") { (name) }
            td(class=move || if is_idle() { "warn" } else { "" }) { (if is_idle() {
                "never".to_owned() } else { grouped(fired.get()) }) }
            td(class="bar") { div(style=move || format!("width:{}%", 100.0 * part() / total.get().max(1) as f64)) }
            td { (if which.is_ok() { percent(part(), total.get() as f64) } else { String::new() }) }
            td { (rate()) }
        }
    }
}
