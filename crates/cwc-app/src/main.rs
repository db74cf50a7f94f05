//! The page of the CWC workbench. The same module also runs in the workers that simulate.
//!
//! [`workbench::Workbench`] holds the state, and every panel is a function from it to a view.

mod activity;
mod browser;
mod canvas;
mod chain;
mod controls;
mod curves;
mod diagram;
mod dialogs;
mod editor;
mod ensemble;
mod errand;
mod gallery;
mod header;
mod layout;
mod lessons;
mod library;
mod live;
mod params;
mod plot;
mod prose;
mod share;
mod shortcuts;
mod slider;
mod stage;
mod status;
mod stepper;
mod term_text;
mod theme;
mod widgets;
mod workbench;

use cwc_worker::ensemble::Sampler;
use cwc_worker::live::Live;
use cwc_worker::{Service, host};

/// Makes this worker serve the service of that name.
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn serve(name: &str) {
    match name {
        Live::NAME => host::<Live>(),
        Sampler::NAME => host::<Sampler>(),
        _ => wasm_bindgen::throw_str("no such service"),
    }
}

fn main() {
    cwc_worker::log_panics();
    // In a worker there is no window, and `serve` is called instead.
    if web_sys::window().is_some() {
        sycamore::render(|| {
            let bench = workbench::Workbench::new();
            theme::follow(bench);
            library::start(bench);
            chain::follow(bench);
            ensemble::follow(bench);
            shortcuts::listen(bench);
            layout::page(bench)
        });
    }
}
