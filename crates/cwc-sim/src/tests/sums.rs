//! Sums over compartments, as both engines keep them, against the plain definition.

use super::{is_network, on_tree, program};
use crate::{Batch, Recorder, Simulation};

const VALUES: [&str; 7] = [
    "1",
    "count(a in ~X) - 2.3",
    "count(a a in ~X) + k * count(m in ~x)",
    "count(a in ~X) > k",
    "1 / count(b in ~X)",
    "sqrt(count(a in ~X) - 1) * j",
    "count((n ~y | a ~Y) in ~X) - count(b (n ~y | ~Y) in ~X)",
];

const PATTERNS: [&str; 5] =
    ["(~x | ~X)", "(m ~x | a ~X)", "(m m ~x | ~X) in top", "(n ~x | 2*a ~X) in m", "(q ~x | ~X)"];

/// Atoms move, wraps change, and events set the params that the sums read.
fn fixed_model(more: &str) -> String {
    let mut source = format!(
        "param k = 1\nparam j = 2\ninit 3*a 2*(m m | 2*a b (n | a) (n | 3*a b)) (m | a) (n |)
        rule 0 => a @ k\nrule a => 0\nrule a <=> b\nrule m <-> q
        rule a (m ~x | ~X) => (m ~x | a ~X) @ 0.2 * abs(excess)
        event at 0.7 do set param k = 2.5\nevent at 1.4 do set param j = -1, add a in m
        observe excess = sum(count(a in ~X) - 2 for (m ~x | ~X))
        observe exact = sum(j for (n |)) + sum(count(m in ~x) for (~x | a))\n{more}\n"
    );
    for (at, (value, pattern)) in VALUES.iter().flat_map(|e| PATTERNS.map(|p| (e, p))).enumerate() {
        source += &format!("observe o{at} = mean({value} for {pattern})\n");
    }
    source
}

fn follows_the_definition(mut run: Simulation) {
    let model = run.program().model().clone();
    let mut store = model.store.clone();
    while run.time() < 2.0 && run.compartments() < 60 {
        let term = run.term().erase(&mut store);
        let plain = cwc_core::observe(&model, &store, &term, run.params()).unwrap();
        for (at, (&ours, plain)) in run.counts().iter().zip(plain).enumerate() {
            let agree =
                ours == plain || (ours - plain).abs() < 1e-9 || (ours.is_nan() && plain.is_nan());
            let text = || model.alphabet.term_text(&store, &term);
            assert!(agree, "{ours} for {plain} in {}: {:?}", text(), model.counts[at]);
        }
        run.advance(2.0, 1).unwrap();
    }
    assert!(run.steps() > 10);
}

#[test]
fn both_engines_keep_sums_over_fixed_compartments() {
    let program = program(&fixed_model(""));
    assert!(is_network(&program));
    for run in 0..3 {
        follows_the_definition(Simulation::new(&program, 1, run).unwrap());
        follows_the_definition(on_tree(&program, 2, run));
    }
}

#[test]
fn the_tree_engine_keeps_sums_as_compartments_come_and_go() {
    let changing = "rule (m ~x | ~X) => 2*(m ~x | ~X) @ 0.5\nrule (~x | b ~X) => ~X @ 0.3
        rule (m ~x | ~X) (m ~y | ~Y) => (m ~x ~y | ~X ~Y) @ 0.1\nrule (n ~x | ~X) => 0 @ 0.3
        rule b => (n | a) @ 0.5\nrule (m ~x | ~X) (n ~y | ~Y) => (m ~x | (n ~y | ~Y) ~X) @ 0.1";
    // Columns cannot hold so large a pattern.
    let large =
        "init (m | 70*(n |))\nobserve large = sum(j + count(70*(n |) in ~X) for (m ~x | ~X))";
    for run in 0..12 {
        follows_the_definition(on_tree(&program(&fixed_model(changing)), 3, run));
    }
    let program = program(&format!(
        "param j = 1\n{large}\nrule (n |) <=> b @ 0.02, 5\nevent at 1 do set param j = -4"
    ));
    let mut run = on_tree(&program, 4, 0);
    for time in [0.0, 0.5, 1.0, 1.1, 1.2, 1.3, 1.5, 2.0, 2.5, 3.0] {
        run.advance(time, u64::MAX).unwrap();
        let mut store = program.model().store.clone();
        let term = run.term().erase(&mut store);
        let plain = cwc_core::observe(program.model(), &store, &term, run.params()).unwrap();
        assert_eq!(run.counts(), plain);
    }
}

#[test]
fn lanes_give_the_sums_of_single_runs() {
    let program = program(
        "init 2*(m | a)\nrule a <=> b\nevent when gap > 0 after start do add a in m\nsimulate until 2 samples 8
        observe gap = mean(0.7 - count(b in ~X) for (m ~x | a ~X))",
    );
    let (settings, mut seen) = (program.model().settings, Vec::new());
    let mut compare = |run, table: &[f64], _| {
        let (start, mut alone) = (Simulation::new(&program, 5, run).unwrap(), Vec::new());
        Recorder::new(start, &settings).advance(f64::INFINITY, u64::MAX, &mut alone).unwrap();
        assert_eq!(format!("{table:?}"), format!("{alone:?}"));
        seen.extend(alone);
    };
    assert_eq!(Batch::new(&program, &settings, 5, 0..32).work(u64::MAX, &mut compare), Ok(true));
    assert!(seen.iter().any(|it| it.is_nan()) && seen.iter().any(|&it| it > 0.0));
}
