use super::*;

type Listing<'a> = &'a [(Label, Label, &'a str, &'a str)];

/// The diagram as a step of one second begins at time 0, and the figure before it.
fn step(before: Listing, after: Listing) -> (Diagram, Figure) {
    let mut diagram = blank(LAPTOP);
    diagram.show(&Cells::of(before).snapshot(), &letters(), &Focus::default(), Pace::Cut, 0.0);
    let old = diagram.figure.clone();
    diagram.show(&Cells::of(after).snapshot(), &letters(), &Focus::default(), Pace::Step(1.0), 0.0);
    (diagram, old)
}

fn in_flight(diagram: &Diagram, now: f64) -> Vec<(String, Point)> {
    let flying = diagram.figure_at(now).sprites.into_iter().filter(|sprite| sprite.id.is_none());
    flying.map(|sprite| (sprite.glyph.name, sprite.centre)).collect()
}

#[test]
fn an_atom_crosses_a_membrane_and_the_rest_stays_put() {
    let (diagram, old) = step(
        &[(0, 0, "", "aa"), (1, 0, "m", "ab"), (2, 0, "m", "c")],
        &[(0, 0, "", "a"), (1, 0, "m", "aab"), (2, 0, "m", "c")],
    );
    let cell = old.membrane(1).unwrap().rect;
    let ([(name, early)], [(_, late)]) =
        (&in_flight(&diagram, 0.05)[..], &in_flight(&diagram, 0.9)[..])
    else {
        panic!("one atom should be on its way");
    };
    assert!(name == "a" && !cell.contains(*early) && cell.contains(*late));
    assert_eq!(diagram.figure.membranes, old.membranes);
    assert_eq!(labels(&diagram, 0.5).iter().filter(|label| *label == "a").count(), 3);
    assert!(diagram.is_moving(0.9) && !diagram.is_moving(1.0));
}

#[test]
fn reactants_meet_before_the_product_appears() {
    let (diagram, _) = step(&[(0, 0, "", "ab")], &[(0, 0, "", "c")]);
    let met = in_flight(&diagram, 0.44);
    assert!(met.len() == 2 && met[0].1.distance(met[1].1) < 2.0);
    assert_eq!(labels(&diagram, 0.2), ["a", "b"]);
    assert_eq!(labels(&diagram, 0.6), ["c"]);
}

#[test]
fn a_daughter_starts_as_its_mother() {
    let (diagram, old) = step(
        &[(0, 0, "", ""), (1, 0, "m", "b"), (2, 0, "m", "aa")],
        &[(0, 0, "", ""), (1, 0, "m", "b"), (2, 0, "m", "a"), (3, 0, "m", "a")],
    );
    let start = diagram.figure_at(0.0).membrane(3).unwrap().rect;
    assert!(start.centre().distance(old.membrane(2).unwrap().rect.centre()) < 1e-6);
}

#[test]
fn a_compartment_that_fuses_ends_in_its_partner_and_one_that_dissolves_fades() {
    let before: Listing = &[(0, 0, "", ""), (1, 0, "m", "a"), (2, 0, "v", "b")];
    let (fused, _) = step(before, &[(0, 0, "", ""), (1, 0, "mv", "ab")]);
    let late = fused.figure_at(0.999);
    let centre = |key| late.membrane(key).unwrap().rect.centre();
    assert!(centre(1).distance(centre(2)) < 0.1);

    let (dissolved, _) = step(before, &[(0, 0, "", "b"), (1, 0, "m", "a")]);
    assert!(dissolved.figure_at(0.999).membrane(2).unwrap().alpha < 0.01);
    assert_eq!(in_flight(&dissolved, 0.5)[0].0, "b");
}

#[test]
fn a_compartment_fuses_with_the_one_that_takes_over_its_child() {
    let (diagram, _) = step(
        &[(0, 0, "", ""), (1, 0, "l", "e"), (2, 0, "p", ""), (3, 2, "n", "")],
        &[(0, 0, "", ""), (1, 0, "q", "e"), (3, 1, "n", "")],
    );
    for figure in [0.2, 0.5, 0.8].map(|now| diagram.figure_at(now)) {
        let (around, child) = (figure.membrane(2).unwrap(), figure.membrane(3).unwrap());
        assert!(around.alpha == 1.0 && around.rect.holds(child.rect));
    }
}

#[test]
fn an_atom_flies_around_a_compartment_in_its_way() {
    let cells =
        |first, last| [(0, 0, "", ""), (1, 0, "m", first), (2, 0, "m", "b"), (3, 0, "m", last)];
    let (diagram, old) = step(&cells("aa", "a"), &cells("a", "aa"));
    let [first, between, last] = [1, 2, 3].map(|key| old.membrane(key).unwrap().rect);
    assert!(between.contains(first.centre().towards(last.centre(), 0.5)));
    for now in (0..90).map(|at| f64::from(at) / 100.0) {
        assert!(
            matches!(in_flight(&diagram, now)[..], [(_, at)] if !between.contains(at)),
            "{now}"
        );
    }
}

#[test]
fn an_engulfed_compartment_travels_inside() {
    let (diagram, _) = step(
        &[(0, 0, "", ""), (1, 0, "m", "a"), (2, 0, "v", "b")],
        &[(0, 0, "", ""), (1, 0, "m", "a"), (2, 1, "v", "b")],
    );
    let inside = |now| {
        let figure = diagram.figure_at(now);
        figure.membrane(1).unwrap().rect.contains(figure.membrane(2).unwrap().rect.centre())
    };
    assert!(!inside(0.0) && inside(0.99));
}

#[test]
fn nothing_moves_while_a_fast_run_goes_through_familiar_counts() {
    let mut cells = Cells::of(&[(0, 0, "", "a"), (1, 0, "m", "bc"), (2, 0, "m", "bc")]);
    let mut diagram = blank(LAPTOP);
    let mut places = Vec::new();
    for frame in 0..200_u32 {
        let (cell, atom) = (&mut cells.0[frame as usize % 3], Atom(frame / 3 % 4));
        cell.content.set(atom, [40, 0, 3, 99, 1][frame as usize % 5]);
        diagram.show(&cells.snapshot(), &letters(), &Focus::default(), Pace::Fast, frame.into());
        for sprite in diagram.figure.sprites.iter().filter(|_| frame >= 70) {
            let seen = places.iter().find(|(id, _)| *id == sprite.id);
            assert!(seen.is_none_or(|(_, centre)| *centre == sprite.centre), "frame {frame}");
            places.push((sprite.id, sprite.centre));
        }
        assert!(in_flight(&diagram, f64::from(frame) + 0.1).is_empty());
    }
}

#[test]
fn a_fast_run_jumps_rather_than_jumble_its_labels() {
    let mut diagram = blank(LAPTOP);
    for (now, parent) in [(0.0, 0), (1.0, 1)] {
        let cells = Cells::of(&[
            (0, 0, "", ""),
            (1, 0, "m", "aa"),
            (3, 0, "n", "c"),
            (2, parent, "v", "b"),
        ]);
        diagram.show(&cells.snapshot(), &letters(), &Focus::default(), Pace::Fast, now);
    }
    assert!(!diagram.is_moving(1.0));
    assert!(diagram.is_resting(1.3) && !diagram.is_resting(1.4));
}

#[test]
fn with_reduced_motion_a_step_shows_at_once() {
    let mut diagram = Diagram::new(Pane { size: LAPTOP, text_scale: 1.0, still: true });
    for content in ["ab", "c"] {
        let snapshot = Cells::of(&[(0, 0, "", content)]).snapshot();
        diagram.show(&snapshot, &letters(), &Focus::default(), Pace::Step(1.0), 0.0);
    }
    assert!(!diagram.is_moving(0.0));
    assert_eq!(labels(&diagram, 0.0), ["c"]);
}

#[test]
fn a_share_reaches_the_daughter_from_its_mother_and_not_from_a_bystander() {
    let (diagram, old) = step(
        &[(0, 0, "", ""), (1, 0, "m", "aa"), (2, 0, "m", "aaab")],
        &[(0, 0, "", ""), (1, 0, "m", "aa"), (2, 0, "m", "ab"), (3, 0, "m", "aa")],
    );
    let (early, late) = (in_flight(&diagram, 0.05), in_flight(&diagram, 0.9));
    assert!(!early.is_empty() && !late.is_empty());
    assert!(early.iter().all(|it| old.membrane(2).unwrap().rect.contains(it.1)));
    assert!(late.iter().all(|it| diagram.figure.membrane(3).unwrap().rect.contains(it.1)));
}
