//! What the requests of an experiment do to its pools of workers. This code loads on demand.

use cwc_worker::ensemble::Spec;
use sycamore::prelude::*;

use crate::platform::on_demand::{Deferred, on_demand};
use crate::platform::reactive::transaction;
use crate::platform::{browser, files};
use crate::state::Bench;
use crate::state::experiment::{Experiment, Request, TAB, is_experiment};
use crate::state::pool::{Pool, PoolMachine, Stage};

/// The model's runs at each of its swept values.
fn swept(bench: Bench) -> Spec {
    Spec { sweep: !bench.edited_model().sweeps.is_empty(), ..unswept(bench) }
}

/// The model's runs with its params as they stand.
fn unswept(bench: Bench) -> Spec {
    let source = bench.document.get_clone().source.to_string();
    Spec { source, seed: bench.seed.get(), runs: None, sweep: false }
}

fn compute(bench: Bench, pool: &Pool, spec: Spec) {
    pool.update(|pool| pool.start(bench.document.get_clone(), spec, browser::cores()));
}

pub fn deferred() -> Deferred<fn(Bench, Request)> {
    on_demand!(perform: fn(Bench, Request))
}

fn perform(bench: Bench, request: Request) {
    follow(bench);
    match request {
        Request::Start => _ = start(bench),
        Request::Pause => pause(bench),
        Request::Reset => reset(bench),
        Request::Export => export_csv(bench),
    }
}

/// From now on, keeps the experiment in step with the model.
pub fn follow(bench: Bench) {
    if bench.perform.replace(Some(perform)).is_none() {
        use_global_scope().run_in(|| untrack(|| watch(bench)));
    }
}

/// Says whether the model has an experiment.
fn start(bench: Bench) -> bool {
    let document = bench.document.get_clone();
    let can_start = document.is_valid && is_experiment(&document.model);
    if can_start {
        bench.experiment.follows_edits.set(true);
        compute(bench, &bench.experiment.shown, swept(bench));
    }
    can_start
}

fn pause(bench: Bench) {
    let Experiment { shown, unswept, follows_edits, wants_csv, .. } = &bench.experiment;
    if shown.stage.get_clone() == Stage::Running {
        follows_edits.set(false);
    }
    shown.update(PoolMachine::pause);
    unswept.update(PoolMachine::clear);
    wants_csv.set(false);
}

fn reset(bench: Bench) {
    transaction(|| {
        pause(bench);
        bench.experiment.follows_edits.set(false);
        bench.experiment.shown.update(PoolMachine::clear);
    });
}

/// Downloads the CSV of the model's runs as soon as they are in.
fn export_csv(bench: Bench) {
    transaction(|| {
        compute(bench, export_pool(bench), unswept(bench));
        bench.experiment.wants_csv.set(true);
    });
}

fn export_pool(bench: Bench) -> &'static Pool {
    let Experiment { shown, unswept, .. } = &bench.experiment;
    if bench.edited_model().sweeps.is_empty() { shown } else { unswept }
}

/// Downloads the table of a pool whose runs are all in.
pub fn download(bench: Bench, pool: &Pool) {
    let Some(results) = pool.results.get_clone() else { return };
    let title = bench.title() + if results.spec.sweep { " sweep" } else { "" };
    if let Some(csv) = results.coordinator().csv() {
        files::download(&title, "csv", &csv);
    }
}

fn watch(bench: Bench) {
    let mut opened = bench.opened.get_untracked();
    create_effect(on((bench.document, bench.seed), move || {
        let is_new = std::mem::replace(&mut opened, bench.opened.get()) != opened;
        on_model_changed(bench, is_new);
    }));
    let wants_csv = bench.experiment.wants_csv;
    create_effect(move || {
        if wants_csv.get() && export_pool(bench).stage.get_clone() != Stage::Running {
            wants_csv.set_silent(false);
            if export_pool(bench).stage.get_clone() == Stage::Done {
                untrack(|| download(bench, export_pool(bench)));
            }
        }
    });
}

fn on_model_changed(bench: Bench, is_new_model: bool) {
    let Experiment { shown, follows_edits, wants_csv, has_opened_tab, .. } = &bench.experiment;
    if wants_csv.get() && !export_pool(bench).machine().has(&unswept(bench)) {
        wants_csv.set(false);
        bench.say("The model changed before its CSV was ready, so nothing was saved.");
    }
    if !bench.experiment.unswept.machine().has(&unswept(bench)) {
        bench.experiment.unswept.update(PoolMachine::clear);
    }
    let is_visible = bench.tab.get() == TAB;
    if is_new_model {
        reset(bench);
        follows_edits.set(is_visible);
        has_opened_tab.set(false);
    }
    if !is_visible || !follows_edits.get() {
        if !shown.machine().has(&swept(bench)) {
            reset(bench);
        }
    } else if !bench.document.get_clone().is_valid {
        // The curves hold still while a line is half typed.
        shown.update(PoolMachine::pause);
    } else if !start(bench) {
        shown.update(PoolMachine::clear);
    }
}
