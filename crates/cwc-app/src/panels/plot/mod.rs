//! The Plot tab: this run, a pinned one and measurements, against time or as a phase plot.

mod phase;

use std::rc::Rc;

use cwc_core::rounded;
use cwc_draw::{Chart, Data, Kind, Series, palette};
use cwc_worker::live::Phase;
use sycamore::prelude::*;

use super::deferred::{Panel, deferred};
use super::tabs::Tab;
use crate::platform::on_demand::on_demand;
use crate::state::Bench;
use crate::state::live::PLOT_TAB;
use crate::state::options::plots::PHASE;
use crate::state::pinned::Pinned;
use crate::widgets::{Cursor, button, dynamic, keyed, plot_with, when};

pub const TAB: Tab =
    Tab { key: PLOT_TAB, label: "Plot", shows_diagram: true, is_offered: |_| true, view };

/// More curves than this cannot be told apart, and take too long to draw at every frame.
const MOST_CURVES: usize = 48;

const PHASE_PLOT: Panel = deferred!(phase_plot);

fn view(bench: Bench) -> View {
    provide_context(phase::Switched(create_signal(false)));
    let is_phase = create_selector(move || {
        bench.options.get(PHASE).is_some() && bench.model().observables.len() > 1
    });
    keyed(move || is_phase.get(), move |is| if is { PHASE_PLOT(bench) } else { time_plot(bench) })
}

fn time_plot(bench: Bench) -> View {
    let tools = tools(bench, View::new(), false);
    plot_with(bench.env, "plot", with_label(bench, chart), tools, Some(cursor(bench)))
}

fn phase_plot(bench: Bench) -> View {
    let chart = |bench| {
        let curves = curves(bench, Kind::Steps);
        let chart = |axes| phase::chart(axes, &curves, &pinned_curves(bench));
        phase::axes(bench).map(chart).unwrap_or_default()
    };
    let tools = tools(bench, phase::axis_choice(bench), true);
    plot_with(bench.env, "phase plot", with_label(bench, chart), tools, None)
}

/// A chart with the note that says what sets the pinned run apart.
fn with_label(bench: Bench, chart: fn(Bench) -> Chart) -> Box<dyn Fn() -> Chart> {
    let by_hand = create_selector(move || bench.live.progress.get_clone().by_hand);
    let label = create_memo(move || {
        let (pinned, now) = (bench.pinned.get_clone()?, bench.last_valid.get_clone());
        Some((pinned.describe)(&pinned, &now, bench.seed.get(), by_hand.get()))
    });
    Box::new(move || {
        let mut chart = chart(bench);
        chart.notes.extend(label.get_clone());
        chart
    })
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

fn pinned_curves(bench: Bench) -> Vec<Series> {
    bench.pinned.get_clone().map(|pinned| pinned.curves.clone()).unwrap_or_default()
}

fn chart(bench: Bench) -> Chart {
    let (model, curves, pinned) = (bench.model(), curves(bench, Kind::Steps), pinned_curves(bench));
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
        describe: Pinned::label,
    })
}

fn toggle_pin(bench: Bench) {
    if bench.pinned.take().is_none() {
        on_demand!(pin: fn(Bench) -> Rc<Pinned>).load(Box::new(move |pin| match pin {
            Some(pin) => bench.pinned.set(Some(pin(bench))),
            None => bench.say(format!("Nothing was pinned: {}.", cwc_worker::Error::NotLoaded)),
        }));
    }
}

/// The plot's own buttons.
fn tools(bench: Bench, axes: View, is_phase: bool) -> View {
    let is_pinned = create_selector(move || bench.pinned.with(Option::is_some));
    let has_curves = create_selector(move || bench.live.samples.get() > 1);
    let toggle = move |_| toggle_pin(bench);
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
