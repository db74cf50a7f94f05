//! The status line, which says what the run is doing or why it ended, and the notice for other messages.

use cwc_core::{Method, rounded};
use cwc_worker::Error;
use cwc_worker::check::Level;
use cwc_worker::live::Phase;
use sycamore::prelude::*;

use crate::actions::run;
use crate::state::pool::Stage;
use crate::state::{Bench, Dialog};
use crate::widgets::{button, counted, dynamic, grouped, icon_button, icons, message};

/// The words, and the class that colours them.
fn state(bench: Bench) -> (String, &'static str) {
    if bench.is_checking.get() {
        return ("Checking the model…".to_owned(), "");
    }
    let phase = match (bench.live.phase.get_clone(), bench.experiment.active().stage.get_clone()) {
        _ if !bench.document.get_clone().is_valid => Phase::Invalid,
        (Phase::Invalid, _) => Phase::Invalid,
        (_, Stage::Failed(cause)) => Phase::Failed(cause),
        (Phase::Running, _) | (_, Stage::Running) => Phase::Running,
        (_, Stage::Paused) => Phase::Paused,
        // The run on show gives way to an ensemble that needs its memory.
        (Phase::Ready | Phase::Failed(Error::MemoryInUse(_)), Stage::Done) => Phase::Finished,
        (phase, _) => phase,
    };
    match phase {
        Phase::Loading => ("Loading".to_owned(), ""),
        Phase::Invalid => ("The model has errors".to_owned(), "bad"),
        Phase::Ready if bench.live.is_preparing.get() => ("Drawing the term…".to_owned(), ""),
        Phase::Ready => ("Ready".to_owned(), ""),
        Phase::Running => ("Running".to_owned(), "good"),
        Phase::Paused => ("Paused".to_owned(), ""),
        Phase::Finished => ("Finished".to_owned(), "good"),
        Phase::Stuck => ("Finished: no rule applies".to_owned(), "warn"),
        Phase::Failed(cause) => (format!("Stopped: {cause}"), "bad"),
    }
}

fn figures(bench: Bench) -> String {
    if bench.is_checking.get() {
        return String::new();
    }
    let progress = bench.live.progress.get_clone();
    let by_hand = if progress.by_hand { ", steered by hand" } else { "" };
    let runs = match bench.experiment.active().progress.get() {
        (_, 0) => String::new(),
        (done, total) if done < total => format!(" · {} of {} runs", grouped(done), grouped(total)),
        (_, total) => format!(" · {} runs", grouped(total)),
    };
    let phase = bench.live.phase.get_clone();
    let gave_way = matches!(phase, Phase::Failed(Error::MemoryInUse(_)));
    if !runs.is_empty() && (gave_way || phase == Phase::Ready) {
        let note = if gave_way { " · the plotted run was stopped to free memory" } else { "" };
        return format!("{runs} · seed {}{note}", bench.seed.get());
    }
    let first = if runs.is_empty() { "" } else { "the first: " };
    let shown = bench.live.shown.get_clone();
    let (time, steps) = (rounded(progress.time), counted(progress.steps(), "step"));
    let time = match shown.earlier_time {
        Some(earlier) => format!("{time}, looking at {}", rounded(earlier)),
        None => time,
    };
    if bench.model().method() == Method::Ode {
        return format!("{runs} · time {time} · method ode");
    }
    format!("{runs} · {first}time {time} · {steps} · seed {}{by_hand}", bench.seed.get())
}

/// Leads to the first warning, for a screen on which the editor is out of sight.
fn warning_count(bench: Bench) -> View {
    dynamic(move || {
        let findings = bench.linter.findings.get_clone();
        let warnings = || findings.problems.iter().filter(|it| it.level == Level::Warning);
        let Some(first) = warnings().next().filter(|_| bench.shows_source.get()) else {
            return View::new();
        };
        let (label, span) = (counted(warnings().count() as u64, "warning"), first.span.clone());
        button(label, "quiet small warn warning-count", move || bench.editor.select(&span))
    })
}

pub fn view(bench: Bench) -> View {
    let state = create_selector(move || state(bench));
    view! {
        div(class="status-line") {
            // The figures change at every frame, which a screen reader must not read out.
            p(role="status", aria-atomic="false") {
                strong(class=move || state.get_clone().1) { (dynamic(move || message(&state.get_clone().0))) }
                span(aria-live="off") { (figures(bench)) }
            }
            (warning_count(bench))
            div(class="exports") {
                (button("Export CSV", "quiet small", move || run::export_csv(bench)))
                (icon_button(icons::MORE, "More downloads", move || bench.dialog.set(Some(Dialog::Results))))
            }
        }
    }
}

pub fn notice(bench: Bench) -> View {
    dynamic(move || {
        let Some(text) = bench.notice.get_clone() else { return View::new() };
        let text = message(&text);
        let dismiss = icon_button(icons::CLOSE, "Dismiss", move || bench.notice.set(None));
        view! { div(class="notice", role="alert") { p(tabindex="0") { (text) } (dismiss) } }
    })
}
