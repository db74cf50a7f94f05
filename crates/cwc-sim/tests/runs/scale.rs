//! Large terms. The budget of a run measures its work, so these need no clock.

use cwc_sim::{Simulation, Stop};

use super::{FOREVER, observed, on_both_engines, start};

/// Checks that steps cost about one unit each, as they could not if each went through the term.
fn assert_cheap(run: &mut Simulation) {
    assert_eq!(run.advance(FOREVER, 4000), Ok(Stop::Budget));
    assert!(run.steps() >= 2000, "{} steps", run.steps());
}

#[test]
fn a_head_walks_down_a_deep_nest() {
    let nest = format!("{}{}", "(m | ".repeat(10_000), ")".repeat(10_000));
    let mut run =
        start(&format!("init h {nest}\nrule h (m ~x | ~X) => (n ~x | h ~X)\nobserve n = count(n)"));
    assert_eq!(run.advance(FOREVER, 20_000), Ok(Stop::Stuck));
    assert_eq!((observed(&run), run.term().nodes().len()), (vec![10_000.0], 10_001));

    let mut run =
        start(&format!("init a {nest}\nrule a ~X |-> b ~X ~X in top\nrule b ~X |-> 0 @ 1e-9"));
    run.advance(FOREVER, 1).unwrap();
    assert_eq!(run.compartments(), 20_000);
    assert_eq!((run.advance(FOREVER, u64::MAX), run.compartments()), (Ok(Stop::Stuck), 0));
}

#[test]
fn a_deep_pattern_matches() {
    let nest = |inner| format!("{}{inner}{}", "(m | ".repeat(1000), ")".repeat(1000));
    let mut run = start(&format!(
        "init {}\nrule {} => c ~X\nrule a => b\nobserve c = count(c)",
        nest("a"),
        nest("b ~X")
    ));
    assert_eq!((run.advance(FOREVER, u64::MAX), observed(&run)), (Ok(Stop::Stuck), vec![1.0]));
}

#[test]
fn huge_counts_stay_exact() {
    for mut run in on_both_engines("init 1e15*a\nrule a a => a b @ 1e-20") {
        assert_cheap(&mut run);
        assert_eq!(observed(&run), [1e15 - run.steps() as f64, run.steps() as f64]);
    }
    let mut run = start(
        "init 3*a 1000*(m | 1e15*a a)\nrule (m ~x | ~X) => 0\nobserve a = count(a)\nobserve pairs = count(a a)",
    );
    assert_eq!((run.advance(FOREVER, u64::MAX), observed(&run)), (Ok(Stop::Stuck), vec![3.0, 3.0]));
}

#[test]
fn a_tiny_rate_outlasts_a_huge_one() {
    let source = "init 5000*a (m | b)\nrule a (m ~x | ~X) => (m ~x | a ~X) @ 1e9\nrule a => 0 @ 1.1e9\nrule b => c @ 1e-9";
    for mut run in on_both_engines(source) {
        run.advance(1.0, u64::MAX).unwrap();
        assert_eq!(run.rule_rates(), Ok(vec![0.0, 0.0, 1e-9]));
        assert_eq!((run.advance(FOREVER, 9), run.firings()[2]), (Ok(Stop::Stuck), 1));
        assert!(run.time() > 1e5);
    }
}

#[test]
fn a_million_compartments_run() {
    let mut run = start("init 1e6*a 1e6*(m |)\nrule a (m ~x | ~X) <=> (m ~x | a ~X) @ 1e-6, 1");
    assert_cheap(&mut run);
    assert!(run.compartments() == 1_000_000 && run.size_in_bytes() < 200_000_000);
}

#[test]
fn rates_that_factorise_cost_little_in_a_crowd() {
    for rule in [
        "(m ~x | ~X) => (m ~x | a ~X) @ 2 * count(a in ~X)",
        "(m ~x | ~X) => (m ~x | a ~X) @= count(a in ~X)^2 / (4 + count(a in ~X)^2)",
        "(m ~x | ~X) => 2*(m ~x | ~X) @ 1 - cells / 1e6",
        "(m ~x | ~X) => s (m ~x | a ~X) @ 0.1 + count(a in ~X) * signal^2 / (9 + signal^2)",
        "(m ~x | ~X) => s (m ~x | a ~X) @ count(a in ~X) / (1 + count(s))",
        "(m ~x | ~X) (m ~y | ~Y) => (m ~x ~y | ~X ~Y) @ count(a in ~X) + count(a in ~Y)",
        "(m ~x | ~X) (m ~y | ~Y) (m ~z | ~Z) => (m ~x ~y | ~X ~Y) (m ~z | ~Z)",
        "a (n ~x | ~X) => (n ~x | a ~X) @= max(0, count(a) - count(a in ~X))",
        "(m ~x | a ~X) => a (m ~x | ~X)\nrule v (m ~x | ~X) => 0 @ count(a in ~X) / signal",
    ] {
        let source = format!(
            "init 10000*(m | 3*a (n |))\nrule {rule}\nobserve cells = count((m ~x | ~X))\nobserve signal = count(s)"
        );
        let mut run = start(&source);
        assert_eq!(run.advance(FOREVER, 4000), Ok(Stop::Budget), "{rule}");
        assert!(run.steps() >= 400, "{} steps of {rule}", run.steps());
    }
}

#[test]
fn rates_that_do_not_factorise_cost_little_in_the_long_run() {
    for rule in [
        "(m ~x | ~X) => (m ~x | a ~X) @ sqrt(all + count(a in ~X))",
        "s (m ~x | ~X) => (m ~x | a ~X) @= count(s) / (count(s) + count(a in ~X))",
        "(m | ~X) (m | ~Y) => (m | a ~X) (m | ~Y) @ count(a in ~X) >= count(a in ~Y)",
    ] {
        let mut run =
            start(&format!("init 1e5*s 3000*(m | 5*a) (m |)\nrule {rule}\nobserve all = count(a)"));
        assert_eq!(run.advance(FOREVER, 100_000), Ok(Stop::Budget), "{rule}");
        assert!(run.steps() >= 2000, "{} steps of {rule}", run.steps());
    }
}

#[test]
fn a_right_side_reads_a_current_count_among_many_that_wait_for_samples() {
    let observe = |n| format!("observe with{n} = count((m | {n}*a))\n");
    let rules = "init s (m | a)\nrule s (m | ~X) => t (m | a ~X)\nrule t => [with2]*b\nobserve made = count(b)\n";
    let mut run = start(&(rules.to_owned() + &(1..9).map(observe).collect::<String>()));
    assert_eq!(run.advance(FOREVER, 1000), Ok(Stop::Stuck));
    let mut values = [0.0; 3];
    run.observables(&mut values);
    assert_eq!(values, [1.0, 0.0, 1.0]);
}

#[test]
fn a_costly_step_uses_up_the_budget() {
    // Over a window, `all - all` may be negative, so there is no bound.
    let source = "init 3000*(m | a)\nrule (m ~x | ~X) => (m ~x | a ~X) @ sqrt(all - all + count(a in ~X))\nobserve all = count(a)";
    let mut run = start(source);
    assert_eq!(run.advance(FOREVER, 1000), Ok(Stop::Budget));
    assert!(run.steps() < 10);
}

#[test]
fn memory_stays_flat_while_compartments_come_and_go() {
    let mut run = start("rule 0 => (m | a (n |)) @ 200\nrule (m ~x | ~X) => 0");
    run.advance(20.0, u64::MAX).unwrap();
    let early = run.size_in_bytes();
    run.advance(1000.0, u64::MAX).unwrap();
    assert!(run.size_in_bytes() < 2 * early);
}
