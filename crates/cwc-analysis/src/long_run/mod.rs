//! Where a run ends up: in one of the chain's bottom components, and there in equilibrium.

pub(crate) mod components;
mod dissection;
mod elimination;
pub(crate) mod exploration;
mod free_walk;
mod limit;
mod lists;
mod multilevel;
pub(crate) mod openness;
pub(crate) mod stationary;
mod truncation;

use std::rc::Rc;

use cwc_core::Model;
use serde::{Deserialize, Serialize};

use crate::moments::{Distribution, Spread};
use crate::space::START_RATE;
use crate::task::Meter;
use crate::{Allowance, Error, StateText, Task, rounded};
use exploration::{Exploration, NEGLIGIBLE};
use limit::LimitDistribution;

/// A chain's behaviour as the time goes to infinity.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LongRun {
    /// The likeliest bottom components, likeliest first.
    pub fates: Vec<Fate>,
    /// The bottom components in all.
    pub components: u32,
    /// The mean time until a run enters one.
    pub settling_time: f64,
    /// The likeliest states, with their long-run probabilities, likeliest first.
    pub likeliest: Vec<(StateText, f64)>,
    /// For each observable; `None` for one that reads the time.
    pub observables: Vec<Option<(Spread, Distribution)>>,
    /// How many were explored.
    pub states: u32,
    /// If not, transitions to unexplored states were left out and the result is an estimate.
    pub complete: bool,
    /// The probability of leaving the explored states, or of being on their edge.
    pub lost: f64,
    /// An estimate of the error, summed over all the probabilities.
    pub error: f64,
}

impl LongRun {
    /// [`LongRun::lost`] of a truncated chain, which is above zero even where it has underflowed.
    pub fn lost_text(&self, digits: usize) -> String {
        if self.lost < 1e-300 { "less than 1e-300".into() } else { rounded(self.lost, digits) }
    }
}

/// A set of states that a run never leaves once it has entered.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fate {
    /// That a run ends up in it.
    pub probability: f64,
    /// How many of its states were explored.
    pub states: u32,
    /// Whether steps lead on from them to others.
    pub truncated: bool,
    /// Whether it is one state with no step at all.
    pub dead_end: bool,
    /// Its likeliest state.
    pub likeliest: StateText,
}

/// Absorption and long-run probabilities.
pub fn long_run(model: Rc<Model>, allowance: Allowance) -> Task<LongRun> {
    Task::new(|meter| async move {
        let mut exploration = Exploration::new(model.clone(), allowance.limits)?;
        // In endless time any leak would take all, so a cut is charged once, at the end.
        exploration.space.omits_lost = true;
        exploration.extend(None, &meter).await?;
        if !exploration.is_over()
            && let Some(refusal) = free_walk::refusal(&exploration.space)
        {
            return Err(refusal);
        }
        let mut found = if !exploration.is_over()
            && openness::is_open(&exploration, allowance.limits, &meter).await?
        {
            truncation::long_run(exploration, allowance, &meter).await?
        } else {
            breadth_first(exploration, allowance, &meter).await?
        };
        // If every outcome of a drawn start has settled already, only the draw has taken any time.
        if (found.settling_time * START_RATE - 1.0).abs() < 1e-3 {
            found.settling_time = 0.0;
        }
        Ok(match has_unbounded_draw(&model) {
            true => LongRun { complete: false, lost: found.lost + cwc_core::chance::CUT, ..found },
            false => found,
        })
    })
}

fn has_unbounded_draw(model: &Model) -> bool {
    use cwc_core::chance::Distribution::{Geometric, Poisson};
    let actions = model.events.iter().flat_map(|event| &event.actions).flat_map(|it| it.exprs());
    let exprs = model.rules.iter().flat_map(|rule| rule.exprs()).chain(actions);
    exprs.flat_map(|expr| expr.draws()).any(|draw| matches!(draw, Poisson | Geometric))
}

async fn breadth_first(
    mut exploration: Exploration,
    allowance: Allowance,
    meter: &Meter,
) -> Result<LongRun, Error> {
    loop {
        let limit = LimitDistribution::new(&exploration, meter).await?;
        if limit.lost <= NEGLIGIBLE || exploration.is_over() && limit.lost <= allowance.lost {
            let (states, complete) = (exploration.space.len(), exploration.is_complete());
            let found = limit.describe(&mut exploration.space, &exploration.rows, meter).await?;
            return Ok(LongRun { states, complete, ..found });
        } else if exploration.is_over() {
            return Err(Error::Unsettled { lost: limit.lost, states: exploration.space.len() });
        }
        exploration.extend(None, meter).await?;
    }
}
