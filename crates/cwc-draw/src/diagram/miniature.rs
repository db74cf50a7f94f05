use super::camera::Camera;
use super::figure::Figure;
use super::paint::Painter;
use super::plan::{Brief, Plan};
use crate::outline::Detail;
use crate::{Align, Focus, Pace, Rect, Scene, Size, Snapshot, Theme};

/// A small diagram as an `svg` element with a clear background. `names` are those of the atoms.
pub fn miniature(
    snapshot: &Snapshot,
    names: &[String],
    theme: Theme,
    width: f64,
    height: f64,
) -> String {
    let detail = Detail { singles: 4, depth: 8, nodes: 16, kinds: 24, variants: 8 };
    let outline = snapshot.outline(&Focus::default(), detail);
    let pane = Size::new(width.max(1.0), height.max(1.0));
    let brief =
        Brief { names, pane, least_scale: 0.0, max_scale: 0.9, pace: Pace::Cut, origins: &[] };
    let figure = Figure::of(&outline, &Plan::default().follow(&outline, &brief));
    let mut scene = Scene::new(pane, None);
    if figure.tokens.is_empty() && figure.membranes.len() == 1 {
        scene.text("∅", Rect::from(pane).centre(), Align::Middle, 16.0, theme.muted());
    }
    let lens = Camera::default().lens(figure.scale);
    Painter { scene, lens, theme, highlight: None, chosen: None }.paint(&figure).svg()
}
