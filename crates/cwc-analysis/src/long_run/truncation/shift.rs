//! How far the answer has moved from one round to the next.

use super::round::Round;
use crate::long_run::LongRun;
use crate::long_run::exploration::NEGLIGIBLE;
use crate::moments::{Distribution, Spread};

const REMOTE: f64 = 1e-25;

pub struct Shift {
    /// Summed over all states.
    pub probabilities: f64,
    /// The largest in a mean and a deviation, beside the size of the observable. A heavy tail
    /// moves these long after it has ceased to move the probabilities.
    pub moments: f64,
    /// The probability on the edge, beside what it was.
    pub edge_ratio: f64,
}

impl Shift {
    pub const UNKNOWN: Shift = Shift { probabilities: 2.0, moments: 0.0, edge_ratio: 1.0 };

    /// For an only round: as if as many states again were as likely as the whole edge.
    pub fn from_edge(lost: f64, states: u32) -> Shift {
        Shift { probabilities: lost * f64::from(states), moments: 0.0, edge_ratio: 0.1 }
    }

    /// The same for an edge so remote that it needs no second round, even if it all had the most
    /// extreme value of each observable.
    pub fn if_remote(found: &LongRun, states: u32) -> Option<Shift> {
        let shift = Shift::from_edge(found.lost, states);
        let is_safe = |(spread, values): &(Spread, Distribution)| {
            let extreme = values.iter().fold(0.0, |most, value| value.0.abs().max(most));
            let reach = extreme / (spread.mean.abs() + spread.deviation).max(1.0);
            shift.probabilities * reach * reach <= NEGLIGIBLE
        };
        (found.lost <= REMOTE && found.observables.iter().flatten().all(is_safe)).then_some(shift)
    }

    pub fn new((old_round, old): &(Round, LongRun), round: &Round, found: &LongRun) -> Shift {
        let mut gaps = vec![0.0_f64; round.visits.len()];
        round.limit.masses.iter().for_each(|&(state, mass)| gaps[state as usize] += mass);
        old_round.limit.masses.iter().for_each(|&(state, mass)| gaps[state as usize] -= mass);
        let pairs = old.observables.iter().flatten().zip(found.observables.iter().flatten());
        let shifts = pairs.map(|((old, _), (new, _))| {
            let shift = (old.mean - new.mean).abs() + (old.deviation - new.deviation).abs();
            shift / (new.mean.abs() + new.deviation).max(1.0)
        });
        Shift {
            probabilities: gaps.iter().map(|gap| gap.abs()).sum(),
            // `max` passes over an observable that is not a number.
            moments: shifts.fold(0.0, f64::max),
            edge_ratio: if found.lost > 0.0 { (found.lost / old.lost).min(1.0) } else { 0.0 },
        }
    }
}
