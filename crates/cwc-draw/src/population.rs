//! The values of a quantity over many compartments, and the bins that they are counted in.

use serde::{Deserialize, Serialize};

use crate::outline::mix;
use crate::plot::round_step;

/// Larger values are counted as this, so that the differences between them stay finite.
const HUGE: f64 = 1e300;
/// The part of a bin by which 0.3 may fall short of 3 × 0.1.
const ROUNDING: f64 = 1e-9;

/// The values of some compartments, or of an even sample of them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Census {
    /// In the order of the term.
    pub values: Vec<f64>,
    /// How many they stand for.
    pub compartments: u64,
}

/// At most `most` positions below `len`, one from each of so many equal stretches. Where in its
/// stretch varies, or a pattern in the term could hide half of it.
pub(crate) fn sampled(len: usize, most: usize) -> impl Iterator<Item = usize> {
    let (len, taken) = (len as u64, len.min(most) as u64);
    (0..taken).map(move |at| {
        let (from, to) = (at * len / taken, (at + 1) * len / taken);
        (from + mix(at) % (to - from)) as usize
    })
}

impl Census {
    /// Of the compartments that have a value, keeping at `most` so many.
    pub fn of(values: &[Option<f64>], most: usize) -> Census {
        let all: Vec<f64> = values.iter().flatten().copied().collect();
        let values = sampled(all.len(), most).map(|at| all[at]).collect();
        Census { values, compartments: all.len() as u64 }
    }

    /// Those that have a place on an axis.
    pub(crate) fn finite(&self) -> impl Iterator<Item = f64> {
        self.values.iter().filter(|value| value.is_finite()).map(|value| value.clamp(-HUGE, HUGE))
    }

    /// The compartments that one value stands for.
    pub(crate) fn weight(&self) -> f64 {
        self.compartments as f64 / self.values.len().max(1) as f64
    }
}

/// What has been seen of a quantity. It only grows, so the bins that it gives seldom change.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spread {
    least: f64,
    most: f64,
    /// The greatest common divisor, if all values are whole.
    divisor: Option<u64>,
    /// The most at one time.
    compartments: u64,
}

impl Default for Spread {
    fn default() -> Self {
        Spread { least: f64::INFINITY, most: f64::NEG_INFINITY, divisor: Some(0), compartments: 0 }
    }
}

fn common_divisor(mut a: u64, mut b: u64) -> u64 {
    while b > 0 {
        (a, b) = (b, a % b);
    }
    a
}

impl Spread {
    /// Widened to hold a census.
    pub fn with(self, census: &Census) -> Spread {
        census.finite().fold(self, |spread, value| {
            let is_whole = value == value.trunc() && value.abs() < 9e15;
            let (divisor, compartments) =
                (is_whole.then_some(value.abs() as u64), census.compartments);
            spread.joined(Spread { least: value, most: value, divisor, compartments })
        })
    }

    /// What both have seen.
    pub fn joined(self, other: Spread) -> Spread {
        Spread {
            least: self.least.min(other.least),
            most: self.most.max(other.most),
            divisor: self.divisor.zip(other.divisor).map(|(a, b)| common_divisor(a, b)),
            compartments: self.compartments.max(other.compartments),
        }
    }

    /// Bins of a round width between round ends, and more of them for more compartments.
    pub fn bins(self) -> Bins {
        let (least, most) =
            if self.least <= self.most { (self.least, self.most) } else { (0.0, 0.0) };
        // Zero is left out only where it would squeeze the values into a corner.
        let is_far = most > least && most - least < 0.25 * least.abs().min(most.abs());
        let (least, most) = if is_far { (least, most) } else { (least.min(0.0), most.max(0.0)) };
        // Values that come in tens must not fall into every other bin.
        let grain = self.divisor.map(|divisor| divisor as f64).map(|divisor| {
            if divisor > 0.0 && self.most - self.least >= 3.0 * divisor { divisor } else { 1.0 }
        });
        let unit = grain.unwrap_or(1.0);
        let finest = if grain.is_some() { 4.0 } else { (1e-12 * most.abs()).max(1.0 / HUGE) };
        let (least, span) = (least / unit, ((most - least) / unit).max(finest));
        let wanted = match self.compartments {
            ..50 => 20.0,
            50..2000 => 40.0,
            _ => 80.0,
        };
        let stride = round_step(span / 4.0);
        let (from, to) = ((least / stride).floor(), ((least + span) / stride - ROUNDING).ceil());
        let width = round_step((to - from) * stride / wanted).max(f64::from(grain.is_some() as u8));
        let first = (from * stride / width + ROUNDING).floor();
        // The upper end has a bin of its own if it is a value that many can have.
        let count = (to * stride / width - first - ROUNDING).ceil() as usize;
        let count = count + usize::from(grain.is_some());
        Bins { from: first * width * unit, width: width * unit, count: count.max(1), grain }
    }
}

/// Stretches of equal width, each from its lower edge up to, not including, its upper one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bins {
    from: f64,
    width: f64,
    pub(crate) count: usize,
    /// What all values are multiples of, if they are whole.
    pub(crate) grain: Option<f64>,
}

impl Bins {
    /// The compartments in each.
    pub fn tally(&self, census: &Census) -> Vec<f64> {
        let mut counts = vec![0.0; self.count];
        for value in census.finite() {
            let bin = ((value - self.from) / self.width + ROUNDING) as usize;
            counts[bin.min(self.count - 1)] += 1.0;
        }
        counts.iter().map(|count| count * census.weight()).collect()
    }

    /// The least value of a bin, and the most if they are whole, or else its upper edge.
    pub(crate) fn values(&self, bin: usize) -> (f64, f64) {
        let from = self.from + bin as f64 * self.width;
        (from, from + self.width - self.grain.unwrap_or(0.0))
    }

    /// Where a bin begins on an axis. A whole number lies in the middle of its stretch.
    pub(crate) fn edge(&self, bin: usize) -> f64 {
        self.values(bin).0 - self.grain.unwrap_or(0.0) / 2.0
    }

    /// The round ends, between which colours are spread.
    pub fn range(&self) -> (f64, f64) {
        (self.from, self.values(self.count - usize::from(self.grain.is_some())).0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn census(values: impl IntoIterator<Item = f64>) -> Census {
        Census::of(&values.into_iter().map(Some).collect::<Vec<_>>(), 10_000)
    }

    fn binned(census: &Census) -> (Bins, Vec<f64>) {
        let bins = Spread::default().with(census).bins();
        (bins, bins.tally(census))
    }

    #[test]
    fn small_counts_get_a_bin_each() {
        let (bins, counts) = binned(&census([0.0, 1.0, 1.0, 4.0]));
        assert_eq!((counts, bins.edge(0)), (vec![1.0, 2.0, 0.0, 0.0, 1.0], -0.5));
    }

    #[test]
    fn evenly_spread_values_give_even_bars() {
        let tens = census((0..3000).map(|at| f64::from(at % 30 * 10)));
        let tenths = census((0..3000).map(|at| f64::from(at % 60) * 0.1));
        let whole = census((0..3000).map(|at| f64::from(at % 300)));
        for census in [tens, tenths, whole] {
            let counts = binned(&census).1;
            let used = &counts[..=counts.iter().rposition(|&count| count > 0.0).unwrap()];
            assert!(used.len() >= 30 && used.iter().all(|&count| count == used[0]), "{used:?}");
        }
    }

    #[test]
    fn every_finite_value_is_in_the_bin_that_names_it() {
        for values in [
            &[][..],
            &[0.0],
            &[7.0],
            &[0.25],
            &[-3.0, 12.0],
            &[-0.5, -0.1],
            &[1e12, 1e12 + 3.0],
            &[1e-320, 1e-200],
            &[1.5, 1.5 + 1e-15],
            &[f64::MIN, f64::MAX, f64::NAN, f64::INFINITY],
        ] {
            let all = census(values.iter().copied());
            let (bins, counts) = binned(&all);
            assert!(bins.count <= 22 && bins.edge(0) < bins.edge(bins.count), "{values:?}");
            assert_eq!(counts.iter().sum::<f64>(), all.finite().count() as f64);
            for value in all.finite() {
                let bin = bins.tally(&census([value])).iter().position(|&it| it > 0.0).unwrap();
                let ((from, to), slack) = (bins.values(bin), 1e-6 * bins.width);
                assert!(from - slack <= value && value <= to + slack, "{value} in {bins:?}");
            }
        }
    }

    #[test]
    fn a_growing_population_seldom_moves_its_axis() {
        let (mut spread, mut axes) = (Spread::default(), Vec::new());
        for most in 0..1000 {
            spread = spread.with(&census([0.0, 1.0, f64::from(most)]));
            axes.push(spread.bins());
        }
        axes.dedup();
        assert!(axes.len() <= 20, "{}", axes.len());
    }

    #[test]
    fn a_sample_stands_for_all_even_if_two_kinds_alternate() {
        let census = census((0..100_000).map(|at| f64::from(at % 2)));
        let counts = binned(&census).1;
        assert_eq!((census.values.len(), counts[0] + counts[1]), (10_000, 100_000.0));
        assert!((counts[0] - 50_000.0).abs() < 2000.0, "{counts:?}");
    }
}
