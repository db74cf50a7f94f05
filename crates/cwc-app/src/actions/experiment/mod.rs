//! Starting, stopping and exporting the ensemble or sweep that the model's text asks for.

mod pools;

use cwc_worker::Error;

use crate::platform::reactive::set_if_changed;
use crate::state::Bench;
use crate::state::experiment::{Request, TAB, is_experiment};
use crate::state::pool::Stage;
pub use pools::{download, follow};

/// Until the code is there, the latest request waits for it, and the experiment counts as running.
fn request(bench: Bench, request: Request) {
    let experiment = &bench.experiment;
    let stops = matches!(request, Request::Pause | Request::Reset);
    if stops {
        experiment.waiting.set(None);
    }
    match bench.perform.get() {
        Some(perform) => return perform(bench, request),
        None if stops => {
            set_if_changed(experiment.shown.progress, (0, 0));
            return set_if_changed(experiment.shown.stage, Stage::Idle);
        }
        None => {}
    }
    experiment.waiting.set(Some(request));
    let model = bench.edited_model();
    let points: u64 = model.sweeps.iter().map(|sweep| sweep.values.len() as u64).product();
    experiment.shown.progress.set((0, model.settings.runs() * points));
    experiment.shown.stage.set(Stage::Running);
    pools::deferred().load(Box::new(move |perform| match (experiment.waiting.take(), perform) {
        (Some(request), Some(perform)) => perform(bench, request),
        (Some(_), None) => experiment.shown.stage.set(Stage::Failed(Error::NotLoaded)),
        (None, _) => {}
    }));
}

/// Starts or continues the model's experiment, and says whether it has one.
pub fn start(bench: Bench) -> bool {
    let document = bench.document.get_clone();
    let can_start = document.is_valid && is_experiment(&document.model);
    if can_start {
        request(bench, Request::Start);
    }
    can_start
}

/// The Run button's part. It brings up the tab once per model, so that the user can then stay with
/// the diagram.
pub fn run(bench: Bench) {
    if start(bench) && !bench.experiment.has_opened_tab.replace(true) {
        bench.tab.set(TAB);
    }
}

pub fn pause(bench: Bench) {
    request(bench, Request::Pause);
}

pub fn reset(bench: Bench) {
    request(bench, Request::Reset);
}

/// Downloads the CSV of the model's runs as soon as they are in.
pub fn export_csv(bench: Bench) {
    request(bench, Request::Export);
}
