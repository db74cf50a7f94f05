use cwc_analysis::{Allowance, Error, Limits, Solution, solve};
use cwc_core::Settings;

use crate::{assert_near, model, poisson, repository_file};

fn attempt(
    source: &str,
    until: f64,
    samples: u32,
    allowance: Allowance,
) -> Result<Solution, Error> {
    let settings = Settings { until: Some(until), samples: Some(samples), ..Settings::default() };
    solve(model(source), settings, vec![samples], allowance).finish()
}

/// Checks the first observable's mean and variance at every sample.
#[track_caller]
fn follows(source: &str, until: f64, samples: u32, exact: impl Fn(f64) -> (f64, f64)) -> Solution {
    let solution = attempt(source, until, samples, Allowance::default()).unwrap();
    assert_eq!(solution.times.len(), samples as usize + 1);
    for (sample, &time) in solution.times.iter().enumerate() {
        let (found, (mean, variance)) = (solution.row(sample)[0], exact(time));
        assert_near(found.mean, mean, 1e-8);
        assert_near(found.deviation.powi(2), variance, 1e-7);
    }
    assert!(solution.lost < 1e-8, "{}", solution.lost);
    solution
}

fn binomial(n: f64, p: f64) -> (f64, f64) {
    (n * p, n * p * (1.0 - p))
}

#[test]
fn decay_is_binomial_at_any_sampling() {
    for samples in [1, 7, 3000] {
        follows(
            "init 10*(m | 2*a)\nrule a => 0 @ 0.3\nobserve A = count(a)",
            20.0,
            samples,
            |time| binomial(20.0, (-0.3 * time).exp()),
        );
    }
    follows("init 5*a\nrule a => 0 @ 1e9\nrule a => a", 1e9, 2, |time| {
        binomial(5.0, f64::from(time == 0.0))
    });
}

#[test]
fn immigration_and_death_are_poisson() {
    for rate in [1.0, 100.0] {
        let mean = |time: f64| 10.0 * rate * (1.0 - (-0.1 * time).exp());
        let source = format!("rule 0 => a @ {rate}\nrule a => 0 @ 0.1");
        let solution = follows(&source, 50.0, 50, |time| (mean(time), mean(time)));
        assert!(solution.lost > 0.0);
        for &(count, probability) in &solution.distributions[0][0] {
            let shortfall = poisson(mean(50.0), count) - probability;
            assert!((-1e-13..=solution.lost + 1e-13).contains(&shortfall), "{count}");
        }
    }
}

#[test]
fn birth_and_death_have_their_moments() {
    follows("init 100*a\nrule a => 2*a @ 1\nrule a => 0 @ 1.1", 50.0, 50, |time| {
        let growth = (-0.1 * time).exp();
        (100.0 * growth, 2100.0 * growth * (1.0 - growth))
    });
}

#[test]
fn a_small_deviation_survives_beside_a_large_mean() {
    let source = "init 1e15*a b\nrule b <=> a c @= 1, 1\nobserve A = count(a)\nobserve all = count(b) + count(c)";
    let solution = follows(source, 3.0, 30, |time| {
        let (mean, variance) = binomial(1.0, 0.5 - 0.5 * (-2.0 * time).exp());
        (1e15 + mean, variance)
    });
    assert!(
        (0..=30).all(|at| (solution.row(at)[1].mean, solution.row(at)[1].deviation) == (1.0, 0.0))
    );
}

#[test]
fn phosphate_matches_its_master_equation() {
    let table = repository_file("tests/conformance/phosphate-means.csv");
    let source = repository_file("models/gallery/phosphate.cwc");
    let numbers = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    let rows: Vec<Vec<f64>> = table.lines().skip(1).map(numbers).collect();
    for (phosphate, until, expected) in [(5.0, 5000.0, 5), (20.0, 500.0, 3)] {
        let source = cwc_syntax::edit::set_param(&source, "phosphate", phosphate).unwrap();
        let solution = attempt(&source, until, until as u32 / 10, Allowance::default()).unwrap();
        let due: Vec<_> =
            rows.iter().filter(|row| row[0] == phosphate && row[1] <= until).collect();
        assert_eq!(due.len(), expected);
        for row in due {
            let found = solution.row(row[1] as usize / 10).iter();
            found.zip(&row[2..]).for_each(|(found, &mean)| assert_near(found.mean, mean, 1e-6));
        }
    }
}

#[test]
fn a_small_stiff_chain_is_solved_and_a_large_one_refused() {
    let stiff = "init 10*a\nrule a <=> b @ 1e9, 1e9\nrule b => 0 @ 2e-3\nobserve left = count(a) + count(b)";
    follows(stiff, 1000.0, 100, |time| binomial(10.0, (-1e-3 * time).exp()));
    let allowance = Allowance { work: 1e8, ..Allowance::default() };
    let refusal = attempt(&stiff.replace("10*a", "100*a"), 1000.0, 10, allowance);
    assert!(matches!(refusal, Err(Error::TooMuchWork { .. })), "{refusal:?}");
    let restless = attempt("init a\nevent tick: at 0 every 1e-6 do set a = 1", 100.0, 1, allowance);
    assert!(matches!(restless, Err(Error::TooMuchWork { .. })), "{restless:?}");
}

#[test]
fn too_much_lost_is_refused() {
    let allowance = Allowance { limits: Limits::states(30), ..Allowance::default() };
    let refusal = attempt("rule 0 => a", 100.0, 10, allowance);
    assert!(matches!(refusal, Err(Error::Lost { .. })), "{refusal:?}");
    let lenient = attempt("rule 0 => a", 20.0, 1, Allowance { lost: 0.5, ..allowance }).unwrap();
    let beyond = 1.0 - (0..29).map(|count| poisson(20.0, f64::from(count))).sum::<f64>();
    assert_near(lenient.lost, beyond, 1e-10);
}

#[test]
fn timed_events_act_at_their_instants() {
    let after_reset = |time: f64| {
        let (kept, fresh) = (binomial(50.0, (25.0 - time).exp()), 1.0 - (25.0 - time).exp());
        (kept.0 + fresh, kept.1 + fresh)
    };
    for (trigger, strict) in
        [("at 25", false), ("when time >= 25", false), ("when time > 25", true)]
    {
        let source = format!("rule 0 => a\nrule a => 0\nevent reset: {trigger} do set a = 50");
        follows(&source, 30.0, 30, |time| match time {
            _ if time > 25.0 || time == 25.0 && !strict => after_reset(time),
            _ => (1.0 - (-time).exp(), 1.0 - (-time).exp()),
        });
    }
    let pulses =
        "init 3*(m | )\nevent pulse: at 0 every 2 do add a in m\nobserve A = count(a) + time";
    follows(pulses, 7.0, 7, |time| (3.0 * (1.0 + (time / 2.0).floor()) + time, 0.0));
    let switch = "param k = 1\nrule 0 => a @ k\nevent up: at 2.5 do set param k = 3 * k";
    let mean = |time: f64| time.min(2.5) + 3.0 * (time - 2.5).max(0.0);
    follows(switch, 5.0, 5, |time| (mean(time), mean(time)));
}

#[test]
fn conditional_events_fire_in_each_state() {
    let parity = "rule 0 => a\nevent pair: when count(a) == 2 do set a = 0";
    follows(parity, 3.0, 6, |time| binomial(1.0, 0.5 - 0.5 * (-2.0 * time).exp()));
    let gated = "init b\nrule b => a\nevent sweep: when count(a) > 0 and time >= 1 do set a = 0\nobserve A = count(a)";
    follows(gated, 2.0, 8, |time| binomial(f64::from(time < 1.0), 1.0 - (-time).exp()));
    for unfit in ["when time > count(a) do add a", "when count(a) > 1 do set b = floor(time)"] {
        let source = format!("rule 0 => a\nevent odd: {unfit}");
        let refusal = attempt(&source, 1.0, 1, Allowance::default()).unwrap_err();
        assert!(refusal.to_string().contains("`odd`"), "{refusal}");
    }
}

#[test]
fn a_sum_over_compartments_is_solved_with_the_params_of_each_state() {
    // Each cell has lost both its atoms with a probability of its own.
    let source = "param k = 1\ninit 4*(m | 2*a)\nrule a => 0\nevent at 1.5 do set param k = -2
        observe empty = sum(k * (count(a in ~X) == 0) for (m ~x | ~X))";
    follows(source, 3.0, 3, |time| {
        let (mean, variance) = binomial(4.0, (1.0 - (-time).exp()).powi(2));
        if time < 1.5 { (mean, variance) } else { (-2.0 * mean, 4.0 * variance) }
    });
}
