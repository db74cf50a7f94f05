//! A slider and a number field for each param. Both rewrite the source.

use cwc_core::{Param, number_text};
use sycamore::prelude::*;
use wasm_bindgen::JsValue;

use crate::browser::field_value;
use crate::controls;
use crate::slider::Scale;
use crate::widgets::{button, dynamic};
use crate::workbench::Bench;

/// Rows that are made at a time.
const PAGE: usize = 50;

pub fn panel(bench: Bench) -> View {
    // Rows are made again only when this changes, so a slider outlives the edits that it makes.
    let shape = create_selector(move || {
        let params = &bench.sound.get_clone().model.params;
        (
            bench.opened.get(),
            params
                .iter()
                .map(|param| (param.name.clone(), param.derived, param.whole))
                .collect::<Vec<_>>(),
        )
    });
    let shown = create_signal(PAGE);
    dynamic(move || {
        shape.track();
        let params = &bench.sound.get_clone_untracked().model.params;
        if params.is_empty() {
            return View::new();
        }
        let mut rows: Vec<View> = params
            .iter()
            .enumerate()
            .take(shown.get())
            .map(|(at, param)| untrack(|| row(bench, at, param)))
            .collect();
        rows.extend(
            (params.len() > rows.len()).then(|| {
                button("More params", "quiet small", move || shown.set(shown.get() + PAGE))
            }),
        );
        view! { div(class="params", role="group", aria-label="Params") { (rows) } }
    })
}

fn row(bench: Bench, at: usize, param: &Param) -> View {
    let (name, whole) = (param.name.clone(), param.whole);
    let value = create_selector(move || {
        bench.sound.get_clone().model.params.get(at).map_or(0.0, |param| param.value)
    });
    let title = name.clone();
    let label = view! { span(class="param-name", title=title) { (name) } };
    if param.derived {
        return view! { div(class="param") { (label) span(class="muted") {
        "from other params" } span { (cwc_teach::rounded(value.get())) } } };
    }
    let (slider_name, field_name, name) =
        (format!("{} slider", param.name), param.name.clone(), param.name.clone());
    let set = std::rc::Rc::new(move |new: f64| {
        if let Some(source) = cwc_syntax::edit::set_param(&bench.source.get_clone(), &name, new) {
            bench.change(|| {
                bench.edit(&source);
                controls::rerun(bench);
            });
        }
    });
    let mut last = Scale::around(param.value, whole);
    let scale = create_selector(move || {
        if !(0.0..=last.steps()).contains(&last.position(value.get())) {
            last = Scale::around(value.get(), whole);
        }
        last
    });
    let slide = set.clone();
    let on_slide = move |event: web_sys::Event| {
        _ = field_value(&event).parse().map(|position| slide(scale.get().value(position)))
    };
    let on_type = move |event: web_sys::Event| match field_value(&event).parse::<f64>() {
        Ok(new) if new.is_finite() => set(new),
        _ => bench.say("A param is a number, such as 0.5 or 1e-4."),
    };
    view! {
        div(class="param") {
            (label)
            input(r#type="range", min="0", max=move || scale.get().steps().to_string(),
                aria-label=slider_name, aria-valuetext=move || number_text(value.get()),
                prop:value=move || JsValue::from(scale.get().position(value.get())), on:input=on_slide)
            input(r#type="number", step=if whole { "1" } else { "any" }, aria-label=field_name,
                prop:value=move || JsValue::from(number_text(value.get())), on:change=on_type)
        }
    }
}
