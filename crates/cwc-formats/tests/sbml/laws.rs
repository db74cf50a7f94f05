//! Kinetic laws: mass action, reversible laws, and stoichiometry.

use crate::builder::{Sbml, math};

fn base() -> Sbml {
    Sbml::with("X=5 Y=3 E=2").params("k=2 r=3 K=4 n=2")
}

#[track_caller]
fn becomes(equation: &str, law: &str, rules: &[&str]) {
    let sbml = base().reaction(equation, law);
    assert_eq!(sbml.statements("rule"), rules);
    assert_eq!(sbml.warnings(), "");
}

#[test]
fn mass_action_is_recognised_in_any_form() {
    becomes("-> X", "k", &["R: 0 => X @ k"]);
    becomes("X Y ->", "(times Y k X)", &["R: X Y => 0 @ k"]);
    becomes("X -> 2*X", "(divide (times k (divide X 2)) 0.5)", &["R: X => 2*X @ k"]);
    becomes("2*X -> Y", "(divide (times k X (minus X 1)) 2)", &["R: 2*X => Y @ k"]);
    becomes("X X -> Y", "(times k (minus (power X 2) X))", &["R: 2*X => Y @ 2 * k"]);
    becomes("3*X ->", "(times (divide k 6) X (minus X 1) (minus X 2))", &["R: 3*X => 0 @ k"]);
    becomes("X ->", "(divide (times (exp r) X) (plus K k))", &["R: X => 0 @ exp(r) / (K + k)"]);
    becomes("X ->", "(plus (times k X) (times X r))", &["R: X => 0 @ k + r"]);
    becomes("X -> Y", "(divide (times k E X) 3)", &["R: X E => Y E @ k / 3"]);
}

#[test]
fn what_is_not_exactly_mass_action_keeps_its_law() {
    becomes("2*X -> Y", "(times k X X)", &["R: 2*X => Y @= k * X * X"]);
    becomes("2*X -> Y", "(times k X)", &["R: 2*X => Y @= k * X"]);
    becomes("2*X -> Y", "(times k (power X n))", &["R: 2*X => Y @= k * X^n"]);
    becomes("2*X ->", "(times X (minus X 1.000000001))", &["R: 2*X => 0 @= X * (X - 1.000000001)"]);
    becomes(
        "X E -> Y E",
        "(divide (times k E X) (plus K X))",
        &["R: X E => E Y @= k * E * X / (K + X)"],
    );
    becomes(
        "-> X",
        "(times k (minus 100 X))",
        &["R: 0 <=> X @= max(0, k * (100 - X)), max(0, -(k * (100 - X)))"],
    );
}

#[test]
fn a_catalyst_that_the_law_ignores_is_not_waited_for() {
    becomes("X E -> Y E", "(times k X)", &["R: X => Y @ k"]);
    becomes("E -> E Y", "(divide k (plus 1 E))", &["R: 0 => Y @= k / (1 + E)"]);
}

#[test]
fn a_constant_law_stops_at_zero() {
    assert_eq!(base().reaction("2*X ->", "1000").curve("X", 2), [5.0, 1.0, 1.0]);
}

#[test]
fn mass_action_is_seen_through_concentrations_functions_and_rules() {
    let sbml = Sbml::with("")
        .species("A", "initialConcentration='5'")
        .species("B", "initialAmount='4'")
        .params("k=2 flux=0")
        .function("second", "(lambda (bvar c) (bvar a) (bvar b) (times c (@first a b)))")
        .function("first", "(lambda (bvar k) (bvar A) (times k A))")
        .rule("flux", "(@second k A B)")
        .reaction("A B ->", "(times cell flux)")
        .reaction("2*A ->", "(times k A (minus A 1))");
    assert_eq!(
        sbml.statements("rule"),
        [
            "R: A B => 0 @ k / cell",
            "R2: 2*A <=> 0 @= max(0, k * (A / cell) * (A / cell - 1)), max(0, -(k * (A / cell) * (A / cell - 1)))"
        ]
    );
}

#[test]
fn a_reversible_law_is_split() {
    becomes("X <-> Y", "(minus (times k X) (times r Y))", &["R: X <=> Y @ k, r"]);
    becomes("X <-> Y", "(plus (minus (times r Y)) (times k X))", &["R: X <=> Y @ k, r"]);
    becomes("X <-> Y", "(plus (times k X) (times -1 r Y))", &["R: X <=> Y @ k, r"]);
    becomes(
        "X <-> Y",
        "(times cell k (minus X (divide Y K)))",
        &["R: X <=> Y @ cell * k, cell * k / K"],
    );
    becomes("X <-> Y", "(times k X (minus 1 (divide Y (times X K))))", &["R: X <=> Y @ k, k / K"]);
    becomes(
        "2*X <-> Y",
        "(minus (divide (times k X (minus X 1)) 2) (times r Y))",
        &["R: 2*X <=> Y @ k, r"],
    );
    becomes("<-> X", "(minus k (times r X))", &["R: 0 <=> X @ k, r"]);
    becomes(
        "X <-> Y",
        "(divide (minus (times k X) (times r Y)) (plus K X Y))",
        &["R: X <=> Y @= k * X / (K + X + Y), r * Y / (K + X + Y)"],
    );
    becomes(
        "X <-> Y",
        "(minus (times k X (minus 9 Y)) (times r Y))",
        &[
            "R: X => Y @= max(0, k * X * (9 - Y))",
            "R_reverse: Y => X @ r",
            "R_reverse_2: Y => X @= max(0, -(k * X * (9 - Y)))",
        ],
    );
}

#[test]
fn a_reversible_law_that_cannot_be_negative_is_one_rule() {
    becomes("X <-> Y", "(times k X)", &["R: X => Y @ k"]);
    becomes(
        "2*X <->",
        "(divide (times X (minus X 1)) (plus K X))",
        &["R: 2*X => 0 @= X * (X - 1) / (K + X)"],
    );
}

#[test]
fn any_other_reversible_law_follows_its_sign_with_a_warning() {
    let sbml = base().reaction("X <-> Y", "(ln (divide (plus X 1) (plus Y 1)))");
    assert!(sbml.statements("rule")[0].starts_with("R: X <=> Y @= max(0, ln("));
    assert!(sbml.warnings().contains("forward − backward"));
    assert_eq!(sbml.curve("X", 100)[100], 4.0);
    let unmarked = base().reaction("X -> Y", "(minus (times k X) (times r Y))");
    assert!(unmarked.warnings().contains("not marked reversible"));
}

#[test]
fn local_parameters_shadow_and_are_kept_apart() {
    for (level, list, element) in
        [(2, "listOfParameters", "parameter"), (3, "listOfLocalParameters", "localParameter")]
    {
        let law = |id: &str, value| {
            format!(
                "{}<{list}><{element} id='{id}' value='{value}'/></{list}>",
                math(&format!("(times {id} X)"))
            )
        };
        let sbml = Sbml::new(level, 1)
            .add("Compartments", "<compartment id='cell'/>")
            .species("X", "initialAmount='1' hasOnlySubstanceUnits='true' substanceUnits='item'")
            .params("k=9")
            .reaction_with("X ->", &law("k", 1))
            .reaction_with("X ->", &law("k", 2))
            .reaction_with("X ->", &law("own", 3))
            .reaction("X ->", "(times k X)");
        assert_eq!(sbml.statements("param"), ["k = 9", "R_k = 1", "R2_k = 2", "own = 3"]);
        assert_eq!(
            sbml.statements("rule"),
            ["R: X => 0 @ R_k", "R2: X => 0 @ R2_k", "R3: X => 0 @ own", "R4: X => 0 @ k"]
        );
    }
}

#[test]
fn stoichiometry_may_be_worked_out_from_constants() {
    let burst = base().reaction("-> 7*X", "k");
    let by_math = burst.clone().edit(
        " stoichiometry='7'/>",
        &format!(
            " stoichiometry='1'><stoichiometryMath>{}</stoichiometryMath></speciesReference>",
            math("(plus n 1)")
        ),
    );
    assert_eq!(by_math.statements("rule"), ["R: 0 => [n + 1]*X @ k"]);
    let by_id = burst.clone().edit("stoichiometry='7'", "id='size'");
    assert_eq!(
        by_id.clone().initially("size", "(times 2 K)").statements("rule"),
        ["R: 0 => size*X @ k"]
    );
    by_id.clone().rule("size", "Y").is_refused("changes during a run", "<reaction");
    by_id.is_refused("has no value", "<reaction");
    burst.edit("'7'", "'0.5'").is_refused("`X` in reaction `R` comes to 0.5", "<reaction");
}

#[test]
fn conversion_factors_scale_what_a_firing_changes() {
    let sbml =
        base().attributes("conversionFactor='n'").edit("id='Y'", "id='Y' conversionFactor='r'");
    assert_eq!(
        sbml.reaction("X -> Y", "(times k X)").statements("rule"),
        ["R: n*X => r*Y @= k * X"]
    );
}

#[test]
fn a_reaction_id_reads_its_rate() {
    let sbml = base().reaction("X ->", "(times k X)").reaction("-> Y", "(times 3 R)");
    assert_eq!(sbml.statements("rule")[1], "R2: X => Y X @ 3 * k");
}

#[test]
fn a_law_may_switch_at_a_time_but_not_follow_it() {
    let sbml =
        base().reaction("X ->", "(times X (piecewise (piece 0 (lt $time n)) (otherwise 1e6)))");
    assert_eq!(sbml.statements("event"), ["after_n: at n do set param after_n = 1"]);
    assert_eq!(sbml.curve("X", 3), [5.0, 5.0, 5.0, 0.0]);
    base().rule("k", "(exp $time)").reaction("-> X", "k").is_refused("with the time", "<reaction");
}
