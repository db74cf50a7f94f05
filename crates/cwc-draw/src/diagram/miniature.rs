//! A diagram small enough for a node of a graph.

use super::camera::Camera;
use super::figure::Figure;
use super::layout::{Constraints, Layout};
use super::paint::Painter;
use crate::outline::Detail;
use crate::{Align, Focus, Kinds, Pace, Rect, Scene, Size, Snapshot, Theme};

/// A small diagram as an `svg` element with a clear background. `names` are those of the atoms.
pub fn miniature(
    snapshot: &Snapshot,
    names: &[String],
    kinds: &Kinds,
    theme: Theme,
    width: f64,
    height: f64,
) -> String {
    miniature_scene(snapshot, names, kinds, theme, Size::new(width, height)).svg()
}

/// The shapes of a [`miniature`], to be part of a larger picture.
pub fn miniature_scene(
    snapshot: &Snapshot,
    names: &[String],
    kinds: &Kinds,
    theme: Theme,
    size: Size,
) -> Scene {
    let detail = Detail { singles: 4, depth: 8, nodes: 16, kinds: 24, variants: 8 };
    let outline = snapshot.outline(&Focus::default(), detail);
    let pane = Size::new(size.width.max(1.0), size.height.max(1.0));
    let (least_scale, max_scale, pace) = (0.0, 0.9, Pace::Cut);
    let constraints = Constraints {
        names,
        kinds,
        pane,
        least_scale,
        max_scale,
        pace,
        divisions: &[],
        points: &[],
    };
    let figure = Figure::of(&outline, &Layout::default().updated(&outline, &constraints));
    let mut scene = Scene::new(pane, None);
    if figure.is_empty() {
        scene.text("∅", Rect::from(pane).centre(), Align::Middle, 16.0, theme.muted());
    }
    let transform = Camera::default().transform(figure.scale);
    Painter { scene, transform, theme, highlight: None, chosen: None, followed: 0, shading: None }
        .paint(&figure)
}
