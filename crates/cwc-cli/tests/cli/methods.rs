//! `--method`, `--columns` and `--system-size`.

use crate::support::{DECAY, cwc, records};

const SBML: &str = "<sbml level='2' version='4'><model>
    <listOfCompartments><compartment id='c' size='2'/></listOfCompartments>
    <listOfSpecies><species id='A' compartment='c' initialConcentration='1.3'/></listOfSpecies>
    <listOfReactions><reaction id='r' reversible='false'>
    <listOfReactants><speciesReference species='A'/></listOfReactants>
    <kineticLaw><math><apply><times/><ci>c</ci><ci>A</ci></apply></math></kineticLaw>
    </reaction></listOfReactions></model></sbml>";

#[track_caller]
fn assert_last_row(csv: &str, right: &[f64], tolerance: f64) {
    let row = records(csv).pop().unwrap();
    let is_near = |(cell, right): (&String, &f64)| {
        (cell.parse::<f64>().unwrap() - right).abs() <= tolerance * right
    };
    assert!(
        row.len() == right.len() && row.iter().zip(right).all(is_near),
        "{row:?}, not {right:?}"
    );
}

#[test]
fn the_flag_replaces_the_method_and_the_result_says_so() {
    let outcome = cwc("run - --method ode --columns A,k --set n=2.5", DECAY);
    assert_eq!(outcome.err, "method ode\n");
    assert!(outcome.out.starts_with("time,A,k\n0,2.5,0.5\n"));
    assert_last_row(&outcome.ok(), &[4.0, 2.5 * (-2.0_f64).exp(), 0.5], 1e-6);
    let written = format!("{DECAY}simulate method ode");
    assert_eq!(cwc("run - --method exact", &written), cwc("run -", DECAY));
    cwc("run - --method leap", DECAY).fails(2, "exact and ode");
    cwc("run - --columns A,B", DECAY).fails(1, "no observable or param `B`");
}

#[test]
fn ensembles_sweeps_and_slices_follow_the_method_and_the_columns() {
    let whole = cwc("run - --method ode --runs 4 --columns A", DECAY).ok();
    assert_last_row(&whole, &[4.0, 20.0 * (-2.0_f64).exp(), 0.0], 1e-6);
    let slice = |part, method| {
        cwc(&format!("run - --method {method} --runs 4 --columns A --slice {part}/2"), DECAY).ok()
    };
    assert_eq!(cwc("merge -", slice(1, "ode") + &slice(2, "ode")).ok(), whole);
    assert_eq!(cwc("merge -", slice(1, "ode") + &slice(2, "exact")).code, 1);
    let swept =
        records(&cwc("sweep - --method ode --over n=0.5,1.5 --columns A --samples 1", DECAY).ok());
    assert_eq!(swept.len(), 5);
    assert!(swept[3].iter().filter(|cell| *cell == "1.5").count() == 2, "{swept:?}");
}

#[test]
fn what_needs_steps_says_so() {
    for flag in ["--trace", "--final-term"] {
        cwc(&format!("run - --method ode {flag}"), DECAY).fails(2, flag);
    }
    for command in
        ["steps -", "explore -", "solve -", "convert - --to sbml", "convert - --to prism"]
    {
        cwc(command, "init 1.5*a\nsimulate method ode").fails(1, "`1.5*a`");
        assert_eq!(
            cwc(command, format!("{DECAY}simulate method ode")).ok(),
            cwc(command, DECAY).ok()
        );
    }
    cwc("check - --method ode", "init (m |)\nrule die: (m ~x | ~X) => 0").fails(1, "rule `die`");
}

#[test]
fn any_id_of_an_sbml_file_is_a_column() {
    let outcome = cwc("run - --until 1 --columns A,[A],c,r --set c=4", SBML);
    assert!(
        outcome.err.contains("opens with the method `ode`")
            && outcome.out.starts_with("time,A,[A],c,r\n")
    );
    let left = 1.3 * (-1.0_f64).exp();
    assert_last_row(&outcome.ok(), &[1.0, 4.0 * left, left, 4.0, 4.0 * left], 1e-6);
}

#[test]
fn a_system_size_makes_a_deterministic_model_stochastic() {
    let flags = "--until 1 --seed 1 --columns A,[A] --system-size 10 --set system_size=100000.5";
    let left = 1.3 * (-1.0_f64).exp();
    let csv = cwc(&format!("run - {flags}"), SBML).ok();
    assert_last_row(&csv, &[1.0, 2e5 * left, left], 0.02);
    assert!(!records(&csv).pop().unwrap()[1].contains('.'));
    cwc("run - --system-size 10", DECAY).fails(2, "for SBML");
}
