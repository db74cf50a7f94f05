//! The checks of an exercise that ask the model's Markov chain.

use cwc_analysis::{Allowance, Limits, explore, probability};
use cwc_core::Model;

use super::Miss;

/// An exercise's chain is small, and a student should not wait long to hear that theirs is not.
fn allowance() -> Allowance {
    let limits = Limits { states: 20_000, bytes: 50_000_000, effort: 1_000_000_000 };
    Allowance { limits, work: 1e9, ..Allowance::default() }
}

pub fn size(model: &Model, states: u32, dead_ends: u32) -> Result<(), Miss> {
    let found = explore(model.clone().into(), allowance().limits).finish()?;
    match (found.states, found.deadlocks) {
        (many, _) if found.cut.is_some() => Err(Miss::TooManyStates(many)),
        counts if counts == (states, dead_ends) => Ok(()),
        (states, dead_ends) => Err(Miss::OtherChain { states, dead_ends }),
    }
}

pub fn chance(model: &Model, name: &str, ever: bool, low: f64, high: f64) -> Result<(), Miss> {
    let property = model.properties.iter().find(|property| property.name == name);
    let property = property.ok_or_else(|| Miss::NoProperty(name.to_owned()))?;
    if ever && property.within.is_some() {
        return Err(Miss::TimeBound(name.to_owned()));
    }
    let bounds = probability(model.clone().into(), property.clone(), allowance()).finish()?;
    if low <= bounds.lower + bounds.error && bounds.upper - bounds.error <= high {
        return Ok(());
    }
    Err(Miss::OtherProbability { name: name.to_owned(), found: bounds.text(), low, high })
}
