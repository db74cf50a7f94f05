//! Shares, computed copies, draws, `with`, and the actions `each` and `stop`.

use cwc_syntax::{Role, check, compile, complete, format, highlight, rule_latex};

/// The steps of the starting term, as `rate: term`.
fn steps(source: &str) -> Vec<String> {
    let model = compile(source).unwrap_or_else(|errors| panic!("{source}: {errors:?}"));
    let mut store = model.store.clone();
    let steps = cwc_core::steps(&model, &mut store, &model.init, &model.param_values()).unwrap();
    let text = |step: &cwc_core::Step| {
        format!(
            "{}: {}",
            cwc_core::rounded(step.rate),
            model.alphabet.term_text(&store, &step.term)
        )
    };
    let mut texts: Vec<_> = steps.iter().map(text).collect();
    texts.sort();
    texts
}

#[test]
fn each_outcome_has_the_rate_times_its_probability() {
    let cell = |right: &str| steps(&format!("init (m | 2*a)\nrule (m | ~X) => {right}"));
    assert_eq!(cell("0.5*~X @ 4"), ["1: 0", "1: 2*a", "2: a"]);
    assert_eq!(cell("2*0.5*~X"), ["1: 2*a"]);
    assert_eq!(cell("~X 0.1*~X"), ["0.01: 4*a", "0.18: 3*a", "0.81: 2*a"]);
    assert_eq!(cell("[count(a in ~X) + 1]*~X"), ["1: 6*a"]);
    assert_eq!(cell("2*[binomial(1, 0.5)]*b"), ["0.25: 0", "0.25: 2*b", "0.5: b"]);
    assert_eq!(cell("2*n*b\n  with n = binomial(1, 0.5)"), ["0.5: 0", "0.5: 2*b"]);
    assert_eq!(cell("[if(1, 1, poisson(0 - 1))]*b"), ["1: b"]);
    assert_eq!(steps("init a (m m | a)\nrule a => b @ count(m in wrap)"), ["2: a (2*m | b)"]);
}

#[test]
fn the_new_words_are_still_names() {
    let source = "param with = 2\nparam poisson = 3\ninit with each stop poisson*wrap (wrap | stop)\n\
                  rule with each =>\n with stop @ with\nevent at 1 do add each stop, set with = with\n\
                  observe uniform = count(stop in wrap)";
    assert_eq!(steps(source), ["2: 2*stop with 3*wrap (wrap | stop)"]);
}

#[test]
fn mistakes_are_named() {
    for (source, message) in [
        ("rule (m | ~X) => 3*(m | 0.5*~X)", "the shares of `~X` add up to 1.5"),
        ("rule (m | ~X) => 1.5*~X", "a number of copies cannot be 1.5"),
        ("rule a => 0.5*a", "a number of copies cannot be 0.5"),
        ("rule a => b @ poisson(2)", "`poisson` is a draw"),
        ("param k = normal(0, 1)", "`normal` is a draw"),
        ("observe k = uniform(0, 1)", "`uniform` is a draw"),
        ("rule [poisson(2)]*a => b", "`poisson` is a draw"),
        ("rule a => [count([poisson(2)]*a)]*b", "`poisson` is a draw"),
        ("event when poisson(1) > 0 do stop", "`poisson` is a draw"),
        ("rule a => [binomial(2)]*b", "`binomial` takes two values"),
        ("init [poisson(1e30)]*a", "this draw is impossible"),
        ("init [uniform(0, 3)]*a", "`uniform` is continuous"),
        ("init [poisson(count(a))]*a", "a count changes during a run"),
        ("rule a => p*b @ p with p = 2", "`p` is worked out once the rule fires"),
        ("rule a => p*b with p = q, q = 2", "`q` is worked out after this"),
        ("param p = 1\nrule a => p*b with p = 2", "there is already a param"),
        ("rule a => [count(a in after)]*b", "`after` is not known"),
        ("rule a => [poisson(1)]*b @ count(b in after)", "`after` is not known"),
        ("event at 1 do each a => b", "`each` takes one compartment"),
        ("event at 1 do each (m | (n |) ~X) => b", "`each` takes one compartment"),
        ("event at 1 do remove [poisson(1)]*a", "`remove` takes numbers"),
    ] {
        let errors = compile(source).err().unwrap_or_else(|| panic!("{source}"));
        assert!(errors.iter().any(|it| it.message.starts_with(message)), "{source}: {errors:?}");
    }
}

#[test]
fn sound_models_get_no_warning_and_keep_their_layout() {
    for source in [
        "init (cell r | a)\nrule (cell ~x | ~X) => 2*(cell 0.5*~x | 0.5*~X)\n\nrule (cell |) => 0\n",
        "init g\nrule g => (m | [poisson(2)]*a)\n\nrule (m |) => g\n",
        "init 9*(cell | [poisson(20)]*P)\nrule P => 0 @ count(cell in wrap)\n",
        "init (d | 9*a)\nrule (d | ~X) => (d | p*~X) (d | [1 - p]*~X) @ 0.01 with p = uniform(0, 1)\n",
        "rule a => b in m\nevent at 1 do add (m | a), each (m | ~X) => (m | p*~X) with p = 0.5, stop\n",
    ] {
        assert_eq!(check(source, &[]).diagnostics, [], "{source}");
        assert_eq!(format(source).unwrap(), source);
    }
}

#[test]
fn the_editor_knows_the_new_forms() {
    let source = "rule a => p*b with p = poisson(2)\nevent at 1 do each (m |) => 0, stop";
    let keywords = highlight(source).into_iter().filter(|it| it.1 == Role::Keyword);
    let keywords: Vec<_> = keywords.map(|it| &source[it.0]).collect();
    assert_eq!(keywords, ["rule", "with", "event", "at", "do", "each", "stop"]);
    assert!(rule_latex(source, 0).unwrap().ends_with(r"\text{with } p = \mathrm{poisson}(2)"));
    let model = compile(source).unwrap();
    let offers = |before, word| complete(before, &model).1.iter().any(|it| it.text == word);
    assert!(offers("rule a => [po", "poisson") && !offers("rule a => b @ po", "poisson"));
    assert!(offers("event at 1 do ", "each") && offers("rule a => b @ count(a in ", "wrap"));
}
