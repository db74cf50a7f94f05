//! Whether a chain that is too large for a first look is worth exploring whole.

use std::collections::BinaryHeap;

use cwc_core::{Atoms, Leaf, events};

use super::exploration::Exploration;
use crate::explore::BreadthFirst;
use crate::space::Space;
use crate::task::Meter;
use crate::{Error, Limits};

/// So many of the first states, and of the others, are compared with so many of their ancestors.
const SAMPLES: u32 = 100;
const ANCESTORS: usize = 200;

/// How far to look for the end of a chain whose growth a rate or an event may cap.
const MAX_CAPPED_STATES: u32 = 400_000;

/// The states that a climb may try for each atom that it is to gain, and in all.
const TRIES_PER_GAIN: u64 = 4;
const MAX_TRIES: u64 = 40_000;

/// Whether the chain looks infinite. A wrong guess costs time, but not accuracy.
pub async fn is_open(
    exploration: &Exploration,
    limits: Limits,
    meter: &Meter,
) -> Result<bool, Error> {
    if !can_gain(exploration) {
        return Ok(false);
    }
    let model = &exploration.space.model;
    let mut leaves = model.rules.iter().flat_map(|rule| rule.rate.expr.leaves());
    let reads_counts = leaves.any(|leaf| !matches!(leaf, Leaf::Param(_)));
    if !reads_counts && events::conditions(model).next().is_none() {
        return Ok(true);
    }
    let states = limits.states.min(MAX_CAPPED_STATES);
    let limits = Limits { states, effort: limits.effort / 20, ..limits };
    if climbs_far(exploration, limits, meter).await? {
        return Ok(true);
    }
    let mut space = Space::timeless(model.clone(), limits)?;
    let summary = BreadthFirst::default().finish(&mut space, meter, &mut |_, _, _| {}).await?;
    Ok(summary.cut.is_some())
}

/// Whether a term can grow so large that a chain as wide as the explored one would pass the limit
/// several times on the way. That is much quicker to show than to count its states.
async fn climbs_far(
    Exploration { space: explored, verdicts, .. }: &Exploration,
    limits: Limits,
    meter: &Meter,
) -> Result<bool, Error> {
    let size = |space: &Space, state: u32| {
        let (atoms, compartments) = inventory(space, state);
        atoms.iter().fold(compartments, |sum, (_, copies)| sum.saturating_add(copies))
    };
    let width = (u64::from(explored.len()) - verdicts.len() as u64).max(1);
    let gain = 4 * u64::from(limits.states) / width;
    let goal = size(explored, explored.len() - 1).saturating_add(gain);
    let mut space = Space::timeless(explored.model.clone(), limits)?;
    let (mut waiting, mut edges) = (BinaryHeap::from([(size(&space, 0), 0)]), Vec::new());
    for _ in 0..(1_000 + TRIES_PER_GAIN * gain).min(MAX_TRIES) {
        let Some((reached, state)) = waiting.pop() else { break };
        let known = space.len();
        if reached >= goal || space.expand(state, &mut edges)?.is_some() {
            return Ok(reached >= goal);
        }
        waiting.extend((known..space.len()).map(|new| (size(&space, new), new)));
        meter.spend(500 + space.take_effort()).await;
    }
    Ok(false)
}

/// Whether some steps add to a term and take nothing from it, so that they might be repeated.
fn can_gain(Exploration { space, rows, .. }: &Exploration) -> bool {
    let mut parents = vec![0; space.len() as usize];
    for state in (0..space.len()).rev() {
        rows.targets(state).iter().for_each(|&target| parents[target as usize] = state);
    }
    let parent = |&state: &u32| (state > 0).then(|| parents[state as usize]);
    let later = (SAMPLES..space.len()).step_by(1 + (space.len() / SAMPLES) as usize);
    (0..SAMPLES.min(space.len())).chain(later).any(|state| {
        let later = inventory(space, state);
        std::iter::successors(parent(&state), parent).take(ANCESTORS).any(|ancestor| {
            let earlier = inventory(space, ancestor);
            let is_kept = |(atom, copies)| later.0.count(atom) >= copies;
            earlier != later && earlier.1 <= later.1 && earlier.0.iter().all(is_kept)
        })
    })
}

/// The atoms of a state, wherever they are, and its number of compartments.
pub fn inventory(space: &Space, state: u32) -> (Atoms, u64) {
    let term = space.state(state).term;
    let (mut atoms, mut compartments) = (term.atoms.clone(), 0_u64);
    for (id, copies) in space.store.census(&term) {
        atoms.add_all(&space.store[id].wrap, copies);
        atoms.add_all(&space.store[id].content.atoms, copies);
        compartments = compartments.saturating_add(copies);
    }
    (atoms, compartments)
}
