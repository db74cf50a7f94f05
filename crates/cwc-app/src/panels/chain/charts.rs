//! Exact results as charts, with what was sampled behind them.

use std::rc::Rc;

use cwc_analysis::{Solution, Spread};
use cwc_draw::palette::SLOTS;
use cwc_draw::{Chart, Data, Kind, Series};
use cwc_ensemble::Statistics;

const MAX_BARS: f64 = 48.0;

/// Values less likely than this do not widen a histogram.
const VISIBLE: f64 = 2e-5;

fn data(values: &mut dyn Iterator<Item = f64>) -> Data {
    Rc::new(values.collect())
}

/// One observable's name, position and colour.
pub struct Curve {
    pub name: String,
    pub at: usize,
    pub slot: usize,
}

impl Curve {
    /// The colour of what was sampled: the palette's last, which is neutral, unless the curve has it.
    fn other_slot(&self) -> usize {
        if self.slot % SLOTS == SLOTS - 1 { 0 } else { SLOTS - 1 }
    }

    pub fn over_time(
        &self,
        times: Vec<f64>,
        exact: Option<&Solution>,
        sampled: Option<&Statistics>,
    ) -> Chart {
        let (samples, times) = (0..times.len(), Rc::new(times));
        let line = |name, slot, kind, y| Series::new(name, slot, kind, times.clone(), y);
        let mut series = Vec::new();
        if let Some(exact) = exact {
            let along = |deviations: f64| {
                let value = |spread: Spread| spread.mean + deviations * spread.deviation;
                data(&mut samples.clone().map(|sample| value(exact.row(sample)[self.at])))
            };
            series.push(line("exact mean", self.slot, Kind::Line, along(0.0)));
            let band = Kind::Band { high: along(1.0) };
            series.push(line("± exact deviation", self.slot, band, along(-1.0)));
        }
        if let Some(sampled) = sampled {
            let means = data(&mut samples.map(|sample| sampled.mean(sample as u32, self.at)));
            series.insert(0, line("sampled mean", self.other_slot(), Kind::Line, means));
        }
        let x_range = (0.0, times.last().copied().unwrap_or(0.0));
        Chart {
            x_label: "time".into(),
            y_label: self.name.clone(),
            x_range,
            series,
            ..Chart::default()
        }
    }

    /// The probabilities as bars, or as dots over the bars of the runs at one sample.
    pub fn distribution(&self, exact: &[(f64, f64)], sampled: Option<(&Statistics, u32)>) -> Chart {
        let mut shares = Vec::new();
        if let Some((runs, sample)) = sampled
            && let Some(histogram) = runs.histogram(sample, self.at)
        {
            let bars = histogram.bars(usize::from(u16::MAX));
            shares.extend(bars.iter().map(|bar| (bar.from, bar.count as f64 / runs.runs() as f64)));
        }
        let bins = Bins::covering(&[exact, &shares].concat());
        let mut series = Vec::new();
        let mut add = |name, slot, kind, points: &[(f64, f64)]| {
            if !points.is_empty() {
                series.push(Series::new(name, slot, kind, bins.centres(), bins.fill(points)));
            }
        };
        add("sampled", self.other_slot(), Kind::Bars, &shares);
        add("exact", self.slot, if shares.is_empty() { Kind::Bars } else { Kind::Line }, exact);
        let (x_label, y_label) = (self.name.clone(), "probability".into());
        Chart { x_label, y_label, series, ..Chart::default() }
    }
}

/// Equal bins whose width is a power of two, as in an ensemble's histograms, so that the two nest.
#[derive(Debug, PartialEq)]
struct Bins {
    first: f64,
    count: usize,
    width: f64,
    /// Whether all values are whole numbers.
    whole: bool,
}

impl Bins {
    fn covering(points: &[(f64, f64)]) -> Bins {
        let likeliest = points.iter().map(|point| point.1).fold(0.0, f64::max);
        let is_shown = |point: &&(f64, f64)| point.0.is_finite() && point.1 > VISIBLE * likeliest;
        let shown = || points.iter().filter(is_shown).map(|point| point.0);
        let (low, high) = (shown().fold(f64::MAX, f64::min), shown().fold(f64::MIN, f64::max));
        let whole = shown().all(|value| value.fract() == 0.0);
        let width = if high > low { ((high - low) / MAX_BARS).log2().ceil().exp2() } else { 1.0 };
        let width = if whole { width.max(1.0) } else { width };
        let first = (low / width).floor();
        Bins { first, count: ((high / width).floor() - first + 1.0) as usize, width, whole }
    }

    fn centres(&self) -> Data {
        let middle = (self.width - f64::from(self.whole)) / 2.0;
        data(&mut (0..self.count).map(|bin| (self.first + bin as f64) * self.width + middle))
    }

    fn fill(&self, points: &[(f64, f64)]) -> Data {
        let mut sums = vec![0.0; self.count];
        for &(value, probability) in points {
            let bin = (value / self.width).floor() - self.first;
            if let Some(sum) = sums.get_mut(bin as usize).filter(|_| bin >= 0.0) {
                *sum += probability;
            }
        }
        Rc::new(sums)
    }
}

#[cfg(test)]
mod tests;
