//! What people type and paste, against what they mean.

use cwc_syntax::{check, compile};

/// The source after pressing the first Fix until no diagnostic is left.
fn fixed(source: &str) -> String {
    let mut source = source.to_owned();
    for _ in 0..6 {
        let diagnostics = check(&source, &[]).diagnostics;
        if diagnostics.is_empty() {
            break;
        }
        let fix = diagnostics.iter().find_map(|diagnostic| diagnostic.fix.clone());
        let fix = fix.unwrap_or_else(|| panic!("no fix for\n{source}\n{diagnostics:?}"));
        source.replace_range(fix.span, &fix.replacement);
    }
    source
}

/// Each case is a line as typed and as meant, and is tried after `context`.
fn assert_fixes(context: &str, cases: &[(&str, &str)]) {
    for (typed, meant) in cases {
        assert_eq!(fixed(&format!("{context}\n{typed}")), format!("{context}\n{meant}"));
    }
}

fn assert_warns(source: &str, words: &str) {
    let diagnostics = check(source, &[]).diagnostics;
    assert!(compile(source).is_ok(), "{source}\n{diagnostics:?}");
    assert!(diagnostics.iter().any(|it| it.message.contains(words)), "{source}\n{diagnostics:?}");
}

#[test]
fn pasted_numbers() {
    assert_fixes(
        "init A\nparam K = 2",
        &[
            ("param k = 5×10−2", "param k = 5e-2"),
            ("param k = 1.5 × 10–12", "param k = 1.5e-12"),
            ("param k = 10−3", "param k = 1e-3"),
            ("param k = 5*10-2", "param k = 5e-2"),
            ("rule A => B @ 5*10-2", "rule A => B @ 5e-2"),
            ("param k = 6.022×1023", "param k = 6.022e23"),
            ("param k = 2×10⁻³", "param k = 2e-3"),
            ("param k = 2·10⁴", "param k = 2e4"),
            ("param k = 0·5", "param k = 0.5"),
            ("param k = 5×10+2", "param k = 5e2"),
            ("param k = K**2", "param k = K^2"),
            ("param k = K²", "param k = K^2"),
            ("param k = 3 · K", "param k = 3 * K"),
            ("param k = 3 x 10^2", "param k = 3 * 10^2"),
        ],
    );
}

#[test]
fn a_power_of_ten_after_a_dot_takes_one_fix() {
    for (typed, meant) in [("4·10-2", "4e-2"), ("4 ⋅ 10⁻²", "4e-2"), ("6.022·1023", "6.022e23")]
    {
        let mut source = format!("init A\nrule A => B @ {typed}");
        let [only] = &check(&source, &[]).diagnostics[..] else { panic!("{typed}") };
        let fix = only.fix.clone().unwrap();
        source.replace_range(fix.span, &fix.replacement);
        assert_eq!(source, format!("init A\nrule A => B @ {meant}"));
    }
}

#[test]
fn a_period_after_the_actions_is_told_where_it_goes() {
    for end in ["add 3*A Every 2", "add A every 2", "add A every T", "set A = 3 EVERY 2"] {
        let found = check(&format!("param T = 2\ninit A\nevent at 5 do {end}"), &[]).diagnostics;
        assert!(format!("{:?}", found.first()).contains("period comes before"), "{end}: {found:?}");
    }
}

#[test]
fn pasted_arrows_and_signs() {
    assert_fixes(
        "init 9*A B",
        &[
            ("rule A ⇌ B @ 1, 2", "rule A <=> B @ 1, 2"),
            ("rule A <--> B @ 1, 2", "rule A <=> B @ 1, 2"),
            ("rule A --> B", "rule A => B"),
            ("rule A ==> B", "rule A => B"),
            ("rule A —> B", "rule A => B"),
            ("rule 2·A => B", "rule 2*A => B"),
            ("rule A => Ø", "rule A => 0"),
            ("rule A => ⌀", "rule A => 0"),
            ("rule A => φ @ 2", "rule A => 0 @ 2"),
            ("rule nil => A", "rule 0 => A"),
            ("rule nil => A\nrule A => nil", "rule 0 => A\nrule A => 0"),
            ("rule null <=> A @ 1, 2", "rule 0 <=> A @ 1, 2"),
            ("rule ∅ -> A", "rule ∅ => A"),
            ("rule A => {}", "rule A => 0"),
            ("rule A => B @ 0.1;", "rule A => B @ 0.1"),
            ("rule A => B; 0.1", "rule A => B @ 0.1"),
            ("param j = 1; k = 2", "param j = 1\nparam k = 2"),
        ],
    );
}

#[test]
fn words_taken_for_atoms() {
    assert_fixes(
        "param k = 0.1\ninit 9*A 9*B (cell | A)",
        &[
            ("rule A B => C k", "rule A B => C @ k"),
            ("rule A + B -> C, k", "rule A B => C @ k"),
            ("rule A => B at k", "rule A => B @ k"),
            ("param n = 5\ninit n C", "param n = 5\ninit n*C"),
            ("rule A <=> C k, k", "rule A <=> C @ k, k"),
            ("rule A => B In cell", "rule A => B in cell"),
            ("rule A => B @ k IN cell", "rule A => B @ k in cell"),
            ("rule A and B => C", "rule A B => C"),
            ("Rule A => B", "rule A => B"),
            ("event e: at 1 do remove all B", "event e: at 1 do set B = 0"),
            ("event e: at 1 do add A and remove B", "event e: at 1 do add A, remove B"),
            ("event e at 1 do add A", "event e: at 1 do add A"),
            ("rule A B => \"A:B\"\nrule A:B => A B", "rule A B => \"A:B\"\nrule \"A:B\" => A B"),
            ("rule A => B @ 1 if count(A) > 3", "rule A => B @ if(count(A) > 3, 1, 0)"),
        ],
    );
}

#[test]
fn a_complex_is_told_from_a_name_by_the_rest_of_the_model() {
    for rest in ["init 9*R 5*L", "init 9*R 5*L\nrule R L => C", "init L\nrule 0 <=> R @ 1, 1"] {
        assert_warns(&format!("{rest}\nrule R:L => R L"), "name of this rule");
    }
    assert_warns("init 9*R 5*L\nrule R:L => 0", "name of this rule");
}

#[test]
fn a_misspelt_count_is_one_error() {
    for (typed, meant) in [("k·count(A)", "k * count(A)"), ("Count(A)", "count(A)")] {
        let source = format!("param k = 2\ninit A\nobserve n = {typed}");
        assert_eq!(check(&source, &[]).diagnostics.len(), 1, "{typed}");
        assert_eq!(fixed(&source), source.replace(typed, meant));
    }
    assert_eq!(check("init A\nobserve n = sqr(A)", &[]).diagnostics.len(), 2);
}

#[test]
fn an_exact_pattern_that_matches_only_once() {
    assert_fixes(
        "init 9*a 2*(c |)",
        &[
            ("rule a (c |) => (c | a)", "rule a (c | ~X) => (c | a ~X)"),
            ("rule a (c ~x |) => (c ~x | a)", "rule a (c ~x | ~X) => (c ~x | a ~X)"),
            ("rule a (c | ~X) => (c a | ~X)", "rule a (c ~x | ~X) => (c a ~x | ~X)"),
        ],
    );
    assert_warns("init (c |)\nrule 0 => a\nrule a (c |) => (c | a)\nrule a => b", "only once");
}

#[test]
fn reactants_counted_twice() {
    assert_fixes(
        "init 9*S 9*E",
        &[
            ("rule S => P @ 0.1*count(S)", "rule S => P @= 0.1*count(S)"),
            ("rule S => P @ count(S) / (5 + count(S))", "rule S => P @= count(S) / (5 + count(S))"),
            ("rule S E => P @ 2*count(S)", "rule S E => P @= count(E) * 2*count(S)"),
            ("observe s = count(S)\nrule S => P @ 2*s", "observe s = count(S)\nrule S => P @= 2*s"),
            ("rule S => 0 @ 2*count(S)", "rule S => 0 @= 2*count(S)"),
            ("rule S <=> P @ 2*count(S), 3", "rule S <=> P @ 2, 3"),
        ],
    );
    assert_warns("init N\nrule N => 2*N @ count(N) * (1 - count(N) / 50)", "counted twice");
    assert_warns("init G P\nrule G P => G 2*P @ count(P) / (9 + count(P))", "counted twice");
    let predation = check("init 9*N P\nrule N P => P @ count(N) / (9 + count(N))", &[]).diagnostics;
    assert!(format!("{predation:?}").contains("`@= count(N) * count(P) * …`"), "{predation:?}");
    assert_warns("init N P\nrule N P => P @ count(N)*count(P)/(9+count(N)^2)", "`P` is counted");
    // Where `@=` would lose a factor or keep a total, the count goes instead.
    assert_fixes(
        "init 5*L (c 5*R | A) (c | A)\nobserve n = count(A)",
        &[
            (
                "rule L (R ~x | ~X) => (~x | ~X) @ count(L) * 2",
                "rule L (R ~x | ~X) => (~x | ~X) @ 2",
            ),
            (
                "rule L (c ~x | ~X) => (c ~x | ~X) @ count(L)",
                "rule L (c ~x | ~X) => (c ~x | ~X) @= count(L)",
            ),
            ("rule A => B @ 2*n/3", "rule A => B @ 2/3"),
        ],
    );
}

#[test]
fn looking_in_the_wrong_place() {
    assert_fixes(
        "init 9*L (cell R R | 20*B (nucleus | g))",
        &[
            ("observe n = count(cell in top)", "observe n = count((cell ~x | ~X) in top)"),
            ("observe n = count(R in cell)", "observe n = count((cell R ~x | ~X))"),
            ("observe n = count(g in cell)", "observe n = count(g in nucleus)"),
            ("observe n = count(L in cell)", "observe n = count(L in top)"),
            (
                "rule (cell ~x | ~X) => (cell ~x | B ~X) @ count(R in ~X)",
                "rule (cell ~x | ~X) => (cell ~x | B ~X) @ count(R in ~x)",
            ),
            ("rule (cell ~x | ~X) => 0 @ count(B)", "rule (cell ~x | ~X) => 0 @ count(B in ~X)"),
            (
                "property p: always count(R in cell) > 0",
                "property p: always count((cell R ~x | ~X)) > 0",
            ),
            ("event e: at 1 do add 5*B", "event e: at 1 do add 5*B in cell"),
            ("event e: at 1 do set B = 0", "event e: at 1 do set B = 0 in cell"),
            ("event e: at 1 do remove 5*g", "event e: at 1 do remove 5*g in nucleus"),
            (
                "event e: at 1 do set B = floor(count(B)/2)",
                "event e: at 1 do set B = floor(count(B in cell)/2) in cell",
            ),
        ],
    );
    for formula in [
        "eventually count(B in top) > 3 within 5",
        "count(A) > 0 until count(B in top) > 3",
        "always count(B in top) > 3",
    ] {
        assert_warns(&format!("init (cell | 9*A)\nrule A => B\nproperty p: {formula}"), "always 0");
    }
    assert_warns("init L (cell R | a)\nrule a => b @ count(R) in cell", "always 0");
    assert_warns("init L (cell R | a)\nrule a => b @ count(L) in cell", "always 0");
    assert_warns(
        "init (cell | 20*B) (cell | 40*B)\nevent e: at 1 do set B = floor(count(B)/2) in cell",
        "all of them together",
    );
}

#[test]
fn variables() {
    assert_fixes(
        "init a (m x | 5*b)",
        &[
            ("rule (m | b ~X) => (m | ~X) b", "rule (m ~x | b ~X) => (m ~x | ~X) b"),
            ("rule (m ~x | b) => (m ~x |) b", "rule (m ~x | b ~X) => (m ~x | ~X) b"),
            ("rule (m ~y | ~Y) => (m ~y | a Y)", "rule (m ~y | ~Y) => (m ~y | a ~Y)"),
            ("observe n = count((m y | Y))", "observe n = count((m ~y | ~Y))"),
            ("observe n = count((m ∼y | ∼Y))", "observe n = count((m ~y | ~Y))"),
            ("rule a (m y ⌋ Y) ⇒ (m y ⌋ a Y)", "rule a (m ~y ⌋ ~Y) ⇒ (m ~y ⌋ a ~Y)"),
        ],
    );
    let colony = "rule (c ~x | ~X) => 2*(c ~x | ~X)\nrule (c ~x | ~X) (c ~y | ~Y) => (c ~x | ~X)";
    assert_warns(&format!("init (c |)\n{colony}"), "halves");
    assert_warns(&format!("init (c | 9*p)\nrule p => 0\n{colony}"), "halves");
    for start in ["init (c | DNA)", "init (c | 9*p)\nrule 0 <=> p @ 9, 1 in c"] {
        assert_eq!(check(&format!("{start}\n{colony}"), &[]).diagnostics, []);
    }
}

#[test]
fn a_dropped_variable_is_only_a_hint() {
    let source = "init a (m | b)\nrule a (m ~x | ~X) => (m ~x | a)\nrule (m | b ~Y) => b";
    let checked = check(source, &[]);
    assert_eq!(checked.diagnostics, []);
    let hinted: Vec<_> = checked.hints.iter().map(|hint| hint.span.start).collect();
    assert_eq!(hinted, ["~X", "~Y"].map(|dropped| source.find(dropped).unwrap()));
}

#[test]
fn sound_models_draw_no_warning() {
    let sound = [
        "param K = 50\ninit A\nrule A => 2*A @ 1 - count(A)/K",
        "init A\nrule A => 2*A @ 1 / (1 + count(A))",
        "init A B\nrule A => 0 @ count(B)",
        "init A\nrule A => 0 @= 2 * count(A)",
        "param k = 5*10 - 2\nparam j = 2 * 1000\ninit A",
        "param E = 5\ninit E*E S\nrule S E => P E",
        "init full\nrule full <=> empty @ 1, 2",
        "init rate all\nrule all rate => rate rate\nevent e: at 1 do remove all rate",
        "init R L\nrule bind:R L => C",
        "init x (m | X)\nrule x (m | X) => (m x | X)",
        "init a (m |)\nrule a (m ~x | ~X) => (m ~x | a ~X)\nobserve n = count(a in m)",
        "init (m | a)\nevent e: at 1 do set drug = 5\nrule drug (m ~x | ~X) => 0",
        "init 9*a\nevent e: at 1 every 1 do set a = floor(count(a) / 2)",
        "param n = 0\ninit n*a (m | a)\nobserve outside = count(a in top)",
        "param n = 0\ninit n*A (c | A)\nrule A => B\nobserve p = count(B in top)",
        "init (wt | G) (ko |)\nobserve a = count(G in wt)\nobserve b = count(G in ko)",
        "init 2*(c | 9*B)\nevent at 5 do set B = count(B), set B = 0 in c",
        "init 2*(c | 9*B)\nevent at 5 do set B = floor(count(B) / count(c)) in c",
        "init 2*(c | 9*B)\nevent at 5 do set B = if(count(B) > 50, 0, 9) in c",
        "init (c |)\nevent at 5 do add d\nrule d (c ~x | ~X) => (c ~x | d ~X)",
        "init N\nrule N => 2*N\nrule N => 0 @ count(N) / 100",
        "init (c |)\nrule d (c ~x | ~X) => (c ~x | d ~X)\nevent at 5 do add d\nevent at 9 do set d = 0",
        "param k = 5×1024\ninit A",
        "param n = 2*10-2\ninit n*A [3*10-1]*B",
        "init G\nrule M:G => G M",
        "init G 5*M\nrule M:G => G M\nrule P:M => M P\nrule M => 0",
        "init 5*M\nrule M:M => 0",
        "init G 5*M\nrule M:G => G M\nrule also:G => G 2*M",
        "init 9*N\nrule N => 2*N @ count(N)/(5+count(N))",
        "init 9*N\nrule N => N N @ count(N)^2 / (25 + count(N)^2) * (1 - count(N)/90)",
        "init 9*N P\nrule N P => P @ 0.1*count(N)/(100+count(N)^2)",
        "param h = 3\ninit 9*N P\nrule N P => P @ count(N)^2/(1+(count(N)/9)^h)",
        "init (m | a) (v | b)\nproperty eaten: eventually count((v ~x | ~X) in m) > 0",
        "init nil\nrule nil => A\nrule A => nil",
        "init (m | a)\nproperty kept: count(a in top) == 0 until count(a in m) == 0",
        "init full half\nrule full => empty\nrule half => empty",
        "init a 3*empty\nrule a => empty",
        "init 3*(c | 9*B)\nevent at 5 do set B = floor(count(B) / 3) in c",
        "param n = 2\ninit n*(c | 9*B)\nevent at 5 do set B = floor(count(B) / n) in c",
        "init 3*a 3*(c |)\nrule a (c |) => (c | a)",
        "init 9*a (c |)\nrule a (c |) <=> (c | a) @ 1, 1",
        "init 9*a (c |)\nrule a (c |) => (c | a)\nrule a => 0 in c",
        "init 9*a (c |)\nrule a (c |) => (c | a)\nrule 0 => (c |)",
        "init 9*a (c |)\nrule a (c |) => (c | a)\nevent at 1 every 1 do set a = 0 in c",
        "init 9*a (c |)\nrule a (c | ~X) => (c | a ~X) @ count(a in ~X) == 0",
        "init (m | a)\nproperty kept: always count(a in top) == 0",
    ];
    for source in sound {
        assert_eq!(check(source, &[]).diagnostics, [], "{source}");
    }
}
