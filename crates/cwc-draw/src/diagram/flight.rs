//! The atoms that a step moves, uses up or makes, on their way.

use super::change::Move;
use super::figure::{GlyphId, Membrane, Sprite};
use super::glyph::Glyph;
use super::route::Route;
use super::transition::{Anchor, Span, ease};
use crate::geometry::lerp;
use crate::outline::Amount;
use crate::{Point, Site};

/// When atoms that react have met, and when what flies has landed, as parts of the whole time.
pub const MEETING: f64 = 0.45;
pub const LANDING: f64 = 0.92;
/// How far above its place an atom comes from nothing, or fades. That is still in its compartment.
const RISE: f64 = 18.0;
/// An atom that a membrane catches up with shrinks away from this distance on.
const DUCKING: f64 = 5.0;

#[derive(Clone, Debug)]
pub struct Flight {
    glyph: Glyph,
    /// Each end, with the opacity there.
    ends: [(Anchor, f64); 2],
    /// Between where the ends will be after the step.
    route: Route,
    /// The membranes that it must not cross.
    barred: Vec<usize>,
    shown: Span,
}

/// The flights of a step, and where its atoms react. `lasting` lists the membranes that are there
/// both before and after, each by its number and as it is at those times.
pub fn plan(
    moves: &[Move],
    names: &[String],
    anchor: &dyn Fn(GlyphId) -> Option<Anchor>,
    lasting: &[(usize, Membrane, Membrane)],
) -> (Vec<Flight>, Option<Anchor>) {
    let (met, mut flights) = (meeting(moves, anchor), Vec::new());
    for moved in moves {
        let above = |it: Anchor| Anchor {
            from: it.from.moved(0.0, -RISE),
            to: it.to.moved(0.0, -RISE),
            ..it
        };
        let (start, end, shown) =
            match (moved.from.and_then(anchor), moved.to.and_then(anchor), met) {
                (Some(a), Some(b), _) => ((a, 1.0), (b, 1.0), Span(0.0, LANDING)),
                (Some(a), None, Some(met)) => ((a, 1.0), (met, 1.0), Span(0.0, MEETING)),
                (None, Some(b), Some(met)) => ((met, 1.0), (b, 1.0), Span(MEETING, LANDING)),
                (Some(a), None, None) => ((a, 1.0), (above(a), 0.0), Span(0.0, LANDING)),
                (None, Some(b), None) => ((above(b), 0.0), (b, 1.0), Span(0.0, LANDING)),
                (None, None, _) => continue,
            };
        let (mut barred, mut obstacles) = (Vec::new(), Vec::new());
        for (at, before, after) in lasting {
            if !before.rect.holds(start.0.home.0) && !after.rect.holds(end.0.home.1) {
                barred.push(*at);
                obstacles.push(after.rect);
            }
        }
        let (atom, copies) = (moved.atom, moved.copies as u64);
        let amount = Amount { atom, least: copies, most: copies, total: moved.copies };
        let route = Route::around(start.0.to, end.0.to, &obstacles);
        let glyph = Glyph::of(names, &amount, false);
        flights.push(Flight { glyph, ends: [start, end], route, barred, shown });
    }
    (flights, met)
}

/// Where the atoms that are used up turn into those that are made, if there are both: on the
/// membrane if one of them lies there, and otherwise between those of the last one's content.
fn meeting(moves: &[Move], anchor: &dyn Fn(GlyphId) -> Option<Anchor>) -> Option<Anchor> {
    let used = moves.iter().filter(|moved| moved.to.is_none()).filter_map(|moved| moved.from);
    let made = moves.iter().filter(|moved| moved.from.is_none()).filter_map(|moved| moved.to);
    let (_, product) = used.clone().next().zip(made.clone().next_back())?;
    let reacting = used.chain(made);
    if let Some(id) = reacting.clone().find(|id| id.site == Site::Wrap) {
        return anchor(id);
    }
    let mut mean = anchor(product)?;
    for (at, next) in reacting.filter(|id| id.key == product.key).filter_map(anchor).enumerate() {
        let share = 1.0 / (at + 1) as f64;
        (mean.from, mean.to) =
            (mean.from.towards(next.from, share), mean.to.towards(next.to, share));
    }
    Some(mean)
}

impl Flight {
    /// The atom when a part `t` of the time has passed, if it is in the air. `place` says where an
    /// anchor is then, and `membranes` are as they are then.
    pub fn at(
        &self,
        t: f64,
        place: &dyn Fn(Anchor) -> Point,
        membranes: &[Membrane],
    ) -> Option<Sprite> {
        if !self.shown.holds(t) {
            return None;
        }
        let flown = ease(self.shown.part(t));
        // The route is stretched to where its ends are by now.
        let [first, last] = self.ends.map(|(end, _)| place(end).moved(-end.to.x, -end.to.y));
        let drift = first.towards(last, flown);
        let centre = self.route.at(flown).moved(drift.x, drift.y);
        let distance = |&at: &usize| membranes[at].rect.distance(membranes[at].radius, centre);
        let scale = self.barred.iter().map(distance).fold(DUCKING, f64::min).max(0.0) / DUCKING;
        let (glyph, alpha) = (self.glyph.clone(), lerp(self.ends[0].1, self.ends[1].1, flown));
        Some(Sprite { id: None, centre, glyph, scatter: Point::default(), alpha, scale })
    }
}
