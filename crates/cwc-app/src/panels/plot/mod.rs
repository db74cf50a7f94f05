//! The Plot tab: this run, a pinned one and measurements.

use std::rc::Rc;

use cwc_draw::{Chart, Data, Kind, Series, palette};
use cwc_teach::rounded;
use cwc_worker::live::Phase;
use sycamore::prelude::*;

use super::tabs::Tab;
use crate::state::Bench;
use crate::state::live::PLOT_TAB;
use crate::widgets::{Cursor, button, dynamic, plot_with, when};

pub const TAB: Tab = Tab { key: PLOT_TAB, label: "Plot", shows_diagram: true, view, watch: None };

/// More curves than this cannot be told apart, and take too long to draw at every frame.
const MOST_CURVES: usize = 48;

fn view(bench: Bench) -> View {
    let live = &bench.live;
    let end = move || live.progress.get_clone().time;
    let cursor = Cursor {
        name: "Time shown in the diagram",
        time: Box::new(move || live.looking_at.get().or(Some(end()).filter(|&end| end > 0.0))),
        end: Box::new(end),
        moved: Box::new(move |time| look_back(bench, Some(time))),
        hint: create_selector(move || match live.phase.get_clone() {
            Phase::Failed(_) => "No curves: the run was stopped",
            Phase::Invalid => "No curves: the model has errors",
            _ => "Press Run to draw the curves",
        }),
    };
    plot_with(bench.env, "plot", Box::new(move || chart(bench)), tools(bench), Some(cursor))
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

fn chart(bench: Bench) -> Chart {
    let model = bench.model();
    let are_counts = model.observables.iter().all(|curve| curve.atom.is_some());
    Chart {
        x_label: "time".to_owned(),
        y_label: if are_counts { "count" } else { "value" }.to_owned(),
        x_range: (0.0, model.settings.until()),
        log_x: false,
        series: [curves(bench, Kind::Steps), bench.pinned.get_clone(), bench.measured.get_clone()]
            .concat(),
    }
}

/// The plot's own buttons.
fn tools(bench: Bench) -> View {
    let is_pinned = create_selector(move || bench.pinned.with(|pinned| !pinned.is_empty()));
    let has_curves = create_selector(move || bench.live.samples.get() > 1);
    // Under the same name, a curve and its pinned twin share a legend entry.
    let toggle = move |_| {
        bench.pinned.set(if is_pinned.get() { Vec::new() } else { curves(bench, Kind::Dashed) })
    };
    let left_out = move || match bench.model().observables.len() {
        curves if curves > MOST_CURVES => format!("First {MOST_CURVES} of {curves} curves"),
        _ => String::new(),
    };
    view! {
        span(class="muted", title="Choose the curves with “observe”. The CSV has them all.") { (left_out()) }
        (dynamic(move || match bench.live.looking_at.get() {
            Some(time) => button(format!("At {}: back to now", rounded(time)), "small", move || look_back(bench, None)),
            None => View::new(),
        }))
        (when(move || bench.measured.with(|series| !series.is_empty()), move || {
            button("Remove data", "quiet small", move || bench.measured.set(Vec::new()))
        }))
        button(r#type="button", class="quiet small",
            title="Keep these curves, dashed, to compare with the next ones",
            aria-pressed=move || is_pinned.get().to_string(),
            disabled=move || !is_pinned.get() && !has_curves.get(), on:click=toggle) { "Pin" }
    }
}
