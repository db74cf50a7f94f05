use cwc_analysis::{Cut, Error, Limits, Reachability, Summary, explore, one_line, question, reach};

use crate::{model, repository_file};

fn within(source: &str, limits: Limits) -> Summary {
    explore(model(source), limits).finish().unwrap()
}

fn counts(source: &str) -> (u32, u64, u32) {
    let summary = within(source, Limits::default());
    assert_eq!(summary.cut, None);
    (summary.states, summary.transitions, summary.deadlocks)
}

#[test]
fn states_are_taken_modulo_congruence() {
    // Four cells, each in one of three states: C(6, 2) multisets.
    assert_eq!(counts("init 4*(m | a)\nrule a => b\nrule b => c"), (15, 20, 1));
    // The partitions of 12.
    let fusing = "init 12*(m | a)\nrule (m | ~X) (m | ~Y) => (m | ~X ~Y)";
    assert_eq!(counts(fusing).0, 77);
}

#[test]
fn a_transition_is_a_pair_of_states_and_a_deadlock_has_no_step() {
    assert_eq!(counts("init a\nrule a => b\nrule a => b @ 2"), (2, 1, 1));
    assert_eq!(counts("init a\nrule a => a"), (1, 1, 0));
    assert_eq!(counts("init a\nrule a => b @ 0"), (1, 0, 1));
}

#[test]
fn the_limit_is_exact_and_marked() {
    let source = "init 9*a\nrule a => 0";
    assert_eq!(within(source, Limits::states(10)).cut, None);
    let short = within(source, Limits::states(9));
    assert_eq!(
        short,
        Summary { states: 9, transitions: 8, deadlocks: 0, cut: Some(Cut::States(9)) }
    );
}

#[test]
fn terms_that_grow_without_end_are_cut() {
    let small = Limits { bytes: 5_000_000, effort: 200_000_000, ..Limits::default() };
    let cut = |source, limits| within(source, limits).cut.unwrap();
    assert!(matches!(cut("init a\nrule a ~X |-> a a ~X ~X", small), Cut::Term(_)));
    // Deeper than any stack, and in linear time.
    let deep = within("init a\nrule a => (m | a)", Limits::default());
    assert!(matches!(deep.cut, Some(Cut::Term(_))) && deep.states > 100_000, "{deep:?}");
    assert_eq!(cut("init a\nrule a => (m | a)", small), Cut::Memory(5));
    let wide = "init (new | )\nrule (new | ~X) => (old | ~X) (new | a ~X)";
    assert!(matches!(cut(wide, small), Cut::Memory(_) | Cut::Effort));
}

#[test]
fn forgetting_the_memos_changes_nothing() {
    // Each state is a compartment of its own, with more moves in all than are remembered.
    let source = "init (m | 549*a 549*c)\nrule a <=> b @ 1, 1\nrule c <=> d @ 1, 1";
    assert_eq!(counts(source), (550 * 550, 4 * 549 * 550, 0));
}

#[test]
fn conditional_events_are_part_of_a_step_and_timed_ones_are_refused() {
    let reset = "rule 0 => a\nevent reset: when count(a) > 3 do set a = 0";
    assert_eq!(counts(reset), (4, 4, 0));
    let switch = "param k = 1\nrule 0 => a @ k\nevent off: when count(a) == 2 do set param k = 0";
    assert_eq!(counts(switch), (3, 2, 1));
    for trigger in ["at 5", "at 0 every 2", "when time > 1"] {
        let timed = model(&format!("init a\nevent pulse: {trigger} do add a"));
        let refusal = explore(timed, Limits::default()).finish();
        assert_eq!(refusal, Err(Error::TimedEvent("pulse".into())));
    }
}

#[test]
fn a_bad_rate_names_its_rule_and_term() {
    let bad = model("init 3*a\nrule fall: a => b @ count(a) - 1.5");
    let message = explore(bad, Limits::default()).finish().unwrap_err().to_string();
    assert!(message.contains("`fall` is -0.5 in the reachable term `a 2*b`"), "{message}");
}

#[test]
fn slices_give_the_same_result() {
    let source = "init 30*a (m | 30*a)\nrule a <=> b @ 1, 1";
    let (mut task, mut slices) = (explore(model(source), Limits::default()), 0);
    let summary = loop {
        slices += 1;
        if let Some(result) = task.work(1_000) {
            break result.unwrap();
        }
    };
    assert!(slices > 100);
    assert_eq!(summary, within(source, Limits::default()));
}

fn ask(source: &str, condition: &str) -> Reachability {
    let asked = question(source, &[], condition).unwrap();
    reach(asked.model.into(), asked.property.formula, Limits::states(500)).finish().unwrap()
}

fn rules(answer: Reachability) -> Vec<usize> {
    let Reachability::Yes(path) = answer else { panic!("{answer:?}") };
    path.steps.iter().map(|step| step.0).collect()
}

#[test]
fn paths_are_shortest_and_respect_until() {
    let source = "init a\nrule a => b\nrule b => c\nrule c => d\nrule a => x\nrule x => d";
    assert_eq!(rules(ask(source, "count(d) > 0")), [3, 4]);
    assert_eq!(rules(ask(source, "count(x) == 0 until count(d) > 0")), [0, 1, 2]);
    assert_eq!(rules(ask(source, "always count(c) == 0")), [0, 1]);
    assert_eq!(rules(ask(source, "count(a) == 1")), [0; 0]);
    assert!(matches!(ask(source, "count(a) > 1"), Reachability::No { states: 5 }));
}

#[test]
fn an_infinite_search_says_that_it_stopped() {
    assert_eq!(rules(ask("rule 0 => a", "count(a) == 499")).len(), 499);
    let beyond = ask("rule 0 => a", "count(a) == 500");
    assert!(matches!(beyond, Reachability::NotWithinLimit { states: 500, .. }));
}

#[test]
fn a_viable_neutrophil_is_never_engulfed() {
    let source = repository_file("models/gallery/macrophage.cwc");
    let property = one_line(&model(&source).properties[0].text);
    assert!(matches!(ask(&source, &property), Reachability::No { .. }));
    assert_eq!(rules(ask(&source, "count((A ~y | ~Y) in phagolyso) > 0")), [0, 2, 3]);
    assert_eq!(one_line("always (a > 1 // why\n  or b)"), "always (a > 1 or b)");
}

#[test]
fn a_typed_question_gets_its_own_diagnostics() {
    let source = "init cell\nrule cell => 0";
    assert!(question(source, &[], "count(cell) >").is_err());
    assert!(question(source, &[], "count(cell) > 0\ninit x").is_err());
    assert!(question(source, &[], "count(cell) > 0").unwrap().warnings.is_empty());
    assert!(question(source, &[], "count(cel) > 0").unwrap().warnings[0].contains("cel"));
}
