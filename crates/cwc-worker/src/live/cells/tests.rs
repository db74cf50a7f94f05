use std::cell::Cell;

use cwc_core::LabelledTerm;
use cwc_sim::{Program, Simulation};
use cwc_teach::stepper::Choice;

use super::*;
use crate::live::session::Session;

const GROWING: &str = "init (cell | 4*P)
rule make: 0 => P @ 20 in cell
rule divide: (cell ~x | ~X) => 2*(cell ~x | 0.5*~X)
histogram level = count(P in ~X) for (cell ~x | ~X)
simulate until 4 samples 40";

fn watched(source: &str, steerings: Vec<Steering>, subject: Subject, until: f64) -> Report {
    let (mut watcher, now, mut last) = (Watcher::default(), Cell::new(0.0), None);
    let watch = Watch { source: source.into(), seed: 3, steerings, subject };
    let mut requests = vec![Request::Watch(watch), Request::UpTo(until)];
    loop {
        let clock = || now.replace(now.get() + 0.1);
        let mut turn = Turn::new(&clock);
        requests.drain(..).for_each(|request| watcher.handle(request, &mut turn));
        let next = watcher.work(&mut turn);
        last = turn.into_replies().pop().or(last);
        if next == Next::Idle {
            return last.unwrap().unwrap();
        }
    }
}

fn trail_of(source: &str, steerings: Vec<Steering>, label: Label, until: f64) -> Trail {
    match watched(source, steerings, Subject::Compartment(label, u64::MAX), until) {
        Report::Trail(trail) => trail,
        Report::Survey(_) => unreachable!(),
    }
}

fn trail(source: &str, label: Label) -> Trail {
    trail_of(source, Vec::new(), label, f64::INFINITY)
}

/// The term at a time, and the steps until then.
fn straight(source: &str, time: f64) -> (LabelledTerm, u64) {
    let program = Program::new(cwc_syntax::compile(source).unwrap());
    let mut run = Simulation::new(&program, 3, 0).unwrap();
    run.advance(time, u64::MAX).unwrap();
    (run.term(), run.steps())
}

fn loose(term: &LabelledTerm, label: Label) -> f64 {
    let node = term.nodes().find(|&node| term.label(node) == label).unwrap();
    term.atoms(node).iter().map(|entry| entry.1 as f64).sum()
}

fn marks(trail: &Trail) -> Vec<Mark> {
    trail.marks.iter().map(|mark| mark.1).collect()
}

#[test]
fn the_youngest_cell_has_the_past_of_its_ancestors() {
    let (last, _) = straight(GROWING, 4.0);
    let youngest = rerun::next_label(&last) - 1;
    let trail = trail(GROWING, youngest);
    assert!(trail.line.len() > 2 && trail.marks.len() >= trail.line.len() - 1, "{:?}", trail.line);
    assert_eq!((trail.line[0], trail.times[0], trail.end), ((0, 1), 0.0, None));
    for (&time, &value) in trail.times.iter().zip(&trail.curves[0].values) {
        let (term, steps) = straight(GROWING, time);
        let label = trail.line.iter().rfind(|entry| entry.0 <= steps).unwrap().1;
        assert_eq!(value, loose(&term, label), "at {time}");
    }
    // A mother and her daughter together hold what the mother held.
    for pair in trail.line.windows(2) {
        let is_birth = |time: &f64| straight(GROWING, *time).1 == pair[1].0;
        let time = trail.marks.iter().map(|mark| mark.0).find(is_birth).unwrap();
        let (before, after) = (straight(GROWING, time.next_down()).0, straight(GROWING, time).0);
        assert_eq!(loose(&before, pair[0].1), loose(&after, pair[0].1) + loose(&after, pair[1].1));
    }
}

#[test]
fn deaths_fusions_and_partitions_are_told_apart() {
    let end = |source, label| trail(source, label).end.map(|end| end.1);
    assert_eq!(end("init (m | a)\nrule (m | ~X) => ~X", 1), Some(End::Died));
    assert_eq!(end("init (m | (n | a))\nrule (m | ~X) => 0", 2), Some(End::Died));
    let fusing = "init (m | a) (n | b (o |) (o |))\nrule (m | ~X) (n | ~Y) => (m | ~X ~Y)";
    assert_eq!(end(fusing, 2), Some(End::Fused));
    assert_eq!((end(fusing, 1), marks(&trail(fusing, 1))), (None, vec![Mark::Fusion]));
    let halving = trail("init (m go | 99*a)\nrule (m go | ~X) => (m | 0.5*~X)", 1);
    assert_eq!(marks(&halving), [Mark::Partition]);
    let budding = "init (m | a)\nrule (m ~x | a ~X) => (m ~x | ~X) (virus | b)";
    assert_eq!(marks(&trail(budding, 1)), []);
    assert!(trail(budding, 2).times[0] > 0.0);
}

#[test]
fn a_copy_inside_a_daughter_does_not_get_the_past_of_the_cell() {
    let source = "init (m go | a (n | b))\nrule (m go | ~X) => 2*(m | ~X)";
    let names =
        |label| trail(source, label).curves.into_iter().map(|it| it.name).collect::<Vec<_>>();
    assert_eq!(names(3), ["a", "m", "go"]);
    assert_eq!(names(4), ["b", "n"]);
}

#[test]
fn a_fixed_compartment_has_curves_for_both_sides() {
    let trail = trail("init (m 5*r | 3*a) (m |)\nrule a => 0\nrule r -> 0", 1);
    let ends =
        |it: &Curve| (it.name.clone(), it.is_on_wrap, it.values[0], *it.values.last().unwrap());
    let found: Vec<_> = trail.curves.iter().map(ends).collect();
    let wanted = [("a", false, 3.0, 0.0), ("m", true, 1.0, 1.0), ("r", true, 5.0, 0.0)];
    assert_eq!(found, wanted.map(|it| (it.0.to_owned(), it.1, it.2, it.3)));
    assert!(trail.times.is_sorted() && trail.times.last() == Some(&100.0));
}

#[test]
fn cells_that_divide_together_keep_their_own_mothers() {
    let source = "init (m | a) (m | 2*a) (m | 3*a)
        event at 1 every 1 do each (m | ~X) => 2*(m | ~X)\nsimulate until 2.5";
    for label in 1..=12 {
        let trail = trail(source, label);
        assert_eq!((trail.times[0], marks(&trail)), (0.0, vec![Mark::Division; 2]), "{label}");
        assert!(trail.curves[0].values.iter().all(|&it| it == trail.curves[0].values[0]));
    }
}

#[test]
fn a_run_that_was_steered_by_hand_is_followed_as_it_went() {
    let program = Program::new(cwc_syntax::compile(GROWING).unwrap());
    let mut session = Session::new(&program, 3).unwrap();
    for rule in [1, 0, 1] {
        for _ in 0..7 {
            session.start(None, 0.0);
            while session.is_busy() {
                session.work(&|| 0.0);
            }
        }
        session.take(Choice { rule, nth: 0 }).unwrap();
    }
    let (term, now) = (session.run.simulation().term(), session.run.simulation().time());
    assert!(term.nodes().len() > 3);
    for label in term.nodes().skip(1).map(|node| term.label(node)) {
        let subject = Subject::Compartment(label, session.run.changes());
        let Report::Trail(trail) = watched(GROWING, session.steerings(), subject, now) else {
            panic!()
        };
        assert_eq!(trail.curves[0].values.last(), Some(&loose(&term, label)));
        assert_eq!((trail.times[0], trail.line[0].1), (0.0, 1));
    }
}

#[test]
fn a_survey_has_the_histogram_of_each_sample_up_to_the_live_run() {
    let Report::Survey(survey) = watched(GROWING, Vec::new(), Subject::Histogram(0), 3.05) else {
        panic!()
    };
    assert_eq!((survey.columns.len(), survey.reached), (31, 3.05));
    for (time, shares) in &survey.columns {
        let term = straight(GROWING, *time).0;
        let values: Vec<_> =
            term.nodes().skip(1).map(|node| Some(loose(&term, term.label(node)))).collect();
        let counts = survey.spread.bins().tally(&cwc_draw::Census::of(&values, usize::MAX));
        let wanted = counts.iter().map(|count| (count / values.len() as f64) as f32);
        assert_eq!(*shares, wanted.collect::<Vec<_>>());
    }
}

#[test]
fn a_large_population_is_surveyed_at_fewer_times() {
    let source = "init 100000*(m | a)\nhistogram h = count(a in ~X) for (m | ~X)";
    let Report::Survey(survey) = watched(source, Vec::new(), Subject::Histogram(0), 100.0) else {
        panic!()
    };
    assert_eq!((survey.columns.len(), survey.columns.last().unwrap().0), (40, 100.0));
}
