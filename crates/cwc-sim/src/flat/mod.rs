//! The engine for a term whose compartments never change, which makes it a reaction network.

mod code;
mod dependencies;
mod formulas;
mod kernel;
mod lanes;
mod network;
mod structure;

use std::sync::Arc;

use cwc_core::limits::MAX_COPIES;
use cwc_core::{Atom, Atoms, LabelledTerm, Model, Place, RunError};

use self::code::{Register, execute};
use self::dependencies::Update;
pub use self::lanes::Lanes;
pub use self::network::Network;
use self::network::{Propensity, Reaction};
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

    /// Takes at least one step. Says whether all counts stayed within the limit.
    #[inline(never)]
    fn steps<const LARGE: bool>(
        &mut self,
        clock: &mut Clock,
        horizon: f64,
        budget: &mut u64,
    ) -> bool {
        let (network, registers) = (&*self.network, &mut self.registers[..]);
        let (mut random, mut total, mut left) = (clock.random, self.total, *budget);
        let fits = loop {
            let target = random.below(total);
            let chosen = if LARGE {
                self.sums.pick(0, target)
            } else {
                passed(&self.totals, target).min(network.reactions.len() - 1)
            };
            let reaction = &network.reactions[chosen];
            let fits = apply(reaction, registers);
            total = match &network.updates {
                Some(updates) if LARGE => {
                    let affected = updates.after(chosen);
                    let cost = 1 + (affected.reactions.len() + affected.code.len()) / 64;
                    left = left.saturating_sub(cost as u64);
                    update(affected, network, registers, &mut self.sums)
                }
                _ => {
                    left = left.saturating_sub(1 + network.code.len() as u64 / 64);
                    update_dense(network, registers, &mut self.totals)
                }
            };
            clock.fired(reaction.rule as usize);
            clock.time = clock.next;
            clock.next = random.after(clock.time, total);
            let mut watched = network.watched.iter().zip(&self.held);
            let goes_on = fits && left > 0 && clock.next <= horizon;
            if !goes_on || watched.any(|(&register, &held)| registers[register as usize] != held) {
                break fits;
            }
        };
        (clock.random, self.total, *budget) = (random, total, left);
        fits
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

/// How many of the running totals are at most `target`, counted without a branch.
#[inline(always)]
fn passed(totals: &[f64], target: f64) -> usize {
    let mut passed = 0;
    for four in totals.as_chunks::<4>().0 {
        let past = |at: usize| usize::from(four[at] <= target);
        passed += (past(0) + past(1)) + (past(2) + past(3));
    }
    passed
}

#[inline(always)]
fn apply(reaction: &Reaction, registers: &mut [f64]) -> bool {
    let mut fits = true;
    let mut change = |&(register, by): &(Register, f64)| {
        let count = &mut registers[register as usize];
        *count += by;
        fits &= *count <= MAX_COPIES as f64;
    };
    reaction.first.iter().for_each(&mut change);
    reaction.more.iter().for_each(change);
    fits
}

/// The lanes add in the same order.
#[inline(always)]
fn update_dense(network: &Network, registers: &mut [f64], totals: &mut [f64]) -> f64 {
    execute(&network.code, registers);
    let mut total = 0.0;
    let fours = network.propensities.as_chunks::<4>().0.iter().zip(totals.as_chunks_mut::<4>().0);
    for (propensities, totals) in fours {
        for at in 0..4 {
            total += Propensity::value(propensities[at], registers);
            totals[at] = total;
        }
    }
    total
}

#[inline(always)]
fn update(update: &Update, network: &Network, registers: &mut [f64], sums: &mut Sums) -> f64 {
    execute(&update.code, registers);
    for &reaction in &update.reactions {
        sums.put(0, reaction as usize, network.propensities[reaction as usize].value(registers));
    }
    sums.add_up(&update.path);
    // A total of -0 would put the next step in the past.
    sums.total(0) + 0.0
}
