//! The flags that stand in for a model's `simulate` statement.

use std::num::NonZero;

use clap::value_parser;
use cwc_core::limits::{MAX_RUNS, MAX_SAMPLES, MAX_TABLE_CELLS};
use cwc_core::{Method, Model, Settings};
use cwc_ensemble::Experiment;

use crate::error::{Error, Result};
use crate::output::note;

const MAX_THREADS: i64 = 1024;

/// When to look at a model.
#[derive(clap::Args)]
pub struct TimeArgs {
    /// The end time [default: the model's, or 100]
    #[arg(long, value_name = "T", value_parser = end_time, allow_negative_numbers = true)]
    pub until: Option<f64>,
    /// Print N + 1 times, from 0 to the end [default: the model's, or 1000]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(MAX_SAMPLES)))]
    samples: Option<u32>,
}

impl TimeArgs {
    /// The model's settings with these flags in their place.
    pub fn settings(&self, model: &Model) -> Result<Settings> {
        let own = model.settings;
        let settings = Settings {
            until: self.until.or(own.until),
            samples: self.samples.or(own.samples),
            ..own
        };
        let (samples, curves) = (settings.samples(), model.observables.len());
        if u64::from(samples) * curves as u64 > MAX_TABLE_CELLS {
            return Err(Error::Fault(format!(
                "{samples} samples of {curves} curves are more than the limit of \
                 {MAX_TABLE_CELLS} numbers; take fewer samples, or choose curves with `observe`"
            )));
        }
        Ok(settings)
    }
}

/// How many runs to simulate at once.
#[derive(clap::Args)]
pub struct ThreadArgs {
    /// The number of threads, which never changes the result [default: one per core]
    #[arg(long, value_name = "K", value_parser = value_parser!(u16).range(1..=MAX_THREADS))]
    threads: Option<u16>,
}

impl ThreadArgs {
    pub fn count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        self.threads.map_or_else(cores, usize::from)
    }
}

/// What to record of a run.
#[derive(clap::Args)]
pub struct ColumnArgs {
    /// Print these observables or params; for SBML any id, and [id] for a concentration
    #[arg(long, value_name = "A,B,…", value_parser = column, value_delimiter = ',')]
    pub columns: Vec<String>,
}

impl ColumnArgs {
    /// The experiment of a model to which [`cwc_ensemble::choose_columns`] has been applied.
    pub fn of(&self, experiment: Experiment) -> Experiment {
        if self.columns.is_empty() { experiment } else { experiment.with_chosen_columns() }
    }
}

fn column(text: &str) -> std::result::Result<String, &'static str> {
    let name = text.trim();
    let name = name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(name);
    if name.is_empty() { Err("a name is missing") } else { Ok(name.to_owned()) }
}

/// How to sample a model.
#[derive(clap::Args)]
pub struct SamplingArgs {
    #[command(flatten)]
    pub time: TimeArgs,
    /// The number of runs [default: the model's, or 1]
    #[arg(long, value_name = "R", value_parser = value_parser!(u64).range(1..=MAX_RUNS))]
    pub runs: Option<u64>,
    /// The seed [default: the model's, or one is drawn and shown]
    #[arg(long, value_name = "S")]
    pub seed: Option<u64>,
    #[command(flatten)]
    threads: ThreadArgs,
    /// End standard error with {"events": …, "seconds": …}
    #[arg(long)]
    pub stats: bool,
}

impl SamplingArgs {
    /// The settings that replace the model's own, with a seed if it needs one. Says which method
    /// is used, unless that is `exact`.
    pub fn given(&self, model: &Model) -> Result<Settings> {
        self.time.settings(model)?;
        if model.method() != Method::Exact {
            note(&format!("method {}", model.method().name()));
        }
        let seed = match (self.seed, model.settings.seed) {
            (seed, _) if model.method() == Method::Ode => seed,
            (None, None) => Some(draw_seed()?),
            (seed, _) => seed,
        };
        Ok(Settings { until: self.time.until, samples: self.time.samples, runs: self.runs, seed })
    }

    pub fn threads(&self) -> usize {
        self.threads.count()
    }
}

/// Draws a seed that is short enough to type again, and shows it.
pub fn draw_seed() -> Result<u64> {
    let seed =
        getrandom::u32().map_err(|error| Error::Fault(format!("cannot draw a seed: {error}")))?;
    note(&format!("seed {seed}"));
    Ok(seed.into())
}

fn end_time(text: &str) -> std::result::Result<f64, &'static str> {
    let time = text.parse().ok().filter(|time: &f64| time.is_finite() && *time > 0.0);
    time.ok_or("the end time must be a finite number above zero")
}
