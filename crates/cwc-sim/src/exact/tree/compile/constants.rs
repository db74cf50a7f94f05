//! Which params are compiled into the rules as numbers.
//!
//! That decides how channels are grouped, and so which step a random number picks. A param therefore
//! stays a number until an event at a fixed time first sets it. Adding such an event to a model then
//! leaves each run as it was up to that time, which intervening in a paused run relies on.

use cwc_core::{Action, Leaf, Model, Trigger};

/// Each stage builds the term anew. The last has no constants, so that no other follows.
const MAX_STAGES: usize = 8;

/// Which factors are drawn from a bound. A run goes only down this list.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bounds {
    /// Those that mix one compartment with totals.
    Totals,
    /// Also those that read several compartments, which pays only once a content is crowded.
    All,
    /// For a run in which bounds have failed.
    None,
}

#[derive(Clone, Debug)]
pub struct Constants {
    /// Of each param that is one.
    pub values: Vec<Option<f64>>,
    /// When each param that a rate reads is first set; infinite for never.
    first_set: Vec<f64>,
    stage: usize,
    pub bounds: Bounds,
}

impl Constants {
    pub fn at_start(model: &Model, params: &[f64]) -> Constants {
        let mut first_set = vec![f64::INFINITY; params.len()];
        for event in &model.events {
            let time = match event.trigger {
                Trigger::At { time, .. } => time,
                Trigger::When { .. } | Trigger::Init => 0.0,
            };
            for action in &event.actions {
                if let Action::SetParam { param, .. } = *action {
                    first_set[param] = first_set[param].min(time);
                }
            }
        }
        let mut values = vec![None; params.len()];
        for leaf in model.rules.iter().flat_map(|rule| rule.rate.expr.leaves()) {
            if let Leaf::Param(param) = leaf {
                values[param] = (first_set[param] > 0.0).then_some(params[param]);
            }
        }
        Constants { values, first_set, stage: 0, bounds: Bounds::Totals }
    }

    /// Without those that are set next.
    pub fn next(&self) -> Constants {
        let mut next = Constants { stage: self.stage + 1, ..self.clone() };
        let left = self.values.iter().zip(&self.first_set).filter(|entry| entry.0.is_some());
        let earliest = left.map(|entry| *entry.1).fold(f64::INFINITY, f64::min);
        for (value, &time) in next.values.iter_mut().zip(&self.first_set) {
            value.take_if(|_| time <= earliest || next.stage == MAX_STAGES);
        }
        next
    }
}
