//! `for`: what a family means, and what is said about it.

use cwc_syntax::{Role, check, compile, complete, format, highlight, is_no_longer_than, read};

/// All of a model that does not depend on how it is written.
fn meaning(source: &str) -> String {
    let model = compile(source).unwrap_or_else(|errors| panic!("{source}: {errors:?}"));
    let rules = model.rules.iter().map(|it| (&it.name, &it.left, &it.right, &it.rate.expr));
    let params = model.params.iter().map(|it| (&it.name, it.value));
    let events = model.events.iter().map(|it| (&it.name, &it.trigger, &it.actions));
    let lists = (Vec::from_iter(rules), Vec::from_iter(params), Vec::from_iter(events));
    let init = model.alphabet.term_text(&model.store, &model.init);
    format!("{:?}", (model.alphabet.names(), init, lists, &model.observables, &model.counts))
}

/// The text that each diagnostic points at, and its message.
fn said(source: &str) -> Vec<(&str, String)> {
    check(source, &[]).diagnostics.into_iter().map(|it| (&source[it.span], it.message)).collect()
}

#[test]
fn a_family_means_its_members_written_out() {
    for (family, members) in [
        (
            "for i = 1 to n: rule r{i}: a{i} => i*a{i+1} @ i^2 / n\nparam n = 2",
            "rule r1: a1 => a2 @ 1^2 / n\nrule r2: a2 => 2*a3 @ 2^2 / n\nparam n = 2",
        ),
        (
            "for s = A, \"Ca2+\": rule {s} <=> bound_{s}",
            "rule A <=> bound_A\nrule \"Ca2+\" <=> \"bound_Ca2+\"",
        ),
        (
            "for i = 1 to 2: for j = i to 2: // a triangle\n init (p{i}_{j}x | [i+j]*a {j}*b)",
            "init (p1_1x | 2*a b) (p1_2x | 3*a 2*b) (p2_2x | 4*a 2*b)",
        ),
        (
            "for i = -1 to 0: observe \"at {i}\" = i^2 - i",
            "observe \"at -1\" = (-1)^2 - (-1)\nobserve \"at 0\" = 0^2 - 0",
        ),
        (
            "for i = 1, 3: param k{i} = 2*10-i\nparam all = k1 + k3\nfor k = k1, k3: rule a => b @ k",
            "param k1 = 19\nparam k3 = 17\nparam all = 36\nrule a => b @ k1\nrule a => b @ k3",
        ),
        ("for t = 0.5, 2: event at t do add a", "event at 0.5 do add a\nevent at 2 do add a"),
        (
            "for i = 1 to 2: for s = a{i}, in{i}: init {s}_{if(i == 2, 1, i + 1)}",
            "init a1_2 in1_2 a2_1 in2_1",
        ),
        ("for s = init: rule a =>\n {s} b", "rule a => \"init\" b"),
        ("init a\nfor i = 1 to 0: init b{i}", "init a"),
        ("param i = 5\nfor i = 1 to 1: init i*a\ninit i*b", "param i = 5\ninit a 5*b"),
    ] {
        assert_eq!(meaning(family), meaning(members), "{family}");
        assert_eq!(meaning(&format(family).unwrap()), meaning(members), "{family}");
    }
}

#[test]
fn for_is_still_a_name() {
    let plain = "param \"for\" = 2\ninit (m | \"for\" a)\nrule a => \"for\" b @ \"for\"";
    assert_eq!(
        meaning("param for = 2\ninit (m |\nfor a)\nrule a =>\nfor b @\nfor"),
        meaning(plain)
    );
}

#[test]
fn a_param_that_bounds_a_family_is_whole_and_built_in() {
    let source = "for i = 1 to 2: param k{i} = i\nparam c = 1\nparam n = 2\n\
        for i = 1 to n: rule a{i} => 0 @ c\nsweep c = 1, 2";
    assert_eq!(read(source, &[("n".to_owned(), 5.0)]).model.rules.len(), 5);
    let checked = read(source, &[("k2".to_owned(), 7.0)]);
    let model = &checked.model;
    let params = model.params.iter().map(|it| (&source[it.span.clone()], it.value, it.whole));
    let expected = [("i", 1.0, false), ("i", 7.0, false), ("1", 1.0, false), ("2", 2.0, true)];
    assert_eq!(Vec::from_iter(params), expected);
    assert!(checked.params.rebind(model, &[(2, 3.0)]).is_some());
    assert!(checked.params.rebind(model, &[(3, 3.0)]).is_none());
    assert_eq!(&source[model.rules[1].span.clone()], "for i = 1 to n: rule a{i} => 0 @ c");
    assert_eq!(&source[model.sweeps[0].span.clone()], "sweep c = 1, 2");
    assert!(!model.rules[1].is_reverse_of(&model.rules[0]));
    let slid = cwc_syntax::edit::set_param(source, "n", 3.0).unwrap();
    assert_eq!(compile(&slid).unwrap().rules.len(), 3);
}

#[test]
fn a_mistake_is_said_once_at_the_written_text() {
    for (source, at, message) in [
        (
            "for i = 1 to 500: rule a{i} => 0 @ rat",
            "rat",
            "no param or observable `rat` (for i = 1)",
        ),
        ("param k1 = 1\nfor i = 1 to 3: rule a => 0 @ k{i}", "k{i}", "`k2` (for i = 2)"),
        ("for i = 1 to 3: for s = a: init [2-i]*{s}", "[2-i]", "cannot be -1 (for i = 3, s = a)"),
        ("for i = 1 to 3: init a{i}\nrule a1 => ~X", "~X", "is not bound"),
        ("for i = 1 to 3: init a{i/2}", "i/2", "0.5, which is no whole number (for i = 1)"),
        ("for s = A: init a{s+1}", "s+1", "stands for a name"),
        ("for i = 1 to m: init a", "m", "there is no param `m`"),
        ("param m = q\nfor i = 1 to m: init a", "q", "there is no param `q`"),
        ("for i = 1 to 2.5: init a", "2.5", "no whole number"),
        ("for i = 1 to 0: init (a{i} | b", "(", "never closed"),
        ("for i = 1 to 2 init a", "for", "a `:` is missing"),
        ("for i = 1 to 2:", ":", "a statement is missing"),
        ("for i = 1 to 2: init a{}", "{", "something is missing"),
        ("for i = 1 to 2: init 2{i}*a", "{", "has no meaning"),
        ("for i = 1 to 2: for i = 1 to 2: init a", "i", "already has an index"),
        ("for i = 1 to 2: simulate until i", "simulate", "cannot be repeated"),
        ("for s = A, B: init s", "s", "is an atom here"),
        ("for i = 1 to 1e12: init a", "for i = 1 to 1e12:", "more than 1000000 values"),
        (
            "for i = 1 to 1000: for j = 1 to 1e6: init a",
            "for i = 1 to 1000: for j = 1 to 1e6:",
            "limit",
        ),
    ] {
        let said = said(source);
        assert!(
            matches!(&said[..], [(a, b)] if *a == at && b.contains(message)),
            "{source}: {said:?}"
        );
    }
    assert!(compile("for i = 1 to 2: init 2i*a").is_err());
    let errors = compile("for i = 1: param k{i} = 2\nfor j = 1 to k1: init a").unwrap_err();
    assert!(errors[0].help.contains("outside families"), "{errors:?}");
}

#[test]
fn names_and_text_cannot_grow_without_bound() {
    let doubling: String =
        (0..19).map(|i| format!("for s{} = {}: ", i + 1, format!("{{s{i}}}").repeat(9))).collect();
    let long = format!("for i = 1 to 9999: init {}", "a".repeat(10_000));
    for source in [format!("for s0 = a: {doubling}init {{s19}}"), long] {
        assert!(said(&source)[0].1.contains("larger than 16 MiB"));
    }
    let heads: String = (0..30).map(|at| format!("for i{at} = 1: ")).collect();
    assert!(said(&(heads + "init a"))[0].1.contains("at most 20"));
    let source = "param n = 10\nfor i = 1 to n: init a{i}";
    assert!(is_no_longer_than(1000, source, &[]));
    assert!(!is_no_longer_than(1000, source, &[("n".to_owned(), 500.0)]));
}

#[test]
fn a_fix_edits_the_written_text() {
    let source = "param rate = 1\nfor i = 1 to 3: rule a{i} => 0 @ i * rat";
    let fix = compile(source).unwrap_err().remove(0).fix.unwrap();
    assert_eq!((&source[fix.span], &*fix.replacement), ("rat", "rate"));
    // No one name could stand for all the members.
    let errors = compile("param rate1 = 1\nfor i = 1 to 3: rule a => 0 @ rate{i}").unwrap_err();
    assert_eq!(errors[0].fix, None);
}

#[test]
fn the_edge_of_a_row_is_no_mistake_and_a_misspelling_is() {
    let row = "for i = 1 to 40: init (c{i} | a)\nfor i = 1 to 40: for d = -1, 1:
        rule hop: (c{i} ~x | a ~X) (c{i+d} ~y | ~Y) => (c{i} ~x | ~X) (c{i+d} ~y | a ~Y) @ i - 1";
    assert_eq!(said(row), []);
    let misspelt = row.replace("(c{i} ~x", "(C{i} ~x");
    let said = said(&misspelt);
    assert!(matches!(&said[..], [("C{i}", message)] if message.contains("i = 20")), "{said:?}");
}

#[test]
fn an_editor_knows_families() {
    let tidy = "for i = 1 to 2: for s = A, B: rule r{i}: i*{s}_{i+1} => (m{i} | {s}) @ 2 * i\n";
    let untidy = "for  i=1 to 2 :for s=A ,B:rule r{i} :i * {s}_{i+1}=>( m{i}|{s} )@2*i";
    assert_eq!(format(untidy).unwrap(), tidy);
    let roles = highlight(tidy);
    let role = |text: &str| roles.iter().find(|it| tidy[it.0.clone()] == *text).map(|it| &it.1);
    assert_eq!(["for", "to", "rule"].map(role), [Some(&Role::Keyword); 3]);
    assert_eq!(role("m{i}"), Some(&Role::Atom("m{i}".to_owned())));
    let offers = |before: &str, text: &str| {
        complete(before, &Default::default()).1.iter().any(|offer| offer.text == text)
    };
    assert!(offers("fo", "for") && offers("for i = 1 t", "to") && offers("for i = 1: ru", "rule"));
    assert!(offers("for row = 1 to 2: init a{r", "row"));
    assert_eq!(
        cwc_syntax::rule_latex("for i = 1 to n: rule a{i} => 0", 20).unwrap(),
        r"\mathit{a\{i\}} \Longrightarrow \bullet \quad \text{for } i = 1,\dots,n"
    );
}

#[test]
fn every_half_typed_family_is_read_without_fault() {
    let whole = "param n = 2\nfor α = 1 to n: for s = a{α}, “b{α}é”: # c\n rule r{α}: α*{s}_{α+1} <=> (m{α} |) @ α, 1
for i = 0, 1: histogram h{i} = count(a in ~X) - i\n for (m{i} | ~X)\nfor i = 1: param k{i} = rat";
    let mut formatted = 0;
    for (at, c) in whole.char_indices() {
        let (before, after) = (&whole[..at], &whole[at + c.len_utf8()..]);
        complete(before, &Default::default());
        for put in ["", ["{", "}", "\n", ":", "\"", "("][at % 6]] {
            let source = format!("{before}{put}{}", after.replace("rat", "i"));
            for source in [&source, &format!("{before}{put}{after}"), &format!("{before}{put}")] {
                let checked = check(source, &[]);
                let fixes =
                    checked.diagnostics.iter().filter_map(|it| Some(&it.fix.as_ref()?.span));
                let rules = checked.model.rules.iter().map(|rule| &rule.span);
                let mut spans =
                    checked.diagnostics.iter().map(|it| &it.span).chain(fixes).chain(rules);
                assert!(spans.all(|span| source.get(span.clone()).is_some()), "{source}");
                assert!(highlight(source).iter().all(|it| source.get(it.0.clone()).is_some()));
                if let Ok(tidy) = format(source) {
                    assert_eq!(meaning(&tidy), meaning(source), "{source}");
                    formatted += 1;
                }
            }
        }
    }
    assert!(formatted > 50, "{formatted}");
}
