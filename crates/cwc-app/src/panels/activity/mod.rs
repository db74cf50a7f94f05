//! What has fired how often, and what never has.

use std::rc::Rc;

use cwc_core::{Model, rounded};
use sycamore::prelude::*;

use super::deferred::deferred;
use super::tabs::Tab;
use crate::state::Bench;
use crate::widgets::{button, each, grouped, keyed, percent, when};

pub const TAB: Tab = Tab {
    key: "activity",
    label: "Activity",
    shows_diagram: true,
    is_offered: |_| true,
    view: deferred!(view),
};

/// Rows that are made at a time.
const PAGE: usize = 100;

fn view(bench: Bench) -> View {
    let shown = create_signal(PAGE);
    on_cleanup(move || bench.pointed.set(0..0));
    let total = create_selector(move || bench.live.progress.get_clone().steps());
    let rows = move |(model, shown): (Rc<Model>, usize)| {
        let rules = (0..model.rules.len()).map(Subject::Rule);
        let subjects = rules.chain(model.written_events().map(Subject::Event));
        each(subjects.take(shown), |subject| row(bench, &model, subject, total))
    };
    let rows = keyed(move || (bench.model(), shown.get()), rows);
    let more = when(
        move || bench.model().rules.len() + bench.model().written_events().len() > shown.get(),
        move || button("More rules", "quiet small", move || shown.set(shown.get() + PAGE)),
    );
    view! {
        div(class="activity", tabindex="0", role="region", aria-label="Rule activity") {
            table {
                thead { tr { th { "Rule" } th { "Fired" } th(colspan="2") { "Part of all" } th { "Rate now" } } }
                tbody { (rows) }
            }
            (more)
        }
    }
}

#[derive(Clone, Copy)]
enum Subject {
    Rule(usize),
    Event(usize),
}

/// `total` is the number of steps.
fn row(bench: Bench, model: &Model, subject: Subject, total: ReadSignal<u64>) -> View {
    let (name, span) = match subject {
        Subject::Rule(at) => (model.rules[at].name.clone(), model.rules[at].span.clone()),
        Subject::Event(at) => {
            (format!("{} (event)", model.events[at].name), model.events[at].span.clone())
        }
    };
    let fired = create_selector(move || match (subject, bench.live.progress.get_clone()) {
        (Subject::Rule(at), progress) => progress.firings.get(at).copied().unwrap_or(0),
        (Subject::Event(at), progress) => progress.event_firings.get(at).copied().unwrap_or(0),
    });
    let is_idle = move || fired.get() == 0 && total.get() > 0;
    let figures = match subject {
        Subject::Rule(at) => {
            let width = move || 100.0 * fired.get() as f64 / total.get().max(1) as f64;
            let rate = move || match bench.options.is_predicting() {
                true => Some("?".to_owned()),
                false => bench.live.rates.get_clone().get(at).copied().map(rounded),
            };
            view! {
                td(class="bar") { div(style=move || format!("width:{}%", width())) }
                td { (percent(fired.get() as f64, total.get() as f64)) }
                td { (rate().unwrap_or_default()) }
            }
        }
        Subject::Event(_) => view! { td(class="bar") { div(style="width:0%") } td() td() },
    };
    view! {
        tr(on:pointerenter=move |_| bench.pointed.set(span.clone()),
            on:pointerleave=move |_| bench.pointed.set(0..0)) {
            th(scope="row") { (name) }
            td(class=move || if is_idle() { "warn" } else { "" }) {
                (if is_idle() { "never".to_owned() } else { grouped(fired.get()) })
            }
            (figures)
        }
    }
}
