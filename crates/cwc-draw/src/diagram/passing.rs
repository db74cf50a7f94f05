//! How things that change places get past one another.
//!
//! Each body glides straight from its old bounds to its new ones. Two that stay side by side, or one
//! above the other, cannot meet that way. Any others sidestep and shrink for as long as they would
//! touch. A body never leaves the bounds that it would have had, so it stays in its compartment.

use crate::{Point, Rect};

/// How far a membrane sidesteps at most, as a part of its size.
const SIDESTEP: f64 = 0.26;
/// The part of the way in which it sidesteps, and in which it comes back.
const SWERVE: f64 = 0.12;
/// Shrinking a compartment moves those inside it, which may then have to give way again.
const ROUNDS: usize = 3;

/// A membrane with all that lies on it, or a glyph in a content.
#[derive(Clone, Copy, Debug, Default)]
struct Body {
    from: Rect,
    to: Rect,
    /// The innermost membrane that it is in both before and after.
    carrier: Option<usize>,
    /// Where it sidesteps to, in parts of its size.
    lane: Point,
}

/// Scales about the origin, and then shifts.
#[derive(Clone, Copy, Debug)]
pub struct Squeeze {
    pub scale: f64,
    shift: Point,
}

#[derive(Clone, Debug, Default)]
pub struct Passing {
    bodies: Vec<Body>,
    /// How many of them, the first, are membranes.
    membranes: usize,
    /// Bodies that must be kept apart, the earlier one first, ordered by the later.
    pairs: Vec<(usize, usize)>,
}

impl Squeeze {
    pub const NONE: Squeeze = Squeeze { scale: 1.0, shift: Point::new(0.0, 0.0) };

    pub fn point(self, Point { x, y }: Point) -> Point {
        Point::new(x * self.scale + self.shift.x, y * self.scale + self.shift.y)
    }

    pub fn rect(self, rect: Rect) -> Rect {
        let Point { x, y } = self.point(Point::new(rect.x, rect.y));
        Rect::new(x, y, rect.width * self.scale, rect.height * self.scale)
    }

    fn after(self, inner: Squeeze) -> Squeeze {
        Squeeze { scale: self.scale * inner.scale, shift: self.point(inner.shift) }
    }

    /// Shrinks about `centre`, and moves that by `x` and `y`.
    fn about(centre: Point, scale: f64, x: f64, y: f64) -> Squeeze {
        let rest = 1.0 - scale;
        Squeeze { scale, shift: Point::new(centre.x * rest + x, centre.y * rest + y) }
    }
}

/// A bit for each side of `a` beyond which `b` lies.
fn sides(a: Rect, b: Rect) -> u8 {
    let beyond = [b.right() <= a.x, b.bottom() <= a.y, b.x >= a.right(), b.y >= a.bottom()];
    beyond.into_iter().fold(0, |bits, is| bits << 1 | u8::from(is))
}

/// The factor by which two rectangles must shrink to just touch, or with `alone` the second only.
fn clearance(a: Rect, b: Rect, alone: bool) -> f64 {
    let along = |apart: f64, a: f64, b: f64| {
        let (free, needed) = if alone { (2.0 * apart - a, b) } else { (2.0 * apart, a + b) };
        free / needed.max(1e-9)
    };
    let (from, to) = (a.centre(), b.centre());
    let across = along((to.x - from.x).abs(), a.width, b.width);
    across.max(along((to.y - from.y).abs(), a.height, b.height)).clamp(0.0, 1.0)
}

impl Body {
    fn at(&self, part: f64) -> Rect {
        self.from.towards(self.to, part)
    }

    fn is_apart_from(&self, other: &Body) -> bool {
        sides(self.from, other.from) != 0 && sides(self.to, other.to) != 0
    }

    fn area(&self) -> f64 {
        self.from.width * self.from.height + self.to.width * self.to.height
    }

    fn take_lane(&mut self, x: f64, y: f64) {
        if x.abs() + y.abs() > self.lane.x.abs() + self.lane.y.abs() {
            self.lane = Point::new(x, y);
        }
    }
}

impl Passing {
    /// From the bounds of each body before and after, the first so many being membranes. Two that
    /// overlap at either end take part in the step together, and may cross.
    pub fn new(ways: &[(Rect, Rect)], membranes: usize) -> Passing {
        let body = |&(from, to)| Body { from, to, ..Body::default() };
        let mut passing =
            Passing { bodies: ways.iter().map(body).collect(), membranes, pairs: Vec::new() };
        if ways.iter().any(|way| way.0 != way.1) {
            passing.find_carriers();
            for later in 0..ways.len() {
                (0..later).for_each(|earlier| passing.consider(earlier, later));
            }
        }
        passing
    }

    fn find_carriers(&mut self) {
        for at in 0..self.bodies.len() {
            let (own, mut least) = (self.bodies[at], f64::INFINITY);
            for outer in 0..self.membranes {
                let Body { from, to, .. } = self.bodies[outer];
                let area = self.bodies[outer].area();
                if own.area() < area && area < least && from.holds(own.from) && to.holds(own.to) {
                    (self.bodies[at].carrier, least) = (Some(outer), area);
                }
            }
        }
    }

    /// Notes the pair if it could meet, and if it does, sends the two opposite ways.
    fn consider(&mut self, earlier: usize, later: usize) {
        let (a, b) = (self.bodies[earlier], self.bodies[later]);
        let shields = |carrier: Option<usize>, other| {
            carrier.is_some_and(|at| self.bodies[at].is_apart_from(other))
        };
        let stay_put = a.carrier == b.carrier && sides(a.from, b.from) & sides(a.to, b.to) != 0;
        if stay_put || !a.is_apart_from(&b) || shields(a.carrier, &b) || shields(b.carrier, &a) {
            return;
        }
        self.pairs.push((earlier, later));
        if later >= self.membranes {
            return;
        }
        let offset = |part| {
            let (from, to) = (a.at(part).centre(), b.at(part).centre());
            Point::new(to.x - from.x, to.y - from.y)
        };
        let (mut tightest, mut when) = (1.0, 0.0);
        for part in (1..16).map(|at| f64::from(at) / 16.0) {
            let room = clearance(a.at(part), b.at(part), false);
            if room < tightest {
                (tightest, when) = (room, part);
            }
        }
        let (start, near, end) = (offset(0.0), offset(when), offset(1.0));
        let is_level = (end.x - start.x).abs() >= (end.y - start.y).abs();
        // Those that meet head on keep to their right.
        let (aside, onward) =
            if is_level { (near.y, end.x - start.x) } else { (near.x, start.y - end.y) };
        let sign = if aside.abs() > 1.0 { aside.signum() } else { onward.signum() };
        let step = sign * SIDESTEP * (1.15 * (1.0 - tightest)).min(1.0);
        let (x, y) = if is_level { (0.0, step) } else { (step, 0.0) };
        self.bodies[earlier].take_lane(-x, -y);
        self.bodies[later].take_lane(x, y);
    }

    /// Whether any membrane has to sidestep.
    pub fn has_encounter(&self) -> bool {
        self.bodies.iter().any(|body| body.lane != Point::default())
    }

    /// What becomes of each body when it has come a `part` of its way.
    pub fn at(&self, part: f64) -> Vec<Squeeze> {
        let swerve = (part.min(1.0 - part) / SWERVE).clamp(0.0, 1.0);
        let sidestep = |body: &Body| {
            let (rect, x, y) = (body.at(part), swerve * body.lane.x, swerve * body.lane.y);
            let scale = 1.0 - 2.0 * (x + y).abs();
            Squeeze::about(rect.centre(), scale, x * rect.width, y * rect.height)
        };
        // Each within its carrier.
        let mut own: Vec<_> = self.bodies.iter().map(sidestep).collect();
        let (membranes, glyphs) =
            self.pairs.split_at(self.pairs.partition_point(|pair| pair.1 < self.membranes));
        for &(a, b) in (0..ROUNDS).flat_map(|_| membranes).chain(glyphs) {
            let rect = |at: usize| self.total(&own, at).rect(self.bodies[at].at(part));
            // No membrane gives way to an atom.
            let alone = a < self.membranes && b >= self.membranes;
            let room = clearance(rect(a), rect(b), alone);
            for &at in &[a, b][usize::from(alone)..] {
                let centre = self.bodies[at].at(part).centre();
                own[at] = own[at].after(Squeeze::about(centre, room, 0.0, 0.0));
            }
        }
        (0..own.len()).map(|at| self.total(&own, at)).collect()
    }

    fn total(&self, own: &[Squeeze], at: usize) -> Squeeze {
        let outwards = std::iter::successors(Some(at), |&at| self.bodies[at].carrier);
        outwards.fold(Squeeze::NONE, |inner, at| own[at].after(inner))
    }
}
