//! A model that is exported and imported again must have the same Markov chain.

use cwc_core::{Model, Store, Term};
use cwc_formats::sbml::{ExportError, export};

use crate::builder::curve;

fn compiled(source: &str) -> Model {
    cwc_syntax::compile(source).unwrap()
}

fn round_trip(model: &Model) -> Model {
    compiled(&cwc_formats::open(export(model).unwrap().as_bytes()).unwrap().source)
}

/// The `order`th derivative in time of the observables' means, which is the generator applied to
/// them that often. It does not depend on how states are named or lumped.
fn derivative(
    model: &Model,
    names: &[&str],
    store: &mut Store,
    term: &Term,
    order: u32,
) -> Vec<f64> {
    let params = model.param_values();
    if order == 0 {
        let counts = cwc_core::observe(model, store, term, &params).unwrap();
        let named = |name: &&str| model.observables.iter().find(|each| each.name == *name).unwrap();
        return names.iter().map(|name| named(name).expr.value(&params, &counts, 0.0)).collect();
    }
    let here = derivative(model, names, store, term, order - 1);
    let mut sums = vec![0.0; names.len()];
    for step in cwc_core::steps(model, store, term, &params).unwrap() {
        let there = derivative(model, names, store, &step.term, order - 1);
        sums.iter_mut()
            .zip(there.iter().zip(&here))
            .for_each(|(sum, (a, b))| *sum += step.rate * (a - b));
    }
    sums
}

#[track_caller]
fn has_the_same_chain(model: &Model, orders: u32) -> bool {
    let names: Vec<_> = model.observables.iter().map(|each| each.name.as_str()).collect();
    let models = [model, &round_trip(model)];
    (0..=orders).all(|order| {
        let [own, back] = models
            .map(|model| derivative(model, &names, &mut model.store.clone(), &model.init, order));
        own.iter().zip(back).all(|(a, b)| (a - b).abs() <= 1e-9 * (a.abs() + 1e-3))
    })
}

fn project_file(path: &str) -> String {
    std::fs::read_to_string(format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn the_phosphate_model_comes_back_as_mass_action() {
    let model = compiled(&project_file("models/gallery/phosphate.cwc"));
    assert!(has_the_same_chain(&model, 3));
    let laws = Vec::from_iter(round_trip(&model).rules.iter().map(|rule| rule.rate.law));
    assert_eq!(laws, [cwc_core::Law::PerMatch; 8]);
}

#[test]
fn rate_functions_places_and_exact_matches_survive() {
    for rules in [
        "rule a a => b @= 3 * count(a) / (2 + count(a))",
        "rule a => b @ 1 / count(a)",
        "rule 17*d => b",
        "rule m -> n @ 1 + count(m in after) + count(m m)\nrule a => b in m\nrule n -> m in top",
        "rule a (m ~x | ~X) => (m a ~x | ~X) @ 1 + count(m in ~x) + count(a (n ~y | ~Y) in ~X)",
        "rule (m ~x | ~X) => b (m ~x | ~X) @ count((m ~y | ~Y) in after) + all + count(b in after)",
        "rule (m ~x | a ~X) (m ~y | ~Y) => (m ~x | ~X) (m ~y | a ~Y)",
        "rule (n ~x | ~X) (n ~y | ~Y) => b (n ~x | ~X) (n ~y | ~Y)\nrule (n ~x | ~X) => (n ~x | a ~X)",
        "rule (n |) (n ~y | ~Y) => (n | a) (n ~y | ~Y)\nrule a |-> b b",
        "rule 2*(n |) => (n | b) (n |) @ if(all > 3 and not all == 9, 2, all < 99)",
    ] {
        let source = format!(
            "init 3*a 18*d (m m | 2*a (n | a)) (m | a) 3*(n |)\n{rules}
            observe each = mean((count(a in ~X) - 1.5)^2 - count(m in ~x) for (~x | ~X) in top)
            observe some = sum(1 + count(a in ~X) for (m ~x | a ~X))
            observe all = count(a)\nobserve pairs = count(b b) + count(b in m)
            observe cells = count((m ~x | a ~X)) + count((n |) (n ~x | ~X))\nobserve b = count(b)"
        );
        assert!(has_the_same_chain(&compiled(&source), 2), "{rules}");
    }
}

#[test]
fn every_conformance_model_is_exported_faithfully_or_explained() {
    let (mut exported, mut explained) = (0, 0);
    for line in project_file("tests/conformance/steps.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let model = compiled(case["model"].as_str().unwrap());
        if let Err(error) = export(&model) {
            assert!(matches!(error, ExportError::ChangesStructure { .. }), "{line}");
            explained += 1;
        } else if model
            .alphabet
            .names()
            .iter()
            .all(|name| name.chars().all(|c| c.is_ascii_alphanumeric()))
        {
            assert!(has_the_same_chain(&model, 1), "{line}");
            exported += 1;
        }
    }
    assert!(exported > 40 && explained > 40, "{exported} and {explained}");
}

#[test]
fn events_survive() {
    let model = compiled(
        "param k = 1\ninit 2*a (m | a) (n |)
        event pulse: at 1 every 2 do add 5*a, add b in m, set c = count(a) + k
        event also: at 1 do add a, remove 9*a in m, set param k = 10
        event late: when time > 4.5 or count(b) >= 9 do set a = 1, add a
        event first: when count(a) > 0 do add d
        event never: when count(m) > 0 after start do add 7*d
        observe total = count(a) + 100 * count(b in m) + 1000 * count(c) + 1e5 * count(d)",
    );
    assert_eq!(curve(&round_trip(&model), "total", 8), curve(&model, "total", 8));
}

#[test]
fn names_become_ids_and_stay_text() {
    let model = compiled(
        "model \"<a> & \\\"b\\\"\"\nparam k = 1\ninit α β \"Ca2+\" \"Ca2-\" k \"2\"\nrule α => k @ k",
    );
    let back = round_trip(&model);
    assert_eq!((&back.title, back.observables.len()), (&model.title, 6));
}

#[test]
fn a_changing_structure_is_explained_by_its_rule() {
    for rule in [
        "(m ~x | ~X) => ~X",
        "a => (m | a)",
        "(m ~x | ~X) => (m ~x |)",
        "(m ~x | ~X) => 2*(m ~x | ~X)",
    ] {
        let error = export(&compiled(&format!("init a (m | a)\nrule odd: {rule}"))).unwrap_err();
        assert!(
            error.to_string().starts_with("rule `odd` changes the compartment structure"),
            "{rule}"
        );
    }
    assert!(export(&compiled("init (m |)\nrule (n ~x | ~X) => ~X")).is_ok());
    let crowd = "init 5000*(m | a)\nrule (m ~x | a ~X) (m ~y | ~Y) => (m ~x | ~X) (m ~y | a ~Y)";
    assert_eq!(export(&compiled(crowd)), Err(ExportError::TooLarge));
}

#[test]
fn rounding_and_trigonometry_survive() {
    for rate in [
        "round(count(a) / 2)",
        "9 + round(-count(a) / 2)",
        "3 + sin(count(a)) + cos(2) * tan(count(b))",
    ] {
        let model = compiled(&format!("init 5*a\nrule a => b @= {rate}"));
        assert!(has_the_same_chain(&model, 3), "{rate}");
    }
}

#[test]
fn chance_and_actions_on_compartments_are_refused_by_name() {
    for (statement, message) in [
        ("rule r: a => [poisson(2)]*a", "rule `r` draws from `poisson`"),
        ("rule r: a => [count(a)]*b", "rule `r` has shares or computed copies"),
        ("init [binomial(3, 0.5)]*a", "`init` draws from `binomial`"),
        ("event e: at 1 do set a = poisson(2)", "event `e` draws from `poisson`"),
        ("event e: at 1 do add (m |)", "event `e` adds compartments"),
        ("event e: at 1 do each (m |) => a", "event `e` replaces compartments"),
        ("event e: at 1 do stop", "event `e` ends the run"),
    ] {
        let error = export(&compiled(&format!("init a\n{statement}"))).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}
