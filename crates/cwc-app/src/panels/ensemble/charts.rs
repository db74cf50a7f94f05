//! The results of an experiment as charts.

use std::rc::Rc;

use cwc_core::{Model, Settings, rounded};
use cwc_draw::{Chart, Data, HeatMap, Kind, Series, palette};
use cwc_ensemble::{Axis, Statistics};
use cwc_worker::ensemble::Coordinator;

/// More curves than there are colours cannot be told apart.
const MAX_CURVES: usize = palette::SLOTS;
/// With more curves than this, their bands hide one another.
const MAX_BANDS: usize = 4;
const MAX_BARS: usize = 48;

/// One observable of an experiment.
pub struct Subject<'a> {
    pub coordinator: &'a Coordinator,
    pub model: &'a Model,
    pub curve: usize,
    /// The colours of all observables.
    pub slots: Vec<usize>,
}

fn data(values: &mut dyn Iterator<Item = f64>) -> Data {
    Rc::new(values.collect())
}

/// At most [`MAX_CURVES`] positions, evenly spread from the first to the last.
fn spread(len: usize) -> impl Iterator<Item = usize> {
    let shown = len.min(MAX_CURVES);
    (0..shown).map(move |at| at * (len - 1) / (shown - 1).max(1))
}

/// Such as `k = 0.5`.
pub fn label(axis: &Axis, at: usize) -> String {
    format!("{} = {}", axis.param, rounded(axis.values[at]))
}

impl Subject<'_> {
    fn settings(&self) -> &Settings {
        self.coordinator.experiment().settings()
    }

    fn name(&self) -> &str {
        self.coordinator.experiment().names().get(self.curve).map_or("", String::as_str)
    }

    fn statistics(&self, point: usize) -> Option<&Statistics> {
        self.coordinator.statistics(point).filter(|_| self.curve < self.slots.len())
    }

    fn over_samples(&self, value: &dyn Fn(u32) -> f64) -> Data {
        data(&mut (0..=self.settings().samples()).map(value))
    }

    fn times(&self) -> Data {
        self.over_samples(&|sample| self.settings().sample_time(sample))
    }

    fn over_time(&self, y_label: &str, series: Vec<Series>) -> Chart {
        let (x_label, x_range) = ("time".to_owned(), (0.0, self.settings().until()));
        Chart { x_label, y_label: y_label.to_owned(), x_range, series, ..Chart::default() }
    }

    fn mean(&self, name: &str, slot: usize, statistics: &Statistics, curve: usize) -> Series {
        let means = self.over_samples(&|sample| statistics.mean(sample, curve));
        Series::new(name, slot, Kind::Line, self.times(), means)
    }

    fn deviations(&self, statistics: &Statistics, curve: usize) -> Data {
        self.over_samples(&|sample| statistics.deviation(sample, curve))
    }

    /// One deviation to each side of a line of means, but for a count never below zero.
    fn deviation_band(&self, line: &Series, curve: usize, deviations: &[f64]) -> Series {
        let is_count =
            self.model.observables.get(curve).is_some_and(|it| it.is_count(&self.model.counts));
        let floor = if is_count { 0.0 } else { f64::MIN };
        let edge = |sign: f64| {
            let shifted = line.y.iter().zip(deviations).map(|(y, sd)| y + sign * sd);
            data(&mut shifted.map(|y| y.clamp(floor, f64::MAX)))
        };
        let band = Kind::Band { high: edge(1.0) };
        Series::new(&line.name, line.slot, band, line.x.clone(), edge(-1.0))
    }

    /// The mean of a plain ensemble, with its bands and its first runs.
    pub fn bands(&self, quantiles: bool) -> Chart {
        let Some(statistics) = self.statistics(0) else {
            return self.over_time(self.name(), Vec::new());
        };
        let mean = self.mean("mean", self.slots[self.curve], statistics, self.curve);
        let mut series = vec![mean.clone()];
        if quantiles {
            series.push(self.quantile_band("25–75%", statistics, 0.25, 0.75));
            series.push(self.quantile_band("5–95%", statistics, 0.05, 0.95));
        } else {
            let band =
                self.deviation_band(&mean, self.curve, &self.deviations(statistics, self.curve));
            series.push(Series { name: "± deviation".to_owned(), ..band });
        }
        for table in self.coordinator.traces() {
            let values =
                self.over_samples(&|sample| table[sample as usize * self.slots.len() + self.curve]);
            series.push(Series::new("trajectories", mean.slot, Kind::Faint, self.times(), values));
        }
        self.over_time(self.name(), series)
    }

    fn quantile_band(&self, name: &str, statistics: &Statistics, low: f64, high: f64) -> Series {
        let along = |value: &dyn Fn(u32) -> f64| {
            data(&mut statistics.histogram_samples().iter().map(|&sample| value(sample)))
        };
        let edge = |fraction| {
            let histogram = |sample| statistics.histogram(sample, self.curve);
            along(&|sample| histogram(sample).map_or(f64::NAN, |it| it.quantile(fraction)))
        };
        let times = along(&|sample| self.settings().sample_time(sample));
        Series::new(name, self.slots[self.curve], Kind::Band { high: edge(high) }, times, edge(low))
    }

    /// The mean of every observable of a plain ensemble.
    pub fn all_means(&self) -> Chart {
        let names = self.coordinator.experiment().names();
        let mut series = Vec::new();
        if let Some(statistics) = self.statistics(0) {
            for (curve, name) in names.iter().enumerate() {
                let line = self.mean(name, self.slots[curve], statistics, curve);
                let deviations = || self.deviations(statistics, curve);
                series.extend(self.with_band(line, curve, names.len(), &deviations));
            }
        }
        self.over_time("mean", series)
    }

    pub fn has_bands(&self, curves: usize) -> bool {
        curves <= MAX_BANDS && self.settings().runs() > 1
    }

    /// A line of the observable `curve`, and its band unless there are too many `lines` for bands.
    fn with_band(
        &self,
        line: Series,
        curve: usize,
        lines: usize,
        deviations: &dyn Fn() -> Data,
    ) -> Vec<Series> {
        if self.has_bands(lines) {
            return vec![self.deviation_band(&line, curve, &deviations()), line];
        }
        vec![line]
    }

    /// The share of runs with each value at one sample.
    pub fn histogram(&self, sample: u32) -> Chart {
        let (x_label, y_label) = (self.name().to_owned(), "% of runs".to_owned());
        let mut chart = Chart { x_label, y_label, ..Chart::default() };
        let Some(statistics) = self.statistics(0) else { return chart };
        let Some(histogram) = statistics.histogram(sample, self.curve) else { return chart };
        // Few runs in many bars show only noise.
        let bars = histogram.bars((statistics.runs().isqrt() as usize * 2).clamp(16, MAX_BARS));
        let is_each_a_value =
            histogram.is_whole() && bars.first().is_some_and(|bar| bar.to - bar.from == 1.0);
        let end = bars.last().filter(|_| !is_each_a_value).map(|bar| bar.to);
        let x = data(&mut bars.iter().map(|bar| bar.from).chain(end));
        let y =
            data(&mut bars.iter().map(|bar| 100.0 * bar.count as f64 / statistics.runs() as f64));
        chart.series.push(Series::new("frequency", self.slots[self.curve], Kind::Bars, x, y));
        chart
    }

    /// The point with these positions on the axes of a sweep.
    fn point(&self, first: usize, second: usize) -> usize {
        first * self.coordinator.experiment().axes().get(1).map_or(1, |axis| axis.values.len())
            + second
    }

    /// A mean over time for each value of the first swept param.
    pub fn overlaid(&self, axis: &Axis, second: usize) -> Chart {
        let mut series = Vec::new();
        for (slot, at) in spread(axis.values.len()).enumerate() {
            if let Some(statistics) = self.statistics(self.point(at, second)) {
                let line = self.mean(&label(axis, at), slot, statistics, self.curve);
                let deviations = || self.deviations(statistics, self.curve);
                series.extend(self.with_band(line, self.curve, axis.values.len(), &deviations));
            }
        }
        self.over_time(self.name(), series)
    }

    /// The mean at one sample against the first swept param, for each value of the second.
    pub fn response(&self, axis: &Axis, other: Option<&Axis>, sample: u32) -> Chart {
        let order = ascending(axis);
        let x = data(&mut order.iter().map(|&at| axis.values[at]));
        let curves = other.map_or(1, |other| other.values.len());
        let mut series = Vec::new();
        for (slot, second) in spread(curves).enumerate() {
            let along = |value: fn(&Statistics, u32, usize) -> f64| {
                let value = |it: &Statistics| value(it, sample, self.curve);
                data(&mut order.iter().map(|&at| self.read(at, second, &value)))
            };
            let (name, slot) = match other {
                Some(other) => (label(other, second), slot),
                None => ("mean".to_owned(), self.slots.get(self.curve).copied().unwrap_or(0)),
            };
            let line = Series::new(&name, slot, Kind::Line, x.clone(), along(Statistics::mean));
            let deviations = || along(Statistics::deviation);
            series.extend(self.with_band(line, self.curve, curves, &deviations));
        }
        let (x_label, y_label) = (axis.param.clone(), self.name().to_owned());
        Chart { x_label, y_label, log_x: axis.logarithmic, series, ..Chart::default() }
    }

    pub fn heat_map(&self, x: &Axis, y: &Axis, sample: u32) -> HeatMap {
        let (columns, rows) = (ascending(x), ascending(y));
        let mut values = Vec::new();
        for &row in &rows {
            let mean = |it: &Statistics| it.mean(sample, self.curve);
            values.extend(columns.iter().map(|&column| self.read(column, row, &mean)));
        }
        let sorted =
            |axis: &Axis, order: &[usize]| order.iter().map(|&at| axis.values[at]).collect();
        HeatMap {
            x_label: x.param.clone(),
            y_label: y.param.clone(),
            value_label: self.name().to_owned(),
            x: sorted(x, &columns),
            y: sorted(y, &rows),
            values,
        }
    }

    fn read(&self, first: usize, second: usize, value: &dyn Fn(&Statistics) -> f64) -> f64 {
        self.statistics(self.point(first, second)).map_or(f64::NAN, value)
    }
}

/// The positions of an axis's values from the least up; a list may give them in any order.
fn ascending(axis: &Axis) -> Vec<usize> {
    let mut order: Vec<usize> = Vec::new();
    for (at, &value) in axis.values.iter().enumerate() {
        order.insert(order.partition_point(|&other| axis.values[other] <= value), at);
    }
    order
}
