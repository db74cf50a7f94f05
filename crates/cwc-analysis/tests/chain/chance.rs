//! Chains with draws, shares and `stop`.

use cwc_analysis::graph::graph;
use cwc_analysis::{
    Allowance, Cut, Error, Limits, Reachability, dot, explore, long_run, prism, probability, reach,
    solve,
};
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

/// A fair walk between 0 and 4, from a start that is 0 to 4 with the weights 1, 4, 6, 4 and 1.
const RUIN: &str = "init [binomial(4, 0.5)]*a
    rule a => 2*a @= count(a) < 4
    rule a => 0 @= count(a) < 4
    property wins: eventually count(a) == 4
    property never: eventually count(a) == 5";

#[test]
fn questions_about_all_time_weigh_the_outcomes_of_a_drawn_start() {
    let chance = |source: &str| {
        let model = model(source);
        let property = model.properties[0].clone();
        probability(model, property, Allowance::default()).finish().unwrap()
    };
    assert_near(chance(RUIN).lower, 0.5, 1e-12);
    assert_near(chance(&RUIN.replace("0.5", "0.1")).lower, 0.1, 1e-12);
    // Each of a Poisson number of atoms becomes `b` with probability 1/4.
    let rules = "rule P => b\nrule P => 0 @ 3\nproperty p: eventually count(b in cell) > 0";
    for (start, mean) in [
        ("init 2*(cell | [poisson(0.5)]*P)", 1.0_f64),
        ("init (cell |)\nevent at 0 do set P = poisson(2) in cell", 2.0),
    ] {
        let found = chance(&format!("{start}\n{rules}"));
        assert_near(found.lower, 1.0 - (-mean / 4.0).exp(), 1e-10);
        assert!(found.upper > found.lower && found.is_decided());
    }

    let limit = |source| long_run(model(source), Allowance::default()).finish().unwrap();
    // From n, the walk takes n (4 - n) steps at rate 2.
    assert_near(limit(RUIN).settling_time, 1.5, 1e-12);
    assert!(limit(RUIN).complete && limit(RUIN).components == 2);
    let closed = limit("init [poisson(3)]*a\nrule a <=> b @ 1, 2\nobserve A = count(a)");
    assert_near(closed.observables[0].as_ref().unwrap().0.deviation.powi(2), 2.0, 1e-9);
    assert!(closed.settling_time == 0.0 && !closed.complete && closed.lost < 1e-11);
    let open =
        limit("init [binomial(3, 0.5)]*g\nrule g => g a @ 4\nrule a => 0\nobserve A = count(a)");
    let (spread, _) = open.observables[0].as_ref().unwrap();
    assert_near(spread.mean, 6.0, 1e-6);
    assert_near(spread.deviation.powi(2), 6.0 + 16.0 * 0.75, 1e-6);
    let mixed = limit(
        "init [poisson(30)]*a\nrule 0 <=> a @ 5, 1\nrule 0 <=> b @ 9, 1\nobserve A = count(a)",
    );
    assert_near(mixed.observables[0].as_ref().unwrap().0.mean, 5.0, 1e-6);
    assert_eq!(mixed.settling_time, 0.0);
}

#[test]
fn a_drawn_start_is_no_state_and_no_step() {
    let size = |source| explore(model(source), Limits::default()).finish().unwrap();
    let ruin = size(RUIN);
    assert_eq!((ruin.states, ruin.transitions, ruin.deadlocks, ruin.cut), (5, 6, 2, None));
    let cut = size("init [geometric(1)]*a\nrule a => 0");
    assert_eq!((cut.states, cut.transitions, cut.cut), (40, 39, Some(Cut::Draw)));

    let answer = |source: &str, at: usize| {
        let model = model(source);
        let formula = model.properties[at].formula.clone();
        reach(model, formula, Limits::default()).finish().unwrap()
    };
    assert!(matches!(answer(RUIN, 1), Reachability::No { states: 5 }));
    let Reachability::Yes(path) = answer(&RUIN.replace("(4, ", "(2, "), 0) else { panic!() };
    assert_eq!((path.start.term.atoms.total(), path.steps.len()), (2, 2));

    let (text, _) = dot(model(RUIN), Limits::default()).finish().unwrap();
    assert!(text.contains("s0 -> s3 [label=\"probability 0.375\"]"), "{text}");
    let refusals = [
        prism(model(RUIN), Limits::default()).finish().unwrap_err(),
        graph(model(RUIN), Vec::new()).finish().unwrap_err(),
    ];
    assert!(refusals.iter().all(|error| error.to_string().contains("let a rule draw it")));
    let many = explore(model(RUIN), Limits::states(3)).finish();
    assert_eq!(many, Err(Error::TooManyStarts(Cut::States(3))));
}
