//! Clopper and Pearson's interval, which covers the truth at least as often as it claims.

/// The chance of missing on each side, for 95% in all.
const TAIL: f64 = 0.025;

/// The probability of `successes` or more in `runs`, for a `p` below their share.
fn at_least(successes: u64, runs: u64, p: f64) -> f64 {
    let (k, n) = (successes as f64, runs as f64);
    let ways = libm::lgamma(n + 1.0) - libm::lgamma(k + 1.0) - libm::lgamma(n - k + 1.0);
    let mut term = libm::exp(ways + k * libm::log(p) + (n - k) * libm::log1p(-p));
    let mut sum = 0.0;
    for more in successes..=runs {
        sum += term;
        term *= (runs - more) as f64 / (more + 1) as f64 * p / (1.0 - p);
        if term <= 1e-14 * sum {
            break;
        }
    }
    sum
}

/// The least probability that makes so many successes plausible.
pub fn lower_bound(successes: u64, runs: u64) -> f64 {
    if successes == 0 {
        return 0.0;
    }
    let (mut low, mut high) = (0.0, successes as f64 / runs as f64);
    for _ in 0..45 {
        let middle = (low + high) / 2.0;
        *(if at_least(successes, runs, middle) < TAIL { &mut low } else { &mut high }) = middle;
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_closed_forms_at_the_ends() {
        for runs in [1, 10, 1000, 1_000_000] {
            let root = 1.0 / runs as f64;
            assert!((lower_bound(runs, runs) - TAIL.powf(root)).abs() < 1e-9);
            assert!((lower_bound(1, runs) - (1.0 - (1.0 - TAIL).powf(root))).abs() < 1e-9);
        }
    }

    #[test]
    fn covers_every_probability_at_least_95_times_in_100() {
        let runs = 40;
        let lower: Vec<_> = (0..=runs).map(|successes| lower_bound(successes, runs)).collect();
        for p in (1..200).map(|step| f64::from(step) / 200.0) {
            let covers = |&k: &u64| lower[k as usize] <= p && p <= 1.0 - lower[(runs - k) as usize];
            let chance = |k: u64| {
                cwc_core::binomial(runs, k) * p.powi(k as i32) * (1.0 - p).powi((runs - k) as i32)
            };
            let coverage: f64 = (0..=runs).filter(covers).map(chance).sum();
            assert!((0.95..0.9999).contains(&coverage), "{coverage} at {p}");
        }
    }
}
