//! What the solver has learnt of the states that it has met.

use cwc_core::Formula;
use cwc_core::events::Moment;

use crate::goal::{Verdict, judge};
use crate::rows::Rows;
use crate::space::{Edge, Space};
use crate::time::steps_read_time;
use crate::{Cut, Error};

pub struct StateTable {
    pub space: Space,
    pub rows: Rows,
    /// If there is one, the states that decide it keep whatever probability enters them.
    pub formula: Option<Formula>,
    /// The latest limit that kept a state from being followed.
    pub cut: Option<Cut>,
    /// For each state, one past where its counts and changing params begin in `values`.
    starts: Vec<usize>,
    values: Vec<f64>,
    params: Vec<f64>,
    edges: Vec<Edge>,
}

impl StateTable {
    pub fn new(space: Space, formula: Option<Formula>) -> StateTable {
        StateTable {
            params: space.model.param_values(),
            space,
            rows: Rows::default(),
            formula,
            cut: None,
            starts: Vec::new(),
            values: Vec::new(),
            edges: Vec::new(),
        }
    }

    pub fn set_moment(&mut self, moment: Moment) {
        self.space.moment = moment;
        if steps_read_time(&self.space.model) {
            self.rows = Rows::default();
        }
    }

    /// Makes sure that the state has its row, and says whether the limits allow that.
    pub fn expand(&mut self, state: u32) -> Result<bool, Error> {
        if !self.rows.has(state) {
            if let Some(cut) = self.space.expand(state, &mut self.edges)? {
                self.cut = Some(cut);
                return Ok(false);
            }
            // The window holds a second copy.
            self.space.reserve(2 * self.rows.set(state, &self.edges));
        }
        Ok(true)
    }

    /// Sets `params` to those of the state, and gives where its counts are in `values`.
    fn look_up(&mut self, number: u32) -> Result<std::ops::Range<usize>, Error> {
        self.starts.resize(self.space.len() as usize, 0);
        if self.starts[number as usize] == 0 {
            let (state, start) = (self.space.state(number), self.values.len());
            self.values.extend(self.space.counts(&state)?);
            self.values.extend(self.space.changing.iter().map(|&param| state.params[param]));
            self.starts[number as usize] = start + 1;
            self.space.reserve(40 + 16 * (self.values.len() - start));
        }
        let start = self.starts[number as usize] - 1;
        let end = start + self.space.model.counts.len();
        for (&param, &value) in self.space.changing.iter().zip(&self.values[end..]) {
            self.params[param] = value;
        }
        Ok(start..end)
    }

    pub fn verdict(&mut self, state: u32) -> Result<Verdict, Error> {
        if self.formula.is_none() || self.space.is_lost(state) {
            return Ok(Verdict::Open);
        }
        let counts = self.look_up(state)?;
        let judge = |formula| judge(formula, &self.params, &self.values[counts], self.space.moment);
        Ok(self.formula.as_ref().map_or(Verdict::Open, judge))
    }

    pub fn value(&mut self, state: u32, observable: usize, time: f64) -> Result<f64, Error> {
        let counts = self.look_up(state)?;
        let expr = &self.space.model.observables[observable].expr;
        Ok(expr.value(&self.params, &self.values[counts], time))
    }
}
