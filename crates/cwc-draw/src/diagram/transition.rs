//! The way from one figure to the next.
//!
//! A step has up to three acts: what goes dissolves, what stays moves, and what is new appears. So
//! nothing moves through a membrane that is only half there. Atoms fly all the while.

use super::Pace;
use super::change::Change;
use super::figure::{Figure, GlyphId, Membrane, MembraneStyle, Sprite};
use super::flight::{self, Flight, LANDING, MEETING};
use super::glyph::GlyphKind;
use super::passing::{Passing, Squeeze};
use super::swarm::Swarm;
use crate::geometry::lerp;
use crate::outline::Key;
use crate::{Point, Rect, Site};

/// The part of a step's time that dissolving takes, and appearing.
const ACT: f64 = 0.22;

#[derive(Clone, Debug, Default)]
pub struct Transition {
    scales: (f64, f64),
    /// When each [`Act`] is.
    acts: [Span; 3],
    /// Whether it starts at full speed, as it must if it will be overtaken by the next.
    ease_out: bool,
    membranes: Vec<Morph>,
    tracks: Vec<Track>,
    passing: Passing,
    flights: Vec<Flight>,
    flash: Option<Anchor>,
}

/// From one part of the whole time to another.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span(pub f64, pub f64);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Act {
    Dissolving,
    Moving,
    Appearing,
}

/// A point before and after, and the body of [`Passing`] that takes it along.
#[derive(Clone, Copy, Debug)]
pub struct Anchor {
    pub from: Point,
    pub to: Point,
    pub body: Option<usize>,
    /// Its compartment, before and after.
    pub home: (Rect, Rect),
}

#[derive(Clone, Copy, Debug)]
struct Morph {
    start: Membrane,
    end: Membrane,
    act: Act,
    body: Option<usize>,
}

#[derive(Clone, Debug)]
struct Track {
    /// It has the glyph of `end` throughout.
    start: Sprite,
    end: Sprite,
    /// In which its opacity changes.
    act: Act,
    body: Option<usize>,
    shown: Span,
}

pub fn ease(t: f64) -> f64 {
    t * t * (3.0 - 2.0 * t)
}

impl Span {
    const ALL: Span = Span(0.0, 1.0);

    pub fn holds(self, t: f64) -> bool {
        (self.0..self.1).contains(&t)
    }

    /// How much of it has passed at `t`.
    pub fn part(self, t: f64) -> f64 {
        ((t - self.0) / (self.1 - self.0)).clamp(0.0, 1.0)
    }
}

/// The point that is to `to` as `point` is to `from`.
fn carried(point: Point, from: Rect, to: Rect) -> Point {
    Point::new(
        to.x + (point.x - from.x) / from.width * to.width,
        to.y + (point.y - from.y) / from.height * to.height,
    )
}

/// A speck just within the side of `mother` that faces `target`.
fn bud(mother: Rect, target: Point) -> Rect {
    let rim = mother.grown(-1.0);
    let (x, y) = (target.x.max(rim.x).min(rim.right()), target.y.max(rim.y).min(rim.bottom()));
    Rect::new(x, y, 0.0, 0.0).grown(0.5)
}

impl Transition {
    /// `from` may itself be on its way.
    pub fn new(
        from: &Figure,
        to: &Figure,
        change: &Change,
        names: &[String],
        pace: Pace,
    ) -> Transition {
        let is_step = matches!(pace, Pace::Step(_));
        let (scales, acts) = ((from.scale, to.scale), [Span::ALL; 3]);
        let mut it = Transition { scales, acts, ease_out: !is_step, ..Transition::default() };
        let mut ways = Vec::new();
        it.pair_membranes(from, to, change, &mut ways);
        let membranes = ways.len();
        it.pair_sprites(from, to, change, &mut ways);
        it.passing = Passing::new(&ways, membranes);
        if is_step && ways.iter().any(|way| way.0 != way.1) {
            it.take_turns();
        }
        let lasts = |key| from.membrane(key).and(to.membrane(key)).is_some();
        let lasting = it.membranes.iter().enumerate().filter(|(_, morph)| lasts(morph.end.key));
        let lasting: Vec<_> = lasting.map(|(at, morph)| (at, morph.start, morph.end)).collect();
        (it.flights, it.flash) =
            flight::plan(&change.moves, names, &|id| it.anchor(from, to, id), &lasting);
        it
    }

    fn take_turns(&mut self) {
        let time = |act| {
            let has = self.membranes.iter().any(|morph| morph.act == act)
                || self.tracks.iter().any(|track| track.act == act);
            if has { ACT } else { 0.0 }
        };
        let moving = Span(time(Act::Dissolving), 1.0 - time(Act::Appearing));
        self.acts = [Span(0.0, ACT), moving, Span(1.0 - ACT, 1.0)];
    }

    /// Adds to `ways` the bounds, before and after, of each membrane that moves.
    fn pair_membranes(
        &mut self,
        from: &Figure,
        to: &Figure,
        change: &Change,
        ways: &mut Vec<(Rect, Rect)>,
    ) {
        let counterpart = |pairs: &[(Key, Key)], key: Key, figure: &Figure| {
            figure.membrane(pairs.iter().find(|pair| pair.0 == key)?.1).copied()
        };
        let mut add = |start: Membrane, end: Membrane, act, way: Option<(Rect, Rect)>| {
            self.membranes.push(Morph { start, end, act, body: way.map(|_| ways.len()) });
            ways.extend(way);
        };
        for &end in &to.membranes {
            let mother = counterpart(&change.divisions, end.key, from);
            let start = match (from.membrane(end.key), mother) {
                (Some(&start), _) => start,
                (_, Some(mother)) if mother.kind == end.kind => mother,
                (_, Some(mother)) => {
                    let rect = bud(mother.rect, end.rect.centre());
                    let swarm = end.swarm.map(|swarm| Swarm { area: rect, ..swarm });
                    Membrane { rect, hull: rect, radius: 0.0, swarm, ..end }
                }
                (None, None) => {
                    add(Membrane { alpha: 0.0, ..end }, end, Act::Appearing, None);
                    continue;
                }
            };
            add(start, end, Act::Moving, Some((start.hull, end.hull)));
        }
        let gone = from.membranes.iter().filter(|old| to.membrane(old.key).is_none());
        for &start in gone.filter(|old| old.alpha > 0.5) {
            if let Some(whole) = counterpart(&change.fusions, start.key, to) {
                let end = Membrane { key: start.key, swarm: None, ..whole };
                add(start, end, Act::Moving, Some((start.hull, end.hull)));
            } else {
                let end = Membrane { alpha: 0.0, style: MembraneStyle::Broken, ..start };
                add(start, end, Act::Dissolving, None);
            }
        }
    }

    fn morph(&self, key: Key) -> Option<Morph> {
        self.membranes.iter().find(|morph| morph.end.key == key).copied()
    }

    /// Where a glyph is before and after, or would be if it were there.
    fn anchor(&self, from: &Figure, to: &Figure, id: GlyphId) -> Option<Anchor> {
        let Morph { start, end, body, .. } = self.morph(id.key)?;
        let (from, to) = match [from, to].map(|figure| figure.sprite(id).map(|it| it.centre)) {
            [Some(old), Some(new)] => (old, new),
            [Some(old), None] => (old, carried(old, start.rect, end.rect)),
            [None, new] => (carried(new?, end.rect, start.rect), new?),
        };
        Some(Anchor { from, to, body, home: (start.rect, end.rect) })
    }

    /// Adds to `ways` the bounds of each glyph that stays in a content.
    fn pair_sprites(
        &mut self,
        from: &Figure,
        to: &Figure,
        change: &Change,
        ways: &mut Vec<(Rect, Rect)>,
    ) {
        for new in &to.sprites {
            let Some((id, morph)) = new.id.and_then(|id| Some((id, self.morph(id.key)?))) else {
                continue;
            };
            let awaited = change.moves.iter().any(|moved| moved.to == new.id);
            // A count goes up only when the atom has arrived.
            let shown = Span(if awaited { LANDING } else { 0.0 }, 1.0);
            let Some(old) = from.sprite(id) else {
                let is_along = morph.act == Act::Moving && from.membrane(id.key).is_none();
                // The "×N" of a crowd would be false of the one that it starts as.
                let is_along = is_along && new.glyph.kind != GlyphKind::Copies;
                let act = if is_along || awaited { Act::Moving } else { Act::Appearing };
                self.fade_in(new, morph, act, shown);
                continue;
            };
            if id.site == Site::Wrap && morph.is_cut_across(old.centre, new.centre) {
                self.fade_out(old, morph, Act::Dissolving);
                self.fade_in(new, morph, Act::Appearing, shown);
                continue;
            }
            let mut body = morph.body;
            if id.site == Site::Content {
                body = Some(ways.len());
                ways.push((old.bounds(), new.bounds()));
            }
            let (mut start, act) = (old.clone(), Act::Moving);
            if awaited {
                let end = Sprite { glyph: old.glyph.clone(), ..new.clone() };
                let shown = Span(0.0, LANDING);
                self.tracks.push(Track { start: start.clone(), end, act, body, shown });
            } else if new.glyph.beads > old.glyph.beads {
                // Beads that take the place of a chip have no more room than that at first.
                start.scale *= (old.glyph.width() / new.glyph.width()).min(1.0);
            }
            self.tracks.push(Track { start, end: new.clone(), act, body, shown });
        }
        for old in from.sprites.iter().filter(|sprite| sprite.alpha > 0.5) {
            let gone = |id: &GlyphId| {
                to.sprite(*id).is_none() && change.moves.iter().all(|moved| moved.from != old.id)
            };
            if let Some(morph) = old.id.filter(gone).and_then(|id| self.morph(id.key)) {
                let is_along = morph.act == Act::Moving && to.membrane(morph.end.key).is_none();
                let is_along = is_along && old.glyph.kind != GlyphKind::Copies;
                self.fade_out(old, morph, if is_along { Act::Moving } else { Act::Dissolving });
            }
        }
    }

    fn fade_in(&mut self, new: &Sprite, morph: Morph, act: Act, shown: Span) {
        let (was, is) = (morph.start.rect, morph.end.rect);
        let (centre, scale) = (carried(new.centre, is, was), (was.width / is.width).min(1.0));
        let alpha = if shown.0 > 0.0 { 1.0 } else { 0.0 };
        let start = Sprite { centre, scale, alpha, ..new.clone() };
        self.tracks.push(Track { start, end: new.clone(), act, body: morph.body, shown });
    }

    fn fade_out(&mut self, old: &Sprite, morph: Morph, act: Act) {
        let centre = carried(old.centre, morph.start.rect, morph.end.rect);
        let end = Sprite { centre, alpha: 0.0, ..old.clone() };
        self.tracks.push(Track {
            start: old.clone(),
            end,
            act,
            body: morph.body,
            shown: Span::ALL,
        });
    }

    /// Whether compartments would have to get past one another, or labels would overlap.
    pub fn is_jumbled(&self) -> bool {
        self.passing.has_encounter() || [0.1, 0.3, 0.6].iter().any(|&t| self.at(t).has_collision())
    }

    /// The figure when a part `t` of the time has passed.
    pub fn at(&self, t: f64) -> Figure {
        let done = self.acts.map(|act| act.part(t));
        let done = done.map(|t| if self.ease_out { t * (2.0 - t) } else { ease(t) });
        let moved = done[Act::Moving as usize];
        let squeezes = self.passing.at(moved);
        let squeeze = |body: Option<usize>| body.map_or(Squeeze::NONE, |at| squeezes[at]);
        let place = |it: Anchor| squeeze(it.body).point(it.from.towards(it.to, moved));
        let membrane = |morph: &Morph| morph.at(done[morph.act as usize], squeeze(morph.body));
        let membranes: Vec<_> = self.membranes.iter().map(membrane).collect();
        let sprite = |&Track { ref start, ref end, act, body, .. }: &Track| Sprite {
            centre: squeeze(body).point(start.centre.towards(end.centre, moved)),
            scatter: start.scatter.towards(end.scatter, moved),
            scale: squeeze(body).scale * lerp(start.scale, end.scale, moved),
            alpha: lerp(start.alpha, end.alpha, done[act as usize]),
            ..end.clone()
        };
        let resting = self.tracks.iter().filter(|track| track.shown.holds(t)).map(sprite);
        let flying = self.flights.iter().filter_map(|flight| flight.at(t, &place, &membranes));
        let spread = (t - MEETING + 0.05) / 0.35;
        Figure {
            // The pane's size in the figure changes as evenly as all else, so nothing leaves it.
            scale: 1.0 / lerp(1.0 / self.scales.0, 1.0 / self.scales.1, moved),
            sprites: resting.chain(flying).filter(|it| it.scale > 0.0).collect(),
            membranes,
            flash: self.flash.filter(|_| Span::ALL.holds(spread)).map(|at| (place(at), spread)),
        }
    }
}

impl Morph {
    /// Whether an atom that went straight from one place on the wrap to the other would leave it.
    fn is_cut_across(&self, old: Point, new: Point) -> bool {
        let (half_way, point) = (self.at(0.5, Squeeze::NONE), old.towards(new, 0.5));
        let is_on_swarm = half_way.swarm.is_some_and(|swarm| swarm.area.contains(point));
        !is_on_swarm && half_way.rect.distance(half_way.radius, point).abs() > 4.0
    }

    fn at(&self, part: f64, squeeze: Squeeze) -> Membrane {
        let Morph { start, end, .. } = self;
        let rect = |from: Rect, to: Rect| squeeze.rect(from.towards(to, part));
        let swarm = |swarm: Swarm| {
            let from = start.swarm.map_or(start.rect, |it| it.area);
            Swarm { area: rect(from, swarm.area), ..swarm }
        };
        Membrane {
            rect: rect(start.rect, end.rect),
            hull: rect(start.hull, end.hull),
            swarm: end.swarm.map(swarm),
            // What is set free must stay on top of the membrane that dissolves around it.
            depth: start.depth.max(end.depth),
            radius: squeeze.scale * lerp(start.radius, end.radius, part),
            alpha: lerp(start.alpha, end.alpha, part),
            kind: if part < 0.5 { start.kind } else { end.kind },
            ..*end
        }
    }
}
