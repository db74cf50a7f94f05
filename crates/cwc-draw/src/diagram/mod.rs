//! A term as nested membranes.
//!
//! A [`Snapshot`] is outlined in as much detail as the pane has room for. The outline gets a
//! `layout`, in which each `compartment` holds its `glyph`s and children in rows (`row_packer`,
//! `slots`). That gives a `figure`, the positions at one instant. A `transition` leads from one
//! figure to the next, guided by the `change` between their outlines: compartments make way in
//! `passing`, and each `flight` of an atom takes a `route` around them. `paint` makes a [`Scene`].

mod camera;
mod change;
mod compartment;
mod describe;
mod figure;
mod flight;
mod glyph;
mod lattice;
mod layout;
mod miniature;
mod paint;
mod passing;
mod route;
mod row_packer;
mod shading;
mod slots;
mod swarm;
#[cfg(test)]
mod tests;
mod transition;

use cwc_core::Label;

use self::camera::Camera;
use self::change::Change;
use self::figure::Figure;
use self::layout::{Constraints, Layout};
pub use self::miniature::{miniature, miniature_scene};
use self::paint::Painter;
pub use self::shading::Shading;
use self::transition::Transition;
use crate::outline::{DETAILS, Key, Outline};
use crate::{Align, Focus, Highlight, Kinds, Pane, Point, Rect, Scene, Size, Snapshot, Theme, Tip};

/// The scales down to which a level of detail is kept, and from which a finer one is taken up.
const READABLE: (f64, f64) = (0.68, 0.8);
/// A lattice may be smaller by this factor, since its pattern says more than its labels.
const LATTICE: f64 = 0.3;
const MAX_SCALE: f64 = 1.4;
/// The seconds in which the picture glides to a layout that no single step explains.
const GLIDE: f64 = 0.25;
/// The seconds for which a picture of a fast run is left to be read, and one that came with a jump.
const REST: (f64, f64) = (0.12, 0.35);

/// How a snapshot follows the one before.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    /// Not at all: it is laid out afresh, and shown at once.
    Cut,
    /// With no step to act out: things glide to their new places.
    Glide,
    /// As the end of a fast run: things glide to a fresh layout, without the vacant slots.
    Tidy,
    /// As one of many in a fast run, where the picture must stay calm.
    Fast,
    /// After one step, which is acted out in so many seconds.
    Step(f64),
}

/// The diagram of a changing term. Times are seconds on any clock.
#[derive(Debug)]
pub struct Diagram {
    pane: Pane,
    snapshot: Snapshot,
    names: Vec<String>,
    kinds: Kinds,
    focus: Focus,
    shading: Option<Shading>,
    camera: Camera,
    /// Into `DETAILS`.
    detail: usize,
    outline: Outline,
    layout: Layout,
    figure: Figure,
    motion: Option<Motion>,
    rests_until: f64,
    chosen: Option<Key>,
}

#[derive(Debug)]
struct Motion {
    transition: Transition,
    start: f64,
    seconds: f64,
}

impl Diagram {
    /// A diagram of the empty term.
    pub fn new(pane: Pane) -> Diagram {
        let mut diagram = Diagram {
            pane,
            snapshot: Snapshot::default(),
            names: Vec::new(),
            kinds: Kinds::default(),
            focus: Focus::default(),
            shading: None,
            camera: Camera::default(),
            detail: 0,
            outline: Outline::default(),
            layout: Layout::default(),
            figure: Figure::default(),
            motion: None,
            rests_until: 0.0,
            chosen: None,
        };
        diagram.lay_out(Pace::Cut, 0.0);
        diagram
    }

    /// Lays it out afresh for another pane.
    pub fn set_pane(&mut self, pane: Pane) {
        if pane != self.pane {
            self.pane = pane;
            self.pan(0.0, 0.0);
            self.lay_out(Pace::Cut, 0.0);
        }
    }

    /// Says which compartments are alike, from the next snapshot on.
    pub fn set_kinds(&mut self, kinds: Kinds) {
        self.kinds = kinds;
    }

    /// Colours the compartments by the values in their snapshots, above a legend.
    pub fn set_shading(&mut self, shading: Option<Shading>, now: f64) {
        if std::mem::replace(&mut self.shading, shading).is_some() != self.shading.is_some() {
            self.lay_out(Pace::Glide, now);
        }
    }

    /// Goes on to the next snapshot. `names` are those of the model's atoms.
    pub fn show(
        &mut self,
        snapshot: &Snapshot,
        names: &[String],
        focus: &Focus,
        pace: Pace,
        now: f64,
    ) {
        let moved = focus.root != self.focus.root;
        if moved {
            self.camera = Camera::default();
        }
        let unrelated = moved || names != self.names;
        (self.snapshot, self.focus) = (snapshot.clone(), focus.clone());
        if unrelated {
            self.names = names.to_vec();
        }
        self.lay_out(if unrelated { Pace::Cut } else { pace }, now);
    }

    fn lay_out(&mut self, pace: Pace, now: f64) {
        let before = self.figure_at(now);
        if pace == Pace::Cut {
            (self.layout, self.detail) = (Layout::default(), 0);
        }
        let change = self.choose_detail(pace);
        let figure = Figure::of(&self.outline, &self.layout);
        if pace == Pace::Cut || self.pane.still {
            self.motion = None;
        } else if figure != self.figure {
            let seconds = if let Pace::Step(seconds) = pace { seconds } else { GLIDE };
            let transition = Transition::new(&before, &figure, &change, &self.names, pace);
            // A fast run would always be half way, so it jumps if gliding would jumble the labels.
            let jumbles = pace == Pace::Fast && transition.is_jumbled();
            let motion = Motion { transition, start: now, seconds };
            self.motion = if jumbles { None } else { Some(motion) };
        }
        let jumped = pace == Pace::Fast && self.motion.is_none() && figure != self.figure;
        self.rests_until = now + if jumped { REST.1 } else { REST.0 };
        self.figure = figure;
    }

    /// Takes the finest outline that can be read at the present zoom, and lays it out.
    fn choose_detail(&mut self, pace: Pace) -> Change {
        let Pane { size, text_scale, .. } = self.pane;
        let legend = if self.shading.is_some() { shading::LEGEND * text_scale } else { 0.0 };
        let pane = Size::new(size.width.max(1.0), (size.height - legend).max(1.0));
        for (detail, &limits) in DETAILS.iter().enumerate() {
            let outline = self.snapshot.outline(&self.focus, limits);
            let readable = if detail < self.detail { READABLE.1 } else { READABLE.0 };
            let points = &lattice::points(&outline, &self.names);
            let readable =
                readable * if points.iter().any(Option::is_some) { LATTICE } else { 1.0 };
            let is_last = detail + 1 == DETAILS.len();
            let least_scale = if is_last { 0.0 } else { readable * text_scale / self.camera.zoom };
            // This spares laying out what cannot fit.
            let area = outline.size_in_beads() as f64 * (compartment::PITCH * least_scale).powi(2);
            if area > pane.width * pane.height {
                continue;
            }
            let change = match pace {
                Pace::Step(_) => Change::between(&self.outline, &outline),
                _ => Change::default(),
            };
            // A colony leaves room for its swarm.
            let has_swarm = outline.nodes.iter().any(layout::has_swarm);
            let max_scale = text_scale * if has_swarm { 1.1 } else { MAX_SCALE };
            let (names, kinds, divisions) = (&self.names, &self.kinds, &change.divisions);
            let constraints =
                Constraints { names, kinds, pane, least_scale, max_scale, pace, divisions, points };
            let layout = self.layout.updated(&outline, &constraints);
            if layout.scale >= least_scale {
                (self.outline, self.layout, self.detail) = (outline.into_owned(), layout, detail);
                return change;
            }
        }
        unreachable!("the coarsest outline is taken at any scale")
    }

    fn figure_at(&self, now: f64) -> Figure {
        match &self.motion {
            Some(Motion { transition, start, seconds }) if self.is_moving(now) => {
                transition.at(((now - start) / seconds).max(0.0))
            }
            _ => self.figure.clone(),
        }
    }

    /// Whether the next snapshot of a fast run should wait, so that this one can be read.
    pub fn is_resting(&self, now: f64) -> bool {
        now < self.rests_until
    }

    /// Whether the scene will be different a frame later.
    pub fn is_moving(&self, now: f64) -> bool {
        self.motion.as_ref().is_some_and(|motion| now < motion.start + motion.seconds)
    }

    /// The picture at the time `now`.
    pub fn scene(&self, theme: Theme, highlight: Option<&Highlight>, now: f64) -> Scene {
        let (figure, size) = (self.figure_at(now), self.pane.size);
        let mut scene = Scene::new(size, Some(theme.surface()));
        if figure.is_empty() {
            let (centre, size) = (Rect::from(size).centre(), 15.0 * self.pane.text_scale);
            scene.text("the empty term", centre, Align::Middle, size, theme.muted());
        }
        let transform = self.camera.transform(figure.scale);
        let (chosen, followed) = (self.chosen, self.focus.followed);
        let shading = self.shading.as_ref().map(|shading| (shading, &self.outline));
        let mut scene = Painter { scene, transform, theme, highlight, chosen, followed, shading }
            .paint(&figure);
        if let Some(shading) = &self.shading {
            (shading.draw_legend)(shading, &mut scene, self.pane.text_scale, theme);
        }
        scene
    }

    /// 1 when all of the diagram is in view.
    pub fn zoom(&self) -> f64 {
        self.camera.zoom
    }

    /// Zooms about a point of the pane, or with 0 all the way out. Crowds open as soon as their
    /// members can be read.
    pub fn zoom_by(&mut self, factor: f64, anchor: Point, now: f64) {
        let most = (2.0 * MAX_SCALE / self.layout.scale).max(5.0);
        self.camera.zoom_to((self.camera.zoom * factor).min(most).max(1.0), anchor);
        self.pan(0.0, 0.0);
        self.lay_out(Pace::Glide, now);
    }

    /// Moves the picture by so many pixels, but never out of the pane.
    pub fn pan(&mut self, x: f64, y: f64) {
        self.camera.pan(x, y, self.pane.size);
    }

    /// If a compartment has been entered, its depth and where leaving it leads.
    pub fn entered(&self) -> Option<(u32, Label)> {
        (self.outline.depth > 0).then_some((self.outline.depth, self.outline.outside))
    }

    /// Describes what is at a point of the pane, and marks it until the next choice.
    pub fn choose_at(&mut self, pixel: Option<Point>) -> Option<Tip> {
        self.chosen = None;
        let point = self.camera.transform(self.figure.scale).invert(pixel?);
        let sprite =
            self.figure.sprites.iter().find(|sprite| sprite.beads().any(|it| it.contains(point)));
        let id = sprite.and_then(|sprite| sprite.id);
        let at = self.figure.membranes.iter().rposition(|membrane| match id {
            Some(id) => id.key == membrane.key,
            None => membrane.contains(point),
        })?;
        let atom = id.filter(|id| u32::try_from(id.slot).is_ok());
        let tip = describe::tip(&self.outline, at, &self.names, atom.map(|it| (it.site, it.slot)));
        self.chosen = Some(self.outline.nodes[at].key);
        if at == 0 && atom.is_none() { None } else { Some(Tip { anchor: pixel?, ..tip }) }
    }

    /// Moves the choice on by so many compartments, or with 0 describes it anew.
    pub fn choose_next(&mut self, by: isize) -> Tip {
        let nodes = &self.outline.nodes;
        let at = nodes.iter().position(|node| Some(node.key) == self.chosen).unwrap_or(0);
        let at = (at as isize + by).rem_euclid(nodes.len() as isize) as usize;
        self.chosen = Some(nodes[at].key);
        let centre = self.figure.membranes[at].rect.centre();
        let anchor =
            |diagram: &Diagram| diagram.camera.transform(diagram.figure.scale).point(centre);
        if by != 0 {
            let (middle, now) = (Rect::from(self.pane.size).centre(), anchor(self));
            self.pan(middle.x - now.x, middle.y - now.y);
        }
        Tip { anchor: anchor(self), ..describe::tip(&self.outline, at, &self.names, None) }
    }

    /// A text alternative, a few lines long.
    pub fn summary(&self) -> String {
        describe::summary(&self.outline, &self.names, self.focus.followed)
    }
}
