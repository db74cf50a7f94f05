//! Text fields and drop-down lists.

use sycamore::prelude::*;
use wasm_bindgen::{JsCast, JsValue};

use super::flow::{dynamic, each};
use crate::platform::browser;

/// A field whose text is committed by Enter or by leaving it. Put it in a `label`.
/// `keyboard` is its `inputmode`.
pub fn text_field(
    keyboard: &'static str,
    value: impl Fn() -> String + 'static,
    commit: impl Fn(String) + 'static,
) -> View {
    view! {
        input(r#type="text", autocomplete="off", inputmode=keyboard, prop:value=move || JsValue::from(value()),
            on:change=move |event: web_sys::Event| commit(browser::field_value(&event)))
    }
}

/// A text that is only there to be copied.
pub fn selected_on_focus(name: &'static str, text: String) -> View {
    let select = |event: web_sys::FocusEvent| {
        if let Some(field) = event.target() {
            field.unchecked_into::<web_sys::HtmlInputElement>().select();
        }
    };
    view! { input(r#type="text", readonly=true, aria-label=name, value=text, on:focus=select) }
}

/// A drop-down list. `chosen` and `choose` speak of positions in `options`.
pub fn select(
    name: &'static str,
    options: impl Fn() -> Vec<String> + 'static,
    chosen: impl Fn() -> usize + 'static,
    choose: impl Fn(usize) + 'static,
) -> View {
    // The options are left alone while they are the same, so that an open list stays open.
    let (options, chosen) = (create_selector(options), create_memo(chosen));
    let option = move |(at, text): (usize, String)| {
        let is_chosen = move || JsValue::from(chosen.get() == at);
        view! { option(value=at.to_string(), prop:selected=is_chosen) { (text) } }
    };
    let options = dynamic(move || each(options.get_clone().into_iter().enumerate(), option));
    let change = move |event: web_sys::Event| {
        if let Ok(at) = browser::field_value(&event).parse() {
            choose(at);
        }
    };
    view! { select(aria-label=name, on:change=change) { (options) } }
}
