//! The stationary distribution of a large chain: Gauss–Seidel sweeps, accelerated by BiCGSTAB.

use crate::rows::Rows;
use crate::task::Meter;

const MAX_WORK: u64 = 15_000_000_000;

/// The residual, beside the solution, at which only rounding is left.
const CONVERGED: f64 = 2e-15;

/// Iterations before the search starts afresh from the true residual.
const RESTART: usize = 400;

/// The balance equations: each state's inflows, as shares of its own rate of leaving.
pub struct Balance {
    ends: Vec<usize>,
    inflows: Vec<(u32, f64)>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add(sums: &mut [f64], factor: f64, parts: &[f64]) {
    sums.iter_mut().zip(parts).for_each(|(sum, part)| *sum += factor * part);
}

impl Balance {
    /// `rows` must have no self-loops.
    pub fn new(rows: &Rows, states: usize) -> Balance {
        let sources = || 0..states as u32;
        let exits: Vec<f64> = sources().map(|from| rows.row(from).map(|to| to.1).sum()).collect();
        let mut ends = vec![0; states];
        sources().flat_map(|from| rows.targets(from)).for_each(|&to| ends[to as usize] += 1);
        // Each entry is where the state's inflows start for now, and moves on as they are filled in.
        let mut total = 0;
        ends.iter_mut().for_each(|end| total += std::mem::replace(end, total));
        let mut inflows = vec![(0, 0.0); total];
        for from in sources() {
            for (to, rate) in rows.row(from) {
                inflows[ends[to as usize]] = (from, rate / exits[to as usize]);
                ends[to as usize] += 1;
            }
        }
        Balance { ends, inflows }
    }

    /// Balances each state in turn, forward and then back.
    fn sweep(&self, weights: &mut [f64]) {
        for state in (0..weights.len()).chain((0..weights.len()).rev()) {
            let start = state.checked_sub(1).map_or(0, |before| self.ends[before]);
            let inflows = self.inflows[start..self.ends[state]].iter();
            weights[state] = inflows.map(|&(from, share)| weights[from as usize] * share).sum();
        }
    }

    /// What a sweep takes away from `weights`; nothing, for the solution.
    fn excess(&self, weights: &[f64]) -> Vec<f64> {
        let mut swept = weights.to_vec();
        self.sweep(&mut swept);
        swept.iter_mut().zip(weights).for_each(|(swept, weight)| *swept = weight - *swept);
        swept
    }

    /// The logarithms of the stationary probabilities, as far as they converge from `weights`.
    pub async fn solve(&self, mut weights: Vec<f64>, meter: &Meter) -> Vec<f64> {
        let cost = 4 * self.inflows.len() as u64 + 20 * weights.len() as u64;
        let (mut rounds, mut best) = (MAX_WORK / cost, f64::INFINITY);
        let mut stalls = 0;
        loop {
            for _ in 0..3 {
                self.sweep(&mut weights);
                let total: f64 = weights.iter().sum();
                weights.iter_mut().for_each(|weight| *weight = (*weight / total).max(0.0));
                meter.spend(cost / 2).await;
            }
            let excess = self.excess(&weights);
            let residual = (dot(&excess, &excess) / dot(&weights, &weights)).sqrt();
            stalls += u32::from(residual.is_nan() || residual > best / 2.0);
            best = best.min(residual);
            if residual <= CONVERGED || rounds == 0 || stalls > 12 {
                return weights.iter().map(|&weight| libm::log(weight)).collect();
            }
            let mut search = Search::new(excess);
            for _ in 0..RESTART.min(rounds as usize) {
                rounds -= 1;
                meter.spend(cost).await;
                if !search.improve(self, &mut weights) {
                    break;
                }
            }
        }
    }
}

/// The state of BiCGSTAB, in van der Vorst's names.
struct Search {
    r: Vec<f64>,
    shadow: Vec<f64>,
    p: Vec<f64>,
    rho: f64,
}

impl Search {
    fn new(mut r: Vec<f64>) -> Search {
        r.iter_mut().for_each(|excess| *excess = -*excess);
        Search { shadow: r.clone(), p: r.clone(), rho: dot(&r, &r), r }
    }

    /// Says whether to go on: not once it has converged or broken down.
    fn improve(&mut self, balance: &Balance, x: &mut [f64]) -> bool {
        let v = balance.excess(&self.p);
        let alpha = self.rho / dot(&self.shadow, &v);
        if !alpha.is_finite() {
            return false;
        }
        add(x, alpha, &self.p);
        add(&mut self.r, -alpha, &v);
        let t = balance.excess(&self.r);
        let omega = dot(&t, &self.r) / dot(&t, &t);
        if !omega.is_normal() {
            return false;
        }
        add(x, omega, &self.r);
        add(&mut self.r, -omega, &t);
        let rho = dot(&self.shadow, &self.r);
        let beta = rho / std::mem::replace(&mut self.rho, rho) * alpha / omega;
        add(&mut self.p, -omega, &v);
        self.p.iter_mut().zip(&self.r).for_each(|(p, r)| *p = r + beta * *p);
        beta.is_normal() && dot(&self.r, &self.r) > (CONVERGED / 4.0).powi(2) * dot(x, x)
    }
}
