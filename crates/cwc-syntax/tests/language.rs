use cwc_core::{Model, observe, steps};
use cwc_syntax::{check, compile};

fn init(source: &str) -> String {
    let model = compile(source).unwrap();
    model.alphabet.term_text(&model.store, &model.init)
}

fn next_terms(source: &str) -> Vec<(f64, String)> {
    let model = compile(source).unwrap();
    let mut store = model.store.clone();
    let steps = steps(&model, &mut store, &model.init, &model.param_values()).unwrap();
    steps.iter().map(|step| (step.rate, model.alphabet.term_text(&store, &step.term))).collect()
}

fn observed(model: &Model) -> Vec<f64> {
    let counts = observe(model, &model.store, &model.init, &model.param_values()).unwrap();
    model
        .observables
        .iter()
        .map(|curve| curve.expr.value(&model.param_values(), &counts, 7.0))
        .collect()
}

#[test]
fn terms_are_read_modulo_congruence() {
    assert_eq!(init("init (b a ⌋ d c) a • 0\ninit (a b | c ∅ d) a"), "2*a 2*(a b | c d)");
    assert_eq!(
        init("param n = 2\ninit n*a [2*n]*α1 0*b 2*3*\"Ca2+\" [0.1*30]*CO₂"),
        "3*CO₂ 6*\"Ca2+\" 2*a 4*α1"
    );
    assert_eq!(init("init"), "0");
}

#[test]
fn keywords_are_names_wherever_a_name_can_stand() {
    assert_eq!(
        init("init rule time on and count (\nrule init\n| model\n)"),
        "and count on rule time (init rule | model)"
    );
    let source = "param until = 2\nparam count = 3\nparam not = 4\ninit a\nrule a =>\nevent sweep @ count * not + count(a)\nsimulate until until";
    assert_eq!(next_terms(source), [(13.0, "event sweep".into())]);
    assert_eq!(compile(source).unwrap().settings.until, Some(2.0));
}

#[test]
fn a_statement_runs_on_around_arrows_and_rates() {
    assert_eq!(next_terms("init a\nrule a # c\n\n  => b\n  @ 2"), [(2.0, "b".into())]);
    assert_eq!(next_terms("init a\nrule a =>\n b @\n 2"), [(2.0, "b".into())]);
    assert_eq!(next_terms("rule a =>\ninit a c"), [(1.0, "c".into())]);
}

#[test]
fn text_from_a_word_processor_reads_like_clean_text() {
    let model =
        compile("\u{feff}model “A\u{a0}title”\r\ninit\u{a0}2×„Ca2+“\rparam k = 1e−2 – 1\u{2028}")
            .unwrap();
    assert_eq!(model.title.as_deref(), Some("A title"));
    assert_eq!((model.alphabet.names()[0].as_str(), model.params[0].value), ("Ca2+", -0.99));
    assert_eq!(compile("model \"the “best” one\"").unwrap().title.unwrap(), "the “best” one");
}

#[test]
fn any_name_reads_back_from_its_printed_form() {
    for name in ["in", "a b", "2x", "\"", "\\", "a\\n", "“q”", "", "x\ny", "#"] {
        let mut source = String::from("init ");
        cwc_core::write_name(&mut source, name);
        assert_eq!(compile(&source).unwrap().alphabet.names(), [name]);
    }
}

#[test]
fn expressions_follow_the_usual_precedence() {
    let cases = [
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2^-1", 0.5),
        ("8 / 2 / 2 - 1 - 1", 0.0),
        ("not 1 > 2 and (0 or 3 >= 3)", 1.0),
        ("if(1 != 1, 1/0, max(1, 5, 2))", 5.0),
        ("floor(2.5) + ceil(.5) + abs(-1) + sqrt(9) + log10(100) + ln(exp(0))", 9.0),
        ("2 * time", 14.0),
        ("min(3,2,1)", 1.0),
    ];
    for (text, value) in cases {
        assert_eq!(observed(&compile(&format!("observe x = {text}")).unwrap()), [value], "{text}");
    }
}

#[test]
fn counts_read_the_places_that_they_name() {
    let counts =
        ["a", "a in top", "a in cell", "(cell ~x | ~X)", "(cell R ~x | ~X)", "a a", "(a |)"];
    let mut source = String::from("init a 2*(cell 3*R | 3*a (a |))\n");
    counts
        .iter()
        .enumerate()
        .for_each(|(at, count)| source += &format!("observe c{at} = count({count})\n"));
    assert_eq!(observed(&compile(&source).unwrap()), [9.0, 1.0, 6.0, 2.0, 6.0, 6.0, 2.0]);
    assert_eq!(observed(&compile("init 2*b (a b |)\nrule a -> c").unwrap()), [3.0, 1.0, 0.0]);
}

#[test]
fn a_rate_reads_the_whole_term_through_an_observable() {
    let source =
        "init a (m | 4*i)\nrule a => b @ half\nobserve half = all / 2\nobserve all = count(i)";
    assert_eq!(next_terms(source), [(2.0, "b (m | 4*i)".into())]);
}

#[test]
fn a_reversible_rule_is_two_rules() {
    assert_eq!(
        next_terms("init (a 2*b |)\nrule a <-> b @ 3, 5"),
        [(3.0, "(3*b | )".into()), (10.0, "(2*a b | )".into())]
    );
}

#[test]
fn an_override_comes_before_what_is_worked_out_from_it() {
    let source = "param m = 2 * n\nparam n = 1\ninit m*a";
    assert_eq!(check(source, &[("n".into(), 4.0)]).into_model().unwrap().init.atoms.total(), 8);
    assert!(check(source, &[("N".into(), 4.0)]).diagnostics[0].help.contains("`n`"));
}

#[test]
fn a_condition_on_the_time_turns_at_an_exact_instant() {
    let model =
        compile("init 3*a\nproperty p: eventually 2 * time - 1 > count(a) and time <= 5").unwrap();
    let cwc_core::Formula::Eventually(condition) = &model.properties[0].formula else { panic!() };
    let truth = |time| {
        let truth = condition.truth(&[], &[3.0], time);
        (truth.now, truth.just_after, truth.until)
    };
    assert_eq!(
        [0.0, 2.0, 5.0].map(truth),
        [(false, false, 2.0), (false, true, 5.0), (true, false, f64::INFINITY)]
    );
}

#[test]
fn nothing_recurses_on_depth() {
    let nest =
        |open: &str, core: &str| format!("{}{core}{}", open.repeat(20_000), ")".repeat(20_000));
    let pattern: String = (0..20_000).map(|level| format!("(m ~x{level} | ")).collect();
    let source = format!(
        "init {}\nrule a => b @ {}\nrule {pattern}a{} => c in top",
        nest("(m | ", "a"),
        nest("(1 * ", "2"),
        ")".repeat(20_000)
    );
    assert_eq!(next_terms(&source), [(2.0, nest("(m | ", "b")), (1.0, "c".into())]);
}

#[test]
fn the_limits_allow_large_terms_and_refuse_larger() {
    assert_eq!(next_terms("init 1e15*a 1000000*(m | b)\nrule b => c")[0].0, 1e6);
    for source in ["init 1e9*1e9*1e9*a", "init 2000*(| 2000*(|))", &"(|".repeat(10)] {
        assert!(compile(source).is_err(), "{source}");
    }
    let doubling: String = (0..60).map(|n| format!("observe o{} = o{n} + o{n}\n", n + 1)).collect();
    assert!(
        compile(&format!("observe o0 = 1\n{doubling}")).unwrap_err()[0]
            .message
            .contains("too long")
    );
}

#[test]
fn long_runs_of_spaces_and_digits_need_no_deep_stack() {
    let source = format!("param k ={}{}1.5", " \u{a0}".repeat(200_000), "0".repeat(200_000));
    assert_eq!(cwc_syntax::compile(&source).unwrap().param_values(), [1.5]);
}

#[test]
fn params_are_rebound_as_if_the_source_were_read_again() {
    let source = "param late = 2 * early\nparam early = k + 1\nparam k = 1\nparam inverse = 1 / k
        param n = 2\nparam cells = 3 * n\nparam start = 5\nparam end = 9
        init cells*(m |)\nrule 0 => a @ late\nevent e: at start do add a\nsimulate until end";
    let rebound = |pinned: &[(String, f64)], name: &str, value: f64| {
        let base = check(source, pinned);
        let param = base.model.params.iter().position(|param| param.name == name).unwrap();
        let model = base.params.rebind(&base.model, &[(param, value)])?;
        let again = check(source, &[pinned, &[(name.to_owned(), value)]].concat()).model;
        assert_eq!(model.param_values(), again.param_values());
        Some(model.params[0].value)
    };
    assert_eq!(rebound(&[], "k", 4.0), Some(10.0));
    assert_eq!(rebound(&[], "early", 7.0), Some(14.0));
    assert_eq!(rebound(&[("early".into(), 3.0)], "k", 4.0), Some(6.0));
    assert_eq!(rebound(&[], "n", 2.0), Some(4.0));
    for (name, value) in [("k", 0.0), ("n", 3.0), ("cells", 1.0), ("start", 1.0), ("end", 1.0)] {
        assert_eq!(rebound(&[], name, value), None, "{name}");
    }
}

#[test]
fn rounding_and_trigonometry() {
    let source = "param a = round(2.5)\nparam b = round(-2.5)\nparam c = round(0.49999999999999994)
        param d = sin(1)^2 + cos(1)^2\nparam e = tan(0.5) * cos(0.5) / sin(0.5)\nparam f = cos(0)";
    for (value, expected) in compile(source).unwrap().param_values().iter().zip([3, -3, 0, 1, 1, 1])
    {
        assert!((value - f64::from(expected)).abs() < 1e-15, "{value} for {expected}");
    }
    assert_eq!(init("init [round(5e-8 * 6.022e23 * 1e-15)]*a"), "30*a");
    assert_eq!(init("param round = 2\ninit round*sin"), "2*sin");
}

#[test]
fn an_event_needs_no_name() {
    let source = "event at 1 do add a\nevent at: at 2 do add a\nevent when count(a) > 1 do add b";
    let names: Vec<_> = compile(source).unwrap().events.into_iter().map(|it| it.name).collect();
    assert_eq!(names, ["event 1", "at", "event 3"]);
    assert_eq!(cwc_syntax::format(source).unwrap().lines().count(), 3);
    // On a continued line, these words are atoms.
    assert_eq!(next_terms("init a\nrule a =>\n  event at noon")[0].1, "at event noon");
}
