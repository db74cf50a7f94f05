//! What the live plot shows: this run, a pinned one and measurements.

use std::rc::Rc;

use cwc_draw::{Chart, Kind, Series, palette};
use cwc_formats::measurements::Measurements;
use cwc_teach::rounded;
use sycamore::prelude::*;

use crate::layout::Tab;
use crate::widgets::{button, dynamic};
use crate::workbench::Bench;

/// More curves than this cannot be told apart, and take too long to draw at every frame.
const MOST_CURVES: usize = 48;

fn current(bench: Bench) -> Vec<Series> {
    let model = &bench.sound.get_clone().model;
    let width = model.observables.len();
    let times = Rc::new(
        (0..bench.live.samples.get())
            .map(|sample| model.settings.sample_time(sample))
            .collect::<Vec<_>>(),
    );
    let curves =
        model.observables.iter().zip(palette::curve_slots(model)).enumerate().take(MOST_CURVES);
    let series = curves.map(|(column, (curve, slot))| {
        let values = bench
            .live
            .table
            .with(|table| table.iter().skip(column).step_by(width).copied().collect());
        Series::new(&curve.name, slot, Kind::Steps, times.clone(), Rc::new(values))
    });
    series.collect()
}

pub fn chart(bench: Bench) -> Chart {
    let mut series = current(bench);
    series.extend(bench.pinned.get_clone());
    series.extend(bench.measured.get_clone());
    let model = &bench.sound.get_clone().model;
    let y_label =
        if model.observables.iter().all(|curve| curve.atom.is_some()) { "count" } else { "value" };
    Chart {
        x_label: "time".to_owned(),
        y_label: y_label.to_owned(),
        x_range: (0.0, model.settings.until()),
        log_x: false,
        series,
    }
}

/// Shows measurements on the plot. A column named like a curve takes its colour and legend entry.
pub fn overlay(bench: Bench, table: Measurements) {
    let model = &bench.sound.get_clone().model;
    let (slots, times) = (palette::curve_slots(model), Rc::new(table.times));
    let mut spare = (0..).filter(|slot| !slots.contains(slot));
    let series = table.columns.into_iter().map(|column| {
        let curve = model.observables.iter().position(|curve| curve.name == column.name);
        let slot = curve.map(|curve| slots[curve]).or_else(|| spare.next()).unwrap_or(0);
        let values = column.values.iter().map(|value| value.unwrap_or(f64::NAN)).collect();
        Series::new(&column.name, slot, Kind::Points, times.clone(), Rc::new(values))
    });
    bench.measured.set(series.collect());
    bench.dialog.set(None);
    bench.tab.set(Tab::Plot);
    if times.iter().any(|&time| time > model.settings.until()) && bench.notice.with(Option::is_none)
    {
        bench.say("Some measurements lie after the end of the run; raise Until to see them.");
    }
}

fn pin(bench: Bench) {
    let mut pinned = current(bench);
    // Under the same name, a curve and its pinned twin share a legend entry.
    pinned.iter_mut().for_each(|series| series.kind = Kind::Dashed);
    bench.pinned.set(pinned);
}

/// The plot's own buttons.
pub fn tools(bench: Bench) -> View {
    let is_pinned = create_selector(move || bench.pinned.with(|pinned| !pinned.is_empty()));
    let has_curves = create_selector(move || bench.live.samples.get() > 1);
    let toggle = move |_| if is_pinned.get() { bench.pinned.set(Vec::new()) } else { pin(bench) };
    let left_out = move || match bench.sound.get_clone().model.observables.len() {
        curves if curves > MOST_CURVES => format!("First {MOST_CURVES} of {curves} curves"),
        _ => String::new(),
    };
    view! {
        span(class="muted", title="Choose the curves with `observe`. The CSV has them all.") { (left_out()) }
        (dynamic(move || match bench.live.looking_at.get() {
            Some(time) => button(format!("At {}: back to now", rounded(time)), "small", move || bench.look_back(None)),
            None => View::new(),
        }))
        (dynamic(move || match bench.measured.with(Vec::is_empty) {
            true => View::new(),
            false => button("Remove data", "quiet small", move || bench.measured.set(Vec::new())),
        }))
        button(r#type="button", class="quiet small",
            title="Keep these curves, dashed, to compare with the next ones",
            aria-pressed=move || is_pinned.get().to_string(),
                disabled=move || !is_pinned.get() && !has_curves.get(), on:click=toggle) { "Pin" }
    }
}
