//! Small parts that many panels use.

pub use cwc_draw::grouped;
use sycamore::prelude::*;
use wasm_bindgen::JsValue;

use crate::browser;

/// Outlines on a 24 by 24 grid.
pub mod icons {
    pub const RUN: &str = "M7 4.5v15l12-7.5z";
    pub const PAUSE: &str = "M8 5v14M16 5v14";
    pub const STEP: &str = "M6 5.5v13l9-6.5zM19 5v14";
    pub const RESET: &str = "M4 12a8 8 0 1 0 2.5-5.8L4 8.5M4 3.5v5h5";
    pub const DICE: &str = "M7 4h10a3 3 0 0 1 3 3v10a3 3 0 0 1-3 3H7a3 3 0 0 1-3-3V7a3 3 0 0 1 3-3zM8.5 8.5h.01M15.5 8.5h.01M12 12h.01M8.5 15.5h.01M15.5 15.5h.01";
    pub const CLOSE: &str = "M6 6l12 12M18 6L6 18";
    pub const MENU: &str = "M4 7h16M4 12h16M4 17h16";
    pub const BACK: &str = "M15 5l-7 7 7 7";
    pub const ON: &str = "M9 5l7 7-7 7";
}

pub fn icon(outline: &'static str) -> View {
    view! { svg(class="icon", viewBox="0 0 24 24", aria-hidden="true") { path(d=outline) } }
}

/// A button. Its classes: `primary`, `quiet`, `small`.
pub fn button(label: impl Into<View>, class: &'static str, action: impl Fn() + 'static) -> View {
    any_button(label.into(), class, None, Box::new(action))
}

/// A button that shows only an icon, and has `name` for tooltips and screen readers.
pub fn icon_button(outline: &'static str, name: &'static str, action: impl Fn() + 'static) -> View {
    any_button(icon(outline), "quiet square", Some(name), Box::new(action))
}

fn any_button(
    label: View,
    class: &'static str,
    name: Option<&'static str>,
    action: Box<dyn Fn()>,
) -> View {
    view! { button(r#type="button", class=class, aria-label=name, title=name,
    on:click=move |_| action()) { (label) } }
}

/// A button that copies text, and says for a moment whether that worked.
pub fn copy_button(
    label: &'static str,
    class: &'static str,
    text: impl Fn() -> Option<String> + 'static,
) -> View {
    let shown = create_signal(label);
    let say = move |message| {
        shown.set(message);
        browser::after(1500.0, move || _ = shown.is_alive().then(|| shown.set(label)));
    };
    button(
        move || shown.get(),
        class,
        move || {
            if let Some(text) = text() {
                browser::copy(&text, move |done| {
                    _ = shown.is_alive().then(|| say(if done { "Copied" } else { "Not allowed" }))
                });
            }
        },
    )
}

/// A field whose text is committed by Enter or by leaving it. Put it in a `label`.
/// `keyboard` is its `inputmode`.
pub fn text_field(
    keyboard: &'static str,
    value: impl Fn() -> String + 'static,
    commit: impl Fn(String) + 'static,
) -> View {
    any_text_field(keyboard, Box::new(value), Box::new(commit))
}

fn any_text_field(
    keyboard: &'static str,
    value: Box<dyn Fn() -> String>,
    commit: Box<dyn Fn(String)>,
) -> View {
    view! {
        input(r#type="text", autocomplete="off", inputmode=keyboard, prop:value=move || JsValue::from(value()),
            on:change=move |event: web_sys::Event| commit(browser::field_value(&event)))
    }
}

/// A drop-down list. `chosen` and `choose` speak of positions in `options`.
pub fn select(
    name: &'static str,
    options: impl Fn() -> Vec<String> + 'static,
    chosen: impl Fn() -> usize + 'static,
    choose: impl Fn(usize) + 'static,
) -> View {
    any_select(name, Box::new(options), Box::new(chosen), Box::new(choose))
}

fn any_select(
    name: &'static str,
    options: Box<dyn Fn() -> Vec<String>>,
    chosen: Box<dyn Fn() -> usize>,
    choose: Box<dyn Fn(usize)>,
) -> View {
    // The options are left alone while they are the same, so that an open list stays open.
    let (options, chosen) = (create_selector(options), create_memo(chosen));
    let option = move |(at, text): (usize, String)| {
        view! { option(value=at.to_string(),
        prop:selected=move || JsValue::from(chosen.get() == at)) { (text) } }
    };
    let options = dynamic(move || {
        options.get_clone().into_iter().enumerate().map(option).collect::<Vec<View>>().into()
    });
    let change = move |event: web_sys::Event| _ = browser::field_value(&event).parse().map(&choose);
    view! { select(aria-label=name, on:change=change) { (options) } }
}

/// A part of a view that is made again whenever a signal that it reads changes.
pub fn dynamic(make: impl Fn() -> View + 'static) -> View {
    View::from_dynamic(Box::new(make) as Box<dyn Fn() -> View>)
}

/// `part` of `whole`, in per cent.
pub fn percent(part: f64, whole: f64) -> String {
    match 100.0 * part / whole {
        share if share.is_nan() || share == 0.0 => "0%".to_owned(),
        ..0.1 => "<0.1%".to_owned(),
        share => format!("{}%", cwc_core::number_text((share * 10.0).round() / 10.0)),
    }
}
