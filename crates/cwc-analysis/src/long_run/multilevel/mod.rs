//! The stationary distribution of a large chain by multilevel aggregation (Horton and Leutenegger).
//!
//! Gauss–Seidel sweeps balance neighbouring states quickly, but are slow to move probability far,
//! or across a slow step. So neighbours are merged in pairs, again and again, and each smaller
//! chain rescales the groups that it stands for.

mod anderson;
mod level;
mod pairing;

use crate::rows::Rows;
use crate::task::Meter;
use anderson::Anderson;
use level::Level;
use pairing::Aggregation;

/// No probability falls below this, so that every state keeps a flow to be weighed by.
pub const FLOOR: f64 = 1e-200;

/// A chain this small is solved by elimination.
const SMALLEST: usize = 24;

const MAX_CYCLES: usize = 400;
const MAX_WORK: u64 = 20_000_000_000;

/// The cycle at which pairs are chosen again in any case. A guess is worst in the tails, whose
/// flows change manyfold without any drift in the probabilities.
const TAILS_SETTLED: usize = 4;

/// Cycles without a halving of the change, after which there is no hope.
const MAX_STALLED: usize = 60;

/// When an iteration may stop.
pub struct Target<'a> {
    /// A second weight for each state, or none. The change is also measured under these weights,
    /// which keeps rare states accurate where they are what matters.
    pub emphasis: &'a [f64],
    /// The change in one cycle that is small enough, given the probabilities so far.
    pub tolerance: &'a dyn Fn(&[f64]) -> f64,
}

/// The probabilities, as far as they converge from `guess`, and their change in the last cycle.
/// `rows` must be irreducible and have no self-loops.
pub async fn solve(
    rows: &Rows,
    mut guess: Vec<f64>,
    target: &Target<'_>,
    meter: &Meter,
) -> (Vec<f64>, f64) {
    let mut finest = Level::new(rows, guess.len());
    let (mut coarser, mut anderson) = (Vec::new(), Anderson::default());
    let (mut paired_at, mut best, mut stalled) = (0, f64::INFINITY, 0);
    let (mut change, mut drift) = (f64::INFINITY, f64::INFINITY);
    normalise(&mut guess);
    let cycles = (MAX_WORK / (12 * finest.cost())).clamp(20, MAX_CYCLES as u64) as usize;
    for nth in 0..cycles {
        finest.shares.clone_from(&guess);
        // Pairs follow the flows, so they are chosen anew when the flows have moved.
        if drift > 0.5 && nth >= paired_at * 3 / 2 || nth >= paired_at + 40 || nth == TAILS_SETTLED
        {
            finest.sweep(true);
            coarser = coarsen(&finest, meter).await;
            (anderson, paired_at, drift) = (Anderson::default(), nth, 0.0);
            finest.shares.clone_from(&guess);
        }
        let cost = finest.cost();
        cycle(&mut finest, &mut coarser, cost, meter).await;
        normalise(&mut finest.shares);
        change = distance(&guess, &finest.shares, target.emphasis);
        drift += change;
        (best, stalled) = if change < best / 2.0 { (change, 0) } else { (best, stalled + 1) };
        // A single small change may only mean that the first pairs were poor.
        if nth > 1 && change <= (target.tolerance)(&finest.shares) || stalled > MAX_STALLED {
            break;
        }
        anderson.extrapolate(&mut guess, &finest.shares);
        normalise(&mut guess);
        meter.spend(30 * guess.len() as u64).await;
    }
    (finest.shares, change)
}

fn normalise(shares: &mut [f64]) {
    let scale = 1.0 / shares.iter().sum::<f64>();
    shares.iter_mut().for_each(|share| *share = (*share * scale).max(FLOOR));
}

fn distance(old: &[f64], new: &[f64], emphasis: &[f64]) -> f64 {
    let gaps = || old.iter().zip(new).map(|(old, new)| (old - new).abs());
    let gap: f64 = gaps().zip(emphasis).map(|(gap, weight)| gap * weight).sum();
    let total: f64 = new.iter().zip(emphasis).map(|(share, weight)| share * weight).sum();
    gaps().sum::<f64>() + if total > 0.0 { (gap / total).min(2.0) } else { 0.0 }
}

/// Ever smaller chains, each with the way in which it merges the one before.
async fn coarsen(finest: &Level, meter: &Meter) -> Vec<(Aggregation, Level)> {
    let mut levels: Vec<(Aggregation, Level)> = Vec::new();
    loop {
        let fine = levels.last().map_or(finest, |last| &last.1);
        if fine.len() <= SMALLEST {
            return levels;
        }
        meter.spend(15 * fine.cost()).await;
        levels.push(Aggregation::new(fine));
    }
}

/// Improves the shares of `fine`. A smaller chain is visited twice where each visit then costs no
/// more than half of `allowed`.
async fn cycle(
    fine: &mut Level,
    coarser: &mut [(Aggregation, Level)],
    allowed: u64,
    meter: &Meter,
) {
    let Some(((aggregation, coarse), rest)) = coarser.split_first_mut() else {
        return fine.eliminate(meter).await;
    };
    fine.sweep(true);
    aggregation.restrict(fine, coarse);
    meter.spend(3 * fine.cost()).await;
    let visits = if !rest.is_empty() && 3 * coarse.cost() <= allowed { 2 } else { 1 };
    for _ in 0..visits {
        Box::pin(cycle(coarse, rest, allowed / visits, meter)).await;
    }
    aggregation.prolong(coarse, fine);
    fine.sweep(false);
}
