//! Conversion for `ode`, the choice of a method, and what both methods must get right.

use cwc_core::Method;

use crate::builder::{Sbml, curve};

fn ode(amounts: &str) -> Sbml {
    Sbml::with(amounts).by(Some(Method::Ode))
}

#[track_caller]
fn assert_ends(sbml: &Sbml, name: &str, right: f64) {
    let found = sbml.curve(name, 2)[2];
    assert!(
        (found - right).abs() <= 1e-6 * right.abs(),
        "{found}, not {right}, in\n{}",
        sbml.source()
    );
}

/// The value at time 2, with one param set.
fn with_param(sbml: &Sbml, param: &str, value: f64, name: &str) -> f64 {
    let model = cwc_syntax::read(&sbml.source(), &[(param.into(), value)]).into_model().unwrap();
    curve(&model, name, 2)[2]
}

#[test]
fn a_file_stays_exact_only_if_it_counts_molecules() {
    let method = |sbml: Sbml| {
        let sbml = sbml.by(None);
        assert_eq!(
            sbml.warnings().contains("opens with the method `ode`"),
            sbml.model().method() == Method::Ode
        );
        sbml.model().method()
    };
    assert_eq!(method(Sbml::with("X=5")), Method::Exact);
    assert_eq!(method(Sbml::with("X=20.5")), Method::Exact);
    assert_eq!(method(Sbml::with("X=1.5")), Method::Ode);
    assert_eq!(method(Sbml::with("X=5").params("k=1").rate_rule("k", "1")), Method::Ode);
    assert_eq!(method(Sbml::with("X=5").reaction("-> X", "(sin X)")), Method::Ode);
}

#[test]
fn a_law_is_written_as_it_stands() {
    let sbml = ode("X=0.5 Y=0").params("k=2").reaction("X -> 1.5*Y", "(minus (times k X) Y)");
    assert_eq!(sbml.statements("rule"), ["R: X => 1.5*Y @= k * X - Y"]);
    assert_eq!(sbml.statements("init"), ["0.5*X"]);
}

#[test]
fn a_rate_rule_for_a_concentration_holds_however_the_size_changes() {
    let base = || ode("").species("S", "initialConcentration='1'").rate_rule("S", "3");
    assert_ends(&base(), "S", 14.0);
    assert_ends(&base().rate_rule("cell", "1"), "S", 28.0);
    assert_ends(&base().rule("cell", "(plus 2 $time)"), "S", 28.0);
    assert_ends(&base().event("grow", "", "(geq $time 1)", &[("cell", "4")]), "S", 20.0);
}

#[test]
fn a_stoichiometry_follows_its_param() {
    let named =
        |sbml: Sbml| sbml.reaction("-> X", "1000").edit("species='X'", "id='n' species='X'");
    assert_ends(&named(ode("X=0")).rate_rule("n", "1"), "X", 4000.0);
    assert_ends(
        &named(ode("X=0")).event("more", "", "(geq $time 1)", &[("n", "2.5")]),
        "X",
        3500.0,
    );
    let exact = named(Sbml::with("X=0"));
    assert_eq!(with_param(&exact, "n", 7.0, "X"), 7.0 * exact.curve("X", 2)[2]);
}

#[test]
fn a_setting_reaches_all_that_depends_on_it() {
    for method in Method::ALL.map(Some) {
        let base = || Sbml::with("X=0").by(method).params("p=0");
        let switched = base().reaction("-> X", "(times 1000 (geq $time p))");
        assert_eq!(with_param(&switched, "p", 5.0, "X"), 0.0);
        let shifted = base().reaction("-> X", "(times 1000 (gt (minus $time p) 0))");
        assert!((900.0..1100.0).contains(&with_param(&shifted, "p", 1.0, "X")));
        assert!(
            with_param(&base().reaction("-> X", "(times 1000 (arctan p))"), "p", 1.0, "X") > 1400.0
        );
        let timed = Sbml::with("X=0").by(method).params("p=1").event(
            "e",
            "",
            "(geq $time p)",
            &[("X", "1")],
        );
        assert_eq!([0.0, 2.0].map(|time| with_param(&timed, "p", time, "X")), [0.0, 1.0]);
    }
}

#[test]
fn a_law_that_turns_negative_runs_backwards() {
    let last = |sbml: Sbml| sbml.curve("X", 20)[20];
    assert_eq!(last(Sbml::with("X=200").reaction("-> X", "(times X (minus 100 X))")), 100.0);
    assert_eq!(
        last(Sbml::with("X=0").reaction("-> X", "(times 100 (minus 0.3 (times 0.1 X)))")),
        3.0
    );
    assert_eq!(last(Sbml::with("X=5").reaction("2*X -> X", "(times 100 X)")), 0.0);
    let net = Sbml::with("X=1 Y=0").reaction("X -> Y", "(minus X (times 3 Y))");
    assert_eq!(net.statements("rule"), ["R: X <=> Y @ 1, 3"]);
    // The way back has no value without X, as it is written.
    let law = "(divide (times X (minus 1 (divide Y (times X 2)))) (plus 1 X Y))";
    let displaced = Sbml::with("X=0 Y=3").reaction("X <-> Y", law).curve("X", 2000);
    assert!((displaced.iter().sum::<f64>() / 2001.0 - 1.0).abs() < 0.15);
}

#[test]
fn events_queue_as_sbml_has_it() {
    for method in Method::ALL.map(Some) {
        let (base, due) = (|| Sbml::with("N=0").by(method).params("x=0 y=0"), "(geq $time 1)");
        let between = base().event("a", "", due, &[("x", "1")]).event("b", "", due, &[("y", "1")]);
        assert_ends(&between.event("seen", "", "(neq x y)", &[("N", "1")]), "N", 1.0);

        let toggled = || {
            let first =
                base().event("on", "4", due, &[("x", "1")]).event("off", "3", due, &[("x", "0")]);
            first.event("again", "2", due, &[("x", "5")])
        };
        assert_ends(
            &toggled().event("twice", "late 1", "(gt x 0)", &[("N", "(plus N 1)")]),
            "N",
            2.0,
        );
        assert_ends(&toggled().event("kept", "1", "(gt x 0)", &[("y", "x")]), "y", 5.0);
        assert_ends(
            &toggled().event("once", "late fickle 1", "(gt x 0)", &[("N", "(plus N 1)")]),
            "N",
            1.0,
        );

        let resized = base().species("S", "initialConcentration='0'").event(
            "grow",
            "2",
            due,
            &[("cell", "4")],
        );
        assert_ends(&resized.event("dose", "1", due, &[("S", "10")]), "S", 40.0);
    }
}
