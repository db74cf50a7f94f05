//! Buttons and their icons.

use sycamore::prelude::*;

use crate::platform::browser;

/// Outlines on a 24 by 24 grid.
pub mod icons {
    pub const RUN: &str = "M7 4.5v15l12-7.5z";
    pub const PAUSE: &str = "M8 5v14M16 5v14";
    pub const STEP: &str = "M6 5.5v13l9-6.5zM19 5v14";
    pub const RESET: &str = "M4 12a8 8 0 1 0 2.5-5.8L4 8.5M4 3.5v5h5";
    pub const DICE: &str = "M7 4h10a3 3 0 0 1 3 3v10a3 3 0 0 1-3 3H7a3 3 0 0 1-3-3V7a3 3 0 0 1 3-3zM8.5 8.5h.01M15.5 8.5h.01M12 12h.01M8.5 15.5h.01M15.5 15.5h.01";
    pub const CLOSE: &str = "M6 6l12 12M18 6L6 18";
    pub const MENU: &str = "M4 7h16M4 12h16M4 17h16";
    pub const MORE: &str = "M5 12h1M11.5 12h1M18 12h1";
    pub const BACK: &str = "M15 5l-7 7 7 7";
    pub const UP: &str = "M5 15l7-7 7 7";
    pub const UNDO: &str = "M9 5L4 10l5 5M4 10h10a5 5 0 0 1 0 10h-3";
    pub const REDO: &str = "M15 5l5 5-5 5M20 10H10a5 5 0 0 0 0 10h3";
    pub const NEXT: &str = "M9 5l7 7-7 7";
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

/// Not generic, so that its code is in the module only once.
fn any_button(
    label: View,
    class: &'static str,
    name: Option<&'static str>,
    action: Box<dyn Fn()>,
) -> View {
    view! {
        button(r#type="button", class=class, aria-label=name, title=name, on:click=move |_| action()) {
            (label)
        }
    }
}

/// A button that copies text, and says for a moment whether that worked.
pub fn copy_button(
    label: &'static str,
    class: &'static str,
    text: impl Fn() -> Option<String> + 'static,
) -> View {
    let shown = create_signal(label);
    let show = move |text| {
        if shown.is_alive() {
            shown.set(text);
        }
    };
    let on_copied = move |done| {
        show(if done { "Copied" } else { "Not allowed" });
        browser::after(1500.0, move || show(label));
    };
    let copy = move || {
        if let Some(text) = text() {
            browser::copy(&text, on_copied);
        }
    };
    button(move || shown.get(), class, copy)
}
