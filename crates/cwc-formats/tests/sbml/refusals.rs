//! What cannot be simulated, and files that are damaged or hostile.

use cwc_formats::{Note, open};

use crate::builder::{Sbml, math};

fn decay() -> Sbml {
    Sbml::with("X=5").params("k=1").reaction("X ->", "(times k X)")
}

#[track_caller]
fn error(text: &str) -> Note {
    open(text.as_bytes()).unwrap_err().errors.remove(0)
}

#[test]
fn everything_unsupported_is_named_at_once() {
    let sbml = decay()
        .add("Rules", &format!("<rateRule variable='k'>{}</rateRule>", math("1")))
        .add("Rules", &format!("<algebraicRule>{}</algebraicRule>", math("k")))
        .add("Reactions", "<reaction id='lawless'/>")
        .edit("id='R'", "id='R' fast='true'");
    sbml.is_refused("rate rule (`rateRule`) for `k`", "<rateRule");
    sbml.is_refused("algebraic rule", "<algebraicRule");
    sbml.is_refused("`R` is `fast`", "id='R'");
    sbml.is_refused("`lawless` has no kinetic law", "lawless");
}

#[test]
fn packages_are_refused_unless_they_only_draw() {
    let with = |name: &str, required: bool| {
        let declared = format!(
            " xmlns:p='http://www.sbml.org/sbml/level3/version1/{name}/version1' p:required='{required}' level="
        );
        decay()
            .text()
            .replace(" level=", &declared)
            .replace("</model>", "<p:listOfThings/></model>")
    };
    assert!(error(&with("comp", true)).message.contains("package `comp`"));
    assert!(error(&with("fbc", false)).message.contains("package `fbc`"));
    let drawn = open(with("layout", false).as_bytes()).unwrap();
    assert_eq!((drawn.source, drawn.notes.len()), (decay().source(), 1));
}

#[test]
fn nothing_unknown_is_passed_over() {
    decay()
        .add("Rules", "<assignmentrule/>")
        .is_refused("no element `assignmentrule`", "<assignmentrule");
    decay()
        .edit("</kineticLaw>", "</kineticLaw><kineticLaw/>")
        .is_refused("a second `kineticLaw`", "<reaction");
    decay().edit("species='X'", "species='k'").is_refused("no species `k`", "<reaction");
    decay().params("X=2").is_refused("`X` is used twice", "<species");
    decay()
        .edit("reversible='false'", "reversible='no'")
        .is_refused("`true` or `false`", "<reaction");
    decay().edit(" value='1'", "").is_refused("parameter `k` has no value", "<parameter");
    decay()
        .edit("constant='false'", "constant='true'")
        .rule("k", "2")
        .is_refused("is constant", "<assignmentRule");
    decay().rule("R", "2").is_refused("is a rate", "<assignmentRule");
    decay()
        .edit("compartment='cell'", "compartment='k'")
        .is_refused("no compartment `k`", "<species");
    assert!(
        decay()
            .edit("<species ", "<species boundarycondition='true' ")
            .warnings()
            .contains("`boundarycondition`")
    );
}

#[test]
fn other_editions_and_other_xml_say_what_they_are() {
    assert!(error(&Sbml::new(1, 2).text()).message.contains("Level 1 Version 2 is not supported"));
    assert!(error("<html><body/></html>").message.contains("not SBML"));
}

#[test]
fn damaged_xml_is_located() {
    let text = decay().text();
    let mismatched = error(&text.replace("</listOfSpecies>", "</listOfSpecie>"));
    assert_eq!(text.lines().nth(mismatched.line - 1), Some("</listOfSpecies>"));
    for length in 1..text.trim_end().len() {
        assert!(error(&text[..length]).message.starts_with("the XML is"), "at {length}");
    }
}

#[test]
fn a_declaration_may_follow_blank_lines_and_name_a_code_page() {
    let text = format!(
        "\n <?xml version='1.0' encoding='ISO-8859-1'?>{}",
        decay().attributes("name='Café'").text()
    );
    let opened = open(&Vec::from_iter(text.chars().map(|c| c as u8))).unwrap();
    assert_eq!((opened.source.contains("model \"Café\""), opened.notes), (true, vec![]));
}

#[test]
fn names_cannot_break_out_of_comments_and_titles() {
    let name = "name='a&#10;init 9*X&#x2028;init 9*X&#13;&quot; “'";
    let sbml = decay().attributes(name).edit("id='X'", &format!("id='X' {name}"));
    assert_eq!(sbml.curve("X", 1)[0], 5.0);
}

#[test]
fn entities_and_deep_nesting_are_refused_before_parsing() {
    let laughs = "<?xml version='1.0'?>\n<!DOCTYPE sbml [<!ENTITY a 'aa'><!ENTITY b '&a;&a;'>]><sbml>&b;</sbml>";
    assert_eq!((error(laughs).line, error(laughs).message.contains("DOCTYPE")), (2, true));
    assert!(error(&"<sbml>".repeat(100_000)).message.contains("levels of nesting"));
    let attributes: String = (0..1000).map(|n| format!(" a{n}='>'")).collect();
    assert!(error(&format!("<sbml{attributes}/>")).message.contains("attributes"));
    let deep = format!("{}X{}", "(plus 1 ".repeat(900), ")".repeat(900));
    assert_eq!(decay().rule("k", &deep).curve("k", 1)[0], 905.0);
}

#[test]
fn a_function_of_very_many_arguments_is_refused() {
    let sbml = decay().function("f", &format!("(lambda {} a)", "(bvar a)".repeat(501)));
    sbml.rule("k", &format!("(@f{})", " 1".repeat(501))).is_refused("the limit", "<assignmentRule");
}

#[test]
fn functions_and_rules_that_double_are_refused() {
    let (mut calls, mut rules) =
        (decay().function("f0", "(lambda (bvar a) a)"), decay().params("p0=0").rule("p0", "X"));
    for n in 1..64 {
        calls = calls.function(
            &format!("f{n}"),
            &format!("(lambda (bvar a) (plus (@f{0} a) (@f{0} a)))", n - 1),
        );
        rules = rules
            .params(&format!("p{n}=0"))
            .rule(&format!("p{n}"), &format!("(plus p{0} p{0})", n - 1));
    }
    for sbml in [calls.rule("k", "(@f63 X)"), rules] {
        assert!(error(&sbml.text()).message.contains("too large"));
    }
}

#[test]
fn a_repeated_error_is_said_once() {
    let sbml = decay().reaction("X ->", "missing").reaction("X ->", "missing");
    assert_eq!(sbml.open().unwrap_err().errors.len(), 1);
}

#[test]
fn a_layout_of_level_2_is_no_reason_to_refuse() {
    let marked = " xmlns:l='http://projects.eml.org/bcb/sbml/level2' l:required='false' level=";
    let opened = open(decay().text().replace(" level=", marked).as_bytes()).unwrap();
    assert!(opened.source.contains("rule R"));
}
