use cwc_syntax::edit::{set_param, set_setting, set_sweeps};
use cwc_syntax::{Role, check, compile, complete, format, highlight};

const UNTIDY: &str = "\r\n# about it\r\nmodel   “Tidy”\r\n\r\n\r\nparam k=2*( 1+-3 )^2 // why\r\nparam  longer = −1e−3+1\r\n\
    init 3 * a(m|b\r\n// inner\r\n(|)\r\n)\r\nrule one:a(m ~x|~X)=>(m ~x|a ~X)@k*count( a in ~X )in top\r\n\
    rule second:b<=>[2*k] * c@=min(1,k),2\r\nrule b\r\n=>0\r\nevent e:at 1 do add 2*a,set param k=3";

const TIDY: &str = "# about it
model \"Tidy\"

param k      = 2 * (1 + -3)^2 // why
param longer = -1e-3 + 1
init 3*a (m | b
    // inner
    (|)
  )
rule one:    a (m ~x | ~X) => (m ~x | a ~X) @ k * count(a in ~X) in top
rule second: b <=> [2 * k]*c                @= min(1, k), 2
rule b
  => 0
event e: at 1 do add 2*a, set param k = 3
";

#[test]
fn formatting_keeps_comments_and_lines_up_columns() {
    assert_eq!(format(UNTIDY).unwrap(), TIDY);
    assert_eq!(format(TIDY).unwrap(), TIDY);
}

#[test]
fn formatting_refuses_a_model_with_errors() {
    assert!(format("init 0a").unwrap_err()[0].is_error());
}

#[test]
fn a_param_is_rewritten_in_place() {
    let source = "param k = (1 + 2) // rate\nparam n = k";
    assert_eq!(set_param(source, "k", 0.25).unwrap(), "param k = 0.25 // rate\nparam n = k");
    assert_eq!(set_param(source, "missing", 1.0), None);
}

#[test]
fn a_setting_is_replaced_added_or_removed() {
    assert_eq!(
        set_setting("simulate until 5 seed 1 # c", "until", Some("9")),
        "simulate until 9 seed 1 # c"
    );
    assert_eq!(
        set_setting("simulate until 5 # c", "runs", Some("3")),
        "simulate until 5 runs 3 # c"
    );
    assert_eq!(
        set_setting("simulate until 5 seed 1 runs 2", "seed", None),
        "simulate until 5 runs 2"
    );
    assert_eq!(set_setting("init a", "seed", Some("7")), "init a\nsimulate seed 7\n");
}

#[test]
fn sweeps_are_replaced() {
    let source = "param a = 1\nparam b = 1\nsweep a = 1, 2\nsweep b = 3\ninit x\n";
    let one = set_sweeps(source, &["sweep b = 1 to 3 points 5".into()]);
    assert_eq!(one, "param a = 1\nparam b = 1\nsweep b = 1 to 3 points 5\ninit x\n");
    assert_eq!(compile(&one).unwrap().sweeps[0].values, [1.0, 1.5, 2.0, 2.5, 3.0]);
    assert_eq!(set_sweeps("init x", &["sweep a = 1".into()]), "init x\nsweep a = 1\n");
}

#[test]
fn words_are_coloured_by_where_they_stand() {
    let source = "rule rule: n*rule => count @ count(rule) in top";
    let roles: Vec<_> =
        highlight(source).into_iter().map(|(span, role)| (&source[span], role)).collect();
    let atom = |name: &'static str| (name, Role::Atom(name.into()));
    let keyword = |word| (word, Role::Keyword);
    let expected = [
        keyword("rule"),
        ("rule", Role::Declared),
        atom("rule"),
        ("=>", Role::Arrow),
        atom("count"),
        ("@", Role::Arrow),
        keyword("count"),
        atom("rule"),
        keyword("in"),
        keyword("top"),
    ];
    assert_eq!(roles, expected);
}

#[test]
fn completion_offers_what_can_stand_there() {
    let model = check("param rate = 1\ninit PhoR \"Ca2+\"\nobserve total = count(PhoR)", &[]).model;
    let offers = |before: &str| {
        complete(before, &model).1.into_iter().map(|offer| offer.text).collect::<Vec<_>>()
    };
    assert_eq!(offers("init a\nob")[4], "observe");
    assert_eq!(offers("rule (Pho ~x | ~X) => ~"), ["PhoR", "\"Ca2+\"", "~X", "rate"]);
    assert_eq!(offers("rule (Pho ~x | ~X) => (~"), ["PhoR", "\"Ca2+\"", "~x", "rate"]);
    assert_eq!(offers("rule (m ~y | ~Y (n ~z | ~Y2)) => ~Y"), ["~Y2"]);
    let counted = offers("rule (m ~y | ~Y) => 0 @ count(a in ~");
    assert!(["~y", "~Y"].iter().all(|it| counted.contains(&it.to_string())), "{counted:?}");
    assert_eq!(offers("rule a => b @ r")[..4], ["not", "count", "rate", "total"]);
    assert_eq!(offers("simulate u"), ["until", "samples", "runs", "seed", "method"]);
    assert!(offers("init a // Pho").is_empty());
    assert_eq!(complete("rule é => ~x", &model).0, "rule é => ".len());
}
