use cwc_analysis::{Allowance, Bounds, Estimate, Estimator, Limits, probability, question};
use cwc_sim::Program;

use crate::{assert_near, poisson};

fn exact(source: &str, property: &str) -> Bounds {
    let asked = question(source, &[], property).unwrap();
    let allowance = Allowance { limits: Limits::states(20_000), ..Allowance::default() };
    probability(asked.model.into(), asked.property, allowance).finish().unwrap()
}

fn simulated(source: &str, property: &str, runs: u64) -> Estimate {
    let asked = question(source, &[], property).unwrap();
    let mut estimator = Estimator::new(Program::new(asked.model), asked.property, 11, runs);
    while !estimator.work(777).unwrap() {}
    estimator.estimate()
}

/// Both methods must give `expected`; without it, they must agree.
#[track_caller]
fn check(source: &str, property: &str, expected: impl Into<Option<f64>>) {
    let bounds = exact(source, property);
    let expected = expected.into().unwrap_or(bounds.lower);
    assert_near(bounds.lower, expected, 1e-10);
    assert_near(bounds.upper, expected, 1e-9);
    let share = simulated(source, property, 4_000).share().unwrap();
    assert_near(share, expected, 4.0 * (expected * (1.0 - expected) / 4e3).abs().sqrt() + 1e-9);
}

#[test]
fn bounded_formulas_have_their_closed_forms() {
    let few: f64 = (0..3).map(|count| poisson(2.0, f64::from(count))).sum();
    check("rule 0 => a", "eventually count(a) >= 3 within 2", 1.0 - few);
    check("rule 0 => a", "always count(a) < 3 within 2", few);
    let race = "init a\nrule a => b @ 1\nrule a => c @ 3\nrule c => b @ 5";
    check(race, "count(c) == 0 until count(b) == 1 within 0.5", 0.25 * (1.0 - (-2_f64).exp()));
    check(race, "eventually count(a) == 1 within 0", 1.0);
    check(race, "eventually count(b) == 1 within 0", 0.0);
}

#[test]
fn a_fleeting_state_is_seen() {
    let fleeting = "init a\nrule a => b\nrule b => c @ 1e12";
    check(fleeting, "eventually count(b) == 1 within 1", 1.0 - (-1_f64).exp());
}

#[test]
fn unbounded_formulas_have_their_closed_forms() {
    let ruin = "init 2*a 3*b\nrule a b => a a\nrule a b => b b";
    check(ruin, "eventually count(b) == 0", 0.4);
    check(ruin, "always count(b) > 0", 0.6);
    check(ruin, "count(a) > 1 until count(b) == 0", 0.25);
    let circling =
        "init a\nrule a <=> b @ 99, 99\nrule a => c\nrule a => e @ 3\nrule c <=> d @ 1, 1";
    check(circling, "eventually count(e) == 1", 0.75);
    check("rule 0 <=> a @ 2, 1", "eventually count(a) == 5", 1.0);
}

#[test]
fn a_chain_that_escapes_gives_bounds() {
    let bounds = exact("init a\nrule a => 2*a @ 4\nrule a => 0", "eventually count(a) == 0");
    assert_near(bounds.lower, 0.25, 1e-10);
    assert_eq!(bounds.text(), "between 0.249999 and 1");
}

#[test]
fn conditions_may_read_the_time() {
    let decay = "init a\nrule a => b";
    check(decay, "eventually count(a) == 1 and time >= 1 within 5", (-1_f64).exp());
    check(decay, "eventually count(a) == 1 and time == 2 within 2", (-2_f64).exp());
    check(decay, "eventually time > 2 within 2", 0.0);
    check(decay, "eventually time > 50 and time < 51 within 60", 1.0);
    check(decay, "time < 1 until count(b) == 1 within 3", 1.0 - (-1_f64).exp());
}

#[test]
fn the_methods_agree_on_events_and_compartments() {
    let cells = "param k = 1\ninit 3*(m | ) 4*a\nrule a (m ~x | ~X) <=> (m ~x | a ~X) @ k, 1\n\
        rule (m | ~X) (m | ~Y) => (m | ~X ~Y) @ 0.1\n";
    for events in [
        "",
        "event feed: at 0.2 every 0.3 do add a",
        "event slow: when count(a in top) < 3 do set param k = k / 2",
        "event spill: when count(a in m) == 3 and time > 0.5 do remove a in m, add 2*a",
    ] {
        let source = format!("{cells}{events}");
        check(&source, "eventually count(a in top) == 0 within 1", None);
        check(&source, "count(m) == 3 until count((m | 3*a ~X)) > 0 within 1", None);
    }
    // The state between a step and the event that it sets off takes no time, and is not seen.
    let reset = "rule 0 => a\nevent reset: when count(a) > 1 do set a = 0";
    check(reset, "eventually count(a) > 1 within 5", 0.0);
}

#[test]
fn an_undecided_run_widens_the_interval() {
    let estimate = simulated("init a\nrule a => a b", "always count(a) < 2", 1);
    assert_eq!((estimate.undecided, estimate.share(), estimate.interval()), (1, None, (0.0, 1.0)));
    let decided = Estimate { satisfied: 25, violated: 75, undecided: 0 };
    assert_eq!(decided.text(), "0.25 (0.168 to 0.347 with 95% confidence, 100 runs)");
}
