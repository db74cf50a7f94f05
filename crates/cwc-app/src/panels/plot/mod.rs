//! The Plot tab: this run, a pinned one and measurements, against time or as a phase plot.

mod phase;

use std::rc::Rc;

use cwc_core::rounded;
use cwc_draw::{Chart, Data, Kind, Series, palette};
use cwc_worker::live::Phase;
use sycamore::prelude::*;

use super::tabs::Tab;
use crate::state::Bench;
use crate::state::live::PLOT_TAB;
use crate::state::pinned::Pinned;
use crate::widgets::{Cursor, button, dynamic, keyed, plot_with, when};

pub const TAB: Tab =
    Tab { key: PLOT_TAB, label: "Plot", shows_diagram: true, is_offered: |_| true, view };

/// More curves than this cannot be told apart, and take too long to draw at every frame.
const MOST_CURVES: usize = 48;

fn view(bench: Bench) -> View {
    let live = &bench.live;
    let by_hand = create_selector(move || live.progress.get_clone().by_hand);
    let label = create_memo(move || {
        let pinned = bench.pinned.get_clone()?;
        Some(pinned.label(&bench.last_valid.get_clone(), bench.seed.get(), by_hand.get()))
    });
    let is_phase = create_selector(move || phase::axes(bench).is_some());
    keyed(
        move || is_phase.get(),
        move |is_phase| {
            let chart = Box::new(move || {
                let mut chart = chart(bench, is_phase);
                chart.notes.extend(label.get_clone());
                chart
            });
            let (name, cursor) =
                if is_phase { ("phase plot", None) } else { ("plot", Some(cursor(bench))) };
            plot_with(bench.env, name, chart, tools(bench, is_phase), cursor)
        },
    )
}

fn cursor(bench: Bench) -> Cursor {
    let live = &bench.live;
    let end = move || live.progress.get_clone().time;
    Cursor {
        name: "Time shown in the diagram",
        time: Box::new(move || live.looking_at.get().or(Some(end()).filter(|&end| end > 0.0))),
        end: Box::new(end),
        moved: Box::new(move |time| look_back(bench, Some(time))),
        hint: create_selector(move || match live.phase.get_clone() {
            Phase::Failed(_) => "No curves: the run was stopped",
            Phase::Invalid => "No curves: the model has errors",
            _ => "Press Run to draw the curves",
        }),
    }
}

fn look_back(bench: Bench, time: Option<f64>) {
    bench.live.update(|run| run.look_back(time));
}

/// The curves of the live run.
fn curves(bench: Bench, kind: Kind) -> Vec<Series> {
    let (model, live) = (bench.model(), &bench.live);
    let width = model.observables.len();
    let times: Data =
        Rc::new((0..live.samples.get()).map(|at| model.settings.sample_time(at)).collect());
    let curves = model.observables.iter().zip(palette::curve_slots(&model)).take(MOST_CURVES);
    let series = curves.enumerate().map(|(at, (curve, slot))| {
        let values = live.table.with(|all| all.iter().skip(at).step_by(width).copied().collect());
        Series::new(&curve.name, slot, kind.clone(), times.clone(), Rc::new(values))
    });
    series.collect()
}

fn chart(bench: Bench, is_phase: bool) -> Chart {
    let (model, curves) = (bench.model(), curves(bench, Kind::Steps));
    let pinned = bench.pinned.get_clone().map(|pinned| pinned.curves.clone()).unwrap_or_default();
    if is_phase {
        return phase::axes(bench)
            .map(|axes| phase::chart(axes, &curves, &pinned))
            .unwrap_or_default();
    }
    let (all, mut notes) = (model.observables.len(), Vec::new());
    if all > MOST_CURVES {
        notes.push(format!("First {MOST_CURVES} of {all} curves; choose others with “observe”."));
    }
    let are_counts = model.observables.iter().all(|curve| curve.atom.is_some());
    Chart {
        x_label: "time".to_owned(),
        y_label: if are_counts { "count" } else { "value" }.to_owned(),
        x_range: (0.0, model.settings.until()),
        log_x: false,
        series: [curves, pinned, bench.measured.get_clone()].concat(),
        notes,
    }
}

fn pin(bench: Bench) -> Rc<Pinned> {
    Rc::new(Pinned {
        // Under the same name, a curve and its pinned twin share a legend entry.
        curves: curves(bench, Kind::Dashed),
        document: bench.last_valid.get_clone(),
        seed: bench.seed.get(),
        by_hand: bench.live.progress.get_clone().by_hand,
    })
}

/// The plot's own buttons.
fn tools(bench: Bench, is_phase: bool) -> View {
    let is_pinned = create_selector(move || bench.pinned.with(Option::is_some));
    let has_curves = create_selector(move || bench.live.samples.get() > 1);
    let toggle = move |_| bench.pinned.set((!is_pinned.get()).then(|| pin(bench)));
    let axes = if is_phase { phase::axis_choice(bench) } else { View::new() };
    let switch = phase::switch(bench, is_phase);
    view! {
        (axes)
        (dynamic(move || match bench.live.looking_at.get() {
            Some(time) => button(format!("At {}: back to now", rounded(time)), "small", move || look_back(bench, None)),
            None => View::new(),
        }))
        (when(move || !is_phase && bench.measured.with(|series| !series.is_empty()), move || {
            button("Remove data", "quiet small", move || bench.measured.set(Vec::new()))
        }))
        button(r#type="button", class="quiet small",
            title="Keep these curves, dashed, to compare with the next ones",
            aria-pressed=move || is_pinned.get().to_string(),
            disabled=move || !is_pinned.get() && !has_curves.get(), on:click=toggle) { "Pin" }
        (switch)
    }
}
