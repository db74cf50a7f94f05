//! Thin wrappers over what the browser offers.

use js_sys::{Array, Uint8Array};
use sycamore::web::{document, window};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{
    Blob, BlobPropertyBag, Event, EventTarget, HtmlAnchorElement, HtmlElement, HtmlInputElement,
    Url,
};

/// Listens for as long as the page lives.
pub fn listen<E: JsCast>(target: &EventTarget, event: &str, handler: impl Fn(E) + 'static) {
    let closure =
        Closure::<dyn Fn(Event)>::new(move |event: Event| handler(event.unchecked_into()));
    let _ = target.add_event_listener_with_callback(event, closure.into_js_value().unchecked_ref());
}

fn once(action: Box<dyn FnOnce()>) -> js_sys::Function {
    Closure::once_into_js(action).unchecked_into()
}

pub fn after(milliseconds: f64, action: impl FnOnce() + 'static) {
    let _ = window().set_timeout_with_callback_and_timeout_and_arguments_0(
        &once(Box::new(action)),
        milliseconds as i32,
    );
}

pub fn next_frame(action: impl FnOnce() + 'static) {
    let _ = window().request_animation_frame(&once(Box::new(action)));
}

pub fn now_ms() -> f64 {
    js_sys::Date::now()
}

/// Short enough to read out to a class.
pub fn draw_seed() -> u64 {
    u64::from(getrandom::u32().unwrap_or(now_ms() as u64 as u32) % 1_000_000)
}

/// The value of the field that an event came from.
pub fn field_value(event: &Event) -> String {
    event
        .target()
        .map(|field| field.unchecked_into::<HtmlInputElement>().value())
        .unwrap_or_default()
}

pub fn element(selector: &str) -> Option<HtmlElement> {
    Some(document().query_selector(selector).ok()??.unchecked_into())
}

pub fn focus(selector: &str) {
    let _ = element(selector).map(|element| element.focus());
}

/// `title` as a file name that every system takes.
pub fn file_name(title: &str, extension: &str) -> String {
    let words = title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let stem: String =
        words.collect::<Vec<_>>().join("-").to_lowercase().chars().take(60).collect();
    format!("{}.{extension}", if stem.is_empty() { "model" } else { &stem })
}

pub fn download(name: &str, media_type: &str, bytes: &[u8]) {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    if let Ok(blob) = Blob::new_with_u8_array_sequence_and_options(
        &Array::of1(&Uint8Array::from(bytes)),
        &options,
    ) {
        download_blob(name, &blob);
    }
}

pub fn download_blob(name: &str, blob: &Blob) {
    let (Ok(url), Ok(anchor)) =
        (Url::create_object_url_with_blob(blob), document().create_element("a"))
    else {
        return;
    };
    let anchor: HtmlAnchorElement = anchor.unchecked_into();
    anchor.set_href(&url);
    anchor.set_download(name);
    anchor.click();
    after(60_000.0, move || _ = Url::revoke_object_url(&url));
}

/// Tells `done` whether the browser allowed it.
pub fn copy(text: &str, done: impl FnOnce(bool) + 'static) {
    if !window().is_secure_context() {
        return done(false);
    }
    settle(
        window().navigator().clipboard().write_text(text),
        Box::new(|result| done(result.is_some())),
    );
}

/// Calls `done` with the value of the promise, or with `None` if it is rejected.
pub fn settle(promise: js_sys::Promise, done: Box<dyn FnOnce(Option<JsValue>)>) {
    spawn_local(async move { done(JsFuture::from(promise).await.ok()) });
}

/// The page's address without its fragment.
pub fn page_url() -> String {
    let href = window().location().href().unwrap_or_default();
    href.split('#').next().unwrap_or_default().to_owned()
}
