//! Draws, shares, and the events `add`, `each` and `stop`.

use cwc_sim::{Batch, Recorder, SampleTimes, Simulation, Stop};

use crate::{FOREVER, observed, on_both_engines, program, start};

/// The mean and the variance of the first observable at one time.
fn moments(source: &str, time: f64, runs: u64) -> (f64, f64) {
    let (program, mut values) = (program(source), Vec::new());
    let mut batch = Batch::new(&program, SampleTimes::chosen(&[time]).unwrap(), 1, 0..runs);
    assert!(batch.work(u64::MAX, &mut |_, table, _| values.push(table[0])).unwrap());
    let mean = values.iter().sum::<f64>() / runs as f64;
    (mean, values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (runs - 1) as f64)
}

#[track_caller]
fn assert_moments(source: &str, time: f64, (mean, variance): (f64, f64)) {
    const RUNS: f64 = 3000.0;
    let found = moments(source, time, RUNS as u64);
    assert!((found.0 - mean).abs() < 4.5 * (variance / RUNS).sqrt(), "{found:?} in {source}");
    assert!((found.1 / variance - 1.0).abs() < 0.2, "{found:?} in {source}");
}

fn text(run: &Simulation) -> String {
    let model = run.program().model();
    let mut store = model.store.clone();
    let term = run.term().erase(&mut store);
    model.alphabet.term_text(&store, &term)
}

#[test]
fn a_lineage_and_bursts_have_their_closed_forms() {
    let lineage = "observe P = count(P)\ninit (cell |)\nrule 0 => P @ 6 in cell\n";
    let halve = "(cell ~x | ~X) => (cell ~x | 0.5*~X)";
    assert_moments(&format!("{lineage}rule {halve}"), 15.0, (12.0, 12.0 + 4.0 * 36.0 / 3.0));
    // Just after a division on the clock, the count is Poisson.
    assert_moments(&format!("{lineage}event at 1 every 1 do each {halve}"), 9.0, (5.988, 5.988));
    let bursts = "observe P = count(P)\nrule 0 => [geometric(4)]*P @ 2\nrule P => 0";
    assert_moments(bursts, 8.0, (8.0, 8.0 * (1.0 + 4.0)));
}

#[test]
fn a_rate_that_is_drawn_from_a_bound_keeps_its_shares_and_draws() {
    let observed = "observe a = count(a)\nobserve n = count((c | ~X))\ninit 10*(c | 4*a)\n";
    for rule in [
        "(c | ~X) => 2*(c | 0.5*~X) @ 1 / (n + count(a in ~X))",
        "(c | ~X) => (d | [count(a in ~X)]*a) @ count(a in ~X) / (n + count(a in ~X))",
        "(c | ~X) (c | ~Y) => 2*(c | 0.5*~X 0.5*~Y) @ 0.01 * sqrt(count(a in ~X) + count(a in ~Y))",
    ] {
        assert_eq!(moments(&format!("{observed}rule {rule}"), 5.0, 50), (40.0, 0.0), "{rule}");
    }
    let drawn = "rule (c | ~X) => (d | [poisson(3)]*a) @ 9 / (n + count(a in ~X))";
    assert_moments(&format!("{observed}{drawn}"), 50.0, (30.0, 30.0));
}

#[test]
fn each_draw_has_its_moments_wherever_it_stands() {
    for (statement, expected) in [
        ("init 10*(m | [poisson(20)]*a)", (200.0, 200.0)),
        ("init [poisson(1e12)]*a", (1e12, 1e12)),
        ("init 3*[geometric(2)]*a", (6.0, 18.0)),
        ("init [floor(uniform(0, 6))]*a", (2.5, 35.0 / 12.0)),
        ("event at 1 do set a = round(normal(100, 10))", (100.0, 100.0)),
        ("init 4*(m |)\nevent at 1 do add [binomial(10, 0.2)]*a in m", (8.0, 6.4)),
        ("init (m | 1e12*a)\nrule (m | ~X) => 0.25*~X @ 99", (2.5e11, 1.875e11)),
        ("init (m | 9*a)\nrule (m | ~X) => p*~X @ 99 with p = uniform(0, 1)", (4.5, 8.25)),
    ] {
        assert_moments(&format!("observe A = count(a)\n{statement}"), 1.0, expected);
    }
}

#[test]
fn events_add_and_replace_compartments() {
    for (events, expected) in [
        ("add 2*(n | a), add b in n", "(m | a) (m | 2*a (m | b)) 2*(n | a b)"),
        ("each (m ~x | a ~X) => b ~X", "a 2*b (m | b)"),
        ("each (m | b) => c in m", "(m | a) (m | 2*a c)"),
        ("each (m | ~X) => [k + j]*c with k = count(a in ~X), j = 2 * k, add d", "9*c d"),
    ] {
        let mut run = start(&format!("init (m | a) (m | 2*a (m | b))\nevent at 1 do {events}"));
        run.advance(2.0, 100_000).unwrap();
        let mut store = run.program().model().store.clone();
        let mut alphabet = run.program().model().alphabet.clone();
        let wanted = cwc_syntax::read_term(expected, &mut alphabet, &mut store).unwrap();
        assert_eq!(text(&run), alphabet.term_text(&store, &wanted), "{events}");
    }
}

#[test]
fn stop_ends_the_run_and_the_rows_repeat_that_moment() {
    let source =
        "rule 0 => a\nevent when count(a) >= 3 do stop\nobserve t = time\nobserve A = count(a)";
    for mut run in on_both_engines(source) {
        let mut recorder = Recorder::new(run.clone(), SampleTimes::chosen(&[50.0, 60.0]).unwrap());
        assert_eq!(run.advance(FOREVER, 1000), Ok(Stop::Stuck));
        assert_eq!((run.steps(), run.has_stopped()), (3, true));
        let mut table = Vec::new();
        assert_eq!(recorder.advance(FOREVER, 1000, &mut table), Ok(Stop::Time));
        assert_eq!(table, [observed(&run), observed(&run)].concat());
    }
    assert_moments(source, 60.0, (3.0, 3.0));
}

#[test]
fn a_right_side_that_cannot_be_worked_out_stops_the_run_with_the_cause() {
    for (right, cause) in [
        ("[count(a in ~X) / 2]*b", "`[count(a in ~X) / 2]` comes to 1.5"),
        ("[poisson(2 - count(a in ~X))]*b", "it draws `poisson(-1)`"),
        ("2*p*~X with p = count(a in ~X) / 4", "add up to 1.5"),
        ("[count(a in ~X) * 1e6]*(m |)", "more than 2000000 compartments"),
        ("1e12*[poisson(1)]*b", "one by one"),
    ] {
        let mut run = start(&format!("init (m | 3*a)\nrule r: (m | ~X) => {right}"));
        let error = run.advance(FOREVER, 1).unwrap_err().to_string();
        assert!(error.starts_with("rule `r` at time ") && error.contains(cause), "{error}");
    }
}
