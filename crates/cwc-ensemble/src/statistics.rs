//! What is kept of many runs.

use cwc_core::Settings;
use cwc_sim::SampleTimes;
use serde::{Deserialize, Serialize};

use crate::moments::Moments;
use crate::{Histogram, csv};

/// Bands are smooth at this many intervals, and each histogram may take a kilobyte.
const MAX_HISTOGRAM_INTERVALS: usize = 250;
const MAX_HISTOGRAMS: usize = 5_000;

/// The means and deviations of a set of runs, and optionally their distributions.
///
/// Nothing is rounded until a result is read, so the same runs give the same bits in any order and
/// however they are split up and merged. The size does not grow with the number of runs.
///
/// ```
/// let mut statistics = cwc_ensemble::Statistics::new(1, 1);
/// statistics.add(&[1e15, 1.0], 0);
/// statistics.add(&[1e15 + 2.0, 1.0], 2);
/// assert_eq!(statistics.means(), [1e15 + 1.0, 1.0]);
/// assert_eq!(statistics.deviations(), [2f64.sqrt(), 0.0]);
/// ```
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Statistics {
    samples: u32,
    curves: usize,
    pub(crate) runs: u64,
    pub(crate) steps: u64,
    pub(crate) cells: Vec<Moments>,
    histogram_samples: Vec<u32>,
    histograms: Vec<Histogram>,
}

impl Statistics {
    /// For tables of `samples + 1` rows and `curves` columns.
    pub fn new(samples: u32, curves: usize) -> Statistics {
        let cells = vec![Moments::default(); (samples as usize + 1) * curves];
        Statistics { samples, curves, cells, ..Statistics::default() }
    }

    /// Also keeps distributions, at evenly spread [`Statistics::histogram_samples`].
    pub fn with_histograms(samples: u32, curves: usize) -> Statistics {
        let affordable = (MAX_HISTOGRAMS / curves.max(1)).clamp(1, MAX_HISTOGRAM_INTERVALS);
        let stride = (samples as usize).div_ceil(affordable).max(1);
        let kept: Vec<u32> = (0..samples).step_by(stride).chain([samples]).collect();
        Statistics {
            histograms: vec![Histogram::default(); kept.len() * curves],
            histogram_samples: kept,
            ..Statistics::new(samples, curves)
        }
    }

    /// Takes in the table of one run, and counts its steps.
    pub fn add(&mut self, table: &[f64], steps: u64) {
        assert!(table.len() == self.cells.len(), "a table has one number per sample and curve");
        self.runs += 1;
        self.steps += steps;
        self.cells.iter_mut().zip(table).for_each(|(cell, &value)| cell.add(value));
        let rows = self.histograms.chunks_mut(self.curves.max(1));
        for (histograms, &sample) in rows.zip(&self.histogram_samples) {
            let row = &table[sample as usize * self.curves..];
            histograms.iter_mut().zip(row).for_each(|(histogram, &value)| histogram.add(value));
        }
    }

    /// Takes in other runs, whose statistics were made in the same way.
    pub fn merge(&mut self, other: &Statistics) {
        let shape = |of: &Statistics| (of.samples, of.curves, of.histograms.len());
        assert!(shape(self) == shape(other), "only statistics of one shape can be merged");
        self.runs += other.runs;
        self.steps = self.steps.saturating_add(other.steps);
        self.cells.iter_mut().zip(&other.cells).for_each(|(cell, more)| cell.merge(more));
        self.histograms.iter_mut().zip(&other.histograms).for_each(|(own, more)| own.merge(more));
    }

    /// How many have been taken in.
    pub fn runs(&self) -> u64 {
        self.runs
    }

    /// The steps that fired in all runs together.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Infinite or NaN where a run's value is.
    pub fn mean(&self, sample: u32, curve: usize) -> f64 {
        self.cells[sample as usize * self.curves + curve].mean(self.runs)
    }

    /// The sample deviation: NaN for a single run, and where a run's value is not finite.
    pub fn deviation(&self, sample: u32, curve: usize) -> f64 {
        self.cells[sample as usize * self.curves + curve].deviation(self.runs)
    }

    /// A table of every [`Statistics::mean`].
    pub fn means(&self) -> Vec<f64> {
        self.cells.iter().map(|cell| cell.mean(self.runs)).collect()
    }

    /// A table of every [`Statistics::deviation`].
    pub fn deviations(&self) -> Vec<f64> {
        self.cells.iter().map(|cell| cell.deviation(self.runs)).collect()
    }

    /// The samples that have histograms, the first and the last among them.
    pub fn histogram_samples(&self) -> &[u32] {
        &self.histogram_samples
    }

    /// `None` unless the sample is one of [`Statistics::histogram_samples`].
    pub fn histogram(&self, sample: u32, curve: usize) -> Option<&Histogram> {
        let row = self.histogram_samples.binary_search(&sample).ok()?;
        self.histograms.get(row * self.curves + curve)
    }

    /// What `cwc run` prints for these runs.
    pub fn csv(&self, names: &[String], settings: &Settings) -> String {
        self.csv_at(names, settings.runs(), settings.into())
    }

    /// The same for an ensemble of so many `runs`, sampled at any times.
    pub fn csv_at(&self, names: &[String], runs: u64, times: SampleTimes) -> String {
        match runs {
            1 => csv::run(names, times, &self.means()),
            _ => csv::ensemble(names, times, &self.means(), &self.deviations()),
        }
    }
}
