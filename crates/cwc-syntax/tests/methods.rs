//! `simulate method`, and what only `ode` allows.

use cwc_core::Method;
use cwc_syntax::{Role, check, compile, complete, format, highlight};

#[track_caller]
fn error(source: &str) -> String {
    let error = compile(source).unwrap_err().remove(0);
    format!("{}; {}", error.message, error.help)
}

#[test]
fn the_method_is_a_setting_and_no_event() {
    let model = compile("init a\nsimulate until 5 method ode samples 2").unwrap();
    assert_eq!(
        (model.method(), model.written_events().len(), model.needs_ode()),
        (Method::Ode, 0, None)
    );
    assert!(compile("init a\nsimulate method exact").unwrap().events.is_empty());
    let released = compile("param method = 2\ninit method ode\nsimulate until method").unwrap();
    assert_eq!((released.method(), released.settings.until), (Method::Exact, Some(2.0)));
    assert!(error("simulate method odes").contains("did you mean `ode`"));
    assert!(error("simulate method ode method exact").contains("set twice"));
}

#[test]
fn what_only_ode_allows_points_to_it_and_is_named() {
    for (source, named) in [
        ("init 1.5*a", "`1.5*a`"),
        ("rule a => 0.5*b", "`0.5*b`"),
        ("event at 1 do add 0.5*b", "`0.5*b`"),
        ("rule 0 => a @ sin(time)", "`time`"),
    ] {
        assert!(error(source).contains("`simulate method ode`"), "{source}");
        let model = compile(&format!("{source}\nsimulate method ode")).unwrap();
        let refusal = cwc_core::events::State::initial(&model).unwrap_err();
        assert!(refusal.to_string().contains(named), "{refusal}");
    }
    assert!(error("simulate method ode\ninit 1.5*(m |)").contains("whole number"));
    assert!(error("simulate method ode\nrule [-1]*a => b").contains("cannot be -1"));
    assert!(error("simulate method ode\nrule (m | 0.5*a) => 0").contains("without variables"));
}

#[test]
fn sound_models_get_no_warning() {
    for source in [
        "rule 0 => x @= -count(y)\nrule y => 0 @= -count(x)\ninit 0.1*x",
        "rule a => b @= -1",
        "init 1e-24*a (m | 0.5*b)\nrule a a => 1.5*c @ exp(-time)",
        "param k = 1\nobserve k = k\nrule 0 => a @ k\nevent at 1 do set param k = 2 * k",
    ] {
        assert_eq!(
            check(&format!("{source}\nsimulate method ode"), &[]).diagnostics,
            [],
            "{source}"
        );
    }
}

#[test]
fn the_editor_knows_the_methods() {
    assert_eq!(
        format("init  1.5 * a\nsimulate  method   ode").unwrap(),
        "init 1.5*a\nsimulate method ode\n"
    );
    assert!(
        highlight("simulate method ode").iter().map(|it| &it.1).eq(&[const { Role::Keyword }; 3])
    );
    let offers =
        |text| Vec::from_iter(complete(text, &Default::default()).1.into_iter().map(|it| it.text));
    assert_eq!(offers("simulate method "), ["exact", "ode"]);
    assert!(offers("simulate until 5 m").contains(&"method".to_owned()));
}
