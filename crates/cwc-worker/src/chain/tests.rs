use std::cell::Cell;

use super::*;

/// All replies to one request, on a clock that gains 5 ms each time it is read.
fn replies(source: &str, query: Query) -> Vec<Reply> {
    let time = Cell::new(0.0);
    let clock = || time.replace(time.get() + 5.0);
    let (mut analyst, mut turn) = (Analyst::default(), Turn::new(&clock));
    analyst.handle(Request { source: source.into(), query }, &mut turn);
    let mut replies = turn.into_replies();
    loop {
        let mut turn = Turn::new(&clock);
        let next = analyst.work(&mut turn);
        replies.extend(turn.into_replies());
        if next == Next::Idle {
            return replies;
        }
    }
}

fn answer(source: &str, query: Query) -> Answer {
    match replies(source, query).pop() {
        Some(Reply::Done(answer)) => answer,
        other => panic!("{other:?}"),
    }
}

#[test]
fn intervals_tighten_as_runs_arrive() {
    let source = "init 5*a\nrule a => 0\nproperty gone: eventually count(a) == 0 within 2";
    let width = |reply: &Reply| match reply {
        Reply::Working(_, Some(Answer::Estimates(all))) | Reply::Done(Answer::Estimates(all)) => {
            all[0].interval().1 - all[0].interval().0
        }
        other => panic!("{other:?}"),
    };
    let widths: Vec<_> =
        replies(source, Query::Simulate { seed: 1, runs: 10_000 }).iter().map(width).collect();
    assert!(widths.len() > 3 && widths.is_sorted_by(|a, b| a >= b), "{widths:?}");
}

#[test]
fn one_property_may_fail_and_the_next_succeed() {
    let source = "init a\nproperty late: eventually time > 3\nproperty kept: always count(a) == 1";
    let Answer::Exact(found) = answer(source, Query::Exact) else { panic!() };
    assert!(found[0].bounds.as_ref().unwrap_err().to_string().contains("reads the time"));
    assert_eq!(found[1].bounds.as_ref().unwrap().lower, 1.0);
    assert_eq!(found[0].suggestions, ["eventually time > 3 within 100"]);
    assert!(found[1].suggestions.is_empty());
}

#[test]
fn a_model_with_no_long_run_is_offered_an_end_time() {
    let source = "init a\nevent feed: at 3 do add a\nsimulate until 7";
    let Some(Reply::Failed(refusal)) = replies(source, Query::LongRun).pop() else { panic!() };
    assert!(refusal.to_string().ends_with("`simulate until 7`"), "{refusal}");
}

#[test]
fn a_long_path_keeps_its_end() {
    let Answer::Reach(search) = answer("rule 0 => a", Query::Reach("count(a) == 600".into()))
    else {
        panic!()
    };
    assert_eq!((search.length, search.path.len()), (Some(600), 501));
    assert_eq!(search.path[500].1.term, "600*a");
    assert!(matches!(replies("init a", Query::Reach("a >".into()))[..], [Reply::Failed(_)]));
}

#[test]
fn labels_say_which_way_each_rule_goes() {
    let source = "init a\nrule there: a => b @ 2\nrule back: b => a @ 1 / 3";
    let Answer::Graph(drawing) = answer(source, Query::Graph(Vec::new(), [300.0, 900.0])) else {
        panic!()
    };
    let lines: Vec<_> = drawing.labels[0].iter().map(|line| (&*line.name, &*line.number)).collect();
    assert_eq!(lines, [("↓ there", "2"), ("↑ back", "0.3333")]);
}

fn drawn(source: &str, viewport: [f64; 2]) -> super::Drawing {
    let Answer::Graph(drawing) = answer(source, Query::Graph(Vec::new(), viewport)) else {
        panic!()
    };
    drawing
}

#[test]
fn ten_states_fit_a_projector_a_laptop_and_a_phone() {
    let source = "init 3*(closed |)\nrule opens: closed -> open\nrule closes: open -> closed @ 3\n\
                  rule blocks: open -> blocked @ 0.5";
    for viewport in [[655.0, 400.0], [705.0, 480.0], [355.0, 1100.0]] {
        let drawing = drawn(source, viewport);
        assert!(drawing.layout.fit(viewport) >= 0.85, "{viewport:?}: {:?}", drawing.layout.size);
        for (lines, node) in drawing.terms.iter().zip(&drawing.graph.nodes) {
            assert_eq!(lines.join(" "), node.state.term);
        }
        // Each arrow points from the state that its rule starts in.
        for (link, label) in
            drawing.graph.links.iter().zip(&drawing.labels).filter(|it| it.1.len() > 1)
        {
            let centre = |at: usize| {
                let frame = drawing.layout.nodes[at];
                [0, 1].map(|axis| frame.corner[axis] + frame.size[axis] / 2.0)
            };
            let (from, to) = (centre(link.earlier), centre(link.later));
            let ways = [
                ('→', to[0] > from[0]),
                ('←', to[0] < from[0]),
                ('↓', to[1] > from[1]),
                ('↑', to[1] < from[1]),
            ];
            assert!(ways.iter().any(|&(mark, is_so)| is_so && label[0].name.starts_with(mark)));
        }
    }
}

#[test]
fn a_line_of_states_folds_and_keeps_its_miniatures_if_it_can() {
    let viewport = [705.0, 480.0];
    let drawing = drawn("init 7*a\nrule a => b", viewport);
    assert!(drawing.picture.is_some() && drawing.layout.fit(viewport) >= 0.85);
}
