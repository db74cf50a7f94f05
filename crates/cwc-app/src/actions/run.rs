//! The main controls, which act on the live run and on the experiment together.

use cwc_analysis::StateText;
use cwc_core::Model;
use cwc_ensemble::csv;
use cwc_worker::check::Edit;
use cwc_worker::live::{Cause, Command, Pace, Phase};
use cwc_worker::trace::Tracer;
use sycamore::prelude::*;

use super::edit::{draw_seed, require_valid, restart, rewrite};
use super::experiment;
use crate::platform::on_demand::on_demand;
use crate::platform::reactive::{set_if_changed, transaction};
use crate::platform::workers::call;
use crate::platform::{browser, files};
use crate::state::Bench;
use crate::state::live::{CELLS_TAB, LiveRun, PLOT_TAB, SPEEDS, STEPPER_TAB};
use crate::state::pool::Stage;

/// Whether the live run or an experiment is under way.
pub fn is_running(bench: Bench) -> bool {
    bench.live.phase.get_clone() == Phase::Running
        || bench.experiment.active().stage.get_clone() == Stage::Running
}

/// Whether scrolling to each rule as it fires would shake the editor.
pub fn is_too_fast_to_follow(bench: Bench) -> bool {
    bench.live.phase.get_clone() == Phase::Running
        && !matches!(SPEEDS[bench.speed.get()].pace, Pace::StepsPerSecond(..=1.0))
}

pub fn run(bench: Bench) {
    if !require_valid(bench, run) {
        return;
    }
    let pace = SPEEDS[bench.speed.get()].pace;
    // While an experiment has runs to go, Run continues it and keeps the seed.
    let may_restart = !bench.experiment.active().stage.get_clone().is_unfinished();
    let is_seed_free = bench.seed_was_drawn.get() && bench.model().settings.seed.is_none();
    match bench.live.phase.get_clone() {
        _ if bench.live.looking_at.get().is_some() => bench.live.update(|run| run.run(pace)),
        Phase::Finished | Phase::Stuck if may_restart && is_seed_free => {
            draw_seed(bench, Some(pace))
        }
        Phase::Finished | Phase::Stuck | Phase::Failed(_) if may_restart => {
            restart(bench, Some(pace))
        }
        _ => bench.live.update(|run| run.run(pace)),
    }
    experiment::run(bench);
}

pub fn pause(bench: Bench) {
    bench.after_check.take();
    bench.live.update(LiveRun::pause);
    experiment::pause(bench);
}

pub fn run_or_pause(bench: Bench) {
    if is_running(bench) { pause(bench) } else { run(bench) }
}

pub fn step(bench: Bench) {
    if require_valid(bench, step) {
        bench.live.update(LiveRun::pause);
        bench.live.update(|run| run.change(Command::Step));
    }
}

pub fn step_back(bench: Bench) {
    bench.live.update(LiveRun::pause);
    bench.live.update(|run| run.change(Command::Back));
}

pub fn reset(bench: Bench) {
    bench.after_check.take();
    restart(bench, None);
    experiment::reset(bench);
}

pub fn set_speed(bench: Bench, speed: usize) {
    bench.speed.set(speed);
    if bench.live.phase.get_clone() == Phase::Running {
        bench.live.update(|run| run.run(SPEEDS[speed].pace));
    }
}

/// Rewrites a param and does the whole run at once, so that the curves follow a slider.
pub fn set_param(bench: Bench, name: &str, value: f64) {
    rewrite(bench, Edit::Param(name.to_owned(), value));
}

/// Opens the stepper at the first of these states. If there are more, it plays the steps
/// through them.
pub fn walk(bench: Bench, states: Vec<StateText>) {
    if states.iter().any(|state| state.term.ends_with('…')) {
        return bench.say("This term is too long to load.");
    }
    transaction(|| {
        restart(bench, None);
        bench.live.update(|run| run.walk(states));
        bench.tab.set(STEPPER_TAB);
    });
    browser::next_frame(|| browser::focus(".step-list"));
}

/// Downloads what `cwc run` prints for this model and seed, finishing the run first if need be.
pub fn export_csv(bench: Bench) {
    if !require_valid(bench, export_csv) {
        return;
    }
    if bench.model().settings.runs() > 1 {
        return experiment::export_csv(bench);
    }
    if bench.live.progress.get_clone().by_hand {
        restart(bench, Some(Pace::FlatOut));
    } else {
        bench.live.update(|run| run.look_back(None));
        bench.live.update(|run| run.run(Pace::FlatOut));
    }
    bench.wants_csv.set(true);
}

/// Downloads what `cwc run --trace` prints for this model and seed.
pub fn download_trace(bench: Bench) {
    if !require_valid(bench, download_trace) {
        return;
    }
    if bench.live.progress.get_clone().by_hand {
        bench.say("The trace is of the run that the seed gives, without the steps chosen by hand.");
    }
    let (source, title) = (bench.document.get_clone().source.to_string(), bench.title());
    call::<Tracer, _>((source, bench.seed.get()), move |trace| match trace {
        Ok(text) => files::download(&format!("{title} trace"), "csv", &text),
        Err(cause) => bench.say(format!("No trace was written: {cause}.")),
    });
}

/// Keeps the editor, the tabs and the downloads in step with the run.
pub fn watch(bench: Bench) {
    mark_statement(bench);
    download_when_stopped(bench);
    // The other tabs speak of the present term.
    create_effect(on(bench.tab, move || {
        if ![PLOT_TAB, STEPPER_TAB, CELLS_TAB].contains(&bench.tab.get())
            && bench.live.looking_at.get().is_some()
        {
            bench.live.update(|run| run.look_back(None));
        }
    }));
}

/// Marks in the editor the rule that is pointed at, or else what has just fired.
fn mark_statement(bench: Bench) {
    let cause = create_selector(move || match bench.live.explanation.get_clone() {
        Some(explanation) => Some(Cause::Step(explanation.choice.rule)),
        None => bench.live.shown.get_clone().last.as_ref().map(|change| change.cause.clone()),
    });
    create_effect(move || {
        let model = bench.edited_model();
        let span = cause.get_clone().and_then(|cause| match cause {
            Cause::Events(events) => Some(model.events.get(*events.last()?)?.span.clone()),
            _ => Some(model.rules.get(cause.rule()?)?.span.clone()),
        });
        set_if_changed(bench.pointed, span.unwrap_or_default());
    });
}

/// Makes the download that [`export_csv`] waits for.
fn download_when_stopped(bench: Bench) {
    create_effect(on((bench.live.phase, bench.wants_csv), move || {
        let phase = bench.live.phase.get_clone();
        if phase == Phase::Running || !bench.wants_csv.replace_silent(false) {
            return;
        }
        if let Phase::Failed(cause) = &phase {
            bench.say(format!("No CSV was written, because the run stopped: {cause}."));
        } else if matches!(phase, Phase::Finished | Phase::Stuck) {
            let (model, table) = (bench.model(), bench.live.table.get_clone());
            on_demand!(download_curves: fn(&str, &Model, &[f64])).load(Box::new(
                move |it| match it {
                    Some(download) => download(&bench.title(), &model, &table),
                    None => {
                        bench.say(format!("No CSV was written: {}.", cwc_worker::Error::NotLoaded))
                    }
                },
            ));
        }
    }));
}

fn download_curves(title: &str, model: &Model, table: &[f64]) {
    files::download(title, "csv", &csv::run(&csv::names(model), &model.settings, table));
}
