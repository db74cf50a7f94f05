//! One run on a generated kernel.

use std::sync::Mutex;

use super::{Arrays, GeneratedKernel};
use crate::clock::Clock;
use crate::exact::network::kernel::{Clocks, HORIZON, NEXT, RANDOM, TIME};
use crate::exact::network::{CompiledNetwork, NetworkEngine};
use crate::vector::{Arithmetic, Row, Single};

/// Copying a run in and out costs as much as a few steps.
const MIN_STEPS: u64 = 16;

/// A kernel of one lane with its arrays, which the runs of a network use in turn.
#[derive(Debug)]
pub struct Solo {
    kernel: GeneratedKernel,
    clocks: Clocks,
    registers: Vec<Row>,
    totals: Vec<Row>,
    last_watched: Vec<Row>,
}

impl Solo {
    fn new(network: &CompiledNetwork) -> Option<Solo> {
        Some(Solo {
            kernel: GeneratedKernel::new(network, 1)?,
            clocks: Clocks::default(),
            registers: network.start.iter().map(|&value| Row([value; _])).collect(),
            totals: vec![Row::default(); network.propensities.len()],
            last_watched: vec![Row::default(); network.watched.len()],
        })
    }
}

fn put(row: &mut Row, value: f64) {
    row.0[..2].fill(value);
}

impl NetworkEngine {
    /// Like [`NetworkEngine::steps`], if there is a kernel and enough to do for it. Says whether it did.
    pub(in crate::exact::network) fn generated_steps(
        &mut self,
        clock: &mut Clock,
        horizon: f64,
        budget: &mut u64,
    ) -> bool {
        let NetworkEngine { network, registers, .. } = self;
        let Some(Some(solo)) = network.generation.solo.get() else { return false };
        let cost = 1 + network.code.len() as u64 / 64;
        let most = budget.div_ceil(cost).min(network.headroom(registers));
        if most.min((self.total * (horizon - clock.time)) as u64) < MIN_STEPS {
            return false;
        }
        let Ok(mut solo) = solo.lock() else { return false };
        let Solo { kernel, clocks, registers: rows, totals, last_watched } = &mut *solo;
        network.state.iter().for_each(|&it| put(&mut rows[it as usize], registers[it as usize]));
        totals.iter_mut().zip(&self.totals).for_each(|(row, &total)| put(row, total));
        last_watched.iter_mut().zip(&self.last_watched).for_each(|(row, &last)| put(row, last));
        RANDOM.into_iter().for_each(|row| put(&mut clocks[row], clock.random.0[row].get()));
        put(&mut clocks[NEXT], clock.next);
        put(&mut clocks[HORIZON], horizon);

        let steps = kernel.run(Arrays { clocks, registers: rows, totals, last_watched }, most, 1);

        network.state.iter().for_each(|&it| registers[it as usize] = rows[it as usize].0[0]);
        clock.random.0 = RANDOM.map(|row| Single::splat(clocks[row].0[0]));
        (clock.time, clock.next) = (clocks[TIME].0[0], clocks[NEXT].0[0]);
        let GeneratedKernel { layout, tables, .. } = kernel;
        for (at, reaction) in network.reactions.iter().enumerate() {
            clock.firings[reaction.rule as usize] += layout.take_firings(tables, at);
        }
        clock.last_rule = Some(network.reactions[layout.last_reaction(tables)].rule as usize);
        clock.steps += steps;
        *budget = budget.saturating_sub(steps * cost);
        drop(solo);
        self.refresh();
        true
    }

    /// Notes steps that were interpreted, and generates the kernel once they are enough.
    pub(in crate::exact::network) fn warm_up(&self, steps: u64) {
        let generation = &self.network.generation;
        if generation.solo.get().is_none() && generation.is_due_after(steps) {
            generation.solo.get_or_init(|| Solo::new(&self.network).map(Mutex::new));
        }
    }
}
