use crate::builder::{Sbml, math};

const AT_1: &str = "(geq $time 1)";

#[test]
fn a_timed_event_fires_at_its_time() {
    let sbml = Sbml::with("X=1 Y=2").params("T=2").event(
        "swap",
        "",
        "(leq T $time)",
        &[("X", "Y"), ("Y", "X")],
    );
    assert_eq!(
        sbml.statements("event"),
        ["swap: when T <= time after start do set X = Y, set Y = X"]
    );
    assert_eq!(
        (sbml.curve("X", 3), sbml.curve("Y", 3)),
        (vec![1.0, 1.0, 2.0, 2.0], vec![2.0, 2.0, 1.0, 1.0])
    );
    let strict = Sbml::with("X=0").event("e", "", "(gt $time 1)", &[("X", "5")]);
    assert_eq!(strict.curve("X", 2), [0.0, 0.0, 5.0]);
}

#[test]
fn an_event_on_a_count_fires_each_time() {
    let sbml = Sbml::with("P=0 resets=0").reaction("-> P", "100").event(
        "reset",
        "",
        "(gt P 30)",
        &[("P", "0"), ("resets", "(plus resets 1)")],
    );
    assert_eq!(
        sbml.statements("event"),
        ["reset: when P > 30 after start do set P = 0, add 1*resets"]
    );
    assert!(sbml.curve("P", 50).iter().all(|&count| count <= 30.0));
    assert!((150.0..172.0).contains(&sbml.curve("resets", 50)[50]));
}

#[test]
fn the_initial_value_decides_about_time_zero() {
    for trigger in ["(geq $time 0)", "(lt X 9)"] {
        let start =
            |options| Sbml::with("X=1").event("e", options, trigger, &[("X", "5")]).curve("X", 1);
        assert_eq!((start("early"), start("")), (vec![5.0, 5.0], vec![1.0, 1.0]));
    }
}

#[test]
fn removing_more_than_there_is_leaves_none() {
    for (value, action) in
        [("(minus X 10)", "remove 10*X"), ("(minus 2 X)", "set X = max(0, 2 - X)")]
    {
        let sbml = Sbml::with("X=3").event("e", "", AT_1, &[("X", value)]);
        assert_eq!(sbml.statements("event"), [format!("e: at 1 do {action}")]);
        assert_eq!(sbml.curve("X", 2), [3.0, 0.0, 0.0]);
        assert!(sbml.warnings().contains("stops at zero"));
    }
}

#[test]
fn a_fraction_of_a_molecule_is_rounded_with_a_warning() {
    let sbml = Sbml::with("X=5").event("divide", "", AT_1, &[("X", "(divide X 2)")]);
    assert_eq!(sbml.curve("X", 1), [5.0, 3.0]);
    assert!(sbml.warnings().contains("rounded"));
}

#[test]
fn events_set_concentrations_sizes_params_and_boundaries() {
    let sbml = Sbml::with("")
        .species("C", "initialConcentration='3'")
        .species("B", "initialConcentration='1' boundaryCondition='true'")
        .params("k=1 seen=0")
        .rule("seen", "(times k C)")
        .event("grow", "", AT_1, &[("cell", "(times cell 3)")])
        .event("dose", "", "(geq $time 2)", &[("C", "(plus C 1)"), ("B", "0.25"), ("k", "10")]);
    assert_eq!(sbml.curve("C", 2), [6.0, 6.0, 12.0]);
    assert_eq!(
        (sbml.curve("seen", 2), sbml.curve("B", 2)),
        (vec![3.0, 1.0, 20.0], vec![2.0, 2.0, 1.5])
    );
    sbml.event("both", "", AT_1, &[("cell", "1"), ("C", "1")]).is_refused("both", "id='both'");
}

fn two_at_once(first: &str, second: &str) -> Sbml {
    Sbml::with("X=3").event("add", first, AT_1, &[("X", "(plus X 1)")]).event(
        "double",
        second,
        AT_1,
        &[("X", "(times X 2)")],
    )
}

#[test]
fn priorities_order_simultaneous_events() {
    for (first, second, result) in [
        ("2", "1", 6.0),
        ("1", "2", 4.0),
        ("2 late", "1 late", 8.0),
        ("1 late", "2 late", 7.0),
        ("1", "2 late", 4.0),
    ] {
        assert_eq!(
            two_at_once(first, second).curve("X", 2),
            [3.0, result, result],
            "{first}, {second}"
        );
    }
    two_at_once("1", "1").is_refused("random order", "id='double'");
    for fixed in ["1", "5"] {
        let changing = two_at_once(fixed, "77").edit("<cn> 77 </cn>", "<ci>X</ci>");
        assert_eq!(changing.curve("X", 3), two_at_once(fixed, "3").curve("X", 3));
    }
}

#[test]
fn an_event_that_is_not_persistent_can_be_called_off() {
    let result = |options| {
        Sbml::with("X=0 Y=0")
            .event("first", "2", AT_1, &[("X", "1")])
            .event("second", options, "(and (geq $time 1) (eq X 0))", &[("Y", "1")])
            .curve("Y", 1)[1]
    };
    assert_eq!([result("1"), result("1 fickle"), result("3 fickle")], [1.0, 0.0, 1.0]);
}

#[test]
fn an_event_that_is_set_off_can_overtake_a_waiting_one() {
    let sbml = Sbml::with("X=0 Y=0")
        .event("first", "2", AT_1, &[("X", "1")])
        .event("last", "1", AT_1, &[("Y", "10")])
        .event("urgent", "3", "(eq X 1)", &[("Y", "20")]);
    assert_eq!(sbml.curve("Y", 1), [0.0, 10.0]);
}

#[test]
fn events_at_different_times_need_no_queue() {
    let sbml = Sbml::with("X=0").event("a", "late fickle", AT_1, &[("X", "(plus X 5)")]).event(
        "b",
        "late fickle",
        "(eq $time 2)",
        &[("X", "(plus X 5)")],
    );
    assert_eq!(sbml.statements("event"), ["a: at 1 do add 5*X", "b: at 2 do add 5*X"]);
}

#[test]
fn delays_and_curved_triggers_are_refused() {
    let event = |trigger| Sbml::with("X=0").event("e", "", trigger, &[("X", "1")]);
    let delayed = |delay| {
        event(AT_1).edit("</trigger>", &format!("</trigger>\n<delay>{}</delay>", math(delay)))
    };
    delayed("2").is_refused("the `delay` of event `e`", "<delay>");
    assert_eq!(delayed("0").curve("X", 1), [0.0, 1.0]);
    event("(gt (power $time 2) 4)").is_refused("not linear in the time", "<event");
}

#[test]
fn a_sign_that_events_change_is_not_taken_from_the_start() {
    let removal = Sbml::with("X=5").params("d=1").event("turn", "", AT_1, &[("d", "-10")]).event(
        "take",
        "",
        "(geq $time 2)",
        &[("X", "(plus X d)")],
    );
    assert_eq!(removal.curve("X", 2), [5.0, 5.0, 0.0]);

    let flow = |law| Sbml::with("X=0").params("a=1e3 b=0").reaction("<-> X", law);
    let by_event = flow("(minus a b)").event("turn", "", AT_1, &[("b", "1e6")]);
    let by_time = flow("(piecewise (piece a (lt $time 1)) (otherwise -1e6))");
    for sbml in [by_event, by_time] {
        let curve = sbml.curve("X", 2);
        assert!(curve[1] > 800.0 && curve[2] < 3.0, "{curve:?}");
    }
}
