use super::*;

fn shown(term: &str) -> Vec<String> {
    glyph_labels(&drawn(term))
}

/// All the text but the captions of swarms.
fn glyph_labels(diagram: &Diagram) -> Vec<String> {
    let mut labels = labels(diagram, 0.0);
    labels.retain(|label| !label.contains(" dot "));
    labels
}

#[test]
fn a_crowd_is_a_stack_or_a_swarm_that_says_what_its_dots_mean() {
    assert_eq!(labels(&drawn("200*(m | a)"), 0.0), ["one dot each", "m", "×200", "a"]);
    let diagram = drawn("5000*(m | 20*(v |)) 300*(n |)");
    let captions = labels(&diagram, 0.0).into_iter().filter(|label| label.starts_with("1 dot = "));
    assert!(matches!(&captions.collect::<Vec<_>>()[..], [first, second] if first == second));
    for membrane in &diagram.figure.membranes[1..] {
        let is_stack = membrane.style == figure::MembraneStyle::Stack;
        assert_eq!(
            (is_stack, membrane.swarm.is_some()),
            (membrane.depth == 2, membrane.depth == 1)
        );
    }
}

#[test]
fn a_few_atoms_are_beads_and_many_are_a_chip() {
    assert_eq!(shown("3*a 1200*b"), ["a", "a", "a", "b", "1,200"]);
    assert_eq!(shown("0"), ["the empty term"]);
}

#[test]
fn a_crowd_says_whether_its_members_differ() {
    assert_eq!(shown("10000*(m | 7*a)"), ["m", "×10,000", "a", "7"]);
    assert_eq!(shown("9999*(m | 7*a) (m | 9*a)"), ["m", "×10,000", "varied", "a", "7–9"]);
    assert_eq!(
        shown("600*(m | 2*(v |)) 400*(m | 5*(v |))"),
        ["m", "×1,000", "varied", "v", "×2–5"]
    );
}

#[test]
fn an_odd_one_out_stays_out_of_the_crowd() {
    assert_eq!(shown("5000*(m | a) (m | b)"), ["m", "×5,000", "a", "m", "b"]);
}

#[test]
fn a_count_that_happens_to_be_zero_makes_no_crowd_of_its_own() {
    let cells: String = (0..20).map(|at| format!("50*(m | {at}*a)")).collect();
    assert_eq!(shown(&cells), ["m", "×1,000", "varied", "a", "0–19"]);
}

#[test]
fn the_crowd_of_bare_wraps_is_not_taken_for_the_crowd_of_the_rest() {
    let odd: String = (0..300).map(|at| format!("(coat{at} |)")).collect();
    let nodes = drawn(&format!("300*(|) {odd}")).outline.nodes;
    assert_eq!(nodes.len(), 3);
    assert_ne!(nodes[1].key, nodes[2].key);
}

#[test]
fn a_highlighted_compartment_leaves_its_crowd() {
    let diagram = focused("5000*(m | a)", &Focus { root: 0, single: vec![4321], followed: 0 });
    assert!(diagram.figure.membrane(4321).is_some());
    assert_eq!(glyph_labels(&diagram), ["m", "a", "m", "×4,999", "a"]);
}

#[test]
fn zooming_in_opens_a_crowd() {
    let mut diagram = drawn("140*(cell | protein)");
    assert_eq!(diagram.outline.nodes.len(), 2);
    diagram.zoom_by(3.0, Point::default(), 0.0);
    assert_eq!(diagram.outline.nodes.len(), 141);
}

fn tape(cells: usize, head: usize) -> String {
    let cell = |at| format!("{}({} | ", if at == head { "q " } else { "" }, ["a", "b"][at % 2]);
    format!("(l | {}(r |){}", (0..cells).map(cell).collect::<String>(), ")".repeat(cells + 1))
}

#[test]
fn the_head_of_a_tape_is_in_view_and_every_cell_is_accounted_for() {
    for (cells, head) in [(10_000, 0), (10_000, 4000), (10_000, 9999), (60, 30), (8, 5)] {
        let diagram = drawn(&tape(cells, head));
        assert!(labels(&diagram, 0.0).contains(&"q".to_owned()), "{cells}, {head}");
        let nodes = diagram.outline.nodes.iter().skip(1);
        let counted: u32 = nodes.map(|node| node.skipped.max(1) + node.hidden).sum();
        assert_eq!(counted as usize, cells + 2);
    }
}

#[test]
fn a_nest_can_be_entered_at_any_depth_and_left_again() {
    let diagram = focused(&tape(10_000, 7), &Focus { root: 9000, ..Focus::default() });
    assert_eq!(diagram.entered(), Some((9000, 8994)));
    assert_eq!(diagram.outline.nodes[1].key, 9000);
    assert_eq!(focused("(m | a)", &Focus { root: 77, ..Focus::default() }).entered(), None);
}

#[test]
fn the_outline_of_a_bushy_term_is_bounded() {
    let grow = |inner: String, _| format!("(a | {inner}) (b | {inner}) (c | {inner})");
    let diagram = drawn(&(0..8).fold("x".to_owned(), grow));
    let nodes = &diagram.outline.nodes;
    assert!(nodes.len() <= 150, "{}", nodes.len());
    assert_eq!(
        nodes.iter().skip(1).map(|node| node.members.max(node.skipped) + node.hidden).sum::<u32>(),
        9840
    );
}

#[test]
fn pointing_gives_exact_counts() {
    let mut diagram = drawn("900*(m | 1234567*a) 100*(m | 1234577*a)");
    let swarm = diagram.figure.membranes[1].swarm.unwrap().area.centre();
    let tip =
        diagram.choose_at(Some(Point::default().towards(swarm, diagram.layout.scale))).unwrap();
    assert_eq!(
        tip.text(),
        "1,000 compartments that vary; in each. Wrap: m 1. \
         Content: a 1,234,567–1,234,577 (mean 1,234,568)."
    );
    assert_eq!(tip.enter, Some(1));
    assert_eq!(diagram.choose_at(Some(Point::new(2.0, 2.0))), None);
}
