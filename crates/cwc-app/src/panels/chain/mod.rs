//! The Chain tab: the model's Markov chain, and the questions that it answers without sampling.

mod charts;
mod common;
mod curves;
mod figure;
mod graph;
mod job;
mod long_run;
mod properties;
mod reach;
mod states;

use sycamore::prelude::*;
use wasm_bindgen::JsValue;

use super::deferred::deferred;
use super::tabs::Tab;
use crate::actions::chain::watch;
use crate::state::{self, Bench};
use crate::widgets::{each, keyed};

pub const TAB: Tab = Tab {
    key: state::chain::TAB,
    label: "Chain",
    shows_diagram: false,
    is_offered: |_| true,
    view: deferred!(view),
};

/// Each part's name in links, its label and its view.
type Part = (&'static str, &'static str, fn(Bench) -> View);

const PARTS: [Part; 5] = [
    ("states", "States", states::part),
    ("reach", "Reach", reach::part),
    ("curves", "Exact curves", curves::part),
    ("long-run", "Long run", long_run::part),
    ("properties", "Properties", properties::part),
];

fn view(bench: Bench) -> View {
    // Not from the start, which would bring the chain's code into the first load.
    if !bench.chain.is_watched.replace(true) {
        use_global_scope().run_in(|| watch(bench));
    }
    let part = create_selector(move || {
        let chosen = bench.options.get("chain");
        PARTS.iter().position(|part| Some(part.0) == chosen.as_deref()).unwrap_or(0)
    });
    let option = |(at, &(key, label, _)): (usize, &Part)| {
        view! {
            label {
                input(r#type="radio", name="chain-part", prop:checked=move || JsValue::from(part.get() == at),
                    on:change=move |_| bench.options.set("chain", key))
                span { (label) }
            }
        }
    };
    let options = each(PARTS.iter().enumerate(), option);
    let is_valid = create_selector(move || bench.last_valid.get_clone().is_valid);
    let body = move |(part, is_valid, _): (usize, bool, u32)| {
        if is_valid {
            return PARTS[part].2(bench);
        }
        view! { p(class="chain-lead") { "Mend the model’s errors to see its chain." } }
    };
    let body = keyed(move || (part.get(), is_valid.get(), bench.opened.get()), body);
    view! {
        div(class="chain") {
            div(class="chain-parts", role="radiogroup", aria-label="Question") { (options) }
            (body)
        }
    }
}
