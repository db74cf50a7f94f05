//! What each check accepts, and what it says of the rest.

use crate::{exercise, misses};

fn same(solution: &str, answer: &str) -> String {
    misses(&exercise("same # Goal.", solution), answer).concat()
}

#[test]
fn a_step_is_marked_by_what_it_does() {
    let pump = exercise("only (pump | K) => K (pump |) # Out.\nstuck (channel | K) # In.", "");
    assert_eq!(misses(&pump, "rule (~w pump | ~Rest K) ~Z |-> ~Z (pump ~w | ~Rest) K"), [""; 0]);
    assert_eq!(
        misses(&pump, "rule (~x | K ~X) => K (~x | ~X)"),
        ["`(channel | K)` can become `K (channel | )`."]
    );
    assert!(misses(&pump, "rule (pump | K K) => K (pump |)")[0].starts_with("No rule applies to"));
    assert!(misses(&pump, "init a\nrule (a")[0].starts_with("Line 2 has an error"));
}

#[test]
fn a_mean_is_checked_by_simulation_and_a_runaway_is_cut_short() {
    let decay = exercise("mean a at 1 between 45 and 55 # Half is left.", "");
    assert_eq!(misses(&decay, "init 100*a\nrule a => 0 @ ln(2)"), [""; 0]);
    assert!(misses(&decay, "init 100*a\nrule a => 0 @ 2")[0].contains("its mean at time 1 is 13."));
    assert!(misses(&decay, "init a\nrule a => 2*a @ 100")[0].contains("grows too fast"));
    assert_eq!(misses(&decay, "init a\nevent at 0 every 1e-300 do add a").len(), 1);
}

#[test]
fn same_ignores_names_order_and_spelling() {
    let solution = "init 9*a\nrule one: a <=> b @ 2, ln(2)\nobserve n = count(a) + count(b)";
    let answer = "param h = 1\nobserve n = count(b) + count(a)\nrule b ~X |-> a ~X @= 0.693 * count(b)\n\
                  rule a => b @ h\nrule a => b\nrule a => a\ninit 4*a 5*a\nsimulate until 3";
    assert_eq!(same(solution, answer), "");
}

#[test]
fn same_shows_the_smallest_difference() {
    let solution = "init 30*a 5*c (m | 7*a)\nrule a a => b";
    for (rule, miss) in [
        ("a a => b in top", "No rule applies to `(m | 2*a)`; it should become `(m | b)`."),
        ("a a => b @= 1", "`3*a` becomes `a b` at rate 1, not 3."),
        ("a a => c", "`2*a` becomes `c`, and never `b`."),
        ("a a <=> b @ 1, 1", "`b` can become `2*a`."),
        ("a a => b @ if(count(a) > 40, 2, 1)", "`41*a` becomes `39*a b` at rate 1640, not 820."),
        ("a a => b @ 1 - 2 * count(z)", "In `2*a z` a run stops"),
        ("a a => b\nrule x y => 0", "`x y` can become `0`."),
    ] {
        let found = same(solution, &format!("init 30*a 5*c (m | 7*a)\nrule {rule}"));
        assert!(found.starts_with(miss), "{rule}: {found}");
    }
}

#[test]
fn a_counterexample_has_the_term_and_both_results_as_pictures() {
    let verdicts = exercise("same # G.", "init a b\nrule a => c").mark("init a b\nrule a => d");
    let pictures: Vec<_> =
        verdicts[0].pictures.iter().map(|it| (&*it.heading, it.term.as_deref())).collect();
    assert_eq!(
        pictures,
        [
            ("This term", Some("a")),
            ("What yours does", Some("d")),
            ("What it should do", Some("c"))
        ]
    );
}

#[test]
fn same_finds_what_takes_many_steps_to_reach() {
    let chain = |last: &str| {
        let rules: String = (0..110).map(|at| format!("rule s{at} => s{}\n", at + 1)).collect();
        format!("init s0\n{rules}rule s110 => s0 @ {last}")
    };
    assert_eq!(same(&chain("1"), &chain("2")), "`s110` becomes `s0` at rate 2, not 1.");
}

#[test]
fn same_compares_the_start_the_observables_and_the_events() {
    let solution = "param k = 1\ninit 3*a\nrule a => 0 @ k\nobserve n = count(a)\n\
                    event at 5 do add a\nevent at 9 do set param k = 2\nevent when n < 2 do add b";
    for (old, new, miss) in [
        ("init 3*a", "init 2*a\nevent at 0 do add a", ""),
        ("3*a", "4*a", "The starting term is `4*a`."),
        ("count(a)", "count(a in top)", "In `(other | a)`, `n` is 0, not 1."),
        ("observe", "observe m = 1\nobserve", "The observable `m` is not asked for"),
        ("at 5", "at 6", "By time 5, events make"),
        ("k = 2", "k = 3", "From time 9 on: "),
        ("n < 2", "n < 1", "By time 0, events make `a` of `a`, not `a b`."),
    ] {
        let found = same(solution, &solution.replacen(old, new, 1));
        assert!(found.starts_with(miss) && found.is_empty() == miss.is_empty(), "{new}: {found}");
    }
    assert_eq!(same("init a\nobserve n = 1", "init a"), "There is no observable `n`.");
    assert!(same("init a", "init a\nobserve n = 1").starts_with("The observable `n` is not"));
}

#[test]
fn same_passes_over_an_unused_atom_but_not_over_thousands_of_rules() {
    assert_eq!(same("init a", "init a 0*b"), "");
    let idle: String = (0..2000).map(|at| format!("\nrule x{at} => x{at}")).collect();
    assert!(same("init a", &format!("init a{idle}")).contains("too many rules"));
}

#[test]
fn same_can_leave_a_param_free() {
    let free = exercise("same but k # G.", "param k = 1\ninit a\nrule a => 0 @ k");
    assert_eq!(misses(&free, "param k = 7\ninit a\nrule a => 0 @ k"), [""; 0]);
    assert_eq!(misses(&free, "param k = 7\ninit a\nrule a => 0 @ 2 * k").len(), 1);
    assert_eq!(misses(&free, "init a\nrule a => 0"), ["There is no param `k`."]);
}

#[test]
fn same_ends_on_models_that_grow_or_are_huge() {
    for model in [
        "init (c |)\nrule (c ~x | ~X) => 2*(c ~x | ~X a)\nrule (c ~x | ~X) (c ~y | ~Y) => (c ~x | (c ~y | ~Y) ~X)",
        "init 1000000000000*a 100000*(c | 5*a)\nrule a => 2*a",
    ] {
        assert_eq!(same(model, model), "");
        assert_ne!(same(model, &format!("{model} @ 2")), "");
    }
}

#[test]
fn same_never_passes_for_want_of_a_solution() {
    for solution in ["init a\nrule a => @ @", "init a\nrule a => b @ 1 - 2 * count(a)"] {
        assert!(same(solution, "init a").contains("no fault of yours"), "{solution}");
    }
}

#[test]
fn same_compares_the_distributions_of_drawn_right_sides() {
    let burst = |right: &str| format!("init g\nrule g => {right}");
    let solution = burst("[poisson(0.2)]*a");
    assert_eq!(same(&solution, &burst("2*[poisson(0.1)]*a")), "");
    assert_ne!(same(&solution, &burst("[geometric(0.2)]*a")), "");
    assert_ne!(same(&solution, &burst("a")), "");
    assert!(same(&solution, &burst("[floor(uniform(0, 3))]*a")).contains("`uniform`"));
    let stops = "init 3*a\nevent at 2 do stop";
    assert_eq!(same(stops, stops), "");
    assert!(same(stops, "init 3*a").contains("do not stop the run"));
}
