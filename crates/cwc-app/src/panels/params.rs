//! A slider and a number field for each param. Both rewrite the source.

use cwc_core::{Param, number_text};
use sycamore::prelude::*;
use wasm_bindgen::JsValue;
use web_sys::{Event, KeyboardEvent};

use crate::actions::fields;
use crate::actions::run::set_param;
use crate::platform::browser::field_value;
use crate::state::Bench;
use crate::widgets::typed_numbers::Kind;
use crate::widgets::{Position, Scale, button, each, keyed, slider, when};

/// Rows that are made at a time.
const PAGE: usize = 50;

pub fn view(bench: Bench) -> View {
    // Rows are made again only when this changes, so a slider outlives the edits that it makes.
    let shape = create_selector(move || {
        let shape = |param: &Param| (param.name.clone(), param.derived, param.whole);
        (bench.opened.get(), bench.model().params.iter().map(shape).collect::<Vec<_>>())
    });
    let shown = create_signal(PAGE);
    let rows = move |(count, listed): (usize, usize)| {
        if count == 0 {
            return View::new();
        }
        let model = bench.model();
        let rows =
            each(model.params.iter().enumerate().take(listed), |(at, it)| row(bench, at, it));
        let more = move || button("More params", "quiet small", move || shown.set(listed + PAGE));
        let more = when(move || count > listed, more);
        view! { div(class="params", role="group", aria-label="Params") { (rows) (more) } }
    };
    keyed(move || (shape.with(|shape| shape.1.len()), shown.get()), rows)
}

fn row(bench: Bench, at: usize, param: &Param) -> View {
    let (name, whole) = (*create_signal(param.name.clone()), param.whole);
    let value = create_selector(move || bench.model().params.get(at).map_or(0.0, |it| it.value));
    let label = view! { span(class="param-name", title=name) { (name.get_clone()) } };
    if param.derived {
        return view! {
            div(class="param") {
                (label) span(class="muted") { "from other params" } span { (cwc_core::rounded(value.get())) }
            }
        };
    }
    let mut last = Scale::around(param.value, whole);
    // Several, because a long source takes a moment to follow the slider.
    let slid_to = create_signal(Vec::new());
    let scale = create_selector(move || {
        let value = value.get();
        // A typed value gets a range of its own, whatever was passed on the way to it.
        if slid_to.update_silent(|slid| !slid.contains(&value)) {
            last = Scale::around(value, whole);
            slid_to.set_silent(Vec::new());
        }
        last
    });
    let position = create_memo(move || Position {
        at: scale.get().position(value.get()) as usize,
        last: scale.get().steps() as usize,
        text: number_text(value.get()),
    });
    let slide = move |to: usize| {
        let value = scale.get().value(to as f64);
        slid_to.update_silent(|slid| slid.push(value));
        set_param(bench, &name.get_clone(), value);
    };
    let slider = slider(format!("{} slider", param.name), position, Box::new(slide));
    let field = field(bench, name, value, if whole { Kind::Whole } else { Kind::Real });
    view! { div(class="param") { (label) (slider) (field) } }
}

/// Not of type `number`, which in many browsers drops a typed comma, so that `0,5` becomes 5.
fn field(bench: Bench, name: ReadSignal<String>, value: ReadSignal<f64>, kind: Kind) -> View {
    // Made anew after each entry, which puts the old value back if that was refused.
    let entered = create_signal(());
    let text = create_memo(on((entered, value), move || number_text(value.get())));
    let enter = move |event: &Event, step: f64| {
        let name = name.get_clone();
        let read = fields::read(bench, &name, &field_value(event), kind);
        if let Some(new) = read.and_then(|text| text.parse::<f64>().ok()) {
            // Rounding hides the error of a sum such as 1.1 - 1.
            let stepped = ((new + step) * 1e12).round() / 1e12;
            let is_fractional_step = step != 0.0 && new.fract() != 0.0;
            set_param(bench, &name, if is_fractional_step { stepped } else { new + step });
        }
        if entered.is_alive() {
            entered.set(());
        }
    };
    let on_key = move |event: KeyboardEvent| {
        let step = match event.key().as_str() {
            "ArrowUp" => 1.0,
            "ArrowDown" => -1.0,
            _ => return,
        };
        event.prevent_default();
        enter(&event, step);
    };
    // A phone's decimal keypad has neither a minus nor an `e`.
    let keyboard = move || if text.get_clone().contains(['-', 'e']) { "text" } else { "decimal" };
    view! {
        input(r#type="text", role="spinbutton", autocomplete="off", inputmode=keyboard, aria-label=name,
            aria-valuenow=text, prop:value=move || JsValue::from(text.get_clone()),
            on:change=move |event: Event| enter(&event, 0.0), on:keydown=on_key)
    }
}
