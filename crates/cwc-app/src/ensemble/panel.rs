//! The Ensemble tab: what to compute, how far that has got, and an invitation if there is nothing.

use sycamore::prelude::*;

use super::{Stage, figures, is_experiment, sweep_form};
use crate::controls;
use crate::widgets::{button, dynamic, grouped};
use crate::workbench::Bench;

const INVITED_RUNS: u64 = 1000;

pub fn panel(bench: Bench) -> View {
    let pool = &bench.ensembles.shown;
    // Whoever opens the tab wants to see the experiment, and to see it change with the model.
    if pool.stage.get_clone() != Stage::Paused {
        bench.ensembles.follows.set(true);
        if pool.stage.get_clone() == Stage::Idle {
            crate::browser::after(0.0, move || {
                _ = bench.ensembles.follows.get().then(|| super::start(bench))
            });
        }
    }
    let has_results = create_selector(move || pool.results.with(Option::is_some));
    let form_is_open = create_signal(false);
    view! {
        div(class="ensemble") {
            (toolbar(bench, form_is_open))
            (dynamic(move || form_is_open.get().then(|| untrack(|| sweep_form::form(bench))).into()))
            (dynamic(move || if has_results.get() {
                untrack(|| figures::figures(bench)) } else { blank(bench) }))
        }
    }
}

fn toolbar(bench: Bench, form_is_open: Signal<bool>) -> View {
    let pool = &bench.ensembles.shown;
    let runs = create_memo(move || bench.sound.get_clone().model.settings.runs().to_string());
    let is_swept = create_selector(move || !bench.sound.get_clone().model.sweeps.is_empty());
    let stage = create_selector(move || pool.stage.get_clone());
    let is_under_way = move || matches!(stage.get_clone(), Stage::Running | Stage::Paused);
    let toggle = move |_| match stage.get_clone() {
        Stage::Running => super::pause(bench),
        _ => start(bench),
    };
    let share = move || {
        let (done, total) = pool.progress.get();
        (done as f64 / total.max(1) as f64).to_string()
    };
    view! {
        div(class="row ensemble-bar") {
            (controls::setting(bench, "Runs", "runs", runs))
            button(r#type="button", class=move || if form_is_open.get() {
                "small accent" } else { "small" }, aria-expanded=move || form_is_open.get().to_string(),
                on:click=move |_| form_is_open.set(!form_is_open.get())) { "Sweep" }
            div(class="ensemble-progress last", hidden=move || !is_under_way()) {
                progress(aria-label="Progress", "value"=share)
                button(r#type="button", class="small", on:click=toggle) {
                    (if stage.get_clone() == Stage::Running { "Cancel" } else { "Continue" })
                }
            }
            div(class="last", hidden=move || stage.get_clone() != Stage::Done || !is_swept.get()) {
                (button("Download table", "quiet small", move || super::download(bench, pool)))
            }
        }
    }
}

fn start(bench: Bench) {
    if controls::is_ready(bench) {
        super::start(bench);
    }
}

/// In place of the figures while there are none.
fn blank(bench: Bench) -> View {
    let (text, class, action) = match bench.ensembles.shown.stage.get_clone() {
        Stage::Failed(cause) => {
            (format!("Stopped: {cause}."), "bad", button("Try again", "", move || start(bench)))
        }
        _ if is_experiment(&bench.sound.get_clone().model) => (
            "Nothing has been computed yet.".to_owned(),
            "muted",
            button("Start", "accent", move || start(bench)),
        ),
        _ => {
            let invite = move || {
                bench.set_setting("runs", &INVITED_RUNS.to_string());
                start(bench);
            };
            let text = "One run can mislead. Many show what is typical, and how far chance can take a run from it.";
            (
                text.to_owned(),
                "muted",
                button(format!("Simulate {} times", grouped(INVITED_RUNS)), "accent", invite),
            )
        }
    };
    view! { div(class="ensemble-blank") { p(class=class) { (text) } (action) } }
}
