//! The engine for a term whose compartments never change, which makes it a reaction network.
//!
//! Each species is a register, and each propensity is `a · b · k` over registers. A dense network
//! works out all of them after each step, and can run in [`Lanes`]. A sparse one follows a
//! dependency graph, and keeps them in a sum tree.

mod code;
mod compile;
mod dependencies;
mod generated;
mod kernel;
mod lanes;
mod match_counts;
mod method;
mod step;

use std::sync::Arc;

use cwc_core::events::Effect;
use cwc_core::limits::MAX_COPIES;
use cwc_core::{LabelledTerm, RunError};

use self::code::execute;
use self::compile::Reaction;
pub use self::compile::{CompiledNetwork, max_compartments};
pub use self::generated::{KernelRuntime, set_kernel_runtime};
pub use self::lanes::Lanes;
pub use self::method::DenseNetwork;
use self::step::{update, update_dense};
use crate::clock::Clock;
use crate::engine::Engine;
use crate::sum_tree::SumTree;

#[derive(Clone, Debug)]
pub struct NetworkEngine {
    network: Arc<CompiledNetwork>,
    registers: Vec<f64>,
    /// In a dense network, the running totals of the rates.
    totals: Vec<f64>,
    /// In a sparse network, the rates.
    sums: SumTree,
    total: f64,
    /// The watched registers as the events last saw them.
    last_watched: Vec<f64>,
    counts: Vec<f64>,
}

impl NetworkEngine {
    pub fn new(network: Arc<CompiledNetwork>) -> NetworkEngine {
        let is_sparse = network.dependencies.is_some();
        let mut engine = NetworkEngine {
            registers: network.start.clone(),
            totals: vec![0.0; if is_sparse { 0 } else { network.propensities.len() }],
            sums: SumTree::new(is_sparse.into(), network.reactions.len()),
            total: 0.0,
            last_watched: vec![0.0; network.watched.len()],
            counts: vec![0.0; network.counts.registers.len()],
            network,
        };
        engine.refresh();
        engine
    }

    /// Works out everything that follows from the species and the params.
    fn refresh(&mut self) {
        let NetworkEngine { network, registers, .. } = self;
        self.total = match &network.dependencies {
            Some(graph) => update(&graph.everything, network, registers, &mut self.sums),
            None => update_dense(network, registers, &mut self.totals),
        };
        self.update_counts();
    }

    fn update_counts(&mut self) {
        execute(&self.network.counts.code, &mut self.registers);
        for (count, &register) in self.counts.iter_mut().zip(&self.network.counts.registers) {
            *count = self.registers[register as usize];
        }
    }

    fn rates(&self) -> impl Iterator<Item = (&Reaction, f64)> {
        let rates = self.network.propensities.iter().map(|each| each.value(&self.registers));
        self.network.reactions.iter().zip(rates)
    }

    /// If the total is no rate, blames the first reaction that has none, or else the fastest.
    fn check_rates(&self, time: f64) -> Result<(), RunError> {
        if !self.total.is_finite()
            && let Some((reaction, _)) =
                self.rates().reduce(|a, b| if a.1.is_nan() || a.1 >= b.1 { a } else { b })
        {
            let rule = &self.network.model.rules[reaction.rule as usize];
            rule.checked_rate(f64::INFINITY, self.registers[reaction.value as usize], time)?;
        }
        Ok(())
    }

    #[cfg(test)]
    pub fn cached_total(&self) -> f64 {
        self.total
    }
}

impl Engine for NetworkEngine {
    /// Each step ends by drawing the time of the next.
    fn advance(
        &mut self,
        clock: &mut Clock,
        horizon: f64,
        budget: &mut u64,
    ) -> Result<(), RunError> {
        if clock.next.is_nan() {
            self.check_rates(clock.time)?;
            clock.next = clock.random.after(clock.time, self.total);
        }
        if clock.next > horizon || *budget == 0 {
            return Ok(());
        }
        for (last, &register) in self.last_watched.iter_mut().zip(&self.network.watched) {
            *last = self.registers[register as usize];
        }
        let fits = match self.network.dependencies.is_some() {
            true => self.steps::<true>(clock, horizon, budget),
            false if self.generated_steps(clock, horizon, budget) => return Ok(()),
            false => {
                let before = clock.steps;
                let fits = self.steps::<false>(clock, horizon, budget);
                self.warm_up(clock.steps - before);
                fits
            }
        };
        self.update_counts();
        if fits { Ok(()) } else { Err(RunError::TooManyCopies) }
    }

    fn apply(&mut self, effects: &[Effect]) -> Result<u64, RunError> {
        let (network, registers, mut fits) = (&self.network, &mut self.registers, true);
        let register = |species: usize| network.species[species] as usize;
        for effect in effects {
            match *effect {
                Effect::Param(param, value) => registers[network.params[param] as usize] = value,
                Effect::Atoms(atom, place, change) => {
                    for (species, marker) in network.source.targets(atom, place) {
                        if marker.is_none_or(|marker| registers[register(marker)] > 0.0) {
                            let count = &mut registers[register(species)];
                            *count = change.apply(*count);
                            fits &= *count <= MAX_COPIES as f64;
                        }
                    }
                }
            }
        }
        self.refresh();
        if fits { Ok(self.registers.len() as u64 / 32) } else { Err(RunError::TooManyCopies) }
    }

    fn counts(&self) -> &[f64] {
        &self.counts
    }

    fn rule_rates(&self, time: f64) -> Result<Vec<f64>, RunError> {
        self.check_rates(time)?;
        let mut rates = vec![0.0; self.network.model.rules.len()];
        self.rates().for_each(|(reaction, rate)| rates[reaction.rule as usize] += rate);
        Ok(rates)
    }

    fn compartments(&self) -> u64 {
        self.network.source.compartments.len() as u64 - 1
    }

    fn term(&self) -> LabelledTerm {
        let network = &self.network;
        network.source.term(|species| self.registers[network.species[species] as usize] as u64)
    }

    fn size_in_bytes(&self) -> usize {
        size_of::<Self>()
            + 8 * (self.registers.len() + self.totals.len())
            + self.sums.size_in_bytes()
    }

    fn boxed_clone(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }
}
