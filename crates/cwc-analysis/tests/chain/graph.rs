use cwc_analysis::Cut;
use cwc_analysis::graph::{Frame, Graph, Layout, NodeKind, Pair, graph};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::model;

fn open(source: &str, states: &[u32]) -> Graph {
    graph(model(source), states.into()).finish().unwrap()
}

#[test]
fn a_small_chain_is_whole_with_one_link_for_both_ways() {
    let whole = open("init a\nrule a <=> b @ 2, 3\nrule b => c\nrule b => b @ 5", &[]);
    let kinds: Vec<_> = whole.nodes.iter().map(|node| (&*node.state.term, node.kind)).collect();
    assert_eq!(kinds, [("a", NodeKind::Open), ("b", NodeKind::Open), ("c", NodeKind::DeadEnd)]);
    assert_eq!(
        (&whole.links[0].forward, &whole.links[0].backward),
        (&vec![(0, 2.0)], &vec![(1, 3.0)])
    );
    assert_eq!((whole.links.len(), &whole.nodes[1].loops), (2, &vec![(3, 5.0)]));
    assert!(whole.is_complete());
}

#[test]
fn a_large_chain_opens_outward_up_to_a_limit() {
    let source = "rule 0 => a\nrule 0 => b";
    let first = open(source, &[]);
    assert!(!first.is_complete() && first.cut.is_none());
    let last = first.nodes.len() - 1;
    let wider = open(source, &[first.opened.clone(), vec![last as u32]].concat());
    assert_eq!(
        (first.nodes[last].kind, wider.nodes[last].kind),
        (NodeKind::Closed, NodeKind::Open)
    );
    assert!(first.nodes.iter().zip(&wider.nodes).all(|(old, new)| old.state == new.state));
    let widest = open(source, &(0..1000).collect::<Vec<_>>());
    assert_eq!(widest.cut, Some(Cut::States(Graph::MAX_STATES)));
}

fn overlap(a: Frame, b: Frame) -> bool {
    let before =
        |a: Frame, b: Frame, axis: usize| a.corner[axis] + a.size[axis] <= b.corner[axis] + 1e-9;
    (0..2).all(|axis| !before(a, b, axis) && !before(b, a, axis))
}

fn spanning(a: Pair, b: Pair) -> Frame {
    let corner = [a[0].min(b[0]), a[1].min(b[1])];
    Frame { corner, size: [(a[0] - b[0]).abs(), (a[1] - b[1]).abs()] }
}

#[test]
fn nothing_covers_anything_in_random_layouts() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
    for round in 0..60 {
        let count = random.random_range(1..25);
        let mut size = |low: f64| [0, 1].map(|_| random.random_range(low..4.0 * low));
        let nodes: Vec<_> = (0..count).map(|_| size(40.0)).collect();
        let pairs = (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b)));
        let mut links: Vec<_> = pairs.map(|(a, b)| (a, b, size(15.0))).collect();
        links.retain(|_| random.random_bool(0.15));
        let layout =
            Layout::new(&nodes, &links, if round % 2 == 0 { [1e4, 1.0] } else { [1.0, 1e4] });
        let labels = layout.routes.iter().map(|route| route.label);
        let frames: Vec<_> = layout.nodes.iter().copied().chain(labels).collect();
        for (at, &frame) in frames.iter().enumerate() {
            let inside = |axis: usize| {
                frame.corner[axis] > 0.0
                    && frame.corner[axis] + frame.size[axis] < layout.size[axis]
            };
            assert!(inside(0) && inside(1));
            assert!(frames[..at].iter().all(|&other| !overlap(frame, other)));
            // A curve stays within the box of its ends.
            for route in layout.routes.iter().filter(|route| route.label != frame) {
                assert!(
                    route.points.windows(2).all(|ends| !overlap(spanning(ends[0], ends[1]), frame))
                );
            }
        }
    }
}

#[test]
fn nothing_covers_anything_on_a_grid() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(4);
    for _ in 0..8 {
        let count = random.random_range(2..11);
        let nodes: Vec<_> = (0..count).map(|_| [random.random_range(60.0..110.0), 50.0]).collect();
        // A tree with one more link.
        let mut links: Vec<_> =
            (1..count).map(|to| (random.random_range(to / 2..to), to, [70.0, 20.0])).collect();
        links.extend((count > 4).then_some((0, 4, [40.0, 36.0])));
        let layout = Layout::on_grid(&nodes, &links, [700.0, 480.0], 0.7).unwrap();
        assert!(layout.fit([700.0, 480.0]) >= 0.7);
        let labels = layout.routes.iter().map(|route| route.label);
        let frames: Vec<_> = layout.nodes.iter().copied().chain(labels).collect();
        for (at, &frame) in frames.iter().enumerate() {
            assert!(frames[..at].iter().all(|&other| !overlap(frame, other)));
            for route in layout.routes.iter().filter(|route| route.label != frame) {
                let [from, to] = route.points[..] else { panic!("a link should be straight") };
                let along = |part| [0, 1].map(|axis| from[axis] + part * (to[axis] - from[axis]));
                let mut points = (1..50).map(|at| along(f64::from(at) / 50.0));
                assert!(points.all(|point| !overlap(spanning(point, point), frame)));
            }
        }
    }
}

#[test]
fn a_tangle_gets_no_grid() {
    let links: Vec<_> =
        (0..9).flat_map(|a| (a + 1..9).map(move |b| (a, b, [70.0, 20.0]))).collect();
    assert_eq!(Layout::on_grid(&[[90.0, 50.0]; 9], &links, [700.0, 480.0], 0.7), None);
}

#[test]
fn a_line_of_states_is_straight_and_follows_the_room() {
    let links = [(0, 1, [60.0, 20.0]), (1, 2, [90.0, 20.0])];
    for (room, axis) in [([900.0, 300.0], 0), ([300.0, 900.0], 1)] {
        let layout = Layout::new(&[[100.0, 80.0]; 3], &links, room);
        let across = |point: &Pair| (point[1 - axis] - layout.size[1 - axis] / 2.0).abs();
        assert_eq!(layout.axis, axis);
        assert!(
            layout.routes.iter().flat_map(|route| &route.points).all(|point| across(point) < 1e-6)
        );
    }
}
