//! Lattices, colours by value, and the compartment that is followed.

use cwc_sim::{Program, Simulation};

use super::*;
use crate::Shape;

/// The names on each wrap, in the rows in which they are drawn.
fn rows(diagram: &Diagram) -> Vec<Vec<String>> {
    let mut cells: Vec<_> = diagram.outline.nodes.iter().zip(&diagram.figure.membranes).collect();
    let middle = |cell: &(_, &figure::Membrane)| cell.1.rect.centre();
    cells[1..].sort_by_key(|cell| ((middle(cell).y / 20.0).round() as i64, middle(cell).x as i64));
    let wrap = |node: &crate::outline::Node| {
        let names = node.wrap.list.iter().map(|it| diagram.names[it.atom.index()].as_str());
        names.collect::<Vec<_>>().join(" ")
    };
    let rows = cells[1..].chunk_by(|a, b| (middle(a).y - middle(b).y).abs() < 20.0);
    rows.map(|row| row.iter().map(|cell| wrap(cell.0)).collect()).collect()
}

#[test]
fn a_tissue_stays_on_its_lattice_all_through_a_run() {
    let model = cwc_syntax::compile(include_str!("../../../../../models/gallery/tissue-relay.cwc"))
        .unwrap();
    let row = |y| (1..=8).map(|x| format!("at{x}_{y}")).collect::<Vec<_>>();
    for size in [LAPTOP, Size::new(325.0, 250.0)] {
        let mut run = Simulation::new(&Program::new(model.clone()), 1, 0).unwrap();
        let (mut diagram, focus) = (blank(size), Focus::default());
        for time in 0..25 {
            run.advance(time.into(), u64::MAX).unwrap();
            let snapshot = Snapshot::of(&run.term(), &focus);
            diagram.show(&snapshot, model.alphabet.names(), &focus, Pace::Fast, time.into());
            let mut rows = rows(&diagram);
            rows.iter_mut().flatten().for_each(|it| *it = it[it.find("at").unwrap()..].to_owned());
            assert_eq!(rows, [row(1), row(2), row(3)], "at {time}");
        }
    }
}

#[test]
fn only_a_full_grid_is_a_lattice() {
    let grid = "(x2 y1 |) (x1 y1 |) (x3 y2 |) (x1 y2 |) (x2 y2 |)";
    let is_lattice = |last: &str| {
        let diagram = drawn(&format!("{grid} {last}"));
        lattice::points(&diagram.outline, &diagram.names).iter().any(Option::is_some)
    };
    assert!(is_lattice("(x3 y1 |)"));
    for last in ["", "(x1 y1 | a)", "(x3 y1 |) (m |)", "(x99999999999999999999999 y1 |)"] {
        assert!(!is_lattice(last), "{last}");
    }
}

#[test]
fn the_dots_of_a_swarm_have_the_colours_of_its_members() {
    for members in [100, 1000] {
        let ((term, names), focus) = (labelled(&format!("{members}*(m | a)")), Focus::default());
        let values: Vec<_> = term.nodes().map(|node| Some(f64::from(node > members / 4))).collect();
        let (mut diagram, shading) = (blank(LAPTOP), Shading::new("level", (0.0, 1.0)));
        diagram.set_shading(Some(shading.clone()), 0.0);
        diagram.show(
            &Snapshot::with_values(&term, &focus, &values),
            &names,
            &focus,
            Pace::Cut,
            0.0,
        );
        for theme in [Theme::Light, Theme::Dark] {
            let shapes = diagram.scene(theme, None, 9.0).shapes;
            let dots = |value| {
                let is_dot = |it: &&Shape| matches!(it, Shape::Rounded { fill, stroke: Some(_), .. } if *fill == shading.colour(value, theme));
                shapes.iter().filter(is_dot).count()
            };
            assert!(dots(0.0) > 20 && (3 * dots(0.0)).abs_diff(dots(1.0)) <= 4, "{}", dots(0.0));
        }
        assert!(labels(&diagram, 9.0).contains(&"level".to_owned()));
        let lowest = diagram.figure.membranes[1].hull.bottom() * diagram.figure.scale;
        assert!(lowest <= LAPTOP.height - shading::LEGEND);
    }
}

#[test]
fn a_followed_compartment_leaves_its_crowd() {
    let diagram = focused("5000*(m | a)", &Focus { followed: 4321, ..Focus::default() });
    assert!(diagram.figure.membrane(4321).is_some());
    assert!(diagram.summary().contains("Followed: Compartment. Wrap: m 1."));
}
