//! Panels whose code loads when they are first shown.

use cwc_worker::Error;
use sycamore::prelude::*;

use crate::platform::on_demand::Deferred;
use crate::state::Bench;
use crate::widgets::{button, keyed};

pub type Panel = fn(Bench) -> View;

/// `deferred!(view)` is a [`Panel`] that shows the one of that name in this module, once loaded.
macro_rules! deferred {
    ($view:ident) => {
        |bench| {
            use $crate::panels::deferred::{Panel, view_of};
            view_of(bench, || $crate::platform::on_demand::on_demand!($view: Panel))
        }
    };
}
pub(crate) use deferred;

#[derive(Clone, Copy)]
enum Stage {
    Loading,
    Loaded(Panel),
    Failed,
}

pub fn view_of(bench: Bench, panel: fn() -> Deferred<Panel>) -> View {
    let stage = create_signal(Stage::Loading);
    let load = move || {
        panel().load(Box::new(move |panel| {
            if stage.is_alive() {
                stage.set(panel.map_or(Stage::Failed, Stage::Loaded));
            }
        }));
    };
    load();
    let show = move |stage| match stage {
        Stage::Loading => view! { p(class="deferred muted") { "Loading…" } },
        Stage::Loaded(panel) => panel(bench),
        Stage::Failed => view! {
            p(class="deferred bad", role="alert") {
                "Not shown: " (Error::NotLoaded.to_string()) ". " (button("Try again", "small", load))
            }
        },
    };
    keyed(move || stage.get(), show)
}
