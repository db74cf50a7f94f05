//! The engine for a term whose compartments never change, which makes it a reaction network.

mod code;
mod dependencies;
mod formulas;
mod kernel;
mod lanes;
mod network;
mod step;
mod structure;

use std::sync::Arc;

use cwc_core::limits::MAX_COPIES;
use cwc_core::{Atom, Atoms, LabelledTerm, Model, Place, RunError};

use self::code::{Register, execute};
pub use self::lanes::Lanes;
pub use self::network::Network;
use self::network::Reaction;
use self::step::{update, update_dense};
pub use self::structure::MAX_COMPARTMENTS;
use crate::clock::Clock;
use crate::events::Effect;
use crate::rewrite::Side;
use crate::sums::Sums;

#[derive(Clone, Debug)]
pub struct Flat {
    network: Arc<Network>,
    registers: Vec<f64>,
    /// In a dense network, the running totals of the rates.
    totals: Vec<f64>,
    /// In a large network, the rates.
    sums: Sums,
    total: f64,
    /// The watched registers as the events last saw them.
    held: Vec<f64>,
    counts: Vec<f64>,
}

impl Flat {
    pub fn new(network: Arc<Network>) -> Flat {
        let large = network.updates.is_some();
        let mut flat = Flat {
            registers: network.start.clone(),
            totals: vec![0.0; if large { 0 } else { network.propensities.len() }],
            sums: Sums::new(large.into(), network.reactions.len()),
            total: 0.0,
            held: vec![0.0; network.watched.len()],
            counts: vec![0.0; network.counts.registers.len()],
            network,
        };
        flat.refresh();
        flat
    }

    /// Works out everything that follows from the state.
    fn refresh(&mut self) {
        let Flat { network, registers, .. } = self;
        self.total = match &network.updates {
            Some(updates) => update(&updates.everything, network, registers, &mut self.sums),
            None => update_dense(network, registers, &mut self.totals),
        };
        self.count();
    }

    fn count(&mut self) {
        execute(&self.network.counts.code, &mut self.registers);
        for (count, &register) in self.counts.iter_mut().zip(&self.network.counts.registers) {
            *count = self.registers[register as usize];
        }
    }

    /// See [`crate::engine::Engine::run`]. Each step ends by drawing the time of the next.
    pub fn run(
        &mut self,
        model: &Model,
        clock: &mut Clock,
        horizon: f64,
        budget: &mut u64,
    ) -> Result<(), RunError> {
        if clock.next.is_nan() {
            self.check_rates(model, clock.time)?;
            clock.next = clock.random.after(clock.time, self.total);
        }
        if clock.next > horizon || *budget == 0 {
            return Ok(());
        }
        self.hold();
        let fits = match self.network.updates {
            Some(_) => self.steps::<true>(clock, horizon, budget),
            None => self.steps::<false>(clock, horizon, budget),
        };
        self.count();
        fits.then_some(()).ok_or(RunError::TooManyCopies)
    }

    fn hold(&mut self) {
        for (held, &register) in self.held.iter_mut().zip(&self.network.watched) {
            *held = self.registers[register as usize];
        }
    }

    fn rates(&self) -> impl Iterator<Item = (&Reaction, f64)> {
        let rates = self.network.propensities.iter().map(|each| each.value(&self.registers));
        self.network.reactions.iter().zip(rates)
    }

    /// If the total is no rate, blames the first reaction that has none, or else the fastest.
    fn check_rates(&self, model: &Model, time: f64) -> Result<(), RunError> {
        if self.total.is_finite() {
            return Ok(());
        }
        let blamed = self.rates().reduce(|a, b| if a.1.is_nan() || a.1 >= b.1 { a } else { b });
        blamed.map_or(Ok(()), |(reaction, _)| {
            let value = self.registers[reaction.value as usize];
            model.rules[reaction.rule as usize].checked_rate(f64::INFINITY, value, time).map(drop)
        })
    }

    pub fn rule_rates(&self, model: &Model, time: f64) -> Result<Vec<f64>, RunError> {
        self.check_rates(model, time)?;
        let mut rates = vec![0.0; model.rules.len()];
        self.rates().for_each(|(reaction, rate)| rates[reaction.rule as usize] += rate);
        Ok(rates)
    }

    /// Carries out a round of events, and returns the work that took.
    pub fn act(&mut self, effects: &[Effect]) -> Result<u64, RunError> {
        let mut fits = true;
        for effect in effects {
            match *effect {
                Effect::Param { param, value } => {
                    self.registers[self.network.params[param] as usize] = value
                }
                Effect::Atoms { atom, place, change } => {
                    for node in 0..self.network.compartments.len() {
                        let admitted = match place {
                            Place::Anywhere => true,
                            Place::Top => node == 0,
                            Place::Inside(marker) => (self.find(node, Side::Wrap, marker))
                                .is_some_and(|register| self.registers[register as usize] > 0.0),
                        };
                        if let Some(register) =
                            self.find(node, Side::Content, atom).filter(|_| admitted)
                        {
                            let count = &mut self.registers[register as usize];
                            *count = change.of(*count);
                            fits &= *count <= MAX_COPIES as f64;
                        }
                    }
                }
            }
        }
        self.refresh();
        fits.then_some(self.registers.len() as u64 / 32).ok_or(RunError::TooManyCopies)
    }

    fn find(&self, node: usize, side: Side, atom: Atom) -> Option<Register> {
        let atoms = &self.network.compartments[node].sides[side as usize];
        atoms.iter().find(|entry| entry.0 == atom).map(|entry| entry.1)
    }

    #[cfg(test)]
    pub fn cached_total(&self) -> f64 {
        self.total
    }

    pub fn counts(&self) -> &[f64] {
        &self.counts
    }

    pub fn compartments(&self) -> u64 {
        self.network.compartments.len() as u64 - 1
    }

    pub fn term(&self) -> LabelledTerm {
        let mut term = LabelledTerm::default();
        let entry =
            |&(atom, register): &(Atom, Register)| (atom, self.registers[register as usize] as u64);
        for compartment in &self.network.compartments {
            let [wrap, atoms] =
                [0, 1].map(|side| compartment.sides[side].iter().map(entry).collect::<Atoms>());
            term.push(compartment.label, compartment.parent, wrap.iter(), atoms.iter());
        }
        term
    }

    pub fn size_in_bytes(&self) -> usize {
        8 * (self.registers.len() + self.totals.len()) + self.sums.size_in_bytes()
    }
}
