//! Networks against the plain definition of a step.

#![allow(clippy::disallowed_methods)]

use std::collections::BTreeMap;

use cwc_core::{LabelledTerm, Leaf, Model, binomial};
use cwc_network::{Exactly, Factor, MatchCount, Network, NetworkError, Options, Total};

fn network(source: &str, options: Options) -> (Model, Result<Network, NetworkError>) {
    let model = cwc_syntax::compile(source).unwrap_or_else(|errors| panic!("{source}\n{errors:?}"));
    let network = Network::new(&model, &LabelledTerm::new(&model.store, &model.init), options);
    (model, network)
}

/// A match count as its documentation defines it.
fn value(matches: &MatchCount, amounts: &[f64]) -> f64 {
    let holds = |all: &Exactly| all.iter().all(|&(species, count)| amounts[species] == count);
    let factor = |factor: &Factor| match *factor {
        Factor::Choose { species, shift, copies } => {
            binomial((amounts[species] + shift) as u64, copies)
        }
        Factor::AtLeast(species, copies) => f64::from(amounts[species] >= copies as f64),
        Factor::Marker(species) => f64::from(amounts[species] > 0.0),
        Factor::Exactly(ref all) => f64::from(holds(all)),
    };
    let factorial = |class: &Vec<Exactly>| {
        (1..=class.iter().filter(|all| holds(all)).count()).product::<usize>() as f64
    };
    matches.factors.iter().map(factor).product::<f64>()
        / matches.symmetries.iter().map(factorial).product::<f64>()
}

/// Compares counts and steps in the first states of a model, and gives how many steps it saw.
fn compare(model: &Model, network: &Network, source: &str) -> usize {
    let (params, mut store, mut seen) = (model.param_values(), model.store.clone(), 0);
    let mut states = vec![Vec::from_iter(network.species.iter().map(|each| each.start as f64))];
    for at in 0..25 {
        let Some(amounts) = states.get(at).cloned() else { break };
        let sum = |terms: &Vec<MatchCount>| terms.iter().map(|each| value(each, &amounts)).sum();
        let term = network.term(|species| amounts[species] as u64).erase(&mut store);
        let total = |count: &Total| match count {
            Total::Matches(terms) => sum(terms),
            Total::Sum(expr, terms) => {
                let each = |term: &cwc_network::Propensity| {
                    value(&term.matches, &amounts)
                        * expr.evaluate(|leaf| match leaf {
                            Leaf::Local(local) => sum(&term.locals[local]),
                            _ => f64::NAN,
                        })
                };
                terms.iter().map(each).sum()
            }
        };
        let counts: Vec<f64> = network.counts.iter().map(total).collect();
        let close = |a: f64, b: f64| (a - b).abs() <= 1e-12 * b;
        let plain_counts = cwc_core::observe(model, &store, &term, &params).unwrap();
        assert!(counts.iter().zip(plain_counts).all(|(&a, b)| close(a, b)), "{source}");
        let mut steps = BTreeMap::<_, f64>::new();
        for reaction in &network.reactions {
            let matches = value(&reaction.propensity.matches, &amounts);
            let each = model.rules[reaction.rule].rate.expr.evaluate(|leaf| match leaf {
                Leaf::Param(param) => params[param],
                Leaf::Count(count) => counts[count],
                Leaf::Local(local) => sum(&reaction.propensity.locals[local]),
                Leaf::Time => f64::NAN,
            });
            if matches > 0.0 && each > 0.0 {
                let mut next = amounts.clone();
                reaction.changes.iter().for_each(|&(species, by)| next[species] += by);
                let term = network.term(|species| next[species] as u64).erase(&mut store);
                let text = model.alphabet.term_text(&store, &term);
                *steps.entry((reaction.rule, text)).or_default() += matches * each;
                if !states.contains(&next) {
                    states.push(next);
                }
            }
        }
        let plain = cwc_core::steps(model, &mut store, &term, &params).unwrap();
        assert_eq!(steps.len(), plain.len(), "{source}");
        for step in plain {
            let key = (step.rule, model.alphabet.term_text(&store, &step.term));
            assert!(close(steps[&key], step.rate), "{key:?} in {source}");
            seen += 1;
        }
    }
    seen
}

#[test]
fn the_conformance_models_of_fixed_structure_have_the_plain_steps() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/conformance/steps.jsonl");
    let mut seen = 0;
    for line in std::fs::read_to_string(path).unwrap().lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let source = case["model"].as_str().unwrap();
        match network(source, Options::default()) {
            (model, Ok(network)) => seen += compare(&model, &network, source),
            (_, error) => assert!(matches!(error, Err(NetworkError::ChangesStructure(_)))),
        }
    }
    assert!(seen > 200, "{seen}");
}

#[test]
fn places_scopes_exact_matches_and_symmetries_have_the_plain_steps() {
    for rules in [
        "rule a a => b @= 3 * count(a) / (2 + count(a))",
        "rule m -> n @ 1 + count(m in after) + count(m m)\nrule a => b in m\nrule n -> m in top",
        "rule a (m ~x | ~X) => (m a ~x | ~X) @ 1 + count(m in ~x) + count(a (n ~y | ~Y) in ~X)",
        "rule (m ~x | a ~X) => b (m ~x | ~X) @ 1 + count((m ~y |) in after) + all",
        "rule (n ~x | ~X) (n ~y | ~Y) => b (n ~x | ~X) (n ~y | ~Y)\nrule (n ~x | ~X) => (n ~x | a ~X)",
        "rule (n |) (n ~y | ~Y) => (n | a) (n ~y | ~Y)\nrule a |-> b b",
        "rule 2*(n |) => (q |) (n | b)\nrule (q |) => (n |)",
    ] {
        let source = format!(
            "init 3*a (m m | 2*a (n | a)) (m | a) 3*(n |)\n{rules}
            observe each = sum(1 + count(a a in ~X) + count(m in ~x) for (m ~x | a ~X))
            observe all = count(a)\nobserve pairs = count(b b) + count(b in m)
            observe cells = count((m ~x | a ~X)) + count((n |) (n ~x | ~X))"
        );
        let (model, network) = network(&source, Options::default());
        assert!(compare(&model, &network.unwrap(), &source) > 3, "{rules}");
    }
}

#[test]
fn only_what_can_fire_counts() {
    let reactions = |source: &str, all_atoms_at_top| {
        let options = Options { all_atoms_at_top, ..Options::default() };
        network(source, options).1.map(|network| network.reactions.len())
    };
    assert_eq!(reactions("init a\nrule b => c\nrule a => a a", false), Ok(1));
    assert_eq!(reactions("init a\nrule b => c\nrule a => a a", true), Ok(2));
    let dormant = "init a (n |)\nrule m -> 0\nrule b => (m |)";
    assert_eq!(reactions(dormant, false), Ok(0));
    let woken = format!("{dormant}\nrule n -> q\nevent e: at 1 do add b in q");
    assert_eq!(reactions(&woken, false), Err(NetworkError::ChangesStructure(1)));
}

#[test]
fn a_pathway_written_backwards_takes_linear_work() {
    let rules: String = (0..3000).rev().map(|at| format!("rule s{at} => s{}\n", at + 1)).collect();
    let source = format!("init s0\n{rules}");
    let within = |max_work| network(&source, Options { max_work, ..Options::default() }).1;
    assert_eq!(within(100 * 3000).unwrap().reactions.len(), 3000);
    assert_eq!(within(3000).unwrap_err(), NetworkError::TooLarge);
}
