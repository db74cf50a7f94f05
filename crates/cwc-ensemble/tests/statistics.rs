use cwc_ensemble::{Histogram, Statistics};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

fn of(values: &[f64]) -> Statistics {
    let mut statistics = Statistics::with_histograms(0, 1);
    values.iter().for_each(|&value| statistics.add(&[value], 0));
    statistics
}

fn moments(values: &[f64]) -> (f64, f64) {
    let statistics = of(values);
    (statistics.mean(0, 0), statistics.deviation(0, 0))
}

fn histogram(values: &[f64]) -> Histogram {
    of(values).histogram(0, 0).unwrap().clone()
}

/// Values of one of the kinds that observables take, or of all kinds at once.
fn draw(random: &mut Xoshiro256PlusPlus) -> Vec<f64> {
    let kind = random.random_range(0..9);
    let value = |random: &mut Xoshiro256PlusPlus| match kind {
        0 => f64::from(random.random_range(0..40)),
        1 => f64::from(random.random_range(-100_000..100_000)),
        2 => 1e15 + f64::from(random.random_range(0..200)),
        3 => f64::from(random.random_range(-9..9)) / 4.0,
        4 => random.random::<f64>() - 0.3,
        5 => f64::from(i32::MAX) + f64::from(random.random_range(-3..3)),
        6 => f64::from_bits(random.random_range(0..600)) - f64::from_bits(300),
        7 => [0.0, -0.0, 1.0, 0.1, 1e300, -1e-300, f64::MAX, f64::MIN][random.random_range(0..8)],
        _ => f64::from_bits(random.random::<u64>() & !(1 << 62)),
    };
    (0..random.random_range(1..60)).map(|_| value(random)).collect()
}

#[test]
fn neither_order_nor_grouping_changes_a_bit() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..3000 {
        let mut values = draw(&mut random);
        let whole = of(&values);
        values.shuffle(&mut random);
        let mut merged = of(&[]);
        values.chunks(random.random_range(1..12)).for_each(|part| merged.merge(&of(part)));
        let bits = |of: &Statistics| format!("{:?} {:?}", of.means(), of.deviations());
        assert_eq!(bits(&merged), bits(&whole), "{values:?}");
        assert_eq!(merged.histogram(0, 0), whole.histogram(0, 0), "{values:?}");
    }
}

#[test]
fn moments_agree_with_two_passes() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    for _ in 0..2000 {
        let values = draw(&mut random);
        let size = values.iter().fold(0.0, |size: f64, value| size.max(value.abs()));
        if values.len() < 2 || !(1e-100..1e100).contains(&size) {
            continue;
        }
        let (count, first) = (values.len() as f64, values[0]);
        let offset = values.iter().map(|value| value - first).sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - first - offset).powi(2)).sum();
        let expected = (squares / (count - 1.0)).sqrt();
        let (mean, deviation) = moments(&values);
        assert!((mean - (first + offset)).abs() <= 1e-14 * size, "{values:?}");
        assert!((deviation - expected).abs() <= 1e-13 * expected, "{values:?}");
    }
}

#[test]
fn nothing_is_lost_to_cancellation_or_overflow() {
    assert_eq!(moments(&[1e15, 1e15 + 1.0, 1e15 + 2.0]), (1e15 + 1.0, 1.0));
    assert_eq!(moments(&[0.1; 7]), (0.1, 0.0));
    assert_eq!(moments(&[-0.1; 1000]), (-0.1, 0.0));
    assert_eq!(moments(&[f64::MAX; 3]), (f64::MAX, 0.0));
    assert_eq!(moments(&[5e-324; 3]), (5e-324, 0.0));
    assert_eq!(moments(&[1e300, 3.0, -1e300]), (1.0, 1e300));
}

#[test]
fn the_largest_ensemble_overflows_nothing() {
    for value in [f64::from(i32::MIN), 0.999_999_999_999_999_9, -4e15] {
        let mut statistics = of(&[value]);
        for _ in 0..30 {
            statistics.merge(&statistics.clone());
        }
        assert!(statistics.runs() >= cwc_core::limits::MAX_RUNS);
        assert_eq!((statistics.mean(0, 0), statistics.deviation(0, 0)), (value, 0.0));
        assert_eq!(statistics.histogram(0, 0).unwrap().quantile(0.5), value);
    }
}

#[test]
fn values_that_are_not_finite_show_in_the_result() {
    let (infinity, shown) = (f64::INFINITY, |values: &[f64]| format!("{:?}", moments(values)));
    assert_eq!(shown(&[1.0, infinity, infinity]), "(inf, NaN)");
    assert_eq!(shown(&[-infinity, 0.5]), "(-inf, NaN)");
    assert_eq!(shown(&[-infinity, 1.0, infinity]), "(NaN, NaN)");
    assert_eq!(shown(&[1.0, f64::NAN]), "(NaN, NaN)");
    assert_eq!(shown(&[2.5]), "(2.5, NaN)");
    let spread = histogram(&[f64::NAN, -infinity, 1.0, 2.0, infinity]);
    assert_eq!([0.25, 0.5, 0.75, 1.0].map(|q| spread.quantile(q)), [-infinity, 1.0, 2.0, infinity]);
    assert!(histogram(&[f64::NAN]).quantile(0.5).is_nan());
}

#[test]
fn quantiles_are_exact_for_near_counts_and_within_a_bin_otherwise() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
    for _ in 0..3000 {
        let mut values = draw(&mut random);
        let histogram = histogram(&values);
        values.sort_by(f64::total_cmp);
        let range = values[values.len() - 1] - values[0];
        let counts = range < 256.0 && values.iter().all(|value| value.fract() == 0.0);
        assert!(histogram.is_exact() || !counts, "{values:?}");
        for fraction in [0.05, 0.25, 0.5, 0.75, 0.95, 1.0] {
            let expected = values[(fraction * values.len() as f64).ceil() as usize - 1];
            let allowed = if histogram.is_exact() { 0.0 } else { range / 127.0 };
            assert!((histogram.quantile(fraction) - expected).abs() <= allowed, "{values:?}");
        }
        let bars = histogram.bars(20);
        assert!(bars.len() <= 20);
        for bar in bars.iter().filter(|bar| bar.from.is_finite()) {
            let inside = values.iter().filter(|value| (bar.from..bar.to).contains(value));
            assert_eq!(bar.count, inside.count() as u64, "{bar:?} of {values:?}");
        }
    }
}
