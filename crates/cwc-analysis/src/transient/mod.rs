//! The distribution over states as time passes, by uniformisation.
//!
//! Only states with enough probability are followed, so the chain may be infinite. Whatever is
//! dropped is added up as lost, and every probability is too low by at most that sum.

mod poisson;
mod segment;
mod series;
mod squaring;
mod state_table;
mod uniformised;
mod window;

use std::rc::Rc;

use cwc_core::events::Moment;
use cwc_core::{Formula, Model};
use serde::{Deserialize, Serialize};

use crate::goal::conditions;
use crate::moments::{Distribution, Spread, distribution, spread};
use crate::space::Space;
use crate::task::Meter;
use crate::time::{next_instant, require_no_passage_time, turns_with_the_state};
use crate::{Error, Limits};
use segment::SegmentSize;
use squaring::TransitionMatrix;
use state_table::StateTable;
use window::{BLOCKED, REACHED, SINKS, Window};

/// What an exact computation may spend and lose.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Allowance {
    /// On the states that are explored.
    pub limits: Limits,
    /// The probability that may be lost to truncation before the result is refused.
    pub lost: f64,
    /// Multiplications in uniformisation, each taking about a nanosecond.
    pub work: f64,
}

impl Default for Allowance {
    fn default() -> Allowance {
        Allowance { limits: Limits::default(), lost: 1e-6, work: 2e11 }
    }
}

/// Work done before any is refused, since a chain that starts fast may soon slow down.
const MIN_WORK: f64 = 2e9;

/// The distribution at one time, and what it takes to move it on.
pub(crate) struct TransientSolver {
    states: StateTable,
    window: Window,
    /// The probability of each state that has any. A state may be listed more than once.
    masses: Vec<(u32, f64)>,
    pub reached: f64,
    pub blocked: f64,
    pub lost: f64,
    pub time: f64,
    /// The next instant at which an event is due or a condition turns.
    instant: f64,
    until: f64,
    segment_size: SegmentSize,
    transitions: Option<TransitionMatrix>,
    too_large_to_square: bool,
    allowance: Allowance,
    spent: f64,
    meter: Meter,
}

impl TransientSolver {
    pub fn new(
        model: Rc<Model>,
        formula: Option<Formula>,
        until: f64,
        allowance: Allowance,
        meter: Meter,
    ) -> Result<TransientSolver, Error> {
        cwc_core::events::check_occurrences(&model, until)?;
        if formula.is_none() {
            require_no_passage_time(&model)?;
        }
        let (space, masses) = Space::with_starts(model, allowance.limits)?;
        let moving = |condition| turns_with_the_state(condition, &space.changing);
        if formula.iter().flat_map(conditions).any(moving) {
            return Err(Error::MovingInstant("the property".into()));
        }
        let mut flow = TransientSolver {
            states: StateTable::new(space, formula),
            window: Window::default(),
            masses,
            reached: 0.0,
            blocked: 0.0,
            lost: 0.0,
            time: 0.0,
            instant: 0.0,
            until,
            segment_size: SegmentSize::default(),
            transitions: None,
            too_large_to_square: false,
            allowance,
            spent: 0.0,
            meter,
        };
        flow.regroup()?;
        Ok(flow)
    }

    pub fn states(&self) -> u32 {
        self.states.space.len()
    }

    /// The probability of the states that decide nothing.
    pub fn open(&self) -> f64 {
        self.masses.iter().map(|entry| entry.1).sum()
    }

    /// Goes on to `stop` and through the events due then. On the way it appends the spread of each
    /// observable at each of `times`, which ascend to `stop` at most.
    pub async fn advance(
        &mut self,
        stop: f64,
        mut times: &[f64],
        spreads: &mut Vec<Spread>,
    ) -> Result<(), Error> {
        loop {
            while times.split_first().is_some_and(|(&first, _)| first <= self.time) {
                self.record(spreads).await?;
                times = &times[1..];
            }
            if self.time >= stop {
                return Ok(());
            }
            if self.instant == self.time {
                self.fire_events(Moment::After(self.time)).await?;
                let asked: Vec<_> = self.states.formula.iter().flat_map(conditions).collect();
                self.instant = next_instant(&self.states.space.model, &asked, self.time);
            }
            let end = stop.min(self.instant);
            let (before, later) = times.split_at(times.partition_point(|&time| time < end));
            self.follow_rules(end, before, spreads).await?;
            times = later;
            if end == self.instant {
                self.fire_events(Moment::At(end)).await?;
                self.check_work(self.until / end - 1.0, self.spent)?;
            }
        }
    }

    /// Follows the rules alone up to `stop`.
    async fn follow_rules(
        &mut self,
        stop: f64,
        mut times: &[f64],
        spreads: &mut Vec<Spread>,
    ) -> Result<(), Error> {
        while self.time < stop {
            if self.transitions.is_some() {
                return self.advance_by_squaring(stop, times, spreads).await;
            }
            let masses = self.reopen().await?;
            if self.prefers_squaring().await? {
                return self.advance_by_squaring(stop, times, spreads).await;
            }
            times = &times[self.segment(masses, stop, times, spreads).await?..];
        }
        Ok(())
    }

    /// Makes a new window of the likely states, and gives the mass in each slot.
    async fn reopen(&mut self) -> Result<Vec<f64>, Error> {
        // Lower than the threshold for entering, so that states do not flit in and out.
        let threshold = self.threshold() / 4.0;
        self.lost += self
            .masses
            .extract_if(.., |entry| entry.1 < threshold)
            .map(|entry| entry.1)
            .sum::<f64>();
        self.window.clear();
        let mut masses = self.place()?;
        self.lost += self.expand_fringe(&mut masses, 0.0).await?;
        self.check_loss(0.0, self.time)?;
        Ok(masses)
    }

    /// Fires the events of a moment in every state.
    async fn fire_events(&mut self, moment: Moment) -> Result<(), Error> {
        let before = self.states.space.moment;
        self.states.set_moment(moment);
        if !self.states.space.model.events.is_empty() {
            for (state, mass) in std::mem::take(&mut self.masses) {
                match self.states.space.after_events(state, before) {
                    Ok(targets) => self.masses.extend(targets.iter().map(|it| (it.0, it.1 * mass))),
                    Err(Error::Incomplete(cut)) => {
                        (self.lost, self.states.cut) = (self.lost + mass, Some(cut))
                    }
                    Err(error) => return Err(error),
                }
                self.spend(200, self.time).await;
            }
        }
        (self.transitions, self.too_large_to_square) = (None, false);
        self.check_loss(0.0, self.time)?;
        self.regroup()
    }

    /// Lists each state once, and takes out those that decide the formula.
    fn regroup(&mut self) -> Result<(), Error> {
        self.window.clear();
        let masses = self.place()?;
        self.keep(&masses);
        Ok(())
    }

    /// The mass in each slot of the window, which gains the states that it lacks.
    fn place(&mut self) -> Result<Vec<f64>, Error> {
        let mut masses = vec![0.0; self.window.len()];
        for &(state, mass) in &self.masses {
            let slot = self.window.slot(&mut self.states, state)?;
            masses.resize(self.window.len(), 0.0);
            masses[slot as usize] += mass;
        }
        Ok(masses)
    }

    /// The reverse of [`TransientSolver::place`].
    fn keep(&mut self, masses: &[f64]) {
        self.reached += masses[REACHED];
        self.blocked += masses[BLOCKED];
        let held = self.window.states.iter().copied().zip(masses.iter().copied()).skip(SINKS);
        self.masses = held.filter(|entry| entry.1 > 0.0).collect();
    }

    async fn points(&mut self, observable: usize) -> Result<Vec<(f64, f64)>, Error> {
        self.spend(50 + 30 * self.masses.len() as u64, self.time).await;
        let point = |&(state, mass)| Ok((self.states.value(state, observable, self.time)?, mass));
        self.masses.iter().map(point).collect()
    }

    async fn record(&mut self, spreads: &mut Vec<Spread>) -> Result<(), Error> {
        for observable in 0..self.states.space.model.observables.len() {
            spreads.push(spread(&self.points(observable).await?));
        }
        Ok(())
    }

    pub async fn distribution(&mut self, observable: usize) -> Result<Distribution, Error> {
        Ok(distribution(self.points(observable).await?))
    }

    fn spend(&mut self, work: u64, time: f64) -> impl Future<Output = ()> + use<> {
        let work = work + self.states.space.take_effort();
        self.spent += work as f64;
        self.meter.report(self.states(), Some((time / self.until).min(1.0)));
        self.meter.spend(work)
    }

    fn check_loss(&self, more: f64, time: f64) -> Result<(), Error> {
        let lost = self.lost + more;
        if lost <= self.allowance.lost {
            return Ok(());
        }
        let cause = self.states.cut.as_ref().map(ToString::to_string);
        let cause = cause.unwrap_or_else(|| "the least likely states are left out".into());
        Err(Error::Lost { lost, time: time.min(self.until), cause })
    }

    /// Refuses to go on if `steps` more, at `each`, would exceed the allowance.
    fn check_work(&self, steps: f64, each: f64) -> Result<(), Error> {
        let (spent, allowed) = (self.spent, self.allowance.work);
        if spent < MIN_WORK.min(allowed) || spent + steps * each <= allowed {
            return Ok(());
        }
        Err(Error::TooMuchWork {
            time: self.time,
            states: self.masses.len() as u32,
            rate: self.window.fastest,
            work: spent + steps * each,
        })
    }
}
