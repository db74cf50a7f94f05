//! A chain explored in ever larger rounds, until a question about all time has its answer.

use std::rc::Rc;

use cwc_core::{Formula, Model};

use crate::explore::BreadthFirst;
use crate::goal::{Verdict, judge_state};
use crate::rows::Rows;
use crate::space::Space;
use crate::task::Meter;
use crate::{Error, Limits};

const FIRST_ROUND: u32 = 50_000;

/// A round that leaves less probability than this beyond its states is the last.
pub const NEGLIGIBLE: f64 = 1e-10;

pub struct Exploration {
    pub space: Space,
    /// A state that decides the formula has an empty row.
    pub rows: Rows,
    /// For each state that has been looked at.
    pub verdicts: Vec<Verdict>,
    walk: BreadthFirst,
}

impl Exploration {
    pub fn new(model: Rc<Model>, limits: Limits) -> Result<Exploration, Error> {
        let space = Space::timeless(model, limits)?;
        Ok(Exploration {
            space,
            rows: Rows::default(),
            verdicts: Vec::new(),
            walk: BreadthFirst::default(),
        })
    }

    pub async fn extend(&mut self, formula: Option<&Formula>, meter: &Meter) -> Result<(), Error> {
        // A step with chance has many outcomes, so its states cost that much more.
        let has_chance = self.space.model.rules.iter().any(|rule| rule.chance.is_some());
        let first = if has_chance { FIRST_ROUND / 200 } else { FIRST_ROUND };
        let goal = self.walk.next.saturating_mul(8).max(first);
        while self.walk.next < goal && !self.is_over() {
            let state = self.walk.next;
            let judged = formula.map(|formula| judge_state(formula, &mut self.space, state));
            let verdict = judged.transpose()?.unwrap_or(Verdict::Open);
            self.verdicts.push(verdict);
            if verdict != Verdict::Open {
                self.walk.next += 1;
                self.rows.set(state, &[]);
            } else if self.walk.step(&mut self.space)? {
                // The solvers hold two more copies, and several numbers for each state.
                self.space.reserve(100 + 3 * self.rows.set(state, &self.walk.edges));
            }
            meter.report(self.space.len(), None);
            meter.spend(self.space.take_effort()).await;
        }
        Ok(())
    }

    pub fn is_over(&self) -> bool {
        self.walk.is_over(&self.space)
    }

    pub fn is_complete(&self) -> bool {
        self.is_over() && self.walk.summary.cut.is_none()
    }
}
