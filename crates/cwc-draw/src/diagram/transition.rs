//! The way from one figure to the next.

use super::change::{Change, Move};
use super::face::Face;
use super::figure::{Figure, Home, Look, Membrane, Token};
use super::swarm::Swarm;
use crate::geometry::lerp;
use crate::outline::{Amount, Key};
use crate::{Point, Rect, Site};

/// When atoms that react have met, and when what flies has landed, as parts of the whole time.
const MEETING: f64 = 0.45;
const LANDING: f64 = 0.92;

#[derive(Clone, Debug, Default)]
pub struct Transition {
    scales: (f64, f64),
    membranes: Vec<(Membrane, Membrane)>,
    tracks: Vec<Track>,
    flash: Option<Point>,
}

#[derive(Clone, Debug)]
struct Track {
    /// As it is at the end.
    token: Token,
    /// Its place and its opacity at the start.
    start: (Point, f64),
    /// When it is there to be seen. An atom in flight makes its whole way in this time.
    shown: (f64, f64),
}

fn ease(t: f64) -> f64 {
    t * t * (3.0 - 2.0 * t)
}

/// The point that is to `to` as `point` is to `from`.
fn carried(point: Point, from: Rect, to: Rect) -> Point {
    Point::new(
        to.x + (point.x - from.x) / from.width * to.width,
        to.y + (point.y - from.y) / from.height * to.height,
    )
}

impl Transition {
    /// `from` may itself be on its way.
    pub fn new(from: &Figure, to: &Figure, change: &Change, names: &[String]) -> Transition {
        let mut transition = Transition { scales: (from.scale, to.scale), ..Transition::default() };
        transition.pair_membranes(from, to, change);
        transition.pair_tokens(from, to, change);
        transition.add_flights(from, to, &change.moves, names);
        transition
    }

    fn pair_membranes(&mut self, from: &Figure, to: &Figure, change: &Change) {
        let kin = |pairs: &[(Key, Key)], key: Key, figure: &Figure| {
            figure.membrane(pairs.iter().find(|pair| pair.0 == key)?.1).copied()
        };
        for &end in &to.membranes {
            let bud = end.rect.grown(-0.35 * end.rect.width.min(end.rect.height));
            let start = from.membrane(end.key).copied();
            let start = start.or_else(|| kin(&change.origins, end.key, from));
            self.membranes.push((start.unwrap_or(Membrane { rect: bud, alpha: 0.0, ..end }), end));
        }
        for &start in from.membranes.iter().filter(|old| to.membrane(old.key).is_none()) {
            let rect = start.rect.grown(8.0);
            let dissolved = Membrane { rect, alpha: 0.0, look: Look::Broken, ..start };
            let end = kin(&change.heirs, start.key, to).unwrap_or(dissolved);
            if start.alpha > 0.5 {
                self.membranes.push((start, Membrane { key: start.key, ..end }));
            }
        }
    }

    fn pair_tokens(&mut self, from: &Figure, to: &Figure, change: &Change) {
        let rects = |home: Home| {
            let pair = self.membranes.iter().find(|pair| pair.1.key == home.key);
            pair.map(|(start, end)| (start.rect, end.rect))
        };
        for token in &to.tokens {
            let Some((home, (was, is))) = token.home.and_then(|home| Some((home, rects(home)?)))
            else {
                continue;
            };
            let old = from.token(home);
            let awaited = change.moves.iter().any(|step| step.to == token.home);
            let unseen = (carried(token.centre, is, was), if awaited { 1.0 } else { 0.0 });
            let start = old.map_or(unseen, |old| (old.centre, old.alpha));
            // A count goes up only when the atom has arrived.
            let switch = if awaited { LANDING } else { 0.0 };
            self.tracks.push(Track { token: token.clone(), start, shown: (switch, 1.0) });
            if let Some(old) = old.filter(|_| awaited) {
                let token = Token { face: old.face.clone(), ..token.clone() };
                self.tracks.push(Track { token, start, shown: (0.0, switch) });
            }
        }
        for token in from.tokens.iter().filter(|token| token.alpha > 0.5) {
            let gone = |home: &Home| {
                to.token(*home).is_none() && change.moves.iter().all(|step| step.from != token.home)
            };
            if let Some((was, is)) = token.home.filter(gone).and_then(rects) {
                let start = (token.centre, token.alpha);
                let token =
                    Token { centre: carried(token.centre, was, is), alpha: 0.0, ..token.clone() };
                self.tracks.push(Track { token, start, shown: (0.0, 1.0) });
            }
        }
    }

    fn add_flights(&mut self, from: &Figure, to: &Figure, moves: &[Move], names: &[String]) {
        let centre = |figure: &Figure, home: Option<Home>| Some(figure.token(home?)?.centre);
        let ends = |step: &Move| (centre(from, step.from), centre(to, step.to));
        self.flash = meeting(moves, &|step| ends(step).0.or(ends(step).1));
        for step in moves {
            let above = |point: Point| Point::new(point.x, point.y - 30.0);
            let (start, end, shown) = match (ends(step), self.flash) {
                ((Some(a), Some(b)), _) => ((a, 1.0), (b, 1.0), (0.0, LANDING)),
                ((Some(a), None), Some(met)) => ((a, 1.0), (met, 1.0), (0.0, MEETING)),
                ((None, Some(b)), Some(met)) => ((met, 1.0), (b, 1.0), (MEETING, LANDING)),
                ((Some(a), None), None) => ((a, 1.0), (above(a), 0.0), (0.0, LANDING)),
                ((None, Some(b)), None) => ((above(b), 0.0), (b, 1.0), (0.0, LANDING)),
                ((None, None), _) => continue,
            };
            let copies = step.copies as u64;
            let amount =
                Amount { atom: step.atom, least: copies, most: copies, total: step.copies };
            let face = Face::of(names, &amount, false);
            let token =
                Token { home: None, centre: end.0, face, scatter: Point::default(), alpha: end.1 };
            self.tracks.push(Track { token, start, shown });
        }
    }

    /// The figure when a part `t` of the time has passed. With `brisk` it starts at full speed, as
    /// it must if it will be overtaken by the next.
    pub fn at(&self, t: f64, brisk: bool) -> Figure {
        let eased = if brisk { t * (2.0 - t) } else { ease(t) };
        let membrane = |(start, end): &(Membrane, Membrane)| Membrane {
            rect: start.rect.towards(end.rect, eased),
            swarm: end.swarm.map(|swarm| Swarm {
                area: start.swarm.unwrap_or(swarm).area.towards(swarm.area, eased),
                ..swarm
            }),
            // What is set free must stay on top of the membrane that dissolves around it.
            depth: start.depth.max(end.depth),
            radius: lerp(start.radius, end.radius, eased),
            alpha: lerp(start.alpha, end.alpha, eased),
            ..*end
        };
        let token = |Track { token, start, shown }: &Track| {
            let flown = ease((t - shown.0) / (shown.1 - shown.0));
            let part = if token.home.is_none() { flown } else { eased };
            let (centre, alpha) =
                (start.0.towards(token.centre, part), lerp(start.1, token.alpha, part));
            Token { centre, alpha, ..token.clone() }
        };
        let shown = self.tracks.iter().filter(|track| (track.shown.0..track.shown.1).contains(&t));
        let spread = (t - MEETING + 0.05) / 0.35;
        Figure {
            scale: lerp(self.scales.0, self.scales.1, eased),
            membranes: self.membranes.iter().map(membrane).collect(),
            tokens: shown.map(token).collect(),
            flash: self.flash.filter(|_| (0.0..1.0).contains(&spread)).map(|at| (at, spread)),
        }
    }
}

/// Where the atoms that are used up turn into those that are made, if there are both: on the
/// membrane if one of them lies there, and otherwise between them.
fn meeting(moves: &[Move], place: &dyn Fn(&Move) -> Option<Point>) -> Option<Point> {
    let used = moves.iter().filter(|step| step.to.is_none());
    let made = moves.iter().filter(|step| step.from.is_none());
    used.clone().next().and(made.clone().next())?;
    let reacting = used.chain(made);
    let on_wrap = |step: &&Move| step.from.or(step.to).is_some_and(|home| home.site == Site::Wrap);
    if let Some(step) = reacting.clone().find(on_wrap) {
        return place(step);
    }
    let mean =
        |mean: Point, (at, point): (usize, Point)| mean.towards(point, 1.0 / (at + 1) as f64);
    Some(reacting.filter_map(place).enumerate().fold(Point::default(), mean))
}
