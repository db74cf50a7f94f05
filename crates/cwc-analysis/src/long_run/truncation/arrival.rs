//! Finding the likely states from a start that may be far from them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cwc_core::Atoms;
use rustc_hash::FxHashSet;

use super::region::{MAX_STEPS, Region};
use super::walk::step;
use crate::long_run::components::Components;
use crate::long_run::openness::inventory;
use crate::task::Meter;
use crate::{Allowance, Error};

/// The new states for more runs from the start, and for the way back.
const RUN_STATES: u32 = 15_000;
const WAY_BACK_STATES: usize = 50_000;

/// A run is still on its way while each stretch finds this many new states, and this part of what
/// the one before found.
const LEAST_NEW_STATES: u32 = MAX_STEPS as u32 / 50;
const LEAST_RATIO: f64 = 0.8;

/// The most chance of refusing a chain for a run that was too unlikely to count.
const MAX_FLUKE: f64 = 0.01;

/// Explores the states along one long run, and tries to show that it can come back. The start is
/// then part of the same component, and the many ways from it need not all be explored.
pub async fn explore(
    region: &mut Region,
    allowance: Allowance,
    meter: &Meter,
) -> Result<(), Error> {
    let arrival = arrive(region, allowance, meter).await?;
    let components = Components::new(&region.rows, region.space.len(), 0, 0, meter).await;
    let joins = |state: u32, other: u32| {
        components.of.get(state as usize) == components.of.get(other as usize)
    };
    if !joins(0, arrival) {
        // Other runs may go elsewhere.
        region.follow_runs(0, &|state| joins(state, arrival), RUN_STATES, meter).await?;
        go_back(region, arrival, &|state| joins(state, 0), meter).await?;
        let joined = Components::new(&region.rows, region.space.len(), 0, 0, meter).await;
        if joined.of[0] == joined.of[arrival as usize] {
            keep_around(region, arrival, meter).await;
        }
    }
    Ok(())
}

/// Follows a run for as long as it finds new states at an even pace, and gives a state that it came
/// back to. If it fills the limits by itself, then no region within them holds the likely states.
async fn arrive(region: &mut Region, allowance: Allowance, meter: &Meter) -> Result<u32, Error> {
    let (mut state, mut runs, mut least) = (region.start, 1.0, LEAST_NEW_STATES);
    loop {
        let stretch = region.follow_runs(state, &|_| false, u32::MAX, meter).await?;
        runs += f64::from(stretch.restarts);
        if region.is_full && runs * allowance.lost <= MAX_FLUKE {
            return Err(Error::Wandering { states: region.space.len() });
        } else if region.is_full || stretch.new_states < least {
            return Ok(stretch.met_again);
        }
        state = stretch.end;
        least = LEAST_NEW_STATES.max((LEAST_RATIO * f64::from(stretch.new_states)) as u32);
    }
}

/// Prunes all that a run from `centre` does not visit. Single paths would otherwise carry
/// probability far, since nothing leads off them.
async fn keep_around(region: &mut Region, centre: u32, meter: &Meter) {
    let (mut visits, mut state) = (vec![0.0; region.space.len() as usize], centre);
    for _ in 0..MAX_STEPS {
        visits[state as usize] += 1.0;
        let next = step(&region.rows, state, &mut region.random);
        state = next.filter(|&next| region.rows.has(next)).unwrap_or(centre);
        meter.spend(30).await;
    }
    region.prune(&visits, 1.0, centre);
}

/// Always goes on from the state whose atoms differ least from those of the start.
async fn go_back(
    region: &mut Region,
    from: u32,
    is_back: &dyn Fn(u32) -> bool,
    meter: &Meter,
) -> Result<(), Error> {
    let start = inventory(&region.space, 0).0;
    let (mut waiting, mut seen) = (BinaryHeap::from([(Reverse(0), from)]), FxHashSet::default());
    for _ in 0..WAY_BACK_STATES {
        let Some((_, state)) = waiting.pop().filter(|next| !is_back(next.1)) else { break };
        region.explore(state, 1e-30)?;
        for &target in region.rows.targets(state).iter().filter(|&&target| seen.insert(target)) {
            waiting.push((Reverse(distance(&inventory(&region.space, target).0, &start)), target));
        }
        meter.spend(500 + region.space.take_effort()).await;
    }
    Ok(())
}

fn distance(a: &Atoms, b: &Atoms) -> u64 {
    let excess = |more: &Atoms, less: &Atoms| {
        let extra = more.iter().map(|(atom, copies)| copies.saturating_sub(less.count(atom)));
        extra.fold(0, u64::saturating_add)
    };
    excess(a, b).saturating_add(excess(b, a))
}
