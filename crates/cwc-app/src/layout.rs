//! The arrangement of the page: the model on the left, and on the right the controls and the tabs.

use sycamore::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{HtmlElement, KeyboardEvent, PointerEvent};

use crate::widgets::{dynamic, icon_button, icons};
use crate::workbench::Bench;
use crate::{
    activity, browser, controls, dialogs, editor, header, lessons, params, stage, status, stepper,
    term_text,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tab {
    #[default]
    Plot,
    Stepper,
    Activity,
    Ensemble,
    Chain,
}

/// Each tab with its name in links, and its label.
const TABS: &[(Tab, &str, &str)] = &[
    (Tab::Plot, "plot", "Plot"),
    (Tab::Stepper, "stepper", "Stepper"),
    (Tab::Activity, "activity", "Activity"),
    (Tab::Ensemble, "ensemble", "Ensemble"),
    (Tab::Chain, "chain", "Chain"),
];

impl Tab {
    pub fn key(self) -> &'static str {
        TABS.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1)
    }

    pub fn named(key: Option<&str>) -> Tab {
        TABS.iter().find(|entry| Some(entry.1) == key).map(|entry| entry.0).unwrap_or_default()
    }

    /// The other tabs take the whole pane.
    fn shows_diagram(self) -> bool {
        matches!(self, Tab::Plot | Tab::Stepper | Tab::Activity)
    }

    /// Made when the tab is shown and dropped when it is left; what must last lives in the workbench.
    fn panel(self, bench: Bench) -> View {
        match self {
            Tab::Plot => stage::plot(bench),
            Tab::Stepper => stepper::panel(bench),
            Tab::Activity => activity::panel(bench),
            Tab::Ensemble => crate::ensemble::panel(bench),
            Tab::Chain => crate::chain::panel(bench),
        }
    }
}

pub fn page(bench: Bench) -> View {
    let tab = create_selector(move || bench.tab.get());
    let (across, down) = (create_signal(44.0), create_signal(50.0));
    let modes = move || {
        let modes = [
            (bench.embedded.get(), " embedded"),
            (!bench.shows_model.get(), " without-model"),
            (bench.lesson.with(Option::is_some), " with-lesson"),
        ];
        modes
            .iter()
            .filter(|mode| mode.0)
            .fold("workbench".to_owned(), |classes, mode| classes + mode.1)
    };
    view! {
        div(class=modes, style=move || format!("--across:{}%;--down:{}%", across.get(), down.get())) {
            (header::bar(bench))
            main {
                section(class="model-pane", aria-label="Source") {
                    (lessons::card(bench)) (editor::pane(bench)) (params::panel(bench))
                }
                (splitter(across, true))
                section(class="run-pane", aria-label="Simulation") {
                    (controls::bar(bench))
                    (tab_list(bench))
                    div(id="panel", class=move || format!("tab-panel showing-{}", tab.get().key()),
                        role="tabpanel", aria-labelledby=move || format!("tab-{}", tab.get().key())) {
                        div(class="upper", hidden=move || !tab.get().shows_diagram()) {
                            div(class="diagram-slot") { (stage::diagram(bench)) }
                            (term_text::strip(bench))
                        }
                        div(class="between", hidden=move || !tab.get().shows_diagram()) {
                            (splitter(down, false))
                        }
                        div(class="lower") { (dynamic(move || { let tab = tab.get(); untrack(|| tab.panel(bench)) })) }
                    }
                    (status::line(bench))
                }
            }
            (notice(bench))
            (dialogs::host(bench))
        }
    }
}

fn tab_list(bench: Bench) -> View {
    let tab = |&(tab, key, label): &'static (Tab, &str, &str)| {
        let is_open = move || bench.tab.get() == tab;
        view! {
            button(r#type="button", role="tab", id=format!("tab-{key}"), aria-controls="panel",
                aria-selected=move || is_open().to_string(),
                tabindex=move || if is_open() { "0" } else { "-1" },
                    on:click=move |_| bench.tab.set(tab)) { (label) }
        }
    };
    let arrows = move |event: KeyboardEvent| {
        let at = TABS.iter().position(|entry| entry.0 == bench.tab.get()).unwrap_or(0);
        let (tab, key, _) = match event.key().as_str() {
            "ArrowRight" => TABS[(at + 1) % TABS.len()],
            "ArrowLeft" => TABS[(at + TABS.len() - 1) % TABS.len()],
            _ => return,
        };
        bench.tab.set(tab);
        browser::focus(&format!("#tab-{key}"));
    };
    let tabs: Vec<View> = TABS.iter().map(tab).collect();
    view! { div(class="tabs", role="tablist", aria-label="Views", on:keydown=arrows) { (tabs) } }
}

/// A handle that sets the share, in per cent, of the pane before it.
fn splitter(share: Signal<f64>, is_upright: bool) -> View {
    let set = move |value: f64| share.set(value.clamp(15.0, 80.0));
    let handle = |event: &PointerEvent| {
        event.current_target().map(|target| target.unchecked_into::<HtmlElement>())
    };
    let grab = move |event: PointerEvent| {
        event.prevent_default();
        let _ = handle(&event).map(|handle| handle.set_pointer_capture(event.pointer_id()));
    };
    let drag = move |event: PointerEvent| {
        let held = handle(&event).filter(|handle| handle.has_pointer_capture(event.pointer_id()));
        if let Some(Ok(Some(frame))) = held.map(|handle| handle.closest("main, .tab-panel")) {
            let frame = frame.get_bounding_client_rect();
            let (x, y) = (
                f64::from(event.client_x()) - frame.left(),
                f64::from(event.client_y()) - frame.top(),
            );
            set(100.0 * if is_upright { x / frame.width() } else { y / frame.height() });
        }
    };
    let nudge = move |event: KeyboardEvent| match event.key().as_str() {
        "ArrowLeft" | "ArrowUp" => set(share.get() - 3.0),
        "ArrowRight" | "ArrowDown" => set(share.get() + 3.0),
        _ => {}
    };
    let (class, orientation, name) = if is_upright {
        ("splitter upright", "vertical", "Width of the editor")
    } else {
        ("splitter", "horizontal", "Height of the diagram")
    };
    view! {
        div(class=class, role="separator", tabindex="0", aria-orientation=orientation,
            aria-label=name, aria-valuenow=move || share.get().round().to_string(),
            on:pointerdown=grab, on:pointermove=drag, on:keydown=nudge)
    }
}

fn notice(bench: Bench) -> View {
    dynamic(move || {
        let Some(message) = bench.notice.get_clone() else { return View::new() };
        let dismiss = icon_button(icons::CLOSE, "Dismiss", move || bench.notice.set(None));
        view! { div(class="notice", role="alert") { p(tabindex="0") { (message) } (dismiss) } }
    })
}
