use cwc_core::{LabelledTerm, Model};
use cwc_draw::Site;
use cwc_teach::stepper::{Choice, Stepper};

use crate::example;

fn stepper(model: &Model) -> Stepper {
    Stepper::new(model, LabelledTerm::new(&model.store, &model.init), &model.param_values(), 0.0)
        .unwrap()
}

#[test]
fn the_first_worked_example_reads_as_in_the_paper() {
    let model = example("rate-pairs", &[]);
    let explanation = stepper(&model).explain(&model, Choice { rule: 0, nth: 0 }).unwrap().unwrap();
    assert_eq!(
        [explanation.from, explanation.to, explanation.working],
        ["a a a b", "a a b c", "k · C(3,2) = 3k = 1.5"]
    );
    assert_eq!(explanation.instantiation, ["~X = a b"]);
}

#[test]
fn the_second_worked_example_reads_as_in_the_paper() {
    let model = example("rate-outcomes", &[]);
    let [two, one] = [0, 1]
        .map(|nth| stepper(&model).explain(&model, Choice { rule: 0, nth }).unwrap().unwrap());
    assert_eq!(two.instantiation, ["~x = b", "~X = c", "~Z = (b ⌋ c)"]);
    assert_eq!([two.to, two.working], ["(a b b ⌋ c) (b ⌋ c)", "k · C(2,1) = 2k = 1"]);
    assert_eq!([one.to, one.working], ["(b b ⌋ c) (a b ⌋ c)", "k · C(1,1) = 1k = 0.5"]);
    let [a, b] = ["a", "b"].map(|name| model.alphabet.get(name).unwrap());
    assert_eq!(one.highlight.atoms, [(0, Site::Content, a, 1), (2, Site::Wrap, b, 1)]);
}

#[test]
fn a_step_by_hand_gives_the_plain_outcome_with_distinct_labels() {
    let cases = include_str!("../../../../tests/conformance/steps.jsonl").lines();
    let mut taken = 0;
    for case in cases.map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()) {
        let model = cwc_syntax::compile(case["model"].as_str().unwrap()).unwrap();
        let (mut stepper, mut store) = (stepper(&model), model.store.clone());
        let mut owed = cwc_core::steps(&model, &mut store, &model.init, &[]).unwrap();
        for rule in 0..model.rules.len() {
            for row in (0..100)
                .flat_map(|page| stepper.page(&model, rule, page).unwrap().0)
                .collect::<Vec<_>>()
            {
                let after = stepper.take(&model, row.choice).unwrap().unwrap();
                let labels: std::collections::HashSet<_> =
                    after.nodes().map(|node| after.label(node)).collect();
                assert_eq!(labels.len(), after.nodes().len());
                let term = after.erase(&mut store);
                owed.iter_mut()
                    .find(|step| step.rule == rule && step.term == term)
                    .unwrap()
                    .rate -= row.rate;
                taken += 1;
            }
        }
        assert!(owed.iter().all(|step| step.rate.abs() < 1e-9), "{}", case["name"]);
    }
    assert!(taken > 300);
}

#[test]
fn compartments_keep_their_labels_when_they_move() {
    let model = cwc_syntax::compile(
        "init (m | ) (n | (k | ))\nrule (m ~x | ~X) (n ~y | ~Y) => (m ~x | (v | (n ~y | ~Y)) ~X)",
    )
    .unwrap();
    let after = stepper(&model).take(&model, Choice { rule: 0, nth: 0 }).unwrap().unwrap();
    assert_eq!(after.nodes().map(|node| after.label(node)).collect::<Vec<_>>(), [0, 1, 4, 2, 3]);
}

#[test]
fn a_hundred_million_steps_are_paged_without_being_built() {
    let cells: String = (1..=10_000).map(|n| format!("(m | {n}*a) ")).collect();
    let model = cwc_syntax::compile(&format!(
        "init {cells}\nrule (m ~x | ~X) (m ~y | ~Y) => (m ~x ~y | ~X ~Y)"
    ))
    .unwrap();
    let (rows, more) = stepper(&model).page(&model, 0, 3).unwrap();
    assert!(more && rows[0].choice.nth == 15 && rows[0].reactants == "(m ⌋ 17*a) (m ⌋ a)");
}

#[test]
fn a_drawn_step_gives_the_outcome_that_its_explanation_shows() {
    let source = "init (cell | 40*a 3*(m |))\nrule (cell | ~X) => 2*(cell | 0.5*~X)";
    let (model, choice) = (cwc_syntax::compile(source).unwrap(), Choice { rule: 0, nth: 0 });
    let explanation = stepper(&model).explain(&model, choice).unwrap().unwrap();
    assert!(explanation.factors.iter().any(|factor| factor.symbol == "40*a"));
    let (term, mut store) =
        (stepper(&model).take(&model, choice).unwrap().unwrap(), model.store.clone());
    let erased = term.erase(&mut store);
    assert_eq!(
        explanation.to,
        cwc_syntax::paper_notation(&model.alphabet.term_text(&store, &erased))
    );
    // The mother and her organelles keep their labels, and only the second daughter is new.
    let mut labels: Vec<_> = term.nodes().map(|node| term.label(node)).collect();
    labels.sort_unstable();
    assert_eq!(labels, [0, 1, 2, 3, 4, 5]);
}

#[test]
fn what_each_share_gets_is_told_as_the_step_then_takes_it() {
    let source = "init (m | 90*a 30*(n |))\nrule (m | ~X) => (m | 0.3*~X) (d | 0.5*~X)";
    let model = cwc_syntax::compile(source).unwrap();
    let (mut stepper, choice) = (stepper(&model), Choice { rule: 0, nth: 0 });
    let factors = stepper.explain(&model, choice).unwrap().unwrap().factors;
    let term = stepper.take(&model, choice).unwrap().unwrap();
    let holder = |name| (1..3).find(|&it| model.alphabet.name(term.wrap(it)[0].0) == name).unwrap();
    let cells = ["m", "d"].map(holder);
    let atoms = cells.map(|cell| term.atoms(cell)[0].1);
    let inner = cells.map(|cell| term.nodes().filter(|&it| term.parent(it) == cell).count() as u64);
    for (symbol, all, [first, second]) in [("90*a", 90, atoms), ("30*(…)", 30, inner)] {
        let told = &factors.iter().find(|factor| factor.symbol == symbol).unwrap().meaning;
        let lost = all - first - second;
        assert_eq!(*told, format!("in ~X, shared as {first} + {second}, with {lost} lost"));
    }
}
