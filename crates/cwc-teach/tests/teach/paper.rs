//! The paper's models do what the paper says.

use cwc_core::{Model, Store, Term, observe, steps};
use cwc_syntax::read_term;

use crate::{example, means};

/// File, rule, a term, and the only term that the rule makes of it.
const TABLE_OF_EVENTS: [[&str; 4]; 23] = [
    ["in-a-content", "state_change", "a (a | )", "b (a | )"],
    ["in-a-content", "complexation", "a b b", "c b"],
    ["in-a-content", "decomplexation", "(m | c)", "(m | a b)"],
    ["in-a-content", "catalysis", "e a (m | a)", "e b (m | a)"],
    ["on-a-membrane", "state_change", "a (a m | a)", "a (b m | a)"],
    ["on-a-membrane", "complexation", "(a b m | a b)", "(c m | a b)"],
    ["on-a-membrane", "bind_outside", "a (b m | n)", "(c m | n)"],
    ["on-a-membrane", "bind_inside", "(b m | a n)", "(c m | n)"],
    ["on-a-membrane", "decomplexation", "(c m | c)", "(a b m | c)"],
    ["on-a-membrane", "release_outside", "(c m | n)", "a (b m | n)"],
    ["on-a-membrane", "release_inside", "(c m | n)", "(b m | a n)"],
    ["on-a-membrane", "catalysis", "(e a | ) (a | e)", "(e b | ) (a | e)"],
    ["across-a-membrane", "cross_in", "a (m | n)", "(m | a n)"],
    ["across-a-membrane", "cross_out", "(m | a n)", "a (m | n)"],
    ["across-a-membrane", "carry_in", "a (b | n) (m | )", "(b | a n) (m | )"],
    ["across-a-membrane", "carry_out", "(b | a n) (m | a)", "a (b | n) (m | a)"],
    ["across-a-membrane", "join_outside", "a (m | n)", "(a m | n)"],
    ["across-a-membrane", "join_inside", "(m | a n)", "(a m | n)"],
    ["across-a-membrane", "dock_outside", "a (b | n) (m | )", "(a b | n) (m | )"],
    ["across-a-membrane", "dock_inside", "(b | a n) (m | a)", "(a b | n) (m | a)"],
    ["across-a-membrane", "escort", "(m | a b) (m | a)", "(a m | b) (m | a)"],
    ["between-membranes", "fusion", "(a m | c) (b n | (m | d))", "(a b m n | c (m | d))"],
    ["between-membranes", "vesicle", "(m | c (a n | d))", "d (a m n | c)"],
];

#[test]
fn every_row_of_the_table_of_events_rewrites_as_printed() {
    for [file, rule, from, to] in TABLE_OF_EVENTS {
        let mut model = example(&format!("events-{file}"), &[]);
        let [from, to] =
            [from, to].map(|text| read_term(text, &mut model.alphabet, &mut model.store).unwrap());
        let all = steps(&model, &mut model.store.clone(), &from, &[]).unwrap();
        let outcomes: Vec<_> = all
            .into_iter()
            .filter(|step| model.rules[step.rule].name == rule)
            .map(|step| step.term)
            .collect();
        assert_eq!(outcomes, [to], "{file}: {rule}");
        let at_start = steps(&model, &mut model.store.clone(), &model.init, &[]).unwrap();
        assert!(
            at_start.iter().any(|step| model.rules[step.rule].name == rule),
            "{file}: {rule} can be tried at once"
        );
    }
}

/// Every reachable term, with the numbers of its successors.
pub fn reachable(model: &Model, store: &mut Store) -> Vec<(Term, Vec<usize>)> {
    let mut states = vec![(model.init.clone(), Vec::new())];
    let mut done = 0;
    while done < states.len() {
        assert!(states.len() < 1000);
        for step in steps(model, store, &states[done].0.clone(), &model.param_values()).unwrap() {
            let target =
                states.iter().position(|state| state.0 == step.term).unwrap_or(states.len());
            if target == states.len() {
                states.push((step.term, Vec::new()));
            }
            states[done].1.push(target);
        }
        done += 1;
    }
    states
}

#[test]
fn viable_neutrophils_are_released_and_apoptotic_ones_digested() {
    let model = example("macrophage", &[]);
    let mut store = model.store.clone();
    let states = reachable(&model, &mut store);
    let cwc_core::Formula::Eventually(engulfed) = &model.properties[0].formula else { panic!() };
    let mut leads_to_the_end = Vec::new();
    for (term, _) in &states {
        let params = model.param_values();
        let counts = observe(&model, &store, term, &params).unwrap();
        assert!(!engulfed.truth(&params, &counts, 0.0).now);
        let curves: Vec<_> =
            model.observables.iter().map(|curve| curve.expr.value(&params, &counts, 0.0)).collect();
        leads_to_the_end.push(curves == [2.0, 0.0, 2.0]);
    }
    for _ in &states {
        for (at, (_, next)) in states.iter().enumerate() {
            leads_to_the_end[at] |= next.iter().any(|&next| leads_to_the_end[next]);
        }
    }
    assert!(leads_to_the_end.iter().all(|&leads| leads));
}

#[test]
fn the_turing_machine_adds_one_to_any_number_and_is_never_stuck_on_the_way() {
    let mut model = example("turing-machine", &[]);
    for number in 0..40_u32 {
        let cells: String =
            format!("{number:b}").chars().map(|digit| format!("(\"{digit}\" | ")).collect();
        let tape =
            format!("(l | head seek {cells}(r | ){})", ")".repeat(cells.matches('(').count()));
        model.init = read_term(&tape, &mut model.alphabet, &mut model.store).unwrap();
        let mut store = model.store.clone();
        let states = reachable(&model, &mut store);
        let (last, way) = states.split_last().unwrap();
        assert!(way.iter().all(|state| state.1.len() == 1) && last.1.is_empty());
        let text = model.alphabet.term_text(&store, &last.0);
        let digits: String = text.chars().filter(char::is_ascii_digit).collect();
        assert!(text.contains("halt") && digits == format!("{:b}", number + 1), "{text}");
    }
}

#[test]
fn scarce_phosphate_doubles_the_target() {
    assert_eq!(example("phosphate-5-and-20", &[]).sweeps[0].values, [5.0, 20.0]);
    let target = |phosphate| {
        means(&example("phosphate-5-and-20", &[("phosphate", phosphate)]), "target", [20_000.0], 60)
            [0]
    };
    let ratio = target(5.0) / target(20.0);
    assert!((1.6..2.6).contains(&ratio), "{ratio}");
}

#[test]
fn more_phosphate_means_more_bound_sensor_and_less_active_regulator() {
    let mean = |file, phosphate, curve, time| {
        means(&example(file, &[("phosphate", phosphate)]), curve, [time], 30)[0]
    };
    let change = |file, curve, time| mean(file, 20.0, curve, time) - mean(file, 5.0, curve, time);
    assert!(
        change("phosphate-early", "PhoRP", 2000.0) > 1.0
            && change("phosphate-early", "PhoBP", 2000.0) < -2.0
    );
    assert!(
        change("phosphate-periplasm", "periplasmic", 1e4) > 4.0
            && change("phosphate-periplasm", "target", 1e4) < -1.0
    );
}
