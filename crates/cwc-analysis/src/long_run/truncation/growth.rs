//! Exploring past the edge of a region, where it is visited most.
//!
//! The visits of a new state are estimated from what flows into it. Errors would compound from
//! layer to layer, so the new states are balanced with one another every so often.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::region::Region;
use crate::Error;
use crate::task::Meter;

/// The part of the flow to unexplored states that is taken not to come back.
const ESCAPING: f64 = 0.5;

/// An estimate falls outward, unless the flow that is known already holds it up.
const MAX_FACTOR: f64 = 0.95;

/// A state that is left this many times faster than it is entered has a fast partner.
const STIFF: f64 = 100.0;

/// The fewest new states between two balancings.
const LEAST_BATCH: usize = 500;
const SWEEPS: usize = 6;

/// Growth may end with one in so many of the new states not yet balanced.
const RECENT: usize = 20;

const FLOOR: f64 = 1e-200;

/// How closely growth follows its estimates.
#[derive(Clone, Copy, Default)]
struct Care {
    /// The low bits of a number of visits that make no difference to the order.
    ignored_bits: u32,
    /// The states that are open to change, over the new ones between two balancings.
    batches: usize,
}

/// Visits within a factor of 16 count as equal, and the oldest state goes first. Neighbours then
/// get close numbers, which keeps every later pass in the processor's cache.
const AROUND_A_MODE: Care = Care { ignored_bits: 54, batches: 1 };

/// The way through a valley is narrow, and easily missed.
const BETWEEN_MODES: Care = Care { ignored_bits: 32, batches: 4 };

/// Explores the targets of the most visited states on the edge, until none is expected to have
/// more than `threshold` visits, and within `budget` new states. Says whether that was reached.
pub async fn grow(
    region: &mut Region,
    visits: &[f64],
    threshold: f64,
    budget: Range<u32>,
    meter: &Meter,
) -> Result<bool, Error> {
    let care = if region.anchors.is_empty() { AROUND_A_MODE } else { BETWEEN_MODES };
    let mut front = Front {
        visits: visits.to_vec(),
        threshold: threshold.max(1e-250),
        care,
        ..Front::default()
    };
    for state in 0..visits.len() as u32 {
        front.add(region, state);
        meter.spend(30).await;
    }
    front.loosen_edge(region);
    let (old, mut balanced) = (front.loose.len(), 0);
    while let Some(&(band, Reverse(state))) = front.edge.peek() {
        let added = front.loose.len() - old;
        let is_enough = added > budget.start as usize && band < front.band(front.threshold);
        if region.is_full || added >= budget.end as usize {
            return Ok(false);
        } else if is_enough && added <= balanced + balanced / RECENT {
            break;
        } else if is_enough || added > balanced + LEAST_BATCH + (old + balanced) / care.batches {
            front.balance(region, meter).await;
            balanced = added;
            continue;
        }
        front.edge.pop();
        for at in 0..region.rows.targets(state).len() {
            let target = region.rows.targets(state)[at];
            if region.explore(target, 0.0)? {
                front.estimate(region, target, state);
            }
        }
        meter.report(region.space.len(), None);
        meter.spend(300 + region.space.take_effort()).await;
    }
    Ok(true)
}

/// A guess that an iteration can start from, even for a dead end or after an overflow.
fn bounded(guess: f64) -> f64 {
    if guess > FLOOR { guess.min(1.0) } else { FLOOR }
}

#[derive(Default)]
struct Front {
    /// Each state on the edge, after the band of its visits.
    edge: BinaryHeap<(u32, Reverse<u32>)>,
    threshold: f64,
    care: Care,
    /// For each state: its visits, and those that explored states pass on to it.
    visits: Vec<f64>,
    inflows: Vec<f64>,
    loose: Vec<Loose>,
}

/// A state whose visits are open to change.
#[derive(Clone, Copy)]
struct Loose {
    state: u32,
    exit_rate: f64,
    has_fast_partner: bool,
}

impl Front {
    /// Ascends with the visits. One band begins exactly at the threshold.
    fn band(&self, visits: f64) -> u32 {
        ((2.0 * visits.max(0.0) / self.threshold).to_bits() >> self.care.ignored_bits) as u32
    }

    /// Passes on the visits of an explored state, and notes it if it is on the edge.
    fn add(&mut self, region: &Region, state: u32) {
        self.inflows.resize(region.space.len() as usize, 0.0);
        let visits = self.visits[state as usize].max(0.0);
        let (time, mut is_on_edge) = (visits / region.rows.exit_rate(state), false);
        for (target, rate) in region.rows.exits(state) {
            self.inflows[target as usize] += time * rate;
            is_on_edge |= !region.rows.has(target);
        }
        if is_on_edge {
            self.edge.push((self.band(visits), Reverse(state)));
        }
    }

    /// Has the states on the edge balanced too. Runs that could not leave have piled up in them.
    fn loosen_edge(&mut self, region: &Region) {
        let states = self.edge.iter().map(|entry| entry.1.0);
        self.loose.extend(states.map(|state| Loose {
            state,
            exit_rate: region.rows.exit_rate(state),
            has_fast_partner: self.visits[state as usize] > STIFF * self.inflows[state as usize],
        }));
        self.loose.sort_unstable_by_key(|loose| loose.state);
    }

    /// Adds a new state, with its visits and its guess in proportion to those of `neighbour`.
    fn estimate(&mut self, region: &mut Region, state: u32, neighbour: u32) {
        let (visits, pace) =
            (self.visits[neighbour as usize].max(FLOOR), region.rows.exit_rate(neighbour));
        let (inflow, exit_rate) = (self.inflows[state as usize], region.rows.exit_rate(state));
        let has_fast_partner = exit_rate > STIFF * pace * inflow / visits;
        let loose = Loose { state, exit_rate, has_fast_partner };
        let balanced = (inflow * loose.returns(region)).min(MAX_FACTOR * visits);
        let own = balanced.max(inflow.min(visits)).max(FLOOR);
        let guess = region.guesses[neighbour as usize] * (own / visits) * (pace / exit_rate);
        region.guesses[state as usize] = bounded(guess);
        self.visits.resize(region.space.len() as usize, 0.0);
        self.visits[state as usize] = own;
        self.loose.push(loose);
        self.add(region, state);
    }

    /// The places of the loose states, each before those that it leads to unless they lead back.
    fn downstream(&self, region: &Region) -> Vec<u32> {
        let mut unseen = vec![None; region.space.len() as usize];
        (0..).zip(&self.loose).for_each(|(at, loose)| unseen[loose.state as usize] = Some(at));
        let (mut finished, mut path) = (Vec::new(), Vec::new());
        for root in &self.loose {
            let mut next = Some(root.state);
            loop {
                if let Some(state) = next {
                    let found = unseen[state as usize].take();
                    path.extend(found.map(|at| (at, region.rows.targets(state).iter())));
                } else {
                    finished.extend(path.pop().map(|done| done.0));
                }
                let Some((_, targets)) = path.last_mut() else { break };
                next = targets.next().copied();
            }
        }
        finished.reverse();
        finished
    }

    /// Gauss–Seidel sweeps over the loose states: from the oldest outward, and once downstream, which
    /// carries a flow in one direction all the way.
    async fn balance(&mut self, region: &mut Region, meter: &Meter) {
        let returns: Vec<_> = self.loose.iter().map(|loose| loose.returns(region)).collect();
        let before: Vec<_> =
            self.loose.iter().map(|loose| self.visits[loose.state as usize].max(FLOOR)).collect();
        let downstream = self.downstream(region);
        for sweep in 0..SWEEPS {
            for (nth, &next) in downstream.iter().enumerate() {
                let at = if sweep == 1 { next as usize } else { nth };
                let (Loose { state, exit_rate, .. }, returns) = (self.loose[at], returns[at]);
                let visits = (self.inflows[state as usize] * returns).max(FLOOR);
                let time = (visits - std::mem::replace(&mut self.visits[state as usize], visits))
                    / exit_rate;
                for (target, rate) in region.rows.exits(state) {
                    self.inflows[target as usize] += time * rate;
                }
            }
            meter.spend(40 * self.loose.len() as u64).await;
        }
        for (loose, before) in self.loose.iter().zip(before) {
            let guess = &mut region.guesses[loose.state as usize];
            *guess = bounded(*guess * (self.visits[loose.state as usize] / before));
        }
        let mut edge = std::mem::take(&mut self.edge).into_vec();
        edge.retain(|entry| region.rows.targets(entry.1.0).iter().any(|&to| !region.rows.has(to)));
        edge.iter_mut().for_each(|entry| entry.0 = self.band(self.visits[entry.1.0 as usize]));
        self.edge = edge.into();
    }
}

impl Loose {
    /// Its visits for each one from an explored state, since runs also come back from the others.
    fn returns(&self, region: &Region) -> f64 {
        let inward = region.rows.exits(self.state).filter(|exit| region.rows.has(exit.0));
        let back: f64 = inward.map(|exit| exit.1).sum();
        if back == 0.0 {
            return 1.0;
        }
        let outward = self.exit_rate - back;
        // What goes to a fast partner comes back.
        self.exit_rate
            / (back + ESCAPING * if self.has_fast_partner { back.min(outward) } else { outward })
    }
}
