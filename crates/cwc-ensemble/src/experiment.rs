//! An ensemble at each point of a grid of params.

use std::sync::OnceLock;

use cwc_core::{Model, Settings, number_text, write_name};
use cwc_sim::{BatchError, Program, SampleTimes};
use cwc_syntax::Checked;
use serde::{Deserialize, Serialize};

use crate::{choose_columns, csv};

/// The values that one param is swept over.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    /// Its name.
    pub param: String,
    /// In the order in which they are tried.
    pub values: Vec<f64>,
    /// Whether they are evenly spaced in the logarithm.
    pub logarithmic: bool,
}

impl Axis {
    /// What the model's `sweep` statements say.
    pub fn of(model: &Model) -> Vec<Axis> {
        let axis = |sweep: &cwc_core::Sweep| Axis {
            param: model.params[sweep.param].name.clone(),
            values: sweep.values.clone(),
            logarithmic: sweep.logarithmic,
        };
        model.sweeps.iter().map(axis).collect()
    }
}

/// Why an experiment stops. Of several, the one with the lowest point and then run counts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[error("{message}")]
pub struct Failure {
    /// The number of the point.
    pub point: usize,
    /// The index of the run, from 0.
    pub run: u64,
    /// Names the point and the run, which it counts from 1.
    pub message: String,
}

/// The same runs at every combination of the values of its axes; without axes, a plain ensemble.
///
/// Points are numbered with the last axis changing fastest. All share their settings and seed, so
/// each is exactly the ensemble of the model with its params set.
#[derive(Clone, Debug)]
pub struct Experiment {
    source: String,
    overrides: Vec<(String, f64)>,
    /// The settings that were given from outside the source.
    given: Settings,
    settings: Settings,
    times: SampleTimes,
    names: Vec<String>,
    /// Whether the names were chosen, and are not the source's own observables.
    has_columns: bool,
    axes: Vec<Axis>,
    /// The source without the axes, read when the first point is compiled.
    checked: OnceLock<Checked>,
}

impl Experiment {
    /// `model` is what `source` compiles to with `overrides`. What is `given` replaces its
    /// settings. One of the two should have a seed, which is 0 otherwise.
    pub fn new(
        source: &str,
        overrides: &[(String, f64)],
        model: &Model,
        given: Settings,
        axes: Vec<Axis>,
    ) -> Experiment {
        let (settings, names) = (overlay(given, model.settings), csv::names(model));
        let (source, overrides) = (source.to_owned(), overrides.to_vec());
        let (times, checked) = (SampleTimes::from(&settings), OnceLock::new());
        Experiment {
            source,
            overrides,
            given,
            settings,
            times,
            names,
            has_columns: false,
            axes,
            checked,
        }
    }

    /// Sampled at these times, and not at those of its settings. Sweeps and slices cannot be.
    pub fn at_times(self, times: SampleTimes) -> Experiment {
        Experiment { times, ..self }
    }

    /// For a model to which [`choose_columns`] has been applied: every point gets those columns.
    pub fn with_chosen_columns(self) -> Experiment {
        Experiment { has_columns: true, ..self }
    }

    /// When its runs are sampled.
    pub fn times(&self) -> &SampleTimes {
        &self.times
    }

    /// The text of the model.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The model's own, with those that were given in their place.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Shared by all points.
    pub fn seed(&self) -> u64 {
        self.settings.seed.unwrap_or(0)
    }

    /// Of the observables.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// None for a plain ensemble.
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// How many combinations of values there are.
    pub fn points(&self) -> usize {
        self.axes.iter().map(|axis| axis.values.len()).product()
    }

    /// The numbers in the table of one run.
    pub fn cells(&self) -> u64 {
        self.times.iter().len() as u64 * self.names.len() as u64
    }

    /// The value on each axis at a point.
    pub fn values(&self, point: usize) -> Vec<f64> {
        let mut stride = self.points();
        let value = |axis: &Axis| {
            stride /= axis.values.len();
            axis.values[point / stride % axis.values.len()]
        };
        self.axes.iter().map(value).collect()
    }

    /// Such as `k = 5, n = 2`.
    pub fn label(&self, point: usize) -> String {
        let mut label = String::new();
        for (axis, value) in self.axes.iter().zip(self.values(point)) {
            label += if label.is_empty() { "" } else { ", " };
            write_name(&mut label, &axis.param);
            label = label + " = " + &number_text(value);
        }
        label
    }

    /// Compiles the model of a point. The source is read again only for a param that is built into
    /// the model, as one that sizes the term is.
    pub fn program(&self, point: usize) -> Result<Program, Failure> {
        let base = self.checked.get_or_init(|| cwc_syntax::read(&self.source, &self.overrides));
        let number =
            |axis: &Axis| base.model.params.iter().position(|param| param.name == axis.param);
        let given = self.axes.iter().zip(self.values(point));
        if let Some(given) =
            given.map(|(axis, value)| Some((number(axis)?, value))).collect::<Option<Vec<_>>>()
            && let Some(model) = base.params.rebind(&base.model, &given)
        {
            return self.compile(point, model);
        }
        let mut overrides = self.overrides.clone();
        overrides.extend(self.axes.iter().map(|axis| axis.param.clone()).zip(self.values(point)));
        let checked = cwc_syntax::read(&self.source, &overrides);
        if let Some(error) = checked.diagnostics.iter().find(|found| found.is_error()) {
            let (line, _) = cwc_syntax::line_and_column(&self.source, error.span.start);
            let cause = format!("line {line}: {}; {}", error.message, error.help);
            return Err(self.failure_at(point, 0, &cause));
        }
        if overlay(self.given, checked.model.settings) != self.settings {
            let cause = "the `simulate` settings change, but all points of a sweep share them; \
                         write them without the swept param";
            return Err(self.failure_at(point, 0, cause));
        }
        if !self.has_columns && csv::names(&checked.model) != self.names {
            let cause = "a family changes the observables, but all points of a sweep share them; \
                         `observe` what does not depend on the swept param";
            return Err(self.failure_at(point, 0, cause));
        }
        self.compile(point, checked.model)
    }

    fn compile(&self, point: usize, mut model: Model) -> Result<Program, Failure> {
        if self.has_columns {
            let chosen = choose_columns(&mut model, &self.names);
            chosen.map_err(|error| self.failure_at(point, 0, &error.to_string()))?;
        }
        Ok(Program::new(model))
    }

    /// The error of a run at a point, worded for the user.
    pub fn failure(&self, point: usize, BatchError { run, error }: &BatchError) -> Failure {
        let cause = match self.settings.runs() {
            1 => error.to_string(),
            _ => format!("run {}: {error}", run + 1),
        };
        self.failure_at(point, *run, &cause)
    }

    fn failure_at(&self, point: usize, run: u64, cause: &str) -> Failure {
        let message = match self.axes.as_slice() {
            [] => cause.to_owned(),
            _ => format!("with {}: {cause}", self.label(point)),
        };
        Failure { point, run, message }
    }

    /// The first line of what `cwc sweep` prints.
    pub fn sweep_header(&self) -> String {
        csv::sweep_header(&self.axes.iter().map(|axis| axis.param.clone()).collect::<Vec<_>>())
    }

    /// The lines that `cwc sweep` prints for a point.
    pub fn sweep_rows(&self, point: usize, statistics: &crate::Statistics) -> String {
        let (means, deviations) = (statistics.means(), statistics.deviations());
        csv::sweep_rows(&self.values(point), &self.names, &self.settings, &means, &deviations)
    }
}

fn overlay(given: Settings, own: Settings) -> Settings {
    Settings {
        until: given.until.or(own.until),
        samples: given.samples.or(own.samples),
        runs: given.runs.or(own.runs),
        seed: given.seed.or(own.seed),
    }
}
