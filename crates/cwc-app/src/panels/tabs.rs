//! The row of tabs, and the open one under the diagram.

use sycamore::prelude::*;
use web_sys::KeyboardEvent;

use super::{diagram, timeline};
use crate::platform::browser;
use crate::state::Bench;
use crate::widgets::splitter::{Orientation, splitter};
use crate::widgets::{each, keyed};

pub struct Tab {
    /// Its name in links.
    pub key: &'static str,
    pub label: &'static str,
    /// If not, the tab takes the whole pane.
    pub shows_diagram: bool,
    /// If not, it has no button, and the first tab is shown in its place.
    pub is_offered: fn(Bench) -> bool,
    /// Made when the tab is shown and dropped when it is left; what must last lives in the workbench.
    pub view: fn(Bench) -> View,
}

/// `height` is the diagram's share, in per cent.
pub fn view(bench: Bench, tabs: &'static [Tab], height: Signal<f64>) -> View {
    let open = create_selector(move || {
        tabs.iter()
            .position(|tab| tab.key == bench.tab.get() && (tab.is_offered)(bench))
            .unwrap_or(0)
    });
    let tab = move || &tabs[open.get()];
    let on_key = move |event: KeyboardEvent| {
        let by = match event.key().as_str() {
            "ArrowRight" => 1,
            "ArrowLeft" => tabs.len() - 1,
            _ => return,
        };
        let mut others = (1..tabs.len()).map(|steps| &tabs[(open.get() + steps * by) % tabs.len()]);
        let key = others.find(|tab| (tab.is_offered)(bench)).unwrap_or(tab()).key;
        bench.tab.set(key);
        browser::focus(&format!("#tab-{key}"));
    };
    let buttons = each(tabs, |&Tab { key, label, is_offered, .. }| {
        let is_open = move || tab().key == key;
        view! {
            button(r#type="button", role="tab", id=format!("tab-{key}"), aria-controls="panel",
                aria-selected=move || is_open().to_string(), on:click=move |_| bench.tab.set(key),
                hidden=move || !is_offered(bench), tabindex=move || if is_open() { "0" } else { "-1" }) { (label) }
        }
    });
    view! {
        div(class="tabs", role="tablist", aria-label="Views", on:keydown=on_key) { (buttons) }
        div(id="panel", class=move || format!("tab-panel showing-{}", tab().key),
            role="tabpanel", aria-labelledby=move || format!("tab-{}", tab().key)) {
            div(class="upper", hidden=move || !tab().shows_diagram) {
                (timeline::view(bench))
                div(class="diagram-slot") { (diagram::view(bench)) }
                (diagram::term_strip(bench))
            }
            div(class="between", hidden=move || !tab().shows_diagram) {
                (splitter(height, Orientation::Horizontal, "Height of the diagram"))
            }
            div(class="lower") { (keyed(tab, move |tab| (tab.view)(bench))) }
        }
    }
}
