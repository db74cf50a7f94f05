//! Parts of an ensemble, computed apart and put together again.

mod file;
mod fingerprint;
mod merge;

use std::ops::Range;

use cwc_core::{Model, Settings};

use crate::{Statistics, csv};
pub use file::{SliceError, SliceReader};
pub use merge::{Merge, MergeError};

/// The statistics of a range of runs, with what it takes to tell which ensemble they belong to.
///
/// It displays as a slice file, which a [`SliceReader`] reads back.
#[derive(Clone, Debug)]
pub struct Slice {
    origin: Origin,
    runs: Range<u64>,
    statistics: Statistics,
}

/// What all slices of one ensemble share.
#[derive(Clone, Debug)]
struct Origin {
    /// Another release may take other paths from the same seed.
    release: String,
    fingerprint: u128,
    settings: Settings,
    params: Vec<(String, f64)>,
    names: Vec<String>,
}

impl Slice {
    /// `statistics` are those of `runs` of `model`, under `settings` that include the seed.
    pub fn new(
        model: &Model,
        settings: &Settings,
        runs: Range<u64>,
        statistics: Statistics,
    ) -> Slice {
        let origin = Origin {
            release: env!("CARGO_PKG_VERSION").to_owned(),
            fingerprint: fingerprint::of(model, settings),
            settings: *settings,
            params: model.params.iter().map(|param| (param.name.clone(), param.value)).collect(),
            names: csv::names(model),
        };
        Slice { origin, runs, statistics }
    }

    /// The value that a param had.
    pub fn param(&self, name: &str) -> Option<f64> {
        self.origin.params.iter().find(|param| param.0 == name).map(|param| param.1)
    }
}

/// Such as `runs 1 to 100`. Users count runs from 1.
fn runs_text(runs: &Range<u64>) -> String {
    match runs.end - runs.start {
        1 => format!("run {}", runs.end),
        _ => format!("runs {} to {}", runs.start + 1, runs.end),
    }
}
