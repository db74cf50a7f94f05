//! Chains with draws, shares and `stop`.

use cwc_analysis::graph::graph;
use cwc_analysis::{Allowance, Cut, Error, Limits, explore, long_run, solve};
use cwc_core::Settings;

use crate::{assert_near, model};

/// The mean and the variance of the first observable at one time.
fn moments(source: &str, until: f64) -> Result<(f64, f64), Error> {
    let settings = Settings { until: Some(until), samples: Some(1), ..Settings::default() };
    let solution = solve(model(source), settings, Vec::new(), Allowance::default()).finish()?;
    Ok((solution.row(1)[0].mean, solution.row(1)[0].deviation.powi(2)))
}

const BURSTS: &str = "rule 0 => [geometric(2)]*a\nrule a => 0";

#[test]
fn exact_curves_have_the_closed_forms() {
    let decayed = 5.0 * (-2.0_f64).exp();
    for (source, until, (mean, variance)) in [
        (BURSTS, 25.0, (2.0, 6.0)),
        ("init (m |)\nrule 0 => a in m\nrule (m | ~X) => (m | 0.5*~X)", 45.0, (2.0, 10.0 / 3.0)),
        ("init [poisson(5)]*a\nrule a => 0", 2.0, (decayed, decayed)),
        ("init (m | 8*a)\nevent at 1 do each (m | ~X) => 0.25*~X", 2.0, (2.0, 1.5)),
        (
            "init g\nrule g => h @ 99\nevent when count(h) > 0 do set a = poisson(3)",
            1.0,
            (3.0, 3.0),
        ),
        ("init (m | g)\nrule g => [A + 2]*a @ 99\nevent at 1 do add g in m", 2.0, (6.0, 0.0)),
        ("rule 0 => a\nevent at 2 do stop\nevent at 3 do add a", 5.0, (2.0, 2.0)),
    ] {
        let found = moments(&format!("observe A = count(a)\n{source}"), until).unwrap();
        assert_near(found.0, mean, 1e-6);
        assert_near(found.1, variance, 1e-6);
    }
}

#[test]
fn bursts_settle_at_their_fano_factor() {
    let found = long_run(model(BURSTS), Allowance::default()).finish().unwrap();
    let (spread, _) = found.observables[0].as_ref().unwrap();
    assert_near(spread.deviation.powi(2) / spread.mean, 3.0, 1e-5);
}

#[test]
fn a_cut_draw_leaves_the_space_incomplete() {
    let size = |source| explore(model(source), Limits::default()).finish().unwrap();
    // 2⁻⁴⁰ is the first tail below the cut, which leaves the values from 0 to 39.
    let cut = size("init g\nrule g => [geometric(1)]*a");
    assert_eq!((cut.states, cut.transitions, cut.cut), (41, 40, Some(Cut::Draw)));
    let drawn = graph(model("init g\nrule g => h [geometric(0.001)]*a\nrule h => 0"), Vec::new());
    let drawn = drawn.finish().unwrap();
    assert_eq!((drawn.nodes.len(), drawn.links.len(), drawn.is_complete()), (9, 8, false));
    let stopped = size("rule 0 => a\nevent when count(a) == 3 do stop");
    assert_eq!((stopped.states, stopped.deadlocks, stopped.cut), (4, 1, None));
}

#[test]
fn what_has_no_chain_is_refused_by_name() {
    for (source, name) in [
        ("init g\nrule g => [round(normal(9, 1))]*a", "`normal`"),
        ("event at 1 do set param k = uniform(0, 1)\nparam k = 1\ninit a", "`uniform`"),
        ("init g\nrule g => [poisson(1e14)]*a", "too many outcomes"),
        ("observe t = time\nevent at 1 do stop", "the observable `t`"),
    ] {
        let error = moments(source, 2.0).unwrap_err().to_string();
        assert!(error.contains(name), "{error}");
    }
}
