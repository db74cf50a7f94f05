//! The drawn chain as an image to save.

use cwc_analysis::graph::{Frame, NodeKind};
use cwc_core::Model;
use cwc_draw::{
    Focus, GraphFigure, Kinds, Point, Rect, Scene, Size, Snapshot, StateBox, Theme, miniature_scene,
};
use cwc_worker::chain::{Drawing, Line};

use super::common::{excerpt, pictured};

fn rect(Frame { corner: [x, y], size: [width, height] }: Frame) -> Rect {
    Rect { x, y, width, height }
}

fn words(lines: &[Line]) -> Vec<String> {
    lines.iter().map(|line| format!("{} {}", line.name, line.number)).collect()
}

/// `is_current` says of each state whether the run is there.
pub fn scene(
    model: &Model,
    drawing: &Drawing,
    is_current: &dyn Fn(usize) -> bool,
    theme: Theme,
) -> Scene {
    let Drawing { graph, layout, .. } = drawing;
    let mut figure = GraphFigure::new(Size::new(layout.size[0], layout.size[1]), theme);
    for (link, route) in graph.links.iter().zip(&layout.routes) {
        let points = route.polyline(layout.axis).into_iter().map(|[x, y]| Point::new(x, y));
        figure.edge(points.collect(), [!link.backward.is_empty(), !link.forward.is_empty()]);
    }
    for (label, route) in drawing.labels.iter().zip(&layout.routes) {
        figure.label(rect(route.label), &words(label));
    }
    let kinds = Kinds::of(model);
    for (at, node) in graph.nodes.iter().enumerate() {
        let picture = drawing.picture.map(|[width, height]| {
            let size = Size::new(width, height);
            let Some(term) = pictured(model, &node.state.term) else {
                return Scene { size, shapes: Vec::new() };
            };
            miniature_scene(
                &Snapshot::of(&term, &Focus::default()),
                model.alphabet.names(),
                &kinds,
                theme,
                size,
            )
        });
        let term =
            drawing.terms.get(at).cloned().unwrap_or_else(|| vec![excerpt(&node.state.term)]);
        figure.state(StateBox {
            rect: rect(layout.nodes[at]),
            picture,
            lines: &[term, words(&drawing.notes[at])].concat(),
            is_start: at == 0,
            is_dead_end: node.kind == NodeKind::DeadEnd,
            is_closed: node.kind == NodeKind::Closed,
            is_current: is_current(at),
        });
    }
    figure.finish(if graph.is_complete() {
        ""
    } else {
        "Truncated: the steps of dashed states are left out."
    })
}
