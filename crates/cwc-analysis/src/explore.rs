//! The whole state space, breadth first.

use std::rc::Rc;

use cwc_core::Model;
use serde::{Deserialize, Serialize};

use crate::space::{Edge, Space, transitions};
use crate::task::Meter;
use crate::{Cut, Error, Limits, Task};

/// The size of a state space.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    /// Reachable terms modulo structural congruence.
    pub states: u32,
    /// Distinct pairs of a source and a target, which may be the same state.
    pub transitions: u64,
    /// States with no step at all.
    pub deadlocks: u32,
    /// Why the space is incomplete, if it is. The counts are then lower bounds.
    pub cut: Option<Cut>,
}

/// Counts the states and transitions of a model's chain.
pub fn explore(model: Rc<Model>, limits: Limits) -> Task<Summary> {
    Task::new(|meter| async move {
        let mut space = Space::timeless(model, limits)?;
        // A drawn start and what is cut off draws are no terms, so they are not counted.
        let (mut is_losing, mut uncounted) = (false, 0);
        let mut note = |space: &mut Space, state, edges: &[Edge]| {
            let loses = edges.iter().any(|edge| space.is_lost(edge.target));
            is_losing |= loses;
            uncounted += if space.is_term(state) { loses.into() } else { edges.len() as u64 };
        };
        let mut summary = BreadthFirst::default().finish(&mut space, &meter, &mut note).await?;
        summary.states -= u32::from(is_losing) + u32::from(space.has_drawn_start());
        summary.transitions -= uncounted;
        Ok(summary)
    })
}

/// A breadth-first walk: states are expanded in the order of their numbers.
#[derive(Default)]
pub(crate) struct BreadthFirst {
    /// The first state that has not been looked at.
    pub next: u32,
    pub summary: Summary,
    pub edges: Vec<Edge>,
    stopped: bool,
}

impl BreadthFirst {
    pub fn is_over(&self, space: &Space) -> bool {
        self.stopped || self.next == space.len()
    }

    /// Expands the next state into `edges`, and says whether the limits allowed it.
    pub fn step(&mut self, space: &mut Space) -> Result<bool, Error> {
        let cut = space.expand(self.next, &mut self.edges)?;
        let expanded = cut.is_none();
        self.next += 1;
        self.summary.states = space.len();
        self.summary.transitions += transitions(&self.edges).count() as u64;
        self.summary.deadlocks += u32::from(expanded && self.edges.is_empty());
        if let Some(cut) = cut {
            // One oversized term leaves the other states to explore.
            self.stopped = !cut.is_local();
            self.summary.cut = Some(cut);
        }
        Ok(expanded)
    }

    pub async fn finish(
        mut self,
        space: &mut Space,
        meter: &Meter,
        visit: &mut dyn FnMut(&mut Space, u32, &[Edge]),
    ) -> Result<Summary, Error> {
        while !self.is_over(space) {
            if self.step(space)? {
                visit(space, self.next - 1, &self.edges);
            }
            meter.report(space.len(), None);
            meter.spend(space.take_effort()).await;
        }
        Ok(self.summary)
    }
}
