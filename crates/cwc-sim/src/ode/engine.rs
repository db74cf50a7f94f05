//! One run: it steps the solver, stops at turns, and starts afresh after a jump or a failure.

use std::sync::Arc;

use cwc_core::events::{Change, Effect};
use cwc_core::limits::MAX_COPIES;
use cwc_core::{LabelledTerm, RunError};
use diffsol::DiffsolError;

use super::failure::{RUNAWAY, explain};
use super::graph::TIME;
use super::scales::Scales;
use super::solver::{Solver, forgiving_slopes};
use super::system::System;
use super::turns::Turns;
use crate::clock::Clock;
use crate::engine::Engine;

/// The most steps that a clone has to take again.
const LEG: u32 = 500;

/// A run has stalled if so many steps take it less than [`LEAST_PROGRESS`] of its way.
const WINDOW: u64 = 100_000;
const LEAST_PROGRESS: f64 = 1e-3;

/// The share of a run for which a switch that chatters keeps its mode.
const DWELL: f64 = 1e-5;

#[derive(Clone, Debug)]
pub struct OdeEngine {
    system: Arc<System>,
    /// Between calls, they hold the state at the time of the clock.
    registers: Vec<f64>,
    counts: Vec<f64>,
    /// `None` if no rule changes an amount.
    solver: Option<Solver>,
    must_start: bool,
    /// The end of the solver's last step.
    solved: f64,
    /// The time up to which it is known that nothing turns, and whether something turns then.
    clear: (f64, bool),
    turns: Turns,
    scales: Scales,
    /// The steps in all, and those before the last start.
    steps: (u64, u64),
    /// Where the current window of steps began, and how far the one before it came.
    window: (f64, f64),
    /// The last failure, and how many came in a row.
    trouble: (f64, u8),
}

impl OdeEngine {
    pub fn new(system: Arc<System>) -> OdeEngine {
        let mut engine = OdeEngine {
            registers: system.registers.clone(),
            counts: vec![0.0; system.counts.len()],
            solver: None,
            must_start: true,
            solved: 0.0,
            clear: (0.0, false),
            turns: Turns::new(&system),
            scales: Scales::new(system.states.len()),
            steps: (0, 0),
            window: (0.0, 0.0),
            trouble: (0.0, 0),
            system,
        };
        engine.system.held_code.run(&mut engine.registers);
        engine.count();
        engine
    }

    fn count(&mut self) {
        self.system.count_code.run(&mut self.registers);
        for (count, &node) in self.counts.iter_mut().zip(&self.system.counts) {
            *count = self.registers[node as usize];
        }
    }

    /// Starts the solver from the amounts in the registers.
    fn start(&mut self, time: f64, end: f64) -> Result<(), RunError> {
        let (system, registers) = (&self.system, &mut self.registers);
        registers[TIME as usize] = time;
        system.settle(registers);
        self.turns.remember(system, registers);
        (self.must_start, self.solved, self.clear) = (false, time, (time, false));
        (self.solver, self.steps.1) = (None, self.steps.0);
        if !system.states.is_empty() {
            self.scales.guess(system, registers, 1e-3 * end);
            let tolerances = self.scales.tolerances();
            if !forgiving_slopes(system, registers, &tolerances, &mut tolerances.clone()) {
                return Err(explain(system, registers, false));
            }
            self.solver = Some(Solver::new(system, time, registers, tolerances));
        }
        Ok(())
    }

    fn load(
        solver: &mut Option<Solver>,
        time: f64,
        registers: &mut [f64],
    ) -> Result<(), DiffsolError> {
        registers[TIME as usize] = time;
        solver.as_mut().map_or(Ok(()), |solver| solver.load(time, registers))
    }

    /// Takes a step, from the end of the last one, whose state must be loaded.
    fn step(&mut self, horizon: f64) -> Result<(), DiffsolError> {
        let Some(solver) = &mut self.solver else {
            self.solved = horizon;
            return Ok(());
        };
        let is_outgrown = self.scales.note(&self.system, &self.registers);
        if solver.steps() >= if is_outgrown { LEG / 25 } else { LEG } {
            solver.begin_leg(self.scales.tolerances())?;
        }
        self.solved = solver.step()?.min(f64::MAX);
        Ok(())
    }

    /// Starts again where the solver failed, each time with one more concession.
    fn recover(&mut self, horizon: f64, end: f64, is_stalled: bool) -> Result<(), RunError> {
        let (mut time, (last, failures)) = (self.solved, self.trouble);
        let is_new = time - last > if is_stalled { end } else { 1e-4 * end };
        self.trouble = (time, if is_new { 1 } else { failures + 1 });
        match self.trouble.1 {
            1 if !is_stalled => {}
            // A held mode may lead a rate to where it has no value, as in `if(a > 0, sqrt(a), 0)`.
            2 if !is_stalled => self.registers[self.system.released as usize] = 1.0,
            // An amount that is only rounding cannot be held to its own size.
            failures @ ..=4 => {
                self.scales.floor =
                    self.scales.floor.max(if failures % 2 == 1 { 1e-9 } else { 1e-3 });
                time = (time * (1.0 + 1e-10)).min(horizon);
            }
            _ => return Err(explain(&self.system, &self.registers, is_stalled)),
        }
        self.start(time, end)
    }

    /// Counts a step, and says whether it ends a window in which the run came nearly no further.
    fn has_stalled(&mut self, end: f64) -> bool {
        self.steps.0 += 1;
        if !self.steps.0.is_multiple_of(WINDOW) {
            return false;
        }
        let (progress, before) = (self.solved - self.window.0, self.window.1);
        self.window = (self.solved, progress);
        progress < LEAST_PROGRESS * end && progress <= 2.0 * before
    }

    /// Moves the registers on, to the horizon or a turn or the end of the budget.
    fn follow(
        &mut self,
        clock: &Clock,
        mut horizon: f64,
        budget: &mut u64,
    ) -> Result<f64, RunError> {
        let system = self.system.clone();
        let broken = |registers: &[f64]| explain(&system, registers, false);
        let end = |time: f64| clock.end.max(time).max(f64::MIN_POSITIVE);
        if self.must_start {
            self.start(clock.time, end(clock.time))?;
        }
        loop {
            let (clear, turns) = self.clear;
            let time = clear.min(horizon);
            if clear < horizon && !turns && clear < self.solved {
                let (solver, span) = (&mut self.solver, (clear, self.solved));
                let load = |time, registers: &mut [f64]| Self::load(solver, time, registers);
                let turn = match system.switches.is_empty() {
                    true => Ok(None),
                    false => self.turns.first(&system, span, &mut self.registers, load),
                };
                let turn = turn.map_err(|_| broken(&self.registers))?;
                self.clear = (turn.unwrap_or(self.solved), turn.is_some());
                continue;
            }
            if self.steps.0 > self.steps.1 {
                Self::load(&mut self.solver, time, &mut self.registers)
                    .map_err(|_| broken(&self.registers))?;
            }
            if turns && time == clear {
                *budget = budget.saturating_sub(system.step_cost());
                self.clear.1 = false;
                let (is_hasty, dwell) = (self.steps.0 - self.steps.1 <= 2, DWELL * end(time));
                if self.turns.take(&system, &mut self.registers, (time, dwell), is_hasty) {
                    self.start(time, end(time))?;
                }
                // The conditions are read again only if the clock moves.
                horizon = horizon.min(time.max(clock.time.next_up()));
            } else if time >= horizon || *budget == 0 {
                return Ok(time);
            } else if system.states.iter().any(|&it| self.registers[it as usize].abs() > RUNAWAY) {
                return Err(broken(&self.registers));
            } else {
                *budget = budget.saturating_sub(system.step_cost());
                let is_stalled = self.has_stalled(end(time));
                if is_stalled || self.step(horizon).is_err() {
                    self.recover(horizon, end(time), is_stalled)?;
                }
            }
        }
    }
}

impl Engine for OdeEngine {
    fn advance(
        &mut self,
        clock: &mut Clock,
        horizon: f64,
        budget: &mut u64,
    ) -> Result<(), RunError> {
        if horizon > clock.time && *budget > 0 {
            clock.time = clock.time.max(self.follow(clock, horizon, budget)?);
            self.count();
        }
        clock.next = clock.time.next_up();
        Ok(())
    }

    fn apply(&mut self, effects: &[Effect]) -> Result<u64, RunError> {
        let (system, registers) = (&self.system, &mut self.registers);
        for &effect in effects {
            let (atom, place, change) = match effect {
                Effect::Atoms(atom, place, change) => (atom, place, change),
                Effect::Param(param, value) => {
                    registers[system.params[param] as usize] = value;
                    continue;
                }
            };
            for (species, marker) in system.network.targets(atom, place) {
                if marker.is_some_and(|marker| registers[system.amounts[marker] as usize] <= 0.0) {
                    continue;
                }
                let amount = &mut registers[system.amounts[species] as usize];
                *amount = match change {
                    Change::To(value) => value,
                    Change::By(more) => (*amount + more).max(amount.min(0.0)),
                };
                if *amount != 0.0
                    && let Some(row) = system.species.iter().position(|&it| it == species)
                {
                    self.scales.forget(row);
                }
            }
        }
        self.must_start |= !effects.is_empty();
        system.held_code.run(registers);
        self.count();
        Ok(self.system.step_cost())
    }

    fn counts(&self) -> &[f64] {
        &self.counts
    }

    fn rule_rates(&self, time: f64) -> Result<Vec<f64>, RunError> {
        let (system, mut registers) = (&self.system, self.registers.clone());
        registers[TIME as usize] = time;
        system.settle(&mut registers);
        system.flux_code.run(&mut registers);
        let mut rates = vec![0.0; system.model.rules.len()];
        for (reaction, &flux) in system.network.reactions.iter().zip(&system.fluxes) {
            rates[reaction.rule] += registers[flux as usize];
        }
        Ok(rates)
    }

    fn compartments(&self) -> u64 {
        self.system.network.compartments.len() as u64 - 1
    }

    /// A term holds whole numbers, so the amounts are rounded.
    fn term(&self) -> LabelledTerm {
        let amount = |species: usize| self.registers[self.system.amounts[species] as usize];
        self.system.network.term(|species| (amount(species).round() as u64).min(MAX_COPIES))
    }

    fn size_in_bytes(&self) -> usize {
        let System { registers, states, switches, .. } = &*self.system;
        size_of::<Self>() + 8 * (2 * registers.len() + 16 * states.len() + 3 * switches.len())
    }

    fn boxed_clone(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }
}
