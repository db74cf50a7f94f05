//! Where the run is: the step that has just fired, the way back, and the way to intervene.

mod intervene;

use cwc_core::Model;
use cwc_worker::live::{Cause, Change, Phase};
use sycamore::prelude::*;

use crate::actions::run;
use crate::state::Bench;
use crate::widgets::{counted, grouped, icon, icons, when};

/// It is empty until the run has begun.
pub fn view(bench: Bench) -> View {
    let live = &bench.live;
    let has_begun = move || match live.phase.get_clone() {
        Phase::Loading | Phase::Invalid | Phase::Ready => false,
        Phase::Failed(_) => live.progress.get_clone().time > 0.0,
        _ => true,
    };
    view! { div(class="timeline") { (when(has_begun, move || controls(bench))) } }
}

fn controls(bench: Bench) -> View {
    let live = &bench.live;
    let narration = create_selector(move || narration(bench));
    let is_at_start = create_selector(move || live.shown.get_clone().changes == 0);
    // A running model would never let a screen reader finish.
    let is_running = create_selector(move || live.phase.get_clone() == Phase::Running);
    view! {
        p(class="narration", aria-live=move || if is_running.get() { "off" } else { "polite" }) {
            (narration.get_clone())
        }
        button(r#type="button", class="quiet small", title="One step back (Ctrl+,)",
            aria-disabled=move || is_at_start.get().to_string(), on:click=move |_| run::step_back(bench)) {
            (icon(icons::BACK)) "Back"
        }
        (intervene::view(bench))
    }
}

fn narration(bench: Bench) -> String {
    let shown = bench.live.shown.get_clone();
    match (&shown.last, shown.earlier_time) {
        (Some(Change { cause: Cause::Start, .. }) | None, None) => String::new(),
        (Some(change), _) => heading(&bench.edited_model(), change),
        (None, Some(_)) => format!("After {}", counted(shown.steps, "step")),
    }
}

/// Such as `bind · step 4`. The name is first, because the end may be cut off.
pub fn heading(model: &Model, change: &Change) -> String {
    match change.cause {
        Cause::Step(_) | Cause::Chosen(_) => {
            format!("{} · step {}", name(model, &change.cause), grouped(change.steps))
        }
        _ => name(model, &change.cause),
    }
}

pub fn name(model: &Model, cause: &Cause) -> String {
    let rule = |&at: &usize| model.rules.get(at).map_or("", |rule| &rule.name);
    match cause {
        Cause::Start => "The starting term".to_owned(),
        Cause::Placed => "A state of the chain".to_owned(),
        Cause::Step(at) => rule(at).to_owned(),
        Cause::Chosen(at) => format!("{}, chosen", rule(at)),
        Cause::Events(events) => {
            let names = events.iter().filter_map(|&at| Some(model.events.get(at)?.name.as_str()));
            let plural = if events.len() > 1 { "s" } else { "" };
            format!("Event{plural}: {}", names.collect::<Vec<_>>().join(", "))
        }
    }
}
