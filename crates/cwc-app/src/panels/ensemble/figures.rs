//! The tab's two figures, one over time and one at a chosen time, each under its own controls.

use std::rc::Rc;

use cwc_core::number_text;
use cwc_draw::{Chart, HeatMap, palette};
use cwc_ensemble::Axis;
use sycamore::prelude::*;

use super::charts::{self, Subject};
use crate::state::Bench;
use crate::state::options::{ENSEMBLE_BANDS, ENSEMBLE_SURFACES};
use crate::state::pool::Results;
use crate::widgets::{
    Cursor, Position, classes, dynamic, heat_map, plot, plot_with, select, time_slider,
};

// The options of a link that say how the results are looked at.
const CURVE: &str = "ensemble-curve";
const BAND: &str = "ensemble-band";
const TIME: &str = "ensemble-time";
const SECOND: &str = "ensemble-second";
const SURFACE: &str = "ensemble-surface";

const BANDS: [&str; ENSEMBLE_BANDS] = ["Quantiles", "Deviation", "All means"];
const SURFACES: [&str; ENSEMBLE_SURFACES] = ["Heat map", "Response curves"];
const DEVIATION: usize = 1;
const ALL_MEANS: usize = 2;

/// The results on show. Reading them follows every update.
#[derive(Clone, Copy)]
struct Shown {
    bench: Bench,
    /// The latest there were, since the figures may be asked once more as they are taken down.
    results: ReadSignal<Rc<Results>>,
    /// The options `CURVE`, `BAND` and `SECOND`, so that moving the time leaves the upper figure be.
    options: ReadSignal<[Option<String>; 3]>,
}

impl Shown {
    fn axes(self) -> Vec<Axis> {
        self.results.get_clone().coordinator().experiment().axes().to_vec()
    }

    fn names(self) -> Vec<String> {
        self.results.get_clone().coordinator().experiment().names().to_vec()
    }

    /// The last observable at first, since a model tends to end with its outcome.
    fn curve(self) -> usize {
        let ([chosen, ..], names) = (self.options.get_clone(), self.names());
        let position = names.iter().position(|name| Some(name) == chosen.as_ref());
        position.unwrap_or(names.len().saturating_sub(1))
    }

    /// An option that is a position in a list of `len` entries.
    fn position(self, key: &str, len: usize) -> usize {
        self.options.track();
        untrack(|| self.bench.options.position(key, len)).unwrap_or(0)
    }

    fn second(self) -> usize {
        self.position(SECOND, self.axes().get(1).map_or(1, |axis| axis.values.len()))
    }

    /// The samples that can be chosen.
    fn stops(self) -> Vec<u32> {
        let results = self.results.get_clone();
        let coordinator = results.coordinator();
        match coordinator.statistics(0).map(|statistics| statistics.histogram_samples()) {
            Some(stops @ [_, ..]) => stops.to_vec(),
            _ => (0..=coordinator.experiment().settings().samples()).collect(),
        }
    }

    fn time(self, sample: u32) -> f64 {
        self.results.get_clone().coordinator().experiment().settings().sample_time(sample)
    }

    /// The position among the stops nearest to the chosen time, which is the end at first, and its sample.
    fn stop(self) -> (usize, u32) {
        let time = self.bench.options.get(TIME).and_then(|time| time.parse().ok());
        let (stops, time) = (self.stops(), time.unwrap_or(f64::INFINITY));
        let before =
            |pair: usize| self.time(stops[pair]).midpoint(self.time(stops[pair + 1])) < time;
        let after = stops.partition_point(|&sample| self.time(sample) < time).min(stops.len() - 1);
        let at = if after == 0 || before(after - 1) { after } else { after - 1 };
        (at, stops[at])
    }

    fn with_subject<T>(self, make: impl FnOnce(&Subject<'_>) -> T) -> T {
        let (results, curve) = (self.results.get_clone(), self.curve());
        let model = &results.document.model;
        let slots = palette::curve_slots(model);
        make(&Subject { coordinator: &results.coordinator(), model, curve, slots })
    }

    /// What the curves of a sweep are.
    fn caption(self) -> &'static str {
        let curves = self.axes().first().map_or(0, |axis| axis.values.len());
        let has_bands = self.with_subject(|subject| subject.has_bands(curves));
        if has_bands { "mean ± deviation" } else { "mean" }
    }

    fn over_time(self) -> Chart {
        let (axes, band) = (self.axes(), self.position(BAND, BANDS.len()));
        let mut chart = self.with_subject(|subject| match axes.first() {
            Some(axis) => subject.overlaid(axis, self.second()),
            None if band == ALL_MEANS => subject.all_means(),
            None => subject.bands(band != DEVIATION),
        });
        let name = self.names().get(self.curve()).cloned();
        for mut series in self.bench.measured.get_clone() {
            if axes.is_empty() && band == ALL_MEANS {
                chart.series.push(series);
            } else if Some(&series.name) == name.as_ref() {
                "measured".clone_into(&mut series.name);
                chart.series.push(series);
            }
        }
        chart
    }

    fn at_time(self) -> Chart {
        let (axes, (_, sample)) = (self.axes(), self.stop());
        self.with_subject(|subject| match axes.first() {
            Some(axis) => subject.response(axis, axes.get(1), sample),
            None => subject.histogram(sample),
        })
    }

    fn heat_map(self) -> HeatMap {
        match self.axes().as_slice() {
            [x, y] => self.with_subject(|subject| subject.heat_map(x, y, self.stop().1)),
            _ => HeatMap::default(),
        }
    }

    fn time_slider(self) -> View {
        let position = create_selector(move || {
            let (at, sample) = self.stop();
            let text = cwc_core::rounded(self.time(sample));
            Position { at, last: self.stops().len() - 1, text }
        });
        let slide = move |at: usize| {
            if let Some(&sample) = self.stops().get(at) {
                self.bench.options.set(TIME, number_text(self.time(sample)));
            }
        };
        time_slider(position, Box::new(slide))
    }
}

pub fn view(bench: Bench) -> View {
    let pool = &bench.experiment.shown;
    let Some(mut latest) = pool.results.get_clone() else { return View::new() };
    let results = create_memo(move || {
        latest = pool.results.get_clone().unwrap_or_else(|| latest.clone());
        latest.clone()
    });
    let options = create_selector(move || [CURVE, BAND, SECOND].map(|key| bench.options.get(key)));
    let shown = Shown { bench, results, options };
    let is_stale = create_selector(move || {
        let results = results.get_clone();
        results.document.source != bench.document.get_clone().source
            || results.spec.seed != bench.seed.get()
    });
    let axes = create_selector(move || shown.axes().len());
    let is_map = create_selector(move || {
        axes.get() == 2 && bench.options.position(SURFACE, SURFACES.len()).unwrap_or(0) == 0
    });
    // A drop-down list for an option that is a position among `labels`.
    let choose = move |key, name, labels: ReadSignal<Vec<String>>| {
        let chosen = move || bench.options.position(key, labels.with(Vec::len)).unwrap_or(0);
        select(name, move || labels.get_clone(), chosen, move |at| bench.options.set(key, at))
    };
    let texts = |texts: &[&str]| *create_signal(texts.iter().map(|&it| it.to_owned()).collect());
    let choose_curve = move |at| bench.options.set(CURVE, shown.names().swap_remove(at));
    let curve = select("Observable", move || shown.names(), move || shown.curve(), choose_curve);
    let seconds = create_selector(move || {
        let labels =
            |axis: &Axis| (0..axis.values.len()).map(|at| charts::label(axis, at)).collect();
        shown.axes().get(1).map(labels).unwrap_or_default()
    });
    let variant = dynamic(move || match axes.get() {
        0 => choose(BAND, "Bands", texts(&BANDS)),
        1 => view! { span(class="muted") { (shown.caption()) } },
        _ => choose(SECOND, "Value of the second param", seconds),
    });
    let surface = dynamic(move || match axes.get() {
        2 => choose(SURFACE, "Kind of figure", texts(&SURFACES)),
        _ => View::new(),
    });
    let lower = dynamic(move || match axes.get() {
        0 => plot(bench.env, "histogram", move || shown.at_time()),
        _ if is_map.get() => heat_map(bench.env, move || shown.heat_map()),
        _ => plot(bench.env, "response", move || shown.at_time()),
    });
    let cursor = Cursor {
        hint: *create_signal("No data yet"),
        name: "Time of the lower figure",
        time: Box::new(move || Some(shown.time(shown.stop().1))),
        end: Box::new(move || results.get_clone().coordinator().experiment().settings().until()),
        moved: Box::new(move |time| bench.options.set(TIME, number_text(time))),
    };
    let over_time = Box::new(move || shown.over_time());
    let upper = plot_with(bench.env, "ensemble", over_time, View::new(), Some(cursor));
    view! {
        div(class=move || classes(&[("ensemble-figures", true), ("stale", is_stale.get())])) {
            div(class="row") { (curve) (variant) }
            div(class="ensemble-figure") { (upper) }
            div(class="row") { (shown.time_slider()) (surface) }
            div(class="ensemble-figure") { (lower) }
        }
    }
}
