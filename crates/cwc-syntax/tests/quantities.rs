//! `sum`, `mean` and `histogram`.

use cwc_syntax::{check, compile, complete, format, read};

const CELLS: &str =
    "param k = 2\ninit 2*(cell R R | 3*P) (cell | P (mito | P) (mito |)) (cell |)\n";

fn value(expr: &str) -> f64 {
    let model = compile(&format!("{CELLS}observe it = {expr}")).unwrap();
    let params = model.param_values();
    let counts = cwc_core::observe(&model, &model.store, &model.init, &params).unwrap();
    model.observables[0].expr.value(&params, &counts, 0.0)
}

#[test]
fn each_compartment_that_matches_counts_once() {
    for (expr, expected) in [
        ("sum(1 for (cell R ~x | P ~X))", 2.0),
        ("sum(1 for (~x | ~X))", 6.0),
        ("sum(1 for (~x | ~X) in top)", 4.0),
        ("sum(k for (~x | ~X) in cell)", 4.0),
        ("sum(1 for (cell |))", 1.0),
        ("sum(1 for (cell | ~X))", 2.0),
        ("sum(count(P in ~X) for (cell ~x | ~X))", 7.0),
        ("sum(count(P in ~X) + 10 * count(R in ~x) for (R ~x | P ~X))", 24.0),
        ("sum(count(P P in ~X) - k for (cell ~x | ~X))", -2.0),
        ("sum(count((mito ~y | ~Y) in ~X)^2 for (cell ~x | ~X))", 4.0),
        ("sum(count(P in ~X) > k for (cell ~x | ~X))", 2.0),
        ("mean(count(P in ~X) for (cell ~x | ~X))", 1.75),
        ("sum(1 / 0 for (cell mito ~x | ~X))", 0.0),
    ] {
        assert_eq!(value(expr), expected, "{expr}");
    }
    assert!(value("mean(1 for (cell mito ~x | ~X))").is_nan());
}

#[test]
fn a_labelled_term_has_the_same_values() {
    for quantity in [
        "count(P P in ~X) + k * count(R in ~x) for (R ~x | P ~X)",
        "count(P in ~X) for (~x | ~X) in cell",
        "count(P in ~X) for (~x | ~X) in top",
        "count((mito ~y | ~Y) in ~X) for (cell ~x | ~X)",
        "count(P in ~X) for (cell | ~X)",
        "1 for (~x | P)",
    ] {
        let checked = read(&format!("{CELLS}histogram it = {quantity}"), &[]);
        let (model, of) = (&checked.model, &checked.histograms[0].quantity);
        let term = cwc_core::LabelledTerm::new(&model.store, &model.init);
        let each = of.of_each(&model.store, &term, &[2.0]).unwrap();
        let plain = of.values(&model.store, &model.init, &[2.0]).unwrap();
        let plain = plain.iter().flat_map(|&(value, copies)| vec![value; copies as usize]);
        let mut both = [Vec::from_iter(each.into_iter().flatten()), plain.collect()];
        both.iter_mut().for_each(|values| values.sort_by(f64::total_cmp));
        assert!(!both[0].is_empty() && both[0] == both[1], "{quantity}: {both:?}");
    }
}

#[test]
fn a_histogram_has_a_value_for_each_compartment() {
    let source =
        format!("{CELLS}histogram level = k * count(P in ~X)\n  for (cell ~x | ~X) in top");
    let checked = check(&source, &[]);
    assert_eq!(checked.diagnostics, []);
    let (model, quantity) = (&checked.model, &checked.histograms[0].quantity);
    let mut values = quantity.values(&model.store, &model.init, &[2.0]).unwrap();
    values.sort_by(|a, b| a.0.total_cmp(&b.0));
    assert_eq!(values, [(0.0, 1), (2.0, 1), (6.0, 2)]);
    let family = "for s = a, b: histogram {s} = count({s} in ~X) for (m | ~X)";
    assert_eq!(Vec::from_iter(read(family, &[]).histograms.iter().map(|it| &it.name)), ["a", "b"]);
}

#[test]
fn the_new_words_are_still_names() {
    let source = "param sum = 1\nparam mean = 2\nparam histogram = 3\ninit (sum |\nhistogram mean\nfor (m |))
        rule sum =>\nhistogram for @ sum + mean\nobserve for = count(sum (for |)) * histogram";
    let model = compile(source).unwrap();
    assert_eq!(model.alphabet.names(), ["sum", "histogram", "mean", "for", "m"]);
    assert_eq!(model.rules[0].right.outermost().ground.atoms.total(), 2);
}

#[test]
fn a_mistake_names_its_cause() {
    for (statement, at, message) in [
        ("observe s = sum(1 for P)", "P", "one compartment"),
        ("observe s = sum(1 for 2*(cell |))", "2*(cell |)", "one compartment"),
        ("observe s = sum(1 for (cell | (mito |)))", "(cell | (mito |))", "no other inside"),
        ("observe s = sum(count(P) for (~x | ~X))", "count(P)", "in a variable"),
        ("observe s = sum(count(P in ~Y) for (~x | ~X))", "~Y", "not bound"),
        ("observe s = sum(count((|) in ~x) for (~x | ~X))", "count((|) in ~x)", "atoms only"),
        ("observe s = sum(time for (~x | ~X))", "time", "only params"),
        ("observe s = sum(t for (~x | ~X))\nobserve t = 1", "t", "only params"),
        ("observe s = sum(mean(1 for (|)) for (|))", "mean", "cannot stand in"),
        ("observe s = max(1 for (|))", "max", "does not go over"),
        ("observe s = sum(1, 2)", "sum", "no function"),
        ("observe s = 1 for (|)", "for", "`sum` or `mean`"),
        ("param p = sum(1 for (|))", "sum", "changes during a run"),
        ("rule P => 0 @ mean(1 for (|))", "mean", "reads the whole term"),
        ("histogram h = count(P in ~X)", ")", "something is missing"),
        ("histogram h = 1 for (|)\nhistogram h = 2 for (|)", "h", "already a histogram"),
        ("histogram h = 1 for (Cell ~x | ~X)", "Cell", "never any `Cell`"),
    ] {
        let source = format!("{CELLS}{statement}");
        let said = check(&source, &[]).diagnostics;
        let [only] = &said[..] else { panic!("{statement}: {said:?}") };
        assert!(source[only.span.clone()] == *at && only.message.contains(message), "{only:?}");
    }
}

#[test]
fn an_editor_knows_quantities() {
    let tidy = "observe s = mean(2 * count(P in ~X) for (m ~x | 2*P ~X) in top)\nhistogram h = -1 for (m |)\n";
    let untidy =
        "observe s=mean (2*count(P in ~X)for(m ~x|2 * P ~X)in top)\nhistogram h=- 1 for(m|)";
    assert_eq!(format(untidy).unwrap(), tidy);
    let offers = |before: &str, text: &str| {
        complete(before, &Default::default()).1.iter().any(|offer| offer.text == text)
    };
    assert!(offers("hi", "histogram") && offers("observe s = m", "mean"));
    assert!(offers("observe s = sum(1 f", "for"));
}
