//! The page of the CWC workbench. The same module also runs in the worker of the live run.
//!
//! Its layers are [`platform`], [`widgets`], [`state`], [`actions`] and [`panels`]. Each imports
//! only from those before it, which `tests/layers` checks. This file lays the panels out.

mod actions;
mod panels;
mod platform;
mod state;
mod widgets;

use cwc_core::Model;
use cwc_sim::Program;
use cwc_worker::live::{Download, Live};
use cwc_worker::{Service, host_this};
use sycamore::prelude::*;

use panels::tabs::Tab;
use platform::on_demand::on_demand;
use state::{Bench, Dialog, Workbench};
use widgets::dialog::{Style, dialog};
use widgets::splitter::{Orientation, splitter};
use widgets::{classes, keyed};

/// In the order of their buttons. The first is the default.
const TABS: &[Tab] = &[
    panels::plot::TAB,
    panels::stepper::TAB,
    panels::activity::TAB,
    panels::ensemble::TAB,
    panels::chain::TAB,
    panels::cells::TAB,
];

fn dialog_view(bench: Bench, which: Dialog) -> View {
    let (title, style, body) = match which {
        Dialog::Examples => ("Examples", Style::Wide, panels::examples::DIALOG),
        Dialog::Lessons => ("Lessons", Style::Plain, panels::lessons::DIALOG),
        Dialog::HandIn => ("Hand in", Style::Plain, panels::hand_in::DIALOG),
        Dialog::Marks => ("Mark a class", Style::Wide, panels::marks::DIALOG),
        Dialog::LessonEditor => ("Write a lesson", Style::Wide, panels::lesson_editor::DIALOG),
        Dialog::Files => ("Files", Style::Plain, panels::files::DIALOG),
        Dialog::Results => ("More downloads", Style::Plain, panels::results::DIALOG),
        Dialog::Syntax => ("Syntax", Style::Drawer, panels::syntax::DIALOG),
        Dialog::Shortcuts => ("Keyboard shortcuts", Style::Plain, panels::shortcuts::DIALOG),
    };
    dialog(title, style, body(bench), move || {
        if bench.dialog.get() == Some(which) {
            bench.dialog.set(None);
        }
    })
}

/// The model on the left, and on the right the controls and the tabs.
fn page(bench: Bench) -> View {
    let (across, down) = (create_signal(44.0), create_signal(50.0));
    let class = move || {
        classes(&[
            ("workbench", true),
            ("embedded", bench.env.embedded.get()),
            ("fitted", bench.env.embedded.get() && bench.lesson.with(Option::is_none)),
            ("without-model", !bench.shows_source.get()),
            ("opening", bench.is_checking.get() && bench.document.get_clone().source.is_empty()),
            ("with-lesson", bench.lesson.with(Option::is_some)),
        ])
    };
    let open_dialog = move |which: Option<Dialog>| which.map(|it| dialog_view(bench, it)).into();
    view! {
        div(class=class, style=move || format!("--across:{}%;--down:{}%", across.get(), down.get())) {
            (panels::header::view(bench))
            main {
                section(class="model-pane", aria-label="Source") {
                    (panels::lessons::card(bench))
                    (panels::editor::view(bench))
                    (panels::params::view(bench))
                }
                (splitter(across, Orientation::Vertical, "Width of the editor"))
                section(class="run-pane", aria-label="Simulation") {
                    (panels::controls::view(bench))
                    (panels::tabs::view(bench, TABS, down))
                    (panels::status::view(bench))
                }
            }
            (panels::status::notice(bench))
            (keyed(move || bench.dialog.get(), open_dialog))
        }
    }
}

fn start() -> View {
    platform::reactive::init();
    cwc_worker::memory::set_limit(platform::device::memory_budget());
    let bench = Workbench::new(TABS.iter().map(|tab| tab.key).collect());
    actions::appearance::watch(bench);
    actions::edit::watch(bench);
    actions::open::start(bench);
    actions::save::watch(bench);
    actions::run::watch(bench);
    actions::follow::watch(bench);
    actions::shortcuts::listen(bench);
    platform::files::accept_drops(move |files| actions::files::import_all(bench, files));
    page(bench)
}

fn compile(model: Model) -> Program {
    Program::new(model)
}

fn download_engines() -> Download {
    Box::pin(async { on_demand!(engines, compile: fn(Model) -> Program).0.await.ok() })
}

/// Makes this worker serve the service of that name.
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn serve(name: &str) {
    match name {
        Live::NAME => host_this(Live::new(download_engines)),
        _ => wasm_bindgen::throw_str("no such service"),
    }
}

fn main() {
    cwc_worker::log_panics();
    // In a worker there is no window, and `serve` is called instead.
    if web_sys::window().is_some() {
        sycamore::render(start);
    }
}
