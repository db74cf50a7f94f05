//! The Ensemble tab: what to compute, how far that has got, and an invitation if there is nothing.

mod charts;
mod figures;
mod sweep_form;

use sycamore::prelude::*;

use super::controls::setting;
use super::deferred::deferred;
use super::tabs::Tab;
use crate::actions::{edit, experiment};
use crate::platform::browser;
use crate::state::experiment::is_experiment;
use crate::state::pool::Stage;
use crate::state::{self, Bench};
use crate::widgets::{button, dynamic, grouped, message, when};

pub const TAB: Tab = Tab {
    key: state::experiment::TAB,
    label: "Ensemble",
    shows_diagram: false,
    is_offered: |_| true,
    view: deferred!(view),
};

const INVITED_RUNS: u64 = 1000;

fn view(bench: Bench) -> View {
    experiment::follow(bench);
    let (pool, follows_edits) = (&bench.experiment.shown, &bench.experiment.follows_edits);
    // Whoever opens the tab wants to see the experiment, and to see it change with the model.
    if pool.stage.get_clone() != Stage::Paused {
        follows_edits.set(true);
    }
    if pool.stage.get_clone() == Stage::Idle {
        browser::after(0.0, move || {
            if follows_edits.get() {
                experiment::start(bench);
            }
        });
    }
    let has_results = create_selector(move || pool.results.with(Option::is_some));
    let form_is_open = create_signal(false);
    let body = move || {
        if has_results.get() { untrack(|| figures::view(bench)) } else { placeholder(bench) }
    };
    view! {
        div(class="ensemble") {
            (toolbar(bench, form_is_open))
            (when(move || form_is_open.get(), move || sweep_form::view(bench)))
            (dynamic(body))
        }
    }
}

fn toolbar(bench: Bench, form_is_open: Signal<bool>) -> View {
    let pool = &bench.experiment.shown;
    let stage = move || pool.stage.get_clone();
    let toggle = move |_| match stage() {
        Stage::Running => experiment::pause(bench),
        _ => start(bench),
    };
    let share = move || {
        let (done, total) = pool.progress.get();
        (done as f64 / total.max(1) as f64).to_string()
    };
    view! {
        div(class="row ensemble-bar") {
            (setting(bench, "Runs", "runs", |bench| bench.model().settings.runs().to_string()))
            button(r#type="button", class=move || if form_is_open.get() { "small accent" } else { "small" },
                aria-expanded=move || form_is_open.get().to_string(),
                on:click=move |_| form_is_open.set(!form_is_open.get())) { "Sweep" }
            div(class="ensemble-progress last", hidden=move || !stage().is_unfinished()) {
                progress(aria-label="Progress", "value"=share)
                button(r#type="button", class="small", on:click=toggle) {
                    (if stage() == Stage::Running { "Cancel" } else { "Continue" })
                }
            }
            div(class="last", hidden=move || stage() != Stage::Done || bench.model().sweeps.is_empty()) {
                (button("Download table", "quiet small", move || experiment::download(bench, pool)))
            }
        }
    }
}

fn start(bench: Bench) {
    if edit::require_valid(bench, start) {
        experiment::start(bench);
    }
}

/// In place of the figures while there are none.
fn placeholder(bench: Bench) -> View {
    let (text, class, action) = match bench.experiment.shown.stage.get_clone() {
        Stage::Failed(cause) => {
            (format!("Stopped: {cause}."), "bad", button("Try again", "", move || start(bench)))
        }
        _ if is_experiment(&bench.model()) => (
            "Nothing has been computed yet.".to_owned(),
            "muted",
            button("Start", "accent", move || start(bench)),
        ),
        _ => {
            let invite = move || {
                edit::set_setting(bench, "runs", &INVITED_RUNS.to_string());
                start(bench);
            };
            let text = "One run can mislead. Many show what is typical, and how far chance can take a run from it.";
            let label = format!("Simulate {} times", grouped(INVITED_RUNS));
            (text.to_owned(), "muted", button(label, "accent", invite))
        }
    };
    let text = message(&text);
    view! { div(class="ensemble-blank") { p(class=class) { (text) } (action) } }
}
