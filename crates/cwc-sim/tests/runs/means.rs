use cwc_core::Settings;
use cwc_sim::Batch;

use super::{program, with_idle_compartments};

const PHOSPHATE: &str = include_str!("../../../../models/gallery/phosphate.cwc");

/// The mean of each cell of the table, and its standard error.
fn ensemble(source: &str, until: f64, samples: u32, runs: u64) -> Vec<(f64, f64)> {
    let settings = Settings { until: Some(until), samples: Some(samples), ..Settings::default() };
    let (mut sums, n) = (Vec::new(), runs as f64);
    let mut add = |_, table: &[f64], _| {
        sums.resize(table.len(), (0.0, 0.0));
        sums.iter_mut().zip(table).for_each(|(sum, x)| *sum = (sum.0 + x, sum.1 + x * x));
    };
    assert_eq!(
        Batch::new(&program(source), &settings, 11, 0..runs).work(u64::MAX, &mut add),
        Ok(true)
    );
    sums.iter()
        .map(|(sum, squares)| (sum / n, ((squares / n - (sum / n).powi(2)) / n).sqrt()))
        .collect()
}

#[test]
fn phosphate_means_are_those_of_the_master_equation() {
    let rows = include_str!("../../../../tests/conformance/phosphate-means.csv").lines().skip(1);
    let rows: Vec<Vec<f64>> =
        rows.map(|row| row.split(',').map(|x| x.parse().unwrap()).collect()).collect();
    for phosphate in [5.0, 20.0] {
        let source = PHOSPHATE.replace("phosphate = 5", &format!("phosphate = {phosphate}"));
        for (source, until, runs) in
            [(source.clone(), 50_000, 320), (with_idle_compartments(&source), 1000, 600)]
        {
            let means = ensemble(&source, f64::from(until), until / 10, runs);
            for row in rows.iter().filter(|row| row[0] == phosphate && row[1] <= f64::from(until)) {
                for (&(mean, error), exact) in
                    means[row[1] as usize / 10 * 4..].iter().zip(&row[2..])
                {
                    assert!(
                        (mean - exact).abs() < 4.0 * error + 0.005,
                        "{mean} for {exact} in {row:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_population_follows_its_closed_form() {
    let source = "init 40*(m | a)
        rule (m ~x | ~X) => 2*(m ~x | ~X) @ 1.5
        rule (m ~x | ~X) => 0 @ 0.5
        rule a => 0 @ 2
        observe cells = count((m ~x | ~X))
        observe atoms = count(a)";
    for (&(mean, error), growth) in ensemble(source, 1.0, 1, 1500)[2..].iter().zip([1.0, -1.0]) {
        assert!((mean - 40.0 * f64::exp(growth)).abs() < 4.0 * error, "{mean}");
    }
}

#[test]
fn a_large_network_follows_its_closed_form() {
    let chain: String = (0..200).map(|at| format!("rule s{at} => s{}\n", at + 1)).collect();
    let mut poisson = 100.0 * f64::exp(-3.0);
    for (at, &(mean, error)) in
        ensemble(&format!("init 100*s0\n{chain}"), 3.0, 1, 500)[201..210].iter().enumerate()
    {
        assert!((mean - poisson).abs() < 4.0 * error, "{mean} for {poisson}");
        poisson *= 3.0 / (at + 1) as f64;
    }
}

#[test]
fn a_batch_counts_the_runs_that_get_stuck() {
    let settings = Settings { until: Some(1.0), samples: Some(2), ..Settings::default() };
    let (mut batch, mut decayed) =
        (Batch::new(&program("init a\nrule a => 0"), &settings, 3, 0..100), 0);
    batch.work(u64::MAX, &mut |_, _, steps| decayed += steps).unwrap();
    assert!(batch.stuck() == decayed && (40..85).contains(&decayed));
}

#[test]
fn choices_in_a_huge_crowd_are_in_proportion() {
    let source = "init 20000*(m | a c) 20000*(m | 3*a 3*c e)
        rule (m ~x | a ~X) => (m ~x | b ~X)
        rule c => d
        observe outside = count((m ~x | b e ~X))
        observe inside = count(d e)";
    let expected = 60_000.0 * (1.0 - f64::exp(-0.5));
    for &(mean, _) in &ensemble(source, 0.5, 1, 2)[2..] {
        assert!((mean - expected).abs() < 4.0 * (expected * f64::exp(-0.5) / 2.0).sqrt(), "{mean}");
    }
}
