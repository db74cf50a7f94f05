use std::f64::consts::{E, PI};

use crate::builder::Sbml;

fn with(formula: &str) -> Sbml {
    Sbml::with("X=7")
        .params("y=0 h=0.5 big=INF")
        .rule("y", &format!("(plus (times 0 X) {formula})"))
}

#[track_caller]
fn equals(formula: &str, expected: f64) {
    let value = with(formula).curve("y", 1)[0];
    assert!(
        (value - expected).abs() <= 1e-13 * expected.abs(),
        "{formula} is {value}, not {expected}"
    );
}

#[test]
fn arithmetic_keeps_its_brackets() {
    equals("(minus X (minus 3 1))", 5.0);
    equals("(divide X (times 2 (divide 1 4)))", 14.0);
    equals("(power (minus X) 2)", 49.0);
    equals("(minus (power X 2))", -49.0);
    equals("(power -2 2)", 4.0);
    equals("(power (power 2 3) 2)", 64.0);
    equals("(power 2 (minus 1))", 0.5);
    equals("(minus (minus X))", 7.0);
    equals("(plus (plus) (times) (plus X) (times X))", 15.0);
    equals("(plus (min 9 X 8) (max X) (abs -1) (floor -0.5) (ceiling 0.5))", 15.0);
    equals("(plus (quotient (minus X) 2) (times 10 (rem (minus X) 2)))", -13.0);
    equals(
        "(plus (root 9) (root (degree 3) 8) (log 100) (log (logbase 2) 8) (ln 1) (exp 0))",
        11.0,
    );
}

#[test]
fn logic_and_cases() {
    equals("(plus (and) (or) (xor) (xor 1 1 X) (xor 2 X) (implies 0 0) (not (not X)))", 4.0);
    equals(
        "(plus (lt 1 X 9) (lt 1 X 5) (eq X 7 7) (neq X 7) (geq X 7) (leq 8 X) (gt (lt 1 2) 0))",
        4.0,
    );
    equals("(and (or 1 0) 0)", 0.0);
    equals(
        "(piecewise (piece 1 (lt X 0)) (piece 2 (lt X 9)) (piece 3 <true/>) (otherwise 4))",
        2.0,
    );
    equals("(piecewise (otherwise 4))", 4.0);
    assert!(with("(piecewise (piece 1 <false/>))").curve("y", 1)[0].is_nan());
}

#[test]
fn numbers_and_constants() {
    equals("<cn~type='e-notation'>~1.5~<sep/>~-3~</cn>", 0.0015);
    equals("<cn~type='rational'>1<sep/>4</cn>", 0.25);
    equals("<semantics><cn~type='integer'>3</cn><annotation>three</annotation></semantics>", 3.0);
    equals("(times <pi/> <exponentiale/>)", PI * E);
    equals("$avogadro", 6.022_141_79e23);
    equals("(plus (lt X <infinity/>) (divide X big))", 1.0);
}

#[test]
fn hyperbolic_functions_of_counts() {
    let (x, small) = (7.0_f64, "(divide 1 X)");
    for (name, value) in [
        ("sinh", x.sinh()),
        ("cosh", x.cosh()),
        ("tanh", x.tanh()),
        ("arcsinh", x.asinh()),
        ("arccosh", x.acosh()),
    ] {
        equals(&format!("({name} X)"), value);
    }
    equals("(times (sech X) (csch X) (coth X))", 1.0 / x.sinh().powi(2));
    equals(&format!("(plus (arctanh {small}) (arccoth X))"), 2.0 * x.recip().atanh());
    equals(&format!("(plus (arcsech {small}) (arccsch {small}))"), x.acosh() + x.asinh());
}

#[test]
fn inverse_trigonometry_and_factorials_take_any_value() {
    let h = 0.5_f64;
    equals("(times (sin h) (cos h) (tan h))", h.sin().powi(2));
    equals("(times (sec h) (csc h) (cot h))", h.sin().powi(-2));
    equals("(plus (arcsin h) (arccsc 2) (arctan h) (arccot 2))", 2.0 * (h.asin() + h.atan()));
    equals("(plus (arccos h) (arcsec 2) (factorial 4))", 2.0 * h.acos() + 24.0);
    assert_eq!(
        with("X").params("n=4").initially("n", "(factorial X)").statements("param n"),
        ["= factorial(7)"]
    );
    equals("(arctan X)", 7.0_f64.atan());
}

#[test]
fn malformed_mathematics_is_named() {
    for (formula, words) in [
        ("(divide 1 2 3)", "no `divide` of 3"),
        ("(diff X)", "no `diff`"),
        ("(plus (degree 2) 1)", "out of place"),
        ("Z", "no species, compartment, parameter or reaction `Z`"),
        ("(@f 1)", "`f` is not defined"),
        ("<cn>1,5</cn>", "decimal point"),
        ("<cn~base='2'>10</cn>", "not a decimal number"),
        ("($delay X 1)", "`delay`"),
        ("($rateOf X)", "`rateOf`"),
    ] {
        with(formula).is_refused(words, "<assignmentRule");
    }
    let calling = |lambda| with("(@f 1)").function("f", lambda);
    calling("(lambda (bvar a) (@f a))").is_refused("calls itself", "<functionDefinition");
    calling("(lambda (bvar a) h)").is_refused("not an argument", "<functionDefinition");
    calling("(lambda 2)").is_refused("takes 0 values, not 1", "<assignmentRule");
    let draw = "<annotation><distribution xmlns='http://sbml.org/annotations/distribution'/></annotation></functionDefinition>";
    calling("(lambda (bvar a) a)")
        .edit("</functionDefinition>", draw)
        .is_refused("random draw", "<assignmentRule");
}
