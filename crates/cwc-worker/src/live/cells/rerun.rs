//! The live run once more, with the steps that were chosen by hand.

use std::ops::Range;
use std::rc::Rc;

use cwc_core::{Label, LabelledTerm, Model, RunError};
use cwc_sim::{Program, Simulation};
use cwc_teach::stepper::Stepper;

use crate::live::run::Run;
use crate::live::{Cause, Hand, Phase, Steering};

#[derive(Clone)]
pub struct Rerun {
    pub run: Run,
    steerings: Rc<[Steering]>,
    /// The compartments that the last step chosen by hand matched, in the order of its left side,
    /// and those that it made.
    pub chosen: (Vec<Label>, Range<Label>),
}

pub fn next_label(term: &LabelledTerm) -> Label {
    term.nodes().map(|node| term.label(node)).max().unwrap_or(0) + 1
}

impl Rerun {
    pub fn new(model: Model, seed: u64, steerings: Vec<Steering>) -> Result<Rerun, RunError> {
        let mut run = Run::new(&Program::new(model), seed)?;
        run.fire_due_events(Phase::Ready);
        Ok(Rerun { run, steerings: steerings.into(), chosen: Default::default() })
    }

    pub fn simulation(&self) -> &Simulation {
        self.run.simulation()
    }

    pub fn is_ever_steered(&self) -> bool {
        !self.steerings.is_empty()
    }

    /// The time up to which its term is known.
    pub fn reached(&self) -> f64 {
        let end = self.run.model().settings.until();
        if self.run.is_finished() { end } else { self.simulation().time() }
    }

    /// Goes on by `budget` steps at most, and no further than the next sample or the time `until`.
    /// With a budget of 1 the run names its change. Says whether it has moved.
    pub fn advance(&mut self, until: f64, budget: u64) -> Result<bool, RunError> {
        let steerings = self.steerings.clone();
        let Some(next) = steerings.get(self.run.position().0 as usize) else {
            return Ok(self.by_chance(until, budget));
        };
        let is_there = self.run.changes() >= next.changes && self.simulation().time() >= next.time;
        Ok((!is_there && self.by_chance(next.time, 1)) || self.steer(&next.hand)?)
    }

    /// Where the live run has failed this one does too, and the page has said so.
    fn by_chance(&mut self, until: f64, budget: u64) -> bool {
        let before = (self.run.position(), self.run.sampled());
        let _ = match budget {
            1 => self.run.advance_once(until, &mut Vec::new()),
            _ => self.run.advance(until, budget, &mut Vec::new()),
        };
        before != (self.run.position(), self.run.sampled())
    }

    fn steer(&mut self, hand: &Hand) -> Result<bool, RunError> {
        let (simulation, model) = (self.run.simulation(), self.run.model());
        self.run = match hand {
            &Hand::Took(choice) => {
                let before = simulation.term();
                let first_new = next_label(&before);
                let mut stepper =
                    Stepper::new(model, before, simulation.params(), simulation.time())?;
                let explained = stepper.explain(model, choice)?;
                let Some((explained, term)) = explained.zip(stepper.take(model, choice)?) else {
                    return Ok(false);
                };
                let matched = [&[0], &explained.highlight.compartments[..]].concat();
                self.chosen = (matched, first_new..next_label(&term));
                self.run.stepped(&term, choice.rule)?
            }
            Hand::Placed(text) => {
                let mut store = model.store.clone();
                let Some(state) = text.read(model, &mut store) else { return Ok(false) };
                self.run.placed_in(&LabelledTerm::new(&store, &state.term), &state.params)?
            }
        };
        self.run.fire_due_events(Phase::Paused);
        Ok(true)
    }

    /// What the last change was, if there has been one since so many.
    pub fn cause_since(&self, changes: u64) -> Option<&Cause> {
        self.run.last_change().filter(|change| change.number > changes).map(|change| &change.cause)
    }
}
