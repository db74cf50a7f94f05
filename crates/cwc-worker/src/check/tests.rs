use cwc_core::Model;

use super::{Edit, Level, Outline, revise};
use crate::host::{decode, encode};

const SOURCE: &str = "param k = 1 // rate\ninit 3*a\nrule a => b @ k\nsimulate seed 5\n";

fn rewritten(source: &str, edits: &[Edit]) -> Option<String> {
    let revision = revise(source, edits);
    assert_eq!(revision.refusals, []);
    revision.source
}

fn refusal(source: &str, edit: Edit) -> String {
    let revision = revise(source, &[edit]);
    assert_eq!(revision.source, None);
    revision.refusals[0].to_string()
}

#[test]
fn edits_are_made_in_order_and_the_result_is_checked() {
    let edits = [
        Edit::LinkSeed(6),
        Edit::Param("k".into(), 2.5),
        Edit::Setting("seed".into(), "7".into()),
        Edit::Sweep(0, Some("sweep k = 1, 2".into())),
        Edit::Property("count(b) > 1".into()),
    ];
    let revision = revise(SOURCE, &edits);
    let expected = "param k = 2.5 // rate\ninit 3*a\nrule a => b @ k\nsimulate seed 7\n\
        sweep k = 1, 2\nproperty question1: eventually count(b) > 1\n";
    assert_eq!(revision.source.as_deref(), Some(expected));
    assert_eq!((revision.model.params[0].value, revision.model.settings.seed), (2.5, Some(7)));
}

#[test]
fn the_seed_of_a_link_replaces_only_another_seed() {
    assert_eq!(rewritten(SOURCE, &[Edit::LinkSeed(7)]), Some(SOURCE.replace("seed 5", "seed 7")));
    assert_eq!(rewritten(SOURCE, &[Edit::LinkSeed(5)]), None);
    assert_eq!(rewritten("init seed", &[Edit::LinkSeed(7)]), None);
}

#[test]
fn a_refused_edit_names_its_cause() {
    let sweep = Edit::Sweep(0, Some("sweep k = 1, nothing".into()));
    assert!(refusal(SOURCE, sweep).contains("`nothing`"));
    assert!(refusal(SOURCE, Edit::Param("j".into(), 1.0)).starts_with("`j` was not set"));
    assert!(refusal(SOURCE, Edit::Property("count(".into())).starts_with("`count(` was not added"));
    for edit in [Edit::Format, Edit::Sweep(0, None), Edit::Property("count(a) > 1".into())] {
        assert!(refusal("init (a", edit).contains("the model has errors"));
    }
}

#[test]
fn errors_come_first_and_each_has_its_line() {
    let problems = revise("init a\n\nrule a => b @ k\n// é\ninit (a\n", &[]).problems;
    let found: Vec<_> = problems.iter().map(|problem| (problem.level, problem.line)).collect();
    assert_eq!(found, [(Level::Error, 3), (Level::Error, 5)]);
}

#[test]
fn a_dropped_variable_is_only_a_hint() {
    let source = "init a (m | b)\nrule a (m ~x | ~X) => (m ~x | a)";
    let problems = super::revise_with(source, &[], cwc_syntax::check).problems;
    let found: Vec<_> = problems.iter().map(|problem| (problem.level, problem.line)).collect();
    assert_eq!(found, [(Level::Hint, 2)]);
}

/// All that the page reads of a model.
fn shown(model: &Model) -> String {
    let implicit = |rule: &cwc_core::Rule| rule.variables.iter().map(|it| it.implicit).collect();
    let rules: Vec<(_, _, Vec<_>)> =
        model.rules.iter().map(|it| (&it.name, &it.span, implicit(it))).collect();
    let events: Vec<_> = model.events.iter().map(|it| (&it.name, &it.span)).collect();
    let curves: Vec<_> = model.observables.iter().map(|it| (&it.name, it.atom)).collect();
    let properties: Vec<_> =
        model.properties.iter().map(|it| (&it.name, it.within, &it.text)).collect();
    let Model { title, alphabet, params, sweeps, settings, .. } = model;
    format!(
        "{:?}",
        (title, alphabet.names(), params, sweeps, settings, rules, events, curves, properties)
    )
}

#[test]
fn an_outline_shows_as_its_model_does() {
    for example in cwc_teach::gallery::examples() {
        let model = cwc_syntax::compile(example.source).unwrap();
        let sent: Outline = decode(&encode(&Outline::of(model.clone(), true)));
        assert_eq!(shown(&sent.into_model()), shown(&model), "{}", example.name);
    }
}

#[test]
fn an_outline_keeps_the_method() {
    for source in ["init 0.5*a\nsimulate method ode", "init [poisson(2)]*a", "init a"] {
        let model = cwc_syntax::compile(source).unwrap();
        assert_eq!(Outline::of(model.clone(), true).into_model().method(), model.method());
    }
}
