//! Species, units, initial assignments and assignment rules.

use crate::builder::{Sbml, math};

#[test]
fn every_edition_gives_the_same_model() {
    for (level, version) in [(2, 1), (2, 2), (2, 3), (2, 4), (2, 5), (3, 1), (3, 2)] {
        let sbml = Sbml::new(level, version)
            .attributes("id='decay' name='A \"small\" model'")
            .add("Compartments", "<compartment id='cell' size='2'/>")
            .species("X", "name='A protein' initialConcentration='50' substanceUnits='item'")
            .params("k=0.1")
            .reaction("X ->", "(times k X)");
        let expected = format!(
            r#"// Converted from SBML Level {level} Version {version}.
model "A \"small\" model"

param cell = 2  // size of a compartment
param k    = 0.1

init [50 * cell]*X

rule R: X => 0 @ k / cell

observe X = count(X)  // A protein
"#
        );
        let words = |text: &str| {
            text.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(words(&sbml.source()), words(&expected));
    }
}

#[test]
fn a_concentration_is_the_amount_over_the_size() {
    let sbml = Sbml::with("")
        .species("C", "initialAmount='10'")
        .species("A", "initialConcentration='10' hasOnlySubstanceUnits='true'")
        .params("c=0 a=0")
        .rule("c", "C")
        .rule("a", "A");
    assert_eq!(["C", "c", "A", "a"].map(|name| sbml.curve(name, 1)[0]), [10.0, 5.0, 20.0, 20.0]);
}

#[test]
fn a_missing_size_is_never_passed_over() {
    let no_size = |sbml: Sbml| sbml.edit(" size='2'", "");
    let decay = |attributes| no_size(Sbml::with("").species("X", attributes).reaction("X ->", "X"));
    decay("initialConcentration='10'").is_refused("has no size", "<species");
    assert!(decay("initialAmount='10'").warnings().contains("the size 1 is used"));
    assert_eq!(decay("initialAmount='10' hasOnlySubstanceUnits='true'").warnings(), "");
    let point =
        decay("initialAmount='10'").edit("<compartment", "<compartment spatialDimensions='0'");
    assert_eq!(
        (point.statements("rule"), point.warnings()),
        (vec!["R: X => 0 @ 1".into()], String::new())
    );
    no_size(Sbml::with("X=1").reaction("X ->", "cell")).is_refused("has no value", "<compartment");
}

#[test]
fn boundary_and_constant_species_are_read_but_not_changed() {
    let sbml = Sbml::with("X=0")
        .species("Source", "initialConcentration='0.25' boundaryCondition='true'")
        .species("Sink", "initialAmount='7' boundaryCondition='true' constant='true'")
        .reaction("Source -> X", "(times 40 Source)")
        .reaction("X -> Sink", "X")
        .reaction("Source -> Sink", "1");
    assert_eq!(
        sbml.statements("rule"),
        ["R: 0 => X @ 40 * Source_amount / cell", "R2: X => 0 @ 1"]
    );
    assert_eq!((sbml.curve("Source", 2), sbml.curve("Sink", 2)), (vec![0.5; 3], vec![7.0; 3]));
    assert!(sbml.source().contains("R3 changes no amount"));
}

#[test]
fn a_fractional_start_is_rounded_with_a_warning() {
    let sbml = Sbml::with("X=2.6").species("Y", "initialConcentration='1.2'");
    assert_eq!((sbml.curve("X", 1)[0], sbml.curve("Y", 1)[0]), (3.0, 2.0));
    assert!(
        sbml.warnings().contains("`X` starts at 2.6")
            && sbml.warnings().contains("`Y` starts at 2.4")
    );
    assert_eq!(Sbml::with("X=0").params("p=0.1").initially("X", "(times p 30)").warnings(), "");
    Sbml::with("X=-1").is_refused("zero or more", "<species");
    Sbml::with("X=1e30").is_refused("the limit", "<species");
    Sbml::with("").species("X", "").is_refused("no initial amount", "<species");
}

#[test]
fn initial_assignments_apply_in_the_order_of_their_dependencies() {
    let sbml = Sbml::with("X=1 Y=1")
        .species("C", "initialConcentration='3'")
        .params("a=0 b=0 twice=0")
        .initially("X", "(plus a twice $time)")
        .initially("a", "(times b Y)")
        .initially("b", "cell")
        .initially("cell", "(plus C 1)")
        .initially("Y", "5")
        .rule("twice", "(times 2 Y)");
    assert_eq!(["X", "C", "twice"].map(|name| sbml.curve(name, 1)[0]), [30.0, 12.0, 10.0]);
    assert_eq!(sbml.statements("param"), ["cell = 3 + 1", "a = b * 5", "b = cell"]);
}

#[test]
fn assignment_rules_hold_at_all_times() {
    let sbml = Sbml::with("X=3")
        .species("y", "initialAmount='0'")
        .params("k=2 fixed=0 clock=0")
        .rule("y", "(times fixed X)")
        .rule("fixed", "(plus k 1)")
        .rule("clock", "(plus $time y)")
        .reaction("X ->", "1e6");
    assert_eq!(
        (sbml.curve("y", 1), sbml.curve("clock", 2)),
        (vec![18.0, 0.0], vec![9.0, 1.0, 2.0])
    );
    assert!(sbml.statements("param").contains(&"fixed = k + 1".into()));
    sbml.clone().rule("k", "clock").is_refused("algebraic loop", "variable='k'");
    sbml.reaction("y ->", "1").is_refused("has a rule", "id='R2'");
}

#[test]
fn a_compartment_may_grow_by_a_rule() {
    let sbml = Sbml::with("N=4")
        .species("C", "initialConcentration='2'")
        .rule("cell", "N")
        .reaction("C ->", "C");
    assert_eq!(sbml.statements("rule"), ["R: C => 0 @= C / cell"]);
    assert_eq!((sbml.curve("C", 1)[0], sbml.curve("cell", 1)[0]), (8.0, 4.0));
}

fn in_moles(size: &str, concentration: &str) -> Sbml {
    Sbml::new(2, 4)
        .add("UnitDefinitions", "<unitDefinition id='substance'><listOfUnits><unit kind='mole' scale='-6'/></listOfUnits></unitDefinition>")
        .add("Compartments", &format!("<compartment id='cell' size='{size}'/>"))
        .species("A", &format!("initialConcentration='{concentration}'"))
        .species("B", &format!("initialConcentration='{concentration}'"))
        .params("k=3")
        .reaction("A B ->", "(times cell k A B)")
}

#[test]
fn moles_in_a_real_volume_become_molecules() {
    let sbml = in_moles("1e-15", "1");
    assert_eq!(sbml.curve("A", 1)[0], 602.0);
    assert_eq!(sbml.statements("rule"), ["R: A B => 0 @ k / (molecules_per_substance * cell)"]);
    assert!(sbml.warnings().contains("converted to molecules"));
    assert!(in_moles("1e-15", "0").warnings().contains("converted to molecules"));
}

#[test]
fn whole_moles_are_counts_and_a_litre_of_fractions_is_refused() {
    let sbml = in_moles("1", "100");
    assert_eq!(
        (sbml.curve("A", 1)[0], sbml.statements("rule")),
        (100.0, vec!["R: A B => 0 @ k / cell".into()])
    );
    assert!(sbml.warnings().contains("read as counts"));
    in_moles("1", "0.5").is_refused("an amount of 0.5 in its unit", "id='A'");
}

#[test]
fn ids_that_are_words_of_the_language_do_no_harm() {
    let words = "time in not count top and or if rule param do at set min after start before";
    for (species, parameter) in
        words.split(' ').zip(words.split(' ').cycle().skip(1)).chain([("X", "time")])
    {
        let sbml = Sbml::with(&format!("{species}=2"))
            .params(&format!("{parameter}=3"))
            .reaction(
                &format!("{species} ->"),
                &format!("(times 0 (plus {parameter} (exp {species})))"),
            )
            .event(
                parameter,
                "",
                &format!("(and (geq $time 0.5) {species})"),
                &[(species, &format!("(times {species} {parameter})")), (parameter, species)],
            )
            .edit(&format!("<event id='{parameter}'"), &format!("<event name='{parameter}'"));
        assert_eq!(sbml.curve(species, 1), [2.0, 6.0], "{species} and {parameter}");
    }
    let clash =
        Sbml::with("").species("S", "initialAmount='4' constant='true'").params("S_amount=1");
    assert_eq!(clash.curve("S", 1), [4.0, 4.0]);
}

#[test]
fn a_constraint_becomes_a_property() {
    let constraint =
        format!("<constraint>{}<message><p>Low</p></message></constraint>", math("(lt 1 X 9)"));
    let sbml = Sbml::with("X=5").add("Constraints", &constraint);
    assert_eq!(sbml.statements("property"), ["constraint: always 1 < X and X < 9"]);
    assert!(sbml.warnings().contains("becomes a property"));
}
