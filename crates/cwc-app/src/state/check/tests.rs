use std::rc::Rc;

use cwc_worker::check::Edit;

use super::{CheckMachine, LONGEST_READ_AT_ONCE, Outcome};
use crate::platform::workers::rig::Rig;

const SHORT: &str = "param k = 1\ninit a\nrule turn: a => b @ k\nsimulate seed 5\n";

fn long(source: &str) -> Rc<str> {
    format!("//{}\n{source}", "x".repeat(LONGEST_READ_AT_ONCE)).into()
}

fn set_k(value: f64) -> Edit {
    Edit::Param("k".into(), value)
}

fn outcome(rig: &mut Rig<CheckMachine>) -> Outcome {
    rig.run_until(|machine| machine.outcome.is_some());
    assert_eq!(rig.running(), 0);
    rig.machine.take_outcome().unwrap()
}

#[test]
fn a_short_source_is_checked_at_once_without_a_worker() {
    let mut rig = Rig::<CheckMachine>::default();
    rig.update(|machine| machine.rewrite(SHORT.into(), set_k(2.0)));
    assert_eq!(rig.machine.take_outcome().unwrap().document.model.params[0].value, 2.0);
    assert_eq!(rig.started, 0);
}

#[test]
fn a_long_source_and_the_seed_of_its_link_go_to_a_worker() {
    let mut rig = Rig::<CheckMachine>::default();
    rig.update(|machine| machine.open(long(SHORT), Some(Edit::LinkSeed(7))));
    assert!(rig.machine.outcome.is_none());
    let document = outcome(&mut rig).document;
    assert_eq!(document.source, long(&SHORT.replace("seed 5", "seed 7")));
    assert_eq!((document.is_valid, document.model.settings.seed, rig.started), (true, Some(7), 1));
    let latex = document.rule_latex(document.source.find("=>").unwrap());
    assert_eq!(latex, cwc_syntax::rule_latex("rule turn: a => b @ k", 0));
    assert_eq!(document.rule_latex(document.source.len()), None);
}

#[test]
fn an_answer_on_its_way_never_replaces_newer_text_and_no_edit_is_lost() {
    let typed = format!("{SHORT}init c\n");
    for (typed, expected) in [
        (long(&typed), long(&typed.replace("k = 1", "k = 2"))),
        (typed.as_str().into(), typed.replace("k = 1", "k = 2").into()),
    ] {
        let mut rig = Rig::<CheckMachine>::default();
        rig.update(|machine| machine.rewrite(long(SHORT), set_k(2.0)));
        rig.fire_timers();
        assert_eq!(rig.running(), 1);
        rig.update(|machine| machine.replace_text(typed));
        assert_eq!(rig.deliver(), 0);
        assert_eq!(outcome(&mut rig).document.source, expected);
    }
}

#[test]
fn a_moving_slider_makes_one_edit_and_another_model_none() {
    let mut rig = Rig::<CheckMachine>::default();
    for value in [2.0, 3.0, 4.0] {
        rig.update(|machine| machine.rewrite(long(SHORT), set_k(value)));
    }
    rig.update(CheckMachine::hurry);
    assert_eq!((outcome(&mut rig).edits, rig.started), (vec![set_k(4.0)], 1));

    let other = long(SHORT);
    rig.update(|machine| machine.rewrite(long(SHORT), set_k(2.0)));
    rig.update(|machine| machine.open(other.clone(), None));
    assert!(Rc::ptr_eq(&outcome(&mut rig).document.source, &other));
}

#[test]
fn a_dead_worker_leaves_the_text_with_an_error() {
    let mut rig = Rig::<CheckMachine>::default();
    rig.update(|machine| machine.rewrite(long(SHORT), set_k(2.0)));
    rig.fire_timers();
    rig.kill(0);
    let Outcome { document, refusals, .. } = outcome(&mut rig);
    assert!(document.first_error().unwrap().message.contains("could not be checked"));
    assert_eq!((&document.source, refusals.len()), (&long(SHORT), 1));
}

#[test]
fn a_family_that_a_slider_makes_long_goes_to_a_worker() {
    let source = "param k = 2\nfor i = 1 to k: rule a{i} => 0\nobserve one = 1";
    let mut rig = Rig::<CheckMachine>::default();
    rig.update(|machine| machine.rewrite(source.into(), set_k(3.0)));
    assert_eq!(
        (rig.machine.take_outcome().unwrap().document.model.rules.len(), rig.started),
        (3, 0)
    );
    rig.update(|machine| machine.rewrite(source.into(), set_k(3000.0)));
    let document = outcome(&mut rig).document;
    assert_eq!((document.model.rules.len(), rig.started), (3000, 1));
    assert!(document.rule_latex(document.model.rules[2999].span.start).is_some());
}
