use cwc_core::{RunError, Step, Store, Term};

use super::generate::Generator;
use super::{is_network, on_tree, program};
use crate::exact::network::NetworkEngine;
use crate::exact::tree::TreeEngine;
use crate::{Program, Simulation, Stop};

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * b.abs()
}

/// The plain steps of a run's term, once its counts and rates are found to agree with them.
pub fn checked_steps(
    run: &Simulation,
    store: &mut Store,
    source: &str,
) -> Option<(Term, Vec<Step>)> {
    let model = run.program().model();
    let term = run.term().erase(store);
    let context =
        |store: &Store| format!("{source}\nin {}", model.alphabet.term_text(store, &term));
    assert_eq!(run.compartments(), store.size(&term));
    let counts = cwc_core::observe(model, store, &term, run.params()).unwrap();
    let agree = |ours: &[f64], plain: &[f64]| {
        ours.len() == plain.len() && ours.iter().zip(plain).all(|(&a, &b)| close(a, b))
    };
    assert!(agree(run.counts(), &counts), "{:?} {counts:?} {}", run.counts(), context(store));
    let (cached, bound) = match run.clone().parts::<NetworkEngine>() {
        Some((network, _)) => (network.cached_total(), network.cached_total()),
        None => match run.clone().parts::<TreeEngine>().unwrap().0 {
            tree if tree.is_bounded() => {
                (tree.without_bounds().cached_total(), tree.cached_total())
            }
            tree => (tree.cached_total(), tree.cached_total()),
        },
    };
    let steps = match cwc_core::steps(model, store, &term, run.params()) {
        Ok(steps) => steps,
        Err(RunError::BadRate { .. }) => {
            assert!(
                matches!(run.rule_rates(), Err(RunError::BadRate { .. })),
                "{}",
                context(store)
            );
            assert!(!cached.is_finite() && !bound.is_finite(), "{}", context(store));
            return None;
        }
        Err(_) => return None,
    };
    let mut rates = vec![0.0; model.rules.len()];
    steps.iter().for_each(|step| rates[step.rule] += step.rate);
    let ours = run.rule_rates().unwrap_or_else(|error| panic!("{error} {}", context(store)));
    assert!(agree(&ours, &rates), "{ours:?} {rates:?} {}", context(store));
    // Only a factor that is no rate may keep the tree from using its cached total.
    let excused = cached.is_nan() && [" - 3)", " / "].iter().any(|risky| source.contains(risky));
    assert!(excused || close(cached, rates.iter().sum()), "{cached} {rates:?} {}", context(store));
    let total: f64 = rates.iter().sum();
    assert!(bound.is_nan() || bound >= total * (1.0 - 1e-9), "{bound} {total} {}", context(store));
    Some((term, steps))
}

/// Follows a run, and returns how many of its steps were checked.
fn follow(mut run: Simulation, source: &str, length: u64) -> u64 {
    let mut store = run.program().model().store.clone();
    for _ in 0..length {
        if run.compartments() > 30 {
            break;
        }
        let Some((_, steps)) = checked_steps(&run, &mut store, source) else { break };
        match run.advance(f64::INFINITY, 1) {
            Ok(Stop::Stuck) if steps.is_empty() => break,
            Err(RunError::TooManyCopies) => break,
            stop => assert_eq!(stop, Ok(Stop::Budget), "{source}"),
        }
        if let Some(rule) = run.last_rule() {
            let (labelled, model) = (run.term(), run.program().model());
            let term = labelled.erase(&mut store);
            let text = model.alphabet.term_text(&store, &term);
            assert!(
                steps.iter().any(|step| step.rule == rule && step.term == term),
                "{source}\n{rule} gave {text}"
            );
            let labels: std::collections::BTreeSet<_> =
                labelled.nodes().map(|node| labelled.label(node)).collect();
            assert_eq!(labels.len(), labelled.nodes().len());
        }
    }
    run.steps()
}

/// Takes the first step many times. Returns χ² over the outcomes and its degrees of freedom.
fn first_steps(
    program: &Program,
    start: &dyn Fn(u64) -> Simulation,
    source: &str,
    trials: u64,
) -> (f64, f64) {
    let mut store = program.model().store.clone();
    let Some((_, steps)) =
        checked_steps(&start(0), &mut store, source).filter(|found| !found.1.is_empty())
    else {
        return (0.0, 0.0);
    };
    let (total, mut seen) =
        (steps.iter().map(|step| step.rate).sum::<f64>(), vec![0.0; steps.len()]);
    let mut waited = 0.0;
    for trial in 0..trials {
        let mut run = start(trial);
        run.advance(f64::INFINITY, 1).unwrap();
        let term = run.term().erase(&mut store);
        let found =
            steps.iter().position(|step| Some(step.rule) == run.last_rule() && step.term == term);
        seen[found.unwrap_or_else(|| panic!("{source}"))] += 1.0;
        waited += run.time() * total;
    }
    let trials = trials as f64;
    assert!((waited - trials).abs() < 5.0 * trials.sqrt(), "{source}");
    let (mut chi, mut freedom) = (0.0, 0.0);
    for (step, seen) in steps.iter().zip(seen) {
        let (share, expected) = (step.rate / total, step.rate / total * trials);
        let deviation = (expected * (1.0 - share)).sqrt();
        assert!(
            (seen - expected).abs() <= 5.0 * deviation + 4.0,
            "{seen} for {expected} in {source}"
        );
        if expected > 5.0 {
            (chi, freedom) = (chi + (seen - expected).powi(2) / expected, freedom + 1.0 - share);
        }
    }
    (chi, freedom)
}

fn assert_frequencies(sources: impl Iterator<Item = String>, trials: u64) {
    let (mut chi, mut freedom) = (0.0, 0.0);
    for (seed, source) in (0..).zip(sources) {
        let program = program(&source);
        let mut add = |(more, free): (f64, f64)| (chi, freedom) = (chi + more, freedom + free);
        add(first_steps(&program, &|run| on_tree(&program, seed, run), &source, trials));
        if is_network(&program) {
            add(first_steps(
                &program,
                &|run| Simulation::new(&program, !seed, run).unwrap(),
                &source,
                trials,
            ));
        }
    }
    assert!(
        freedom > 20.0 && (chi - freedom).abs() < 4.0 * (2.0 * freedom).sqrt(),
        "{chi} on {freedom}"
    );
}

/// Set `CWC_TEST_SCALE` to try that many times more models.
fn seeds(models: u64) -> std::ops::Range<u64> {
    0..models * std::env::var("CWC_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

#[test]
fn the_tree_engine_follows_the_definition_on_random_models() {
    let mut steps = 0;
    for seed in seeds(500) {
        let source = Generator::model(seed, false);
        steps += follow(on_tree(&program(&source), seed, 0), &source, 12);
    }
    assert!(steps > 1500, "{steps}");
}

/// Rules that make a model large enough for an index, with rare atoms, and counts that only samples read.
pub fn padding(seed: u64) -> String {
    let rule =
        |at| format!("rule a => a r{at} @ 0.02\nrule r{at} => 0 @ 0.1 * (all + {})\n", at % 3);
    let rules: String = (0..if seed.is_multiple_of(3) { 0 } else { 21 }).map(rule).collect();
    let patterns = [
        "(a | a)",
        "(~x | 2*a)",
        "(a ~x | b ~X) (~y | ~Y)",
        "a (~x | (|) ~X)",
        "b in a",
        "(|) in top",
    ];
    let observe = |(at, pattern)| format!("observe o{at} = count({pattern})\n");
    let sum = "observe own = sum(0.5 * count(a in ~X) - 1 for (~x | ~X))\n";
    rules + sum + &patterns.iter().enumerate().map(observe).collect::<String>()
}

#[test]
fn many_rules_and_observables_follow_the_definition_on_random_models() {
    let mut steps = 0;
    for seed in seeds(500) {
        let source = Generator::model(seed, false) + &padding(seed);
        let program = program(&source);
        let (mut asked, mut unasked) = (on_tree(&program, seed, 0), on_tree(&program, seed, 0));
        steps += follow(asked.clone(), &source, 12);
        // Counts that have waited for several steps are as right, and asking changes nothing.
        for _ in 0..12 {
            if asked.compartments() <= 30 {
                let stops =
                    [&mut asked, &mut unasked].map(|run| run.advance(f64::INFINITY, 1).ok());
                assert_eq!(stops[0], stops[1]);
                asked.counts();
            }
        }
        assert_eq!((asked.time(), asked.counts()), (unasked.time(), unasked.counts()), "{source}");
    }
    assert!(steps > 1500, "{steps}");
    let models = seeds(20).map(|seed| Generator::model(seed, false) + &padding(1));
    assert_frequencies(models.filter(|source| !source.contains("event")), 500);
}

#[test]
fn networks_follow_the_definition_on_random_models() {
    let mut steps = 0;
    for seed in seeds(500) {
        // Every fourth is padded into a large network.
        let padding = "rule b => a @ 0.01 in top\nrule a => b @= 0.01 * all in top\n";
        let source =
            Generator::model(seed, true) + &padding.repeat(if seed % 4 == 0 { 33 } else { 0 });
        let program = program(&source);
        if is_network(&program) {
            steps += follow(Simulation::new(&program, seed, 0).unwrap(), &source, 12);
        }
    }
    assert!(steps > 1500, "{steps}");
}

#[test]
fn a_lattice_of_named_cells_is_a_network_unless_they_share_a_medium() {
    let link = |at: usize| {
        let [here, there] = [at, (at + 69) % 70].map(|at| format!("p{at}"));
        format!(
            "init (m {here} | {at}*a)
            rule ({here} ~x | a ~X) ({there} ~y | ~Y) => ({here} ~x | ~X) ({there} ~y | a ~Y)\n"
        )
    };
    let ring = (0..70).map(link).collect::<String>() + "rule a => b\n";
    let run = Simulation::new(&program(&ring), 1, 0).unwrap();
    assert!(is_network(run.program()));
    checked_steps(&run, &mut run.program().model().store.clone(), &ring).unwrap();
    assert!(!is_network(&program(&(ring + "rule s (m ~x | ~X) <=> (m ~x | b ~X)"))));
}

#[test]
fn random_models_choose_their_steps_in_proportion() {
    let models = seeds(80).map(|seed| Generator::model(seed, seed % 4 == 0));
    assert_frequencies(models.filter(|source| !source.contains("event")), 500);
}

#[test]
fn the_conformance_cases_choose_their_steps_in_proportion() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/conformance/steps.jsonl");
    let cases = std::fs::read_to_string(path).unwrap();
    let source = |line| {
        serde_json::from_str::<serde_json::Value>(line).unwrap()["model"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    assert_frequencies(cases.lines().map(source), 200);
}

/// Each takes a path that small random models seldom reach.
fn hard_models() -> Vec<String> {
    let side_by_side = |n: usize| {
        let patterns: String = (0..n).map(|at| format!("(a ~x{at} | ~X{at}) ")).collect();
        format!(
            "init {n}*(a |) (a | b) 2*(a a |)\nrule {patterns} => (c ~x0 | ~X0) (d ~x1 | ~X1)\nrule (a |) => 0 @ 100"
        )
    };
    let many_atoms: String = (0..40)
        .map(|at| format!("rule s{at} (m ~x | ~X) => (m s{at} ~x | s{} ~X) @ {at} + 1\n", at / 2))
        .collect();
    let mut models: Vec<String> = [3, 4, 6, 7].map(side_by_side).into();
    models.push(format!(
        "init s1 s20 2*s39 (m | s38 (m |)) (m s3 |)\n{many_atoms}rule (s39 ~x | ~X) => 2*(~x | ~X)"
    ));
    // Bundles of every order and with every kind of marker, some too large for one.
    let reaction = |at: usize| {
        let left = ["a", "a b", "2*a", "b c", "c", "c a", "3*a"][at % 7];
        format!(
            "rule {left} => s{at} @ {} {}\n",
            1 + at % 4,
            ["", "in m", "in n", "in top", ""][at % 5]
        )
    };
    let reactions: String = (0..45).map(reaction).collect();
    models.push(format!("init a c (m | 3*a b) (m m n | 2*a 2*c) (| b c)\n{reactions}"));
    models.extend(
        [
            // One compartment has nearly all the weight, so that sums cancel and draws clash.
            "init (1e15*a |) (a | b) (2*a | c) 2*(a |)\nrule (a ~x | ~X) (a ~y | ~Y) => (p | ~X) (q | ~Y)",
            "init (| 1e9*a) (| a) (| 3*a)\nrule (| ~X) (| ~Y) => (p | ~X) (q | ~Y) @ 0.1 * count(a in ~X) * count(a in ~Y)",
            "init (900*a | b) 4*(a |) (a | c)\nrule (a ~x | ~X) (a ~y | ~Y) (a ~z | ~Z) (a |) => (p | ~X) (q | ~Y) ~Z",
            "init 3*(a |) 3*(b |) (a b |)\nrule (a ~x |) (a ~y |) (b ~z |) (b |) (~w |) => (p ~x ~w |) (q ~y ~z |)",
            // Too large for columns.
            "init 72*(a |) (a | b)\nrule 70*(a |) (a ~x | ~X) => 80*(c | (d |)) ~X\nobserve n = count(71*(a |))",
            "init 12*(a |) (b |)\nrule 11*(a |) => c\nrule (b |) => (a |) @ 9",
            // Drawn from bounds: on a total, on the content around, and on the other of a pair.
            "init (m | a) (m | 9*a) (m | 30*a)\nrule (m | ~X) => (n | ~X) @ exp(count(a in ~X) / all * 3)\nrule a => b @ 0.1\nobserve all = count(a)",
            "init 40*a (m | a) (m | 3*a (m | 9*a) (m |))\nrule a (m | ~X) => (m | b ~X) @= count(a) / (1 + count(a) + 9 * count(a in ~X))",
            "init (m | a) 2*(m | 2*a) (m | 5*a) 2*(m |)\nrule (m | ~X) (m | ~Y) => (p | ~X) (q | ~Y) @ abs(count(a in ~X) - count(a in ~Y)) + 0.1",
            // The bound is so loose that some runs give it up, after many rejections.
            "init (m | a) (m | 3*a) (n | 2*a)\nrule (m | ~X) (n | ~Y) => b @ count(a in ~X) == count(a in ~Y)\nrule 0 => c @ 0.001",
            // Two negative factors, and a sum over two compartments.
            "init 2*b (m | a) (m | 2*a)\nrule (m | ~X) => (n | ~X) @ (count(a in ~X) - 5) * (count(b) - 3)",
            "init (m | a) (m | 2*a) (m |)\nrule (m | ~X) (m | ~Y) => (p | ~X) (q | ~Y) @ 1 + count(a in ~X) + 2 * count(a in ~Y)",
        ]
        .map(String::from),
    );
    models
}

#[test]
fn hard_cases_choose_their_steps_in_proportion() {
    assert_frequencies(hard_models().into_iter(), 1000);
    for source in hard_models() {
        follow(on_tree(&program(&source), 1, 0), &source, 10);
    }
}

/// Time and choice are right at every step, while totals leave their windows and extremes move.
#[test]
fn bounded_rates_fire_as_often_as_their_integrals_say() {
    let source = "init 20*s 8*(m | 5*a)
        rule 0 => a @ 3 in m
        rule a => 0
        rule 0 => s @ 10
        rule (m | ~X) => (m | a ~X) @ exp(min(2, count(a in ~X) - all / 8))
        rule s (m | ~X) => (m | a ~X) @= 4 * count(s) / (count(s) + 3 * count(a in ~X))
        rule (m | a ~X) (m | ~Y) => (m | ~X) (m | a ~Y) @= max(0, count(a in ~X) - count(a in ~Y))^0.5 / 4
        observe all = count(a)";
    for source in [source.to_owned(), format!("{source}\n{}", padding(1))] {
        let mut run = on_tree(&program(&source), 1, 0);
        let mut integrals = vec![0.0; run.firings().len()];
        while run.steps() < 6000 {
            let (rates, time) = (run.rule_rates().unwrap(), run.time());
            run.advance(f64::INFINITY, 1).unwrap();
            integrals
                .iter_mut()
                .zip(rates)
                .for_each(|(sum, rate)| *sum += rate * (run.time() - time));
        }
        assert!(run.parts::<TreeEngine>().unwrap().0.is_bounded());
        for (&fired, expected) in run.firings().iter().zip(integrals) {
            assert!(
                (fired as f64 - expected).abs() < 4.0 * expected.sqrt() + 2.0,
                "{fired} {expected}"
            );
        }
        let mut unpaused = on_tree(run.program(), 1, 0);
        unpaused.advance(run.time(), u64::MAX).unwrap();
        assert_eq!((unpaused.firings(), unpaused.term()), (run.firings(), run.term()));
    }
}

#[test]
fn kept_rates_stay_right_while_a_crowd_grows_and_dies_out() {
    let source = "param k = 1
        init 3*(m | a (n |))
        rule (m ~x | ~X) => 2*(m ~x | ~X) @ k * max(0, 1 - cells / 150)
        rule (m ~x | ~X) => 0 @ (1 - k) * (cells > 2) * (1 + count(a in ~X))
        rule (m ~x | a ~X) (m ~y | ~Y) => (m ~x | ~X) (m ~y | a ~Y) @ 0.01 * (count(a in ~Y) < 2)
        rule (m ~x | (n ~y | ~Y) ~X) => (m ~x | ~X) (n ~y | ~Y) @ 0.1
        rule (n ~x | ~X) => 0 in top
        rule 0 => a @= 0.3 * (count(a) == 0) in m
        rule a => 0 @ 1e-9 + 0.3 * sqrt(count(a) + cells) / 10
        event e: at 8 every 8 do set param k = 1 - k
        observe cells = count((m ~x | ~X))
        observe pairs = count((m ~x | ~X) (m ~y | ~Y))";
    let (mut run, mut sizes) = (on_tree(&program(source), 1, 0), Vec::new());
    for time in 1..50 {
        run.advance(f64::from(time), u64::MAX).unwrap();
        checked_steps(&run, &mut run.program().model().store.clone(), source).unwrap();
        sizes.push(run.counts()[0]);
    }
    assert!(sizes[6] > 100.0 && sizes[14] < 10.0 && sizes[22] > 100.0, "{sizes:?}");
}

/// Rules with chance on the right side, and rates that read the wrap.
fn drawing_models() -> Vec<String> {
    let start = "init 2*a g (m m n | 2*a b (o | a) (o |)) (m | a (o | b))\nobserve all = count(a)\n\
                 observe inner = count((o ~x | ~X) in m)\n";
    let rules = [
        "(m ~x | b ~X) => 2*(m 0.5*~x | 0.5*~X) in top",
        "(m ~x | ~X) => (m ~x | 0.3*~X) 0.5*~X",
        "(m ~x | ~X) => (m ~x | ~X (p 0.5*~x | 0.4*~X))",
        "(m ~x | (o ~y | ~Y) ~X) => (m ~x | 0.5*~X 0.5*~Y) (o ~y | 0.2*~Y [count((o ~z | ~Z) in ~X)]*b)",
        "(m ~x | a ~X) => [binomial(2, 0.5)]*(m ~x | ~X) [count(a in ~X)]*b",
        "g ~X |-> g 0.7*~X [min(all, 2)]*b",
        "g => g [inner]*b 2*(o | [binomial(1, 0.3)]*a)",
        "g => g k*a [2 - k]*b with k = binomial(2, 0.5)",
        "m -> [binomial(2, 0.4)]*n [count(m in wrap)]*m",
        "(o |) => (o | [binomial(2, 0.5)]*a) [count(m in wrap)]*b",
        "(m ~x | ~X) (m ~y | ~Y) => (m ~x | p*~X p*~Y) with p = 1 / (1 + count(a in ~X) + count(a in ~Y))",
        "(m ~x | ~X) (m ~y | ~Y) => (m ~x | 0.5*~X) (m ~y | ~Y) @ max(count(a in ~X), count(a in ~Y))",
        "a => b @ 1 + count(m in wrap)\nrule m -> n\nrule b => a @= count(n m in wrap)",
        "(o ~y | ~Y) => (o ~y | b ~Y) @ max(count(m in wrap), count(a in ~Y))\nrule m <-> n",
    ];
    rules.iter().map(|rule| format!("{start}rule {rule}")).collect()
}

#[test]
fn drawn_right_sides_have_the_outcomes_of_the_definition() {
    assert_frequencies(drawing_models().into_iter(), 600);
    let mut steps = 0;
    for source in drawing_models() {
        let program = program(&source);
        for seed in 0..6 {
            steps += follow(on_tree(&program, seed, 0), &source, 3);
            steps += follow(Simulation::new(&program, seed, 1).unwrap(), &source, 3);
        }
    }
    assert!(steps > 300, "{steps}");
}
