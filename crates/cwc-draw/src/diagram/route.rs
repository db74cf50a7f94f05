//! The way of an atom in flight, around the compartments that it has no business in.

use crate::{Point, Rect};

/// How far the way keeps from a membrane, which is less than the margin around each.
const BERTH: f64 = 6.5;
/// A way is no longer sought once so many compartments have been found in it.
const MAX_OBSTACLES: usize = 20;

/// The corners of a path, from start to end.
#[derive(Clone, Debug)]
pub struct Route(Vec<Point>);

/// Whether the line from `a` to `b` passes through `rect`.
fn cuts(a: Point, b: Point, rect: Rect) -> bool {
    let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
    for (from, to, low, high) in
        [(a.x, b.x, rect.x, rect.right()), (a.y, b.y, rect.y, rect.bottom())]
    {
        // Along an axis these are infinite, of one sign if the line misses.
        let (first, second) = ((low - from) / (to - from), (high - from) / (to - from));
        (enters, leaves) = (enters.max(first.min(second)), leaves.min(first.max(second)));
    }
    enters < leaves
}

/// The shortest path that turns only at the corners of obstacles, by Dijkstra's algorithm.
fn shortest(from: Point, to: Point, obstacles: &[Rect]) -> Option<Vec<Point>> {
    let mut points = vec![from, to];
    for rect in obstacles.iter().map(|rect| rect.grown(BERTH)) {
        for x in [rect.x, rect.right()] {
            points.extend([Point::new(x, rect.y), Point::new(x, rect.bottom())]);
        }
    }
    // Searching from the end leaves each point with its distance and its next stop.
    let mut best = vec![(f64::INFINITY, 0); points.len()];
    let mut is_done = vec![false; points.len()];
    best[1].0 = 0.0;
    while !is_done[0] {
        let open = (0..points.len()).filter(|&at| !is_done[at] && best[at].0.is_finite());
        let at = open.reduce(|a, b| if best[b].0 < best[a].0 { b } else { a })?;
        is_done[at] = true;
        for (other, &point) in points.iter().enumerate() {
            let length = best[at].0 + points[at].distance(point);
            if length < best[other].0 && !obstacles.iter().any(|&it| cuts(points[at], point, it)) {
                best[other] = (length, at);
            }
        }
    }
    let stops = std::iter::successors(Some(0), |&at| (at != 1).then_some(best[at].1));
    Some(stops.map(|at| points[at]).collect())
}

impl Route {
    /// Outer compartments should come before inner ones.
    pub fn around(from: Point, to: Point, compartments: &[Rect]) -> Route {
        let (mut path, mut obstacles) = (vec![from, to], Vec::new());
        while obstacles.len() < MAX_OBSTACLES {
            let blocks = |rect: &&Rect| {
                !(rect.contains(from) || rect.contains(to))
                    && path.windows(2).any(|leg| cuts(leg[0], leg[1], **rect))
            };
            let Some(&obstacle) = compartments.iter().find(blocks) else { break };
            obstacles.push(obstacle);
            let Some(clear) = shortest(from, to, &obstacles) else { break };
            path = clear;
        }
        Route(path)
    }

    /// The point a `part` of the way along.
    pub fn at(&self, part: f64) -> Point {
        let legs = || self.0.windows(2).map(|leg| (leg[0], leg[1], leg[0].distance(leg[1])));
        let mut left = part * legs().map(|leg| leg.2).sum::<f64>();
        for (from, to, length) in legs() {
            if left < length {
                return from.towards(to, left / length);
            }
            left -= length;
        }
        self.0[self.0.len() - 1]
    }
}
