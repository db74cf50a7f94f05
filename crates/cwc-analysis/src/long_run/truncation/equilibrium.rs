//! The stationary distribution of one component of a region.

use super::NEAR;
use super::region::Region;
use crate::long_run::elimination::normalised;
use crate::long_run::multilevel::Target;
use crate::long_run::stationary::{CHEAP_DISSECTION, DEAR_DISSECTION, refine};
use crate::rows::Rows;
use crate::task::Meter;

/// Iterations need be no more exact than the truncation, within these bounds.
const TOLERANCE: (f64, f64) = (1e-11, 1e-3);

/// A state is fleeting if it is left this many times faster than is usual.
const FLEETING: f64 = 100.0;

const AROUND_ANCHOR: usize = 200;

pub const NONE: u32 = u32::MAX;

/// The stationary distribution of a component, without the transitions that leave it.
#[derive(Default)]
pub struct Equilibrium {
    pub members: Vec<u32>,
    pub shares: Vec<f64>,
    /// Those of the check with the anchors, if there was one.
    pub second_shares: Vec<f64>,
    pub visits: Vec<f64>,
    /// How often a run is in a state with such transitions, and the sum of their visits.
    pub edge: f64,
    pub edge_visits: f64,
    /// The positions of those states among the members.
    pub on_edge: Vec<usize>,
    pub error: f64,
    pub doubt: f64,
}

impl Equilibrium {
    /// `places` gives the position of each of `members`, and of no other state.
    pub async fn new(
        region: &Region,
        members: Vec<u32>,
        places: &[u32],
        meter: &Meter,
    ) -> Equilibrium {
        let rows = &region.rows;
        let is_outside = |state: u32| places[state as usize] == NONE;
        let (mut within, mut leaks, mut stays) = (Rows::default(), Vec::new(), Vec::new());
        for (from, &state) in (0..).zip(&members) {
            let outside = rows.exits(state).filter(|exit| is_outside(exit.0));
            leaks.push(outside.map(|exit| exit.1).sum::<f64>());
            let inside = rows.exits(state).filter(|exit| !is_outside(exit.0));
            within.set_transitions(from, &mut inside.map(|(to, rate)| (places[to as usize], rate)));
            stays.push(1.0 / rows.exit_rate(state));
            meter.spend(100).await;
        }
        let on_edge: Vec<_> = (0..members.len()).filter(|&at| leaks[at] > 0.0).collect();
        if members.len() == 1 {
            let (shares, edge) = (vec![1.0], on_edge.len() as f64);
            return Equilibrium {
                members,
                visits: shares.clone(),
                shares,
                edge,
                edge_visits: edge,
                on_edge,
                ..Self::default()
            };
        }
        // A fleeting state has little probability, however many runs pass through it.
        let usual = |shares: &[f64]| -> f64 {
            shares.iter().zip(&stays).map(|(share, stay)| share * stay).sum()
        };
        let visits = |shares: &[f64]| -> Vec<f64> {
            let usual = usual(shares);
            shares.iter().zip(&stays).map(|(share, stay)| share * (usual / stay).max(1.0)).collect()
        };
        let to_edge = |from: usize| -> f64 {
            let row = within.row(from as u32).filter(|link| leaks[link.0 as usize] > 0.0);
            row.map(|link| link.1).sum()
        };
        let inner = (0..members.len()).filter(|&at| leaks[at] == 0.0);
        let entries: Vec<_> = inner.map(|at| (at, to_edge(at))).filter(|it| it.1 > 0.0).collect();
        // A run that cannot leave slides along the edge. Through fleeting states that counts once.
        let edge = |shares: &[f64]| -> f64 {
            let usual = usual(shares);
            let held =
                on_edge.iter().map(|&at| shares[at] * (usual / stays[at]).clamp(1.0, FLEETING));
            let entering = entries.iter().map(|&(at, rate)| shares[at] * rate);
            held.sum::<f64>().max(usual * entering.sum::<f64>())
        };
        let anchors = region.anchors.iter().map(|&anchor| places[anchor as usize]);
        let anchors: Vec<_> = anchors.filter(|&place| place != NONE).collect();
        let target = Target { emphasis: &[], tolerance: &|shares| tolerance(edge(shares)) };
        let guess = members.iter().map(|&state| region.guesses[state as usize]).collect();
        let (logs, error) = refine(&within, guess, &target, dissection_work(region), meter).await;
        let shares = normalised(&logs).0;
        let mut found = Equilibrium { visits: visits(&shares), shares, error, ..Self::default() };
        found.edge = edge(&found.shares);
        found.edge_visits = on_edge.iter().map(|&at| found.visits[at]).sum();
        if found.edge <= NEAR && !anchors.is_empty() {
            // What leaves the region may come back in another mode, and must not tip the balance.
            let outflow: f64 =
                found.shares.iter().zip(&leaks).map(|(share, leak)| share * leak).sum();
            let from = likeliest(&found.shares) as u32;
            let rate = outflow / found.shares[from as usize];
            let mut row: Vec<_> = within.row(from).collect();
            row.extend(anchors.iter().filter(|&&to| to != from).map(|&to| (to, rate)));
            within.set_transitions(from, &mut row.into_iter());
            let target = Target { tolerance: &|_| TOLERANCE.0 * 100.0, ..target };
            let guess = spread_to(&anchors, &within, &found.shares);
            let (logs, error) =
                refine(&within, guess, &target, dissection_work(region), meter).await;
            let other = normalised(&logs).0;
            found.doubt =
                other.iter().zip(&found.shares).fold(error, |sum, (a, b)| sum + (a - b).abs());
            for (own, other) in found.visits.iter_mut().zip(visits(&other)) {
                *own = own.max(other);
            }
            found.second_shares = other;
        }
        if found.edge > NEAR && !anchors.is_empty() {
            found.doubt = 1.0;
        }
        Equilibrium { members, on_edge, ..found }
    }
}

/// `shares`, with the states around each anchor as likely as any. An iteration that starts so must
/// take a mode away, where it might never notice one that is missing.
fn spread_to(anchors: &[u32], rows: &Rows, shares: &[f64]) -> Vec<f64> {
    let (mut guess, most) = (shares.to_vec(), shares[likeliest(shares)]);
    for &anchor in anchors {
        let near = breadth_first(rows, anchor, &|_| true, &mut vec![NONE; shares.len()]);
        near.iter().take(AROUND_ANCHOR).for_each(|&state| guess[state as usize] = most);
    }
    guess
}

/// Iteration is slow to weigh modes across a deep valley.
pub fn dissection_work(region: &Region) -> u64 {
    if region.anchors.is_empty() { CHEAP_DISSECTION } else { DEAR_DISSECTION }
}

pub fn tolerance(lost: f64) -> f64 {
    (if lost > 1e-5 { lost } else { lost / 4.0 }).max(TOLERANCE.0).min(TOLERANCE.1)
}

pub fn likeliest(shares: &[f64]) -> usize {
    (0..shares.len()).fold(0, |best, at| if shares[at] > shares[best] { at } else { best })
}

/// The members that `first` leads to, in an order that keeps neighbours close. Notes their places.
pub fn breadth_first(
    rows: &Rows,
    first: u32,
    is_member: &dyn Fn(u32) -> bool,
    places: &mut [u32],
) -> Vec<u32> {
    let (mut order, mut done) = (vec![first], 0);
    places[first as usize] = 0;
    while let Some(&state) = order.get(done) {
        for &target in rows.targets(state) {
            if places[target as usize] == NONE && is_member(target) {
                places[target as usize] = order.len() as u32;
                order.push(target);
            }
        }
        done += 1;
    }
    order
}
