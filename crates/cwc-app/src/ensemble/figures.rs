//! The tab's two figures, one over time and one at a chosen time, each under its own controls.

use std::rc::Rc;

use cwc_core::number_text;
use cwc_draw::{Chart, HeatMap, palette};
use cwc_ensemble::Axis;
use sycamore::prelude::*;
use wasm_bindgen::JsValue;

use super::charts::{self, Subject};
use super::choices::{BANDS, Choice, SURFACES};
use super::pool::Results;
use crate::browser::field_value;
use crate::plot::{self, Cursor};
use crate::widgets::{dynamic, select};
use crate::workbench::Bench;

const DEVIATION: usize = 1;
const ALL_MEANS: usize = 2;

/// The results on show. Reading them follows every update.
#[derive(Clone, Copy)]
struct Shown {
    bench: Bench,
    /// The latest there were, since the figures may be asked once more as they are taken down.
    results: ReadSignal<Rc<Results>>,
}

impl Shown {
    fn axes(self) -> Vec<Axis> {
        self.results.get_clone().gathering().experiment().axes().to_vec()
    }

    fn names(self) -> Vec<String> {
        self.results.get_clone().gathering().experiment().names().to_vec()
    }

    /// The last observable at first, since a model tends to end with its outcome.
    fn curve(self) -> usize {
        let chosen = Choice::Curve.get(self.bench);
        let names = self.names();
        let position = names.iter().position(|name| Some(name) == chosen.as_ref());
        position.unwrap_or(names.len().saturating_sub(1))
    }

    fn second(self) -> usize {
        Choice::Second.position(self.bench, self.axes().get(1).map_or(1, |axis| axis.values.len()))
    }

    /// The samples that can be chosen.
    fn stops(self) -> Vec<u32> {
        let results = self.results.get_clone();
        let gathering = results.gathering();
        match gathering.statistics(0).map(|statistics| statistics.histogram_samples()) {
            Some(stops @ [_, ..]) => stops.to_vec(),
            _ => (0..=gathering.experiment().settings().samples()).collect(),
        }
    }

    fn time(self, sample: u32) -> f64 {
        self.results.get_clone().gathering().experiment().settings().sample_time(sample)
    }

    /// The position among the stops nearest to the chosen time, which is the end at first, and its sample.
    fn stop(self) -> (usize, u32) {
        let time = Choice::Time.get(self.bench).and_then(|time| time.parse().ok());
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
        make(&Subject { gathering: &results.gathering(), model, curve, slots })
    }

    /// What the curves of a sweep are.
    fn caption(self) -> &'static str {
        let curves = self.axes().first().map_or(0, |axis| axis.values.len());
        let has_bands = self.with_subject(|subject| subject.has_bands(curves));
        if has_bands { "mean ± deviation" } else { "mean" }
    }

    fn over_time(self) -> Chart {
        let (axes, band) = (self.axes(), Choice::Band.position(self.bench, BANDS.len()));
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

    fn choose(
        self,
        choice: Choice,
        name: &'static str,
        options: impl Fn() -> Vec<String> + 'static,
    ) -> View {
        let (bench, options) = (self.bench, create_selector(options));
        let position = move || choice.position(bench, options.with(Vec::len));
        select(
            name,
            move || options.get_clone(),
            position,
            move |at| choice.set(bench, at.to_string()),
        )
    }
}

pub fn figures(bench: Bench) -> View {
    let pool = &bench.ensembles.shown;
    let Some(mut latest) = pool.results.get_clone() else { return View::new() };
    let results = create_memo(move || {
        latest = pool.results.get_clone().unwrap_or_else(|| latest.clone());
        latest.clone()
    });
    let shown = Shown { bench, results };
    let is_stale = create_selector(move || {
        let results = results.get_clone();
        results.document.source != bench.document.get_clone().source
            || results.plan.seed != bench.seed.get()
    });
    let axes = create_selector(move || shown.axes().len());
    let is_map = create_selector(move || {
        axes.get() == 2 && Choice::Surface.position(bench, SURFACES.len()) == 0
    });
    let texts =
        |texts: &'static [&str]| move || texts.iter().map(|&text| text.to_owned()).collect();
    let curve = select(
        "Observable",
        move || shown.names(),
        move || shown.curve(),
        move |at| {
            Choice::Curve.set(bench, shown.names().swap_remove(at));
        },
    );
    let seconds = move || {
        let labels =
            |axis: &Axis| (0..axis.values.len()).map(|at| charts::label(axis, at)).collect();
        shown.axes().get(1).map(labels).unwrap_or_default()
    };
    let variant = dynamic(move || match axes.get() {
        0 => shown.choose(Choice::Band, "Bands", texts(&BANDS)),
        1 => view! { span(class="muted") { (shown.caption()) } },
        _ => shown.choose(Choice::Second, "Value of the second param", seconds),
    });
    let surface = dynamic(move || match axes.get() {
        2 => shown.choose(Choice::Surface, "Kind of figure", texts(&SURFACES)),
        _ => View::new(),
    });
    let lower = dynamic(move || match is_map.get() {
        true => untrack(|| plot::heat_map(bench, move || shown.heat_map(), View::new())),
        false => {
            let name = if axes.get() == 0 { "histogram" } else { "response" };
            untrack(|| plot::plot(bench, name, move || shown.at_time(), View::new()))
        }
    });
    let cursor = Cursor {
        name: "Time of the lower figure",
        time: Box::new(move || Some(shown.time(shown.stop().1))),
        end: Box::new(move || results.get_clone().gathering().experiment().settings().until()),
        moved: Box::new(move |time| Choice::Time.set(bench, number_text(time))),
    };
    let over_time = Box::new(move || shown.over_time());
    let upper = plot::plot_with(bench, "ensemble", over_time, View::new(), Some(cursor));
    view! {
        div(class=move || if is_stale.get() { "ensemble-figures stale" } else { "ensemble-figures" }) {
            div(class="row") { (curve) (variant) }
            div(class="ensemble-figure") { (upper) }
            div(class="row") { (time_slider(shown)) (surface) }
            div(class="ensemble-figure") { (lower) }
        }
    }
}

fn time_slider(shown: Shown) -> View {
    let stop = create_selector(move || (shown.stops().len() - 1, shown.stop().0));
    let time = create_selector(move || cwc_teach::rounded(shown.time(shown.stop().1)));
    let slide = move |event: web_sys::Event| {
        let chosen =
            field_value(&event).parse().ok().and_then(|at: usize| shown.stops().get(at).copied());
        if let Some(sample) = chosen {
            Choice::Time.set(shown.bench, number_text(shown.time(sample)));
        }
    };
    view! {
        div(class="ensemble-time") {
            span(aria-hidden="true") { "At time " strong { (time.get_clone()) } }
            input(r#type="range", min="0", max=move || stop.get().0.to_string(),
                aria-label="At time", aria-valuetext=move || time.get_clone(),
                prop:value=move || JsValue::from(stop.get().1), on:input=slide)
        }
    }
}
