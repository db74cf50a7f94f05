//! Looking for a second mode, or a dead end, beyond the likely states.
//!
//! Probability alone never leads across a deep valley. So a run is pushed away from a mode by
//! firing one rule more often than all others together, and then left alone to see if it comes back.

use rustc_hash::FxHashSet;

use super::region::Region;
use super::round::Round;
use super::walk::Walk;
use crate::Error;
use crate::long_run::openness::inventory;
use crate::moments::order_by;
use crate::task::Meter;

/// The fates that are searched from, and for each the pushes and the modes that are noted.
const MAX_FATES: usize = 3;
const MAX_PUSHES: usize = 60;
const MAX_ANCHORS: usize = 6;

/// A push fires its rule twice for each copy of the commonest atom, and this many times more.
const MIN_FIRINGS: u64 = 800;
const MAX_COPIES: u64 = 10_000;

/// The steps of a run that marks out a mode, and of one that may yet come back to it.
const MARKING_STEPS: usize = 30_000;
const RETURN_STEPS: usize = 1_000_000;

/// Which rules are fast depends on where the run is.
const SOFTENING_PERIOD: usize = 20_000;

/// The states that one push may pass.
const MAX_PATH: usize = 250_000;

/// A run that the limits stop within so many states has had no chance to come back.
const MIN_PATH: usize = 10_000;

/// Adds to the region each path that does not come back, with an anchor at its end, and says
/// whether there was one.
pub async fn other_modes(region: &mut Region, round: &Round, meter: &Meter) -> Result<bool, Error> {
    let fates = &round.limit.fates;
    let order = order_by(&mut fates.iter().map(|fate| -fate.probability));
    let moving = order.iter().map(|&at| fates[at]).filter(|fate| fate.states > 1);
    for fate in moving.take(MAX_FATES) {
        let modes = modes_from(region, fate.likeliest, meter).await?;
        if modes.len() > 1 {
            region.anchors.extend(modes);
        }
    }
    Ok(!region.anchors.is_empty())
}

/// `first`, and a state of each other mode that pushes lead to from there.
async fn modes_from(region: &mut Region, first: u32, meter: &Meter) -> Result<Vec<u32>, Error> {
    let (mut modes, mut known) = (vec![first], FxHashSet::default());
    mark(region, first, &mut known, meter).await?;
    let rules = region.space.model.rules.len();
    for nth in 0..MAX_PUSHES {
        let Some(&mode) = modes.get(nth / rules).filter(|_| modes.len() < MAX_ANCHORS) else {
            break;
        };
        let (numbered, mut walk) = (region.space.len(), Walk::new(region, mode));
        push(region, &mut walk, (nth % rules) as u32, meter).await?;
        if !stays_away(region, &mut walk, &known, meter).await? {
            region.space.forget_from(numbered);
            continue;
        }
        for &state in walk.path.iter().chain([&walk.state]) {
            region.explore(state, 1e-30)?;
            meter.spend(region.space.take_effort()).await;
        }
        mark(region, walk.state, &mut known, meter).await?;
        modes.push(walk.state);
    }
    Ok(modes)
}

/// Adds the states that a run from `state` passes.
async fn mark(
    region: &mut Region,
    state: u32,
    known: &mut FxHashSet<u32>,
    meter: &Meter,
) -> Result<(), Error> {
    let mut walk = Walk::new(region, state);
    walk.soften(region, meter).await?;
    for _ in 0..MARKING_STEPS {
        walk.step(region)?;
        meter.spend(40 + region.space.take_effort()).await;
    }
    known.extend(walk.path);
    Ok(())
}

async fn push(region: &mut Region, walk: &mut Walk, rule: u32, meter: &Meter) -> Result<(), Error> {
    let (atoms, compartments) = inventory(&region.space, walk.state);
    let copies = atoms.iter().fold(compartments, |most, entry| most.max(entry.1));
    for nth in 0..MIN_FIRINGS + 2 * copies.min(MAX_COPIES) {
        walk.force(region, rule)?;
        if nth % 3 == 0 {
            walk.step(region)?;
        }
        meter.spend(region.space.take_effort()).await;
    }
    Ok(())
}

/// Whether a walk that is left alone keeps clear of the `known` states.
async fn stays_away(
    region: &mut Region,
    walk: &mut Walk,
    known: &FxHashSet<u32>,
    meter: &Meter,
) -> Result<bool, Error> {
    let pushed = walk.path.len();
    for taken in 0..RETURN_STEPS {
        if taken % SOFTENING_PERIOD == 0 {
            walk.soften(region, meter).await?;
        }
        if known.contains(&walk.state) {
            return Ok(false);
        }
        if walk.path.len() > MAX_PATH || !walk.step(region)? {
            break;
        }
        meter.spend(40 + region.space.take_effort()).await;
    }
    Ok(!walk.is_cut || walk.path.len() - pushed > MIN_PATH)
}
