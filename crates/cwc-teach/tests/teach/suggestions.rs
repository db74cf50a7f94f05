//! Each example ends its description with a "Try". Here that is quoted, and done.

use cwc_core::{Model, steps};
use cwc_teach::gallery::examples;

use crate::paper::reachable;
use crate::{example, means};

/// The suggestion, and its test, which gets the name of the example.
type Claim = (&'static str, fn(&str));

const CLAIMS: [Claim; 23] = [
    ("slide kept down to about 0.25, and the mean level falls by a third.", |name| {
        let [half, less] = [0.5, 0.25].map(|it| mean(name, ("kept", it), "protein", 30.0, 300));
        assert!((half - 40.0).abs() < 5.0 && (less - 80.0 / 3.0).abs() < 4.0, "{half} {less}");
    }),
    (
        "slide exit up to about 0.05. A fifth as many vesicles are left, each as full as before.",
        |name| {
            for (exit, expected, runs) in [(0.01, 100.0, 4), (0.05, 20.0, 20)] {
                let [vesicles, molecules] =
                    ["vesicles", "molecules"].map(|it| mean(name, ("exit", exit), it, 600.0, runs));
                assert!((vesicles / expected - 1.0).abs() < 0.17, "{vesicles}");
                assert!((molecules / vesicles - 10.0).abs() < 0.6, "{molecules}");
            }
        },
    ),
    ("slide breaking up to about 0.02. The drops nearly double, but their mass stays.", |name| {
        for (breaking, expected) in [(0.005, 99.7), (0.02, 190.0)] {
            let [drops, mass] =
                ["drops", "mass"].map(|it| mean(name, ("breaking", breaking), it, 60.0, 8));
            assert!((drops / expected - 1.0).abs() < 0.12, "{drops}");
            assert!((mass / 5000.0 - 1.0).abs() < 0.12, "{mass}");
        }
    }),
    ("slide supply down to about 10, and the colony halves too.", |name| {
        let [full, half] = [20.0, 10.0].map(|it| mean(name, ("supply", it), "cells", 150.0, 8));
        assert!(full > 100.0 && (0.38..0.58).contains(&(half / full)), "{full} {half}");
    }),
    ("run to the end. Why does every a finish on the wrap?", |name| {
        assert!(means(&example(name, &[]), "membrane", [20.0], 200)[0] > 4.97);
    }),
    ("take the two steps in either order. Is the result the same?", |name| {
        assert_eq!(next(&example(name, &[])).len(), 2);
        assert_eq!(dead_ends(&example(name, &[])), ["3*cargo (2*a b | c d)"]);
    }),
    ("take each step once. Which atom is never used up?", |name| {
        let model = example(name, &[]);
        let steps = steps(&model, &mut model.store.clone(), &model.init, &[]).unwrap();
        let lasts = |&it: &_| {
            steps.iter().all(|step| step.term.atoms.count(it) >= model.init.atoms.count(it))
        };
        let lasting: Vec<_> =
            model.alphabet.atoms().filter(lasts).map(|it| model.alphabet.name(it)).collect();
        assert_eq!((steps.len(), lasting), (4, vec!["e"]));
    }),
    ("in two steps, carry the a from outside to inside.", |name| {
        let second = |(term, _): (String, f64)| next(&edited(name, "a (a b c e | a)", &term));
        assert!(
            next(&example(name, &[]))
                .into_iter()
                .flat_map(second)
                .any(|it| it.0 == "(a b c e | 2*a)")
        );
    }),
    (
        "slide decay down to about 0.05. The rate equations then come to rest, but noise keeps this clock ticking.",
        |name| {
            for (decay, ticks, is_at_rest) in [(0.2, 7..=10, false), (0.05, 2..=4, true)] {
                let model = example(name, &[("decay", decay)]);
                let activator: [f64; 200] =
                    means(&model, "A", std::array::from_fn(|at| at as f64), 1);
                let peaks =
                    activator.windows(2).filter(|it| it[0] < 300.0 && it[1] >= 300.0).count();
                assert!(ticks.contains(&peaks), "{decay}: {peaks}");
                assert_eq!(rate_equations_rest(&model, "A"), is_at_rest);
            }
        },
    ),
    ("breed faster. It is the predators that gain, not the prey.", |name| {
        let times: [f64; 120] = std::array::from_fn(|at| at as f64 / 4.0);
        let total = |birth, curve| {
            means(&example(name, &[("birth", birth)]), curve, times, 1).iter().sum::<f64>()
        };
        assert!((1.3..1.7).contains(&(total(1.5, "predator") / total(1.0, "predator"))));
        assert!((0.85..1.15).contains(&(total(1.5, "prey") / total(1.0, "prey"))));
    }),
    ("with fewer lysosomes than apoptotic cells, one is left waiting in its phagosome.", |name| {
        let model = example(name, &[("lysosomes", 1.0)]);
        let mut store = model.store.clone();
        let (last, _) = reachable(&model, &mut store).pop().unwrap();
        assert!(model.alphabet.term_text(&store, &last).contains("(phago | (A CD31 N"));
        assert_eq!(means(&model, "digested", [500.0], 3), [1.0]);
    }),
    (
        "slide enzyme up to 250, so that it is no longer scarce. The law then runs ahead of the mechanism.",
        |name| {
            let lead = |enzyme| {
                let (model, times) =
                    (example(name, &[("enzyme", enzyme)]), [5.0, 10.0, 15.0, 30.0, 45.0, 60.0]);
                let [law, mechanism] =
                    ["by_law", "by_mechanism"].map(|it| means(&model, it, times, 1000));
                law.iter()
                    .zip(mechanism)
                    .map(|(law, mechanism)| law - mechanism)
                    .fold(0.0, f64::max)
            };
            assert!(
                lead(50.0) < 0.05 * 400.0 && lead(250.0) > 0.15 * 400.0,
                "{} {}",
                lead(50.0),
                lead(250.0)
            );
        },
    ),
    ("press Run, then slide phosphate to 20 and watch the target.", |name| {
        let [scarce, plenty] =
            [5.0, 20.0].map(|it| mean(name, ("phosphate", it), "target", 2e4, 30));
        assert!(plenty < 0.7 * scarce, "{scarce} {plenty}");
    }),
    ("sweep phosphate = 0 to 40 points 9, for the whole response.", |name| {
        let model = edited(name, "= 5, 20", "= 0 to 40 points 9");
        assert_eq!(model.sweeps[0].values, [0.0, 5.0, 10.0, 15.0, 20.0, 25.0, 30.0, 35.0, 40.0]);
    }),
    ("pin the curves, then raise phosphate. More PhoRP means less PhoBP.", |name| {
        let change = |curve| {
            mean(name, ("phosphate", 20.0), curve, 2e3, 30)
                - mean(name, ("phosphate", 5.0), curve, 2e3, 30)
        };
        assert!(change("PhoRP") > 1.0 && change("PhoBP") < -2.0);
    }),
    ("drag along the plot to see the cell at any moment.", |name| {
        // Dragging is tested in the browser. Here, that there is something to see.
        let seen = means(&example(name, &[]), "periplasmic", [1e4, 2e4, 3e4, 4e4, 5e4], 1);
        assert!(seen.iter().any(|&count| count != seen[0]));
    }),
    ("add \"every 80000\" after the time of each event, and run for longer.", |name| {
        let model = edited(name, "0000 do", "0000 every 80000 do");
        let [flooded, washed, again] = means(&model, "outside", [159e3, 199e3, 239e3], 2);
        assert!(flooded > 10.0 && washed < 8.0 && again > 10.0, "{flooded} {washed} {again}");
    }),
    ("slide capacity down to about 50, and hardly any light up.", |name| {
        let lit =
            |capacity| means(&example(name, &[("capacity", capacity)]), "lit", [15.0, 80.0], 6);
        let (dense, sparse) = (lit(200.0), lit(50.0));
        assert!(dense[0] < 1.0 && dense[1] > 160.0 && sparse[1] < 5.0, "{dense:?} {sparse:?}");
    }),
    ("point at each step. Then put a third b on one wrap.", |name| {
        let rates = |model| next(&model).iter().map(|step| step.1).collect::<Vec<_>>();
        assert_eq!(
            (rates(example(name, &[])), rates(edited(name, "(b b", "(b b b"))),
            (vec![1.0, 0.5], vec![1.5, 0.5])
        );
    }),
    ("point at the step. Then start from four a: why 6k?", |name| {
        assert_eq!(next(&edited(name, "init a", "init a a")), [("3*a b c".to_owned(), 6.0 * 0.5)]);
    }),
    ("slide relay down to 0.2, and the signal fades before it is half way.", |name| {
        let signal = |relay, column| mean(name, ("relay", relay), column, 25.0, 3);
        let (relayed, near, far) =
            (signal(20.0, "column8"), signal(0.2, "column1"), signal(0.2, "column5"));
        assert!(relayed > 40.0 && near > 30.0 && far < 1.5, "{relayed} {near} {far}");
    }),
    ("change the \"0\" to \"1\", so that the tape must grow leftwards.", |name| {
        let ends = dead_ends(&edited(name, "(\"1\" | (\"0\" | (\"1\"", "(\"1\" | (\"1\" | (\"1\""));
        assert_eq!(ends.concat().chars().filter(char::is_ascii_digit).collect::<String>(), "10000");
    }),
    ("with no receptors, the virus never gets in.", |name| {
        assert!(mean(name, ("receptors", 2.0), "virions", 35.0, 40) > 5.0);
        let model = example(name, &[("receptors", 0.0)]);
        let mut store = model.store.clone();
        let states = reachable(&model, &mut store);
        assert!(states.iter().all(|(term, _)| store.depth(term) == 1) && states.len() == 3);
    }),
];

#[test]
fn every_suggestion_is_true() {
    for example in examples() {
        let (_, rest) = example.source.split_once("// Try: ").unwrap();
        let suggestion = rest.split("\n\n").next().unwrap().replace("\n//", "");
        let claim = CLAIMS.iter().find(|claim| claim.0 == suggestion);
        claim.unwrap_or_else(|| panic!("no test of “{suggestion}”")).1(example.name);
    }
}

fn mean(name: &str, param: (&str, f64), curve: &str, time: f64, runs: u64) -> f64 {
    means(&example(name, &[param]), curve, [time], runs)[0]
}

fn edited(name: &str, old: &str, new: &str) -> Model {
    let source = cwc_teach::gallery::example(name).unwrap().source;
    assert!(source.contains(old));
    cwc_syntax::compile(&source.replace(old, new)).unwrap()
}

/// The terms after one step, with their rates.
fn next(model: &Model) -> Vec<(String, f64)> {
    let mut store = model.store.clone();
    let steps = steps(model, &mut store, &model.init, &model.param_values()).unwrap();
    steps.iter().map(|step| (model.alphabet.term_text(&store, &step.term), step.rate)).collect()
}

fn dead_ends(model: &Model) -> Vec<String> {
    let mut store = model.store.clone();
    let states = reachable(model, &mut store);
    states
        .iter()
        .filter(|it| it.1.is_empty())
        .map(|it| model.alphabet.term_text(&store, &it.0))
        .collect()
}

/// Whether an atom is steady from time 150 to 200, by Euler's method on a model of mass action
/// among different loose atoms.
fn rate_equations_rest(model: &Model, atom: &str) -> bool {
    const STEP: f64 = 2e-4;
    let (params, watched) = (model.param_values(), model.alphabet.get(atom).unwrap().index());
    let constants: Vec<f64> =
        model.rules.iter().map(|it| it.rate.expr.value(&params, &[], 0.0)).collect();
    let side = |side: &cwc_core::OpenTerm| {
        side.outermost().ground.atoms.iter().map(|it| it.0.index()).collect::<Vec<_>>()
    };
    let sides: Vec<_> =
        model.rules.iter().map(|rule| (side(&rule.left), side(&rule.right))).collect();
    let mut amounts: Vec<f64> =
        model.alphabet.atoms().map(|it| model.init.atoms.count(it) as f64).collect();
    let (mut low, mut high) = (f64::INFINITY, 0.0_f64);
    for step in 0..1_000_000 {
        for ((left, right), constant) in sides.iter().zip(&constants) {
            let flow = left.iter().fold(constant * STEP, |flow, &at| flow * amounts[at]);
            left.iter().for_each(|&at| amounts[at] -= flow);
            right.iter().for_each(|&at| amounts[at] += flow);
        }
        if step >= 750_000 {
            (low, high) = (low.min(amounts[watched]), high.max(amounts[watched]));
        }
    }
    high - low < 1.0
}
