//! The long run of an open chain, truncated to the states that matter.
//!
//! Each round solves the explored states, drops the least likely, and explores further where runs
//! most often touch the edge. The answer stands once the edge is negligible, no other mode is in
//! sight, and it agrees with the round before, or the edge is too remote to matter.

mod arrival;
mod equilibrium;
mod growth;
mod region;
mod round;
mod search;
mod shift;
mod walk;

use super::LongRun;
use super::components::Kind;
use super::exploration::{Exploration, NEGLIGIBLE};
use super::stationary::check_error;
use crate::task::Meter;
use crate::{Allowance, Error};
use region::Region;
use round::Round;
use shift::Shift;

/// With more than this at the edge, the likely states have not all been found yet.
const FAR: f64 = 1e-3;

/// With less than this, a round is good enough to check the next one by.
const NEAR: f64 = 1e-8;

/// Past this many states a round takes seconds, so the edge may hold up to [`NEAR_IF_LARGE`].
const LARGE: u32 = 120_000;
const NEAR_IF_LARGE: f64 = 1e-6;

/// The part by which a region in three dimensions must grow for its edge to fall by a factor of e.
const GROWTH_PER_LOG: f64 = 0.22;

/// The most that the last two rounds may differ, and the most error that is expected where the
/// last one stands unchecked.
const AGREEMENT: f64 = 1e-6;
const MAX_EXPECTED_ERROR: f64 = 1e-4;

/// A round creeps if less than `CREEPING_EDGE` is on the edge, and yet over `CREEPING_RATIO` of what
/// was. So many in a row are allowed, or one for each `STATES_PER_CREEP` of a higher limit.
const CREEPING_EDGE: f64 = 0.01;
const CREEPING_RATIO: f64 = 0.7;
const MAX_CREEPS: u32 = 6;
const STATES_PER_CREEP: u32 = 300_000;

pub async fn long_run(
    exploration: Exploration,
    allowance: Allowance,
    meter: &Meter,
) -> Result<LongRun, Error> {
    let mut region = Region::new(exploration);
    arrival::explore(&mut region, allowance, meter).await?;
    let mut earlier: Option<(Round, LongRun)> = None;
    let (mut has_searched, mut record) =
        (false, Record { setbacks: 0, optimism: 1.0, promised: None });
    let mut creeps = 0;
    loop {
        let round = Round::solve(&mut region, meter).await;
        // Where a run starts matters again once it may end up in different places.
        if round.kind(region.start) == Kind::Transient && region.is_pruned() {
            region.stop_pruning(meter).await?;
            continue;
        }
        let (lost, states) = (round.limit.lost, region.space.len());
        let stop = Stop::new(&region, region.len(), allowance);
        let found = round.limit.describe(&mut region.space, &region.rows, meter).await?;
        let shift = match &earlier {
            _ if let Some(shift) = Shift::if_remote(&found, states) => shift,
            Some(earlier) => Shift::new(earlier, &round, &found),
            None if region.is_exhausted() => Shift::from_edge(lost, states),
            None => Shift::UNKNOWN,
        };
        if lost <= stop.near {
            check_error(found.error, states)?;
            if region.is_complete() {
                return Ok(LongRun { states, complete: true, ..found });
            }
            if let Some(error) = stop.truncation_error(&round, &shift) {
                let may_search =
                    !std::mem::replace(&mut has_searched, true) && !region.is_exhausted();
                if !may_search || !search::other_modes(&mut region, &round, meter).await? {
                    return Ok(LongRun { states, error: found.error + error, ..found });
                }
                region.stop_pruning(meter).await?;
                continue;
            }
        }
        if region.is_exhausted() {
            return Err(refusal(&region, lost, &shift));
        }
        let earlier_lost = earlier.map(|earlier| earlier.0.limit.lost);
        // A walk that nothing pulls back spreads over whatever is added, and since pruning keeps
        // the region thin, the limits would end that only after hundreds of rounds.
        let is_creeping = region.anchors.is_empty()
            && (allowance.lost..CREEPING_EDGE).contains(&lost)
            && earlier_lost.is_some_and(|old| (CREEPING_RATIO * old..old).contains(&lost));
        creeps = if is_creeping { creeps + 1 } else { 0 };
        if creeps > MAX_CREEPS.max(allowance.limits.states / STATES_PER_CREEP) {
            return Err(Error::Unsettled { lost, states });
        }
        // Growth by estimates has fallen short, so the region must grow by ever more.
        record.setbacks +=
            i32::from(earlier_lost.is_some_and(|old| lost > 0.3 * old || old <= NEGLIGIBLE));
        extend(&mut region, &round, &mut record, allowance, meter).await?;
        earlier = Some((round, found));
    }
}

/// When to stop.
struct Stop {
    /// The probability on the edge below which a round may be the last.
    near: f64,
    /// Whether another round is dear or impossible, so that the last must stand unchecked.
    is_pressed: bool,
}

impl Stop {
    fn new(region: &Region, states: u32, allowance: Allowance) -> Stop {
        if region.is_exhausted() {
            Stop { near: allowance.lost, is_pressed: true }
        } else if states > LARGE && region.anchors.is_empty() {
            Stop { near: allowance.lost.min(NEAR_IF_LARGE), is_pressed: true }
        } else {
            Stop { near: NEAR, is_pressed: false }
        }
    }

    /// An estimate of it, if it is small enough to stop at.
    fn truncation_error(&self, round: &Round, shift: &Shift) -> Option<f64> {
        // The error is taken to fall as the edge does, with a margin.
        let to_come = (10.0 * shift.edge_ratio / (1.0 - shift.edge_ratio)).min(1e4);
        let (factor, allowed) = if self.is_pressed {
            (to_come.max(0.01), MAX_EXPECTED_ERROR.max(10.0 * self.near))
        } else if round.limit.lost <= NEGLIGIBLE {
            (to_come.max(1.0), AGREEMENT)
        } else {
            return None;
        };
        let error = round.doubt + factor * shift.probabilities;
        (error <= allowed && factor * shift.moments <= allowed).then_some(error)
    }
}

/// How well growth by estimates has done so far.
struct Record {
    /// The rounds in which the edge hardly fell.
    setbacks: i32,
    /// How many times more the edge has held than was estimated.
    optimism: f64,
    /// What the last growth expected to leave on the edge, unless its budget ended it.
    promised: Option<f64>,
}

/// Moves the region on to where the next round should end the search, and at most doubles it.
async fn extend(
    region: &mut Region,
    round: &Round,
    record: &mut Record,
    allowance: Allowance,
    meter: &Meter,
) -> Result<(), Error> {
    let (lost, states) = (round.limit.lost, region.space.len());
    if round.strayed > FAR && round.kind(region.start) == Kind::Transient {
        let has_settled = |state| round.kind(state) == Kind::Bottom;
        region.follow_runs(region.start, &has_settled, states / 2, meter).await?;
    }
    let expected = if lost > FAR / 100.0 { 2 * region.len() } else { region.len() };
    let near = Stop::new(region, expected, allowance).near;
    let aim = if lost > near { near / 100.0 } else { (lost / 100.0).min(NEGLIGIBLE / 30.0) };
    let shortfall = record.promised.map_or(1.0, |promised| (lost / promised).clamp(1.0, 1e3));
    record.optimism = (record.optimism * shortfall).min(1e6);
    // Between the edge of a region in two dimensions, and that of one in three.
    let threshold = aim / record.optimism / libm::pow(f64::from(region.len()), 0.7);
    if let Some(centre) = round.centre_around(region.start) {
        region.prune(&round.visits, threshold / 10.0, centre);
    }
    let most = region.len().max(states / 4);
    // Modes are weighed by the flow across the valley between them, and no estimate tells its depth.
    let is_weighing = lost <= NEAR && round.doubt > AGREEMENT;
    let part =
        if is_weighing { 1.0 } else { (0.01 * libm::pow(4.0, record.setbacks.into())).min(1.0) };
    // A large round that ends just short costs a whole one more.
    let is_large = near > NEAR && record.optimism > 100.0;
    let needed = if is_large { GROWTH_PER_LOG * libm::log(3.0 * lost / near) } else { 0.0 };
    let least = (f64::from(most) * part.max(needed).min(1.0)) as u32;
    let is_enough = growth::grow(region, &round.visits, threshold, least..most, meter).await?;
    record.promised = is_enough.then_some(aim);
    Ok(())
}

fn refusal(region: &Region, lost: f64, shift: &Shift) -> Error {
    let states = region.space.len();
    match region.anchors.last() {
        Some(&anchor) => Error::RareSwitch {
            term: region.space.excerpt(&region.space.state(anchor).term),
            states,
        },
        None if lost <= NEAR_IF_LARGE => {
            Error::Drifting { shift: shift.probabilities.max(shift.moments), states }
        }
        None => Error::Unsettled { lost, states },
    }
}
