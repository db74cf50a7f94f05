//! Runs of one dense network, side by side in vector lanes.
//!
//! A lane only takes ordinary steps and samples. For anything else (an event, an error, the end) its
//! run goes back to its [`Recorder`], so there is one account of what those mean.

use std::sync::Arc;

use super::generated::GeneratedKernel;
use super::kernel::{HORIZON, Lockstep, NEXT, RANDOM, TIME, execute_in_lane};
use super::{CompiledNetwork, NetworkEngine};
use crate::Recorder;
use crate::clock::Clock;
use crate::recorder::Recording;
use crate::vector::{Arithmetic, MAX_LANES, Single, Unit, units};

#[derive(Debug)]
struct Lane {
    /// The caller's name for the run.
    run: u64,
    recording: Box<Recording>,
    /// The readings of [`Lanes::steps`] when the run came in, and when it must go out to be checked.
    entered: u64,
    leaves: u64,
    /// The last time at which a step comes before the run's next event.
    before_event: f64,
}

#[derive(Debug)]
pub struct Lanes {
    lockstep: Lockstep,
    unit: Unit<Lockstep>,
    lanes: [Option<Lane>; MAX_LANES],
    /// The steps taken in lockstep so far.
    steps: u64,
    /// Whether it has tried to generate a kernel.
    has_generated: bool,
}

impl Lanes {
    /// `None` if the network does not suit lanes. `narrower` passes over the widest vector units.
    pub fn new(network: &Arc<CompiledNetwork>, narrower: usize) -> Option<Lanes> {
        // Each register takes a row, so this bounds the memory.
        let is_small = network.dependencies.is_none() && network.start.len() <= 10_000;
        if !is_small || network.reactions.is_empty() {
            return None;
        }
        Some(Lanes {
            lockstep: Lockstep::new(network)?,
            unit: units().into_iter().nth_back(narrower)?,
            lanes: Default::default(),
            steps: 0,
            has_generated: false,
        })
    }

    pub fn width(&self) -> usize {
        self.unit.lanes
    }

    pub fn occupied(&self) -> usize {
        self.lockstep.active.count_ones() as usize
    }

    /// How many steps surely keep every count of a run within the limit.
    pub fn headroom(&self, recorder: &mut Recorder) -> u64 {
        let (engine, _) = network_parts(recorder);
        engine.network.headroom(&engine.registers)
    }

    /// Gives a free lane to a run that has headroom and is about to take a step.
    pub fn enter(&mut self, run: u64, mut recording: Box<Recording>) {
        let recorder = &mut recording.recorder;
        let (at, headroom) =
            (self.lockstep.active.trailing_ones() as usize, self.headroom(recorder));
        let before_event = recorder.simulation.before_event();
        let horizon = recorder.next_time().map_or(before_event, |due| due.min(before_event));
        let (engine, clock) = network_parts(recorder);
        let lockstep = &mut self.lockstep;
        for &register in &engine.network.state {
            lockstep.registers[register as usize].0[at] = engine.registers[register as usize];
        }
        for (last, &register) in lockstep.last_watched.iter_mut().zip(&engine.network.watched) {
            last.0[at] = engine.registers[register as usize];
        }
        for (row, word) in lockstep.clocks.iter_mut().zip(clock.random.0) {
            row.0[at] = word.get();
        }
        (lockstep.clocks[TIME].0[at], lockstep.clocks[NEXT].0[at]) = (clock.time, clock.next);
        lockstep.clocks[HORIZON].0[at] = horizon;
        lockstep.active |= 1 << at;
        lockstep.stale = true;
        let leaves = self.steps + clock.allowance().min(headroom);
        self.lanes[at] = Some(Lane { run, recording, entered: self.steps, leaves, before_event });
    }

    /// Steps all lanes until a run has to leave, or the budget is used up.
    pub fn run(&mut self, budget: &mut u64, leave: &mut dyn FnMut(u64, Box<Recording>)) {
        let (active, cost) = (self.lockstep.active, self.occupied() as u64);
        let cost = cost * (1 + self.lockstep.network.code.len() as u64 / 64);
        let checked =
            self.lanes.iter().flatten().map(|lane| lane.leaves).min().unwrap_or(self.steps);
        while self.lockstep.active == active && *budget > 0 {
            let most = (checked - self.steps).min(budget.div_ceil(cost));
            self.lockstep.steps = most;
            (self.unit.run)(&mut self.lockstep);
            let steps = most - self.lockstep.steps;
            self.steps += steps;
            *budget = budget.saturating_sub(steps.saturating_mul(cost));
            let network = &self.lockstep.network;
            if !self.has_generated && network.generation.is_due_after(steps * cost) {
                (self.lockstep.generated, self.has_generated) =
                    (GeneratedKernel::new(network, self.unit.lanes), true);
            }
            let leaving = if self.steps == checked { active } else { self.lockstep.triggered };
            let mut stopped = leaving | self.lockstep.late;
            while stopped != 0 {
                let at = stopped.trailing_zeros() as usize;
                stopped &= stopped - 1;
                if leaving & (1 << at) != 0 || !self.sample(at, budget) {
                    self.vacate(at, leave);
                }
            }
        }
    }

    /// Takes the samples before the next step of a lane, and says whether it can go on.
    fn sample(&mut self, at: usize, budget: &mut u64) -> bool {
        let (Lockstep { network, registers, clocks: [.., next, horizon], .. }, Some(lane)) =
            (&mut self.lockstep, &mut self.lanes[at])
        else {
            return false;
        };
        if next.0[at] > lane.before_event || next.0[at].is_nan() {
            return false;
        }
        let Recording { recorder, table } = &mut *lane.recording;
        while let Some(due) = recorder.next_time() {
            if next.0[at] <= due {
                horizon.0[at] = due.min(lane.before_event);
                return true;
            }
            registers[network.time as usize].0[at] = due;
            network.observables.code.iter().for_each(|each| execute_in_lane(each, registers, at));
            let row = network.observables.registers.iter();
            table.extend(row.map(|&register| registers[register as usize].0[at]));
            recorder.next_sample += 1;
            *budget = budget.saturating_sub(1);
        }
        false
    }

    #[cfg(test)]
    pub fn times(&self) -> Vec<f64> {
        let occupied = (0..MAX_LANES).filter(|&at| self.lanes[at].is_some());
        occupied.map(|at| self.lockstep.clocks[TIME].0[at]).collect()
    }

    /// Hands every run back.
    pub fn clear(&mut self, leave: &mut dyn FnMut(u64, Box<Recording>)) {
        (0..MAX_LANES).for_each(|at| self.vacate(at, leave));
    }

    fn vacate(&mut self, at: usize, leave: &mut dyn FnMut(u64, Box<Recording>)) {
        let Some(Lane { run, mut recording, entered, .. }) = self.lanes[at].take() else { return };
        let (engine, clock) = network_parts(&mut recording.recorder);
        let lockstep = &mut self.lockstep;
        for &register in &engine.network.state {
            engine.registers[register as usize] = lockstep.registers[register as usize].0[at];
        }
        engine.refresh();
        clock.random.0 = RANDOM.map(|word| Single::splat(lockstep.clocks[word].0[at]));
        (clock.time, clock.next) = (lockstep.clocks[TIME].0[at], lockstep.clocks[NEXT].0[at]);
        clock.steps += self.steps - entered;
        lockstep.active &= !(1 << at);
        recording.recorder.simulation.note_change();
        leave(run, recording);
    }
}

fn network_parts(recorder: &mut Recorder) -> (&mut NetworkEngine, &mut Clock) {
    recorder.simulation.parts().expect("only the runs of a network meet lanes")
}
