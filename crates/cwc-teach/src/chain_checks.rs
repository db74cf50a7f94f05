//! The checks of an exercise that ask the model's Markov chain.

use cwc_analysis::{Allowance, Limits, explore, probability};
use cwc_core::Model;

/// An exercise's chain is small, and a student should not wait long to hear that theirs is not.
fn allowance() -> Allowance {
    let limits = Limits { states: 20_000, bytes: 50_000_000, effort: 1_000_000_000 };
    Allowance { limits, work: 1e9, ..Allowance::default() }
}

pub fn size(model: &Model, states: u32, dead_ends: u32) -> Result<(), String> {
    let task = explore(model.clone().into(), allowance().limits);
    let found = task.finish().map_err(|error| error.to_string())?;
    match (found.states, found.deadlocks) {
        (many, _) if found.cut.is_some() => Err(format!("The chain has more than {many} states.")),
        counts if counts == (states, dead_ends) => Ok(()),
        (states, ends) => Err(format!("States: {states}. Dead ends: {ends}.")),
    }
}

pub fn chance(model: &Model, name: &str, low: f64, high: f64) -> Result<(), String> {
    let property = model.properties.iter().find(|property| property.name == name);
    let property = property.ok_or(format!("There is no property `{name}`."))?;
    let task = probability(model.clone().into(), property.clone(), allowance());
    let bounds = task.finish().map_err(|error| error.to_string())?;
    if low <= bounds.lower + bounds.error && bounds.upper - bounds.error <= high {
        return Ok(());
    }
    Err(format!("Its probability is {}.", bounds.text()))
}
