//! The options of the link that opened the model, and of any link to it. Panels keep here the view
//! settings that a link should restore.

pub mod plots;
mod review;
#[cfg(test)]
mod tests;

use sycamore::prelude::*;

pub use review::{
    CHAIN_RUNS, CHAIN_TRIALS, ENSEMBLE_BANDS, ENSEMBLE_SURFACES, review, review_against,
    review_lesson, review_repeats,
};

/// What was done in an embedded lesson, on its way to the whole workbench.
pub const LESSON_WORK: &str = "lesson-work";
/// The name of the histogram on show, and whether the diagram has its colours.
pub const CELLS_HISTOGRAM: &str = "cells-histogram";
pub const CELLS_COLOUR: &str = "cells-colour";
pub const PREDICT: &str = "predict";

type Pairs = Vec<(String, String)>;

#[derive(Default)]
pub struct Options(Signal<Pairs>);

impl Options {
    pub fn all(&self) -> Pairs {
        self.0.get_clone()
    }

    pub fn replace(&self, options: Pairs) {
        self.0.set(options);
    }

    pub fn get(&self, key: &str) -> Option<String> {
        self.0.with(|all| all.iter().rfind(|option| option.0 == key).map(|option| option.1.clone()))
    }

    /// An option that is a position in a list of `len` entries.
    pub fn position(&self, key: &str, len: usize) -> Option<usize> {
        self.get(key)?.parse().ok().filter(|&at| at < len)
    }

    pub fn set(&self, key: &str, value: impl ToString) {
        debug_assert_ne!(review::fault(key, "", &[]).as_deref(), Some(review::UNKNOWN), "{key}");
        self.0.update(|all| set(all, key, Some(&value.to_string())));
    }

    /// Whether rates, values and results are to be hidden until they are asked for.
    pub fn is_predicting(&self) -> bool {
        self.get(PREDICT).as_deref() == Some("1")
    }

    pub fn remove(&self, key: &str) {
        self.0.update(|all| set(all, key, None));
    }
}

/// Gives an option a value, or removes it.
pub fn set(options: &mut Pairs, key: &str, value: Option<&str>) {
    options.retain(|option| option.0 != key);
    if let Some(value) = value {
        options.push((key.to_owned(), value.to_owned()));
    }
}
